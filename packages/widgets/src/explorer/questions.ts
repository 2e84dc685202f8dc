// From a document to the question that the cards and the open tab answer. `INPUTS` and each tab's
// list of inputs are the one table of what depends on what.
import type { AnyModel } from "@sojourn/core";
import { isExact, queueNames } from "@sojourn/core/internal";
import { SUMMARY_INPUTS } from "./changes";
import type { OrderSource, Question } from "./compute/jobs";
import type { Input, OfferedTab, Part, Request } from "./contract";
import type { View } from "./views";
import {
  type ExplorerDocument,
  isTimed,
  type Options,
  promiseKind,
  type Setting,
} from "./document";
import type { EditorState } from "./editor-state";
import { optionsFrom } from "./settings";
import { TABS } from "./tabs";
import type { Facts } from "./tabs/context";

/** The values that an input stands for, if it is not an option. They are never mutated, so they are compared by identity. */
const INPUTS: Partial<Record<Input, (question: Question, source?: OrderSource) => unknown[]>> = {
  model: ({ model }) => [model],
  scenario: ({ scenario, kept }) => [scenario, JSON.stringify(kept)],
  orders: ({ file }, source) => [source, JSON.stringify(file)],
  roster: ({ roster }) => [roster],
  simulate: ({ requests }) => [requests.includes("simulate")],
  cheapest: ({ requests }) => [requests.includes("cheapest")],
  classWithin: ({ options }) => [JSON.stringify(options.classWithin)],
};

/** A request lapses when one of these changes. */
const LAPSES_WITH: Record<Request, readonly Input[]> = {
  simulate: ["model"],
  cheapest: TABS.roster.inputs.filter((input) => input !== "roster" && input !== "cheapest"),
};

const valuesOf = (inputs: readonly Input[], question: Question, source?: OrderSource): unknown[] =>
  inputs.flatMap(
    (input) => INPUTS[input]?.(question, source) ?? [question.options[input as keyof Options]],
  );

export const sameItems = (one: unknown[] = [], other: unknown[]): boolean =>
  one.length === other.length && one.every((item, k) => item === other[k]);

export function keysOf(question: Question, source?: OrderSource): Record<Part, unknown[]> {
  return {
    summary: valuesOf(SUMMARY_INPUTS, question, source),
    panel: valuesOf(["tab", ...TABS[question.options.tab].inputs], question, source),
  };
}

function factsOf({ orders, scenario, options }: ExplorerDocument, editor: EditorState): Facts {
  const { usable, roster } = editor.valid;
  return {
    options,
    system: usable?.checked.system,
    exact: usable !== undefined && isExact(usable.checked.system),
    timed: isTimed(orders),
    observed: Boolean(orders?.request.options.done),
    hasRoster: roster !== null,
    hasScenario: scenario !== null,
  };
}

export function offeredTabs(editor: EditorState): OfferedTab[] {
  const facts = factsOf(editor.document, editor);
  return (Object.keys(TABS) as View[]).flatMap((key) => {
    const { label, inputs, applies, controls } = TABS[key];
    if (applies && !applies(facts)) return [];
    return {
      key,
      label,
      inputs: ["tab", ...inputs],
      controls: (controls?.(facts) ?? []).filter((one) => one !== false),
    };
  });
}

function keptOf(document: ExplorerDocument): Question["kept"] {
  const { scenario, scenarioSetting: setting } = document;
  if (!scenario || !setting) return null;
  const ordersOf = (model: AnyModel, { orders, identities }: Setting): string =>
    JSON.stringify([
      orders?.files,
      orders?.request,
      orders?.moves,
      queueNames(model),
      identities,
      model.timeUnit,
    ]);
  return {
    roster: setting.roster,
    file: setting.orders?.files.orders!.name,
    moves: setting.orders?.moves.length ?? 0,
    sameOrders: ordersOf(scenario, setting) === ordersOf(document.draft, document),
  };
}

/** Asks questions of an editor's document, and remembers the long work that has been requested. */
export class Questions {
  private readonly requested = new Map<Request, unknown[] | undefined>();

  constructor(private readonly editor: EditorState) {}

  request(request: Request): void {
    this.requested.set(request, undefined);
  }

  /** Undefined if there is no valid model. Options that neither the cards nor the tab list are left at their defaults. */
  ask(source?: OrderSource): Question | undefined {
    const { usable, roster } = this.editor.valid;
    if (!usable || this.editor.blank) return undefined;
    const { scenario, orders, options: given } = this.editor.document;
    const { model } = usable.checked;
    const names = queueNames(model);
    const whole: Question = {
      model,
      scenario,
      roster,
      options: { ...given, promiseBy: promiseKind(given, orders) },
      file: orders && {
        name: orders.files.orders!.name,
        timed: isTimed(orders),
        moves: orders.moves.length,
        queues: usable.identities.flatMap(({ inFile }, i): [string, string][] =>
          inFile === undefined ? [] : [[inFile, names[i]]],
        ),
      },
      kept: keptOf(this.editor.document),
      requests: [],
    };
    for (const [request, earlier] of this.requested) {
      const values = valuesOf(LAPSES_WITH[request], whole, source);
      if (sameItems(earlier ?? values, values)) this.requested.set(request, values);
      else this.requested.delete(request);
    }
    const listed = ["tab", ...SUMMARY_INPUTS, ...TABS[given.tab].inputs];
    const options = Object.entries(whole.options).filter(([key]) => listed.includes(key));
    return {
      ...whole,
      options: optionsFrom(Object.fromEntries(options)),
      requests: [...this.requested.keys()],
    };
  }
}
