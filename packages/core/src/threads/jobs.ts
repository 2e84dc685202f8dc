import { lengthTransform } from "../distribution/queue-length";
import type { Model } from "../model/model";
import { compile } from "../model/system";
import { replicator } from "../simulation/simulate";
import { pointSolver } from "../studies/points";
import { type Subject, transformOf } from "../transform/subject";

/** For each portable stage, how another thread rebuilds its function from its context. */
export const jobs = {
  transform: ({ model, subject }: { model: Model; subject: Subject }) =>
    transformOf(compile(model).system, subject),
  queueLength: ({ model, queue }: { model: Model; queue: number }) =>
    lengthTransform(compile(model).system, queue),
  replicate: (model: Model) => replicator(compile(model).system),
  sweep: pointSolver,
} as Record<string, (context: unknown) => (input: unknown) => unknown>;
