import { type Lengths, lengthTransform } from "../distribution/length-table";
import type { AnyModel } from "../model/model";
import { splitByClass } from "../model/classes";
import { compile, type Compiled } from "../model/system";
import { replicator } from "../simulation/run";
import { pointSolver } from "../studies/points";
import { responder } from "../studies/derivatives";
import { seriesTerms } from "../transform/moments";
import type { Subject } from "../model/subject";
import { Transform } from "../transform/transform";

const solvable = (model: AnyModel): Compiled => splitByClass(compile(model));

/** For each portable stage, how another thread rebuilds its function from its context. */
export const jobs = {
  transform: ({ model, subject }: { model: AnyModel; subject: Subject }) =>
    new Transform(solvable(model), subject).piece,
  moments: ({ model, subject, order }: { model: AnyModel; subject: Subject; order: number }) => {
    const terms = seriesTerms(solvable(model).system, subject, order);
    return (k: number) => terms[k]();
  },
  sensitivity: responder,
  queueLength: ({ model, lengths }: { model: AnyModel; lengths: Lengths }) =>
    lengthTransform(solvable(model).system, lengths),
  replicate: (model: AnyModel) => replicator(compile(model).system),
  sweep: pointSolver,
} as Record<string, (context: unknown) => (input: unknown) => unknown>;
