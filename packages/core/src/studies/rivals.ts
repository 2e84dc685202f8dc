import { isRecord } from "../input/checks";
import { InputError, reject } from "../input/errors";
import { withArrivalRate, withDiscipline, without } from "../model/edit";
import { type AnyPolicy, POLICY_LABELS, policyOf } from "../model/labels";
import {
  type AnyModel,
  DISCIPLINES,
  EXACT_DISCIPLINES,
  type ExactDiscipline,
  type ModelInput,
} from "../model/model";
import { isLimited, slotsOf } from "../model/route";
import { checkPolicy, namedPolicy } from "../model/policies/custom";
import type { PolicyOptions } from "../model/policies/policy";
import { demandOf, type Draft, draftOf, workOf } from "../model/system";
import { quote, rounded } from "../text/wording";
import { followedBy, type Work } from "../work/work";
import { type Judgement, judgeEdit } from "./judge";
import type { Objective } from "./objective";
import { type ReplayingOptions, type Sampling, samplingOf } from "./sampling";

/** Rivals by name. Each holds the keys of the model that it changes, and may have a `policy` of your own. */
export type Rivals = Record<string, Partial<ModelInput> & PolicyOptions>;

/** One side of a comparison: `model`, which is `draft` after an edit. */
export interface Rival {
  name?: string;
  discipline: AnyPolicy;
  draft: Draft;
  model: AnyModel;
  sampling?: Sampling;
}

export const rivalLabel = ({ name, discipline }: Pick<Rival, "name" | "discipline">): string =>
  name ?? POLICY_LABELS[discipline];

/**
 * The model under each of `disciplines`. By default those are the paper's three, and then the model
 * as given if it is none of them and can be judged: without `sampling`, only if it is exact.
 */
export function disciplineRivals(
  draft: Draft,
  sampling?: Sampling,
  disciplines?: readonly ExactDiscipline[],
): Rival[] {
  const { model, system } = draft;
  const rivals = (disciplines ?? EXACT_DISCIPLINES).map((discipline): Rival => ({
    discipline,
    draft,
    model: withDiscipline(model, discipline),
    sampling,
  }));
  const discipline = policyOf(system);
  const joins = slotsOf(system.stops).some(isLimited)
    ? sampling !== undefined
    : discipline === "mixed";
  return joins && !disciplines ? [...rivals, { discipline, draft, model, sampling }] : rivals;
}

function changed(draft: Draft, changes: Partial<AnyModel>): AnyModel {
  const { discipline, load, arrivalRate, timeUnit = draft.model.timeUnit } = changes;
  if (timeUnit !== draft.model.timeUnit) {
    reject("timeUnit", `is ${quote(timeUnit)}, unlike the model's. Give every time in one unit.`);
  }
  let model = withArrivalRate(draft.model, demandOf(draft));
  if (load !== undefined || arrivalRate !== undefined) model = without(model, "arrivalRate");
  if (DISCIPLINES.includes(discipline!)) model = withDiscipline(model, discipline!);
  return { ...model, ...changes };
}

/** The rivals of the option `rivals`. */
export function namedRivals(given: Draft, rivals: unknown, options: ReplayingOptions): Rival[] {
  const entries = isRecord(rivals) ? Object.entries(rivals) : [];
  const isRival = (entry: [string, unknown]): entry is [string, object] => isRecord(entry[1]);
  if (entries.length === 0 || !entries.every(isRival)) {
    const example = '{ "as now": {}, "cart of 8": { cart: 8 } }';
    reject(
      "rivals",
      `is ${quote(rivals)}. Give each a name and its changes to the model, as in ${example}.`,
    );
  }
  return entries.map(([name, changes]) => {
    try {
      const traffic = ["load", "arrivalRate", "arrivals", "batches"].find((key) => key in changes);
      if (traffic && options.orders) {
        reject(
          traffic,
          "plays no part in a replay, where the orders set the traffic. Remove it, or leave out orders.",
        );
      }
      const { policy, ...keys } = changes as Partial<AnyModel> & PolicyOptions;
      const [stray] = Object.entries(keys).find(([, value]) => typeof value === "function") ?? [];
      if (stray) {
        reject(stray, `is a function. Put it in a policy, as in { policy: { ${stray}: … } }.`);
      }
      const draft = draftOf(
        changed(given, keys),
        checkPolicy(policy) && namedPolicy(policy!, name),
      );
      const sampling = samplingOf(options, draft);
      return { name, discipline: policyOf(draft.system), draft, model: draft.model, sampling };
    } catch (error) {
      throw error instanceof InputError ? error.at(`In rivals[${quote(name)}]`) : error;
    }
  });
}

/** Judges each of `rivals`, and sets apart those that are unstable. */
export function* judgeAll(
  rivals: readonly Rival[],
  objective: Objective,
): Work<{
  judged: (Judgement & { rival: Rival })[];
  unstable: { rival: Rival; error: InputError }[];
}> {
  const judged = [];
  const unstable = [];
  for (const [k, rival] of rivals.entries()) {
    const work = judgeEdit(rival.draft, rival.model, objective, rival.sampling);
    const found = yield* followedBy(rivals.length - k - 1, work);
    if (found instanceof InputError) unstable.push({ rival, error: found });
    else judged.push(Object.assign(found, { rival }));
  }
  return { judged, unstable };
}

export const loadOf = ({ draft }: Pick<Rival, "draft">): number =>
  (demandOf(draft) * workOf(draft.system)) / draft.system.servers;

/** A formula or a limit in the load compares rivals only if the same demand gives them the same load. */
export function requireSameLoad(rivals: readonly Rival[]): void {
  const [first, ...others] = rivals.map(loadOf);
  const other = others.find((load) => Math.abs(load - first) > 1e-12 * first);
  if (other === undefined) return;
  reject(
    "rivals",
    `have the loads ${rounded(first)} and ${rounded(other)}, so they cannot be compared at one load. Give each the same load, or compare them by sweep or crossovers.`,
  );
}
