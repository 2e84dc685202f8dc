import { classNames } from "../model/classes";
import type { RandomSource } from "../model/durations/duration";
import { isLimited } from "../model/route";
import type { System } from "../model/system";
import { indices } from "../numerics/arrays";
import type { Ranked } from "./plan";
import { countOrderings, digits, orderings, pick } from "./search";

/** The priorities that a search may reach: any order of the classes, each passing the gates or not. */
export class Rankings {
  /** For each class, its entry as it keeps to the gates, and as it passes them. */
  private readonly choices: Ranked[][];

  constructor(
    system: System,
    given: readonly Ranked[],
    private readonly random: RandomSource,
  ) {
    const classes =
      given.length > 0 ? given : classNames(system).map((name): Ranked => ({ class: name }));
    this.choices = classes.map((entry) => {
      const { class: name, discipline } = entry;
      // A limited class keeps its discipline, without which its limit would be left over.
      if (discipline && isLimited({ discipline })) return [entry, entry];
      return [
        discipline && discipline !== "exhaustive" ? entry : { class: name },
        { class: name, discipline: "exhaustive" },
      ];
    });
  }

  /** About how many lie one step from any one. */
  get neighbours(): number {
    return this.choices.length ** 2;
  }

  count(): number {
    return countOrderings(indices(this.choices.length)) * 2 ** this.choices.length;
  }

  /** Those in which no class passes the gates come first, so that they win a tie. */
  *all(): Generator<Ranked[]> {
    const { choices } = this;
    for (const passes of digits(choices.length, 2)) {
      for (const order of orderings(indices(choices.length))) {
        yield order.map((k) => choices[k][passes[k]]);
      }
    }
  }

  /** One class moved, or let past the gates, or held at them again. */
  neighbour(given: readonly Ranked[]): Ranked[] {
    const { choices, random } = this;
    const classes = given.length > 0 ? [...given] : choices.map(([kept]) => kept);
    const [k, place] = [0, 1].map(() => pick(indices(classes.length), random));
    if (k !== place) classes.splice(place, 0, ...classes.splice(k, 1));
    else {
      const [kept, passing] = choices.find(([entry]) => entry.class === classes[k].class)!;
      classes[k] = classes[k].discipline === "exhaustive" ? kept : passing;
    }
    return classes;
  }
}
