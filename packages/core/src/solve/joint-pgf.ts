import { checkChoice, checkOptions } from "../input/checks";
import { reject, trustworthy } from "../input/errors";
import { isVisited, queueIndex, type System } from "../model/system";
import { once } from "../numerics/arrays";
import { complex, type Complex } from "../numerics/complex";
import { EPOCHS, jointLengths } from "../transform/queue-lengths";
import type { Value } from "../numerics/arithmetic";
import { enforceDistributionLimits } from "../transform/cost";
import { complexRecursion } from "../transform/recursions";
import { quote } from "../text/wording";
import type { Solution } from "./solution";

function complementOf(z: number | Complex, i: number): Value {
  const { re, im } = typeof z === "number" ? { re: z, im: 0 } : (z ?? {});
  if (Math.hypot(re, im) <= 1 + 1e-12) return complex(1 - re, -im);
  return reject(`z[${i}]`, `is ${quote(z)}. Use a number or { re, im } of modulus at most 1.`);
}

/** `Solution.queueLengthPgf` for a system, and that system `split` by class: the checks around the formulas of section 4.1. */
export function jointPgf(system: System, split: System): Solution["queueLengthPgf"] {
  const recursion = once(() => {
    enforceDistributionLimits(split, { kind: "wait", queue: 0 });
    return complexRecursion(split);
  });
  return (z, when) => {
    if (!Array.isArray(z) || z.length !== system.size) {
      reject("z", `is ${quote(z)}. Give a list of ${system.size} numbers, one per queue.`);
    }
    if (when !== undefined) checkOptions(when, ["epoch", "queue"]);
    const at = when && {
      epoch: checkChoice("epoch", when.epoch, EPOCHS),
      queue: queueIndex(system, "queue", when.queue),
    };
    if (at && !isVisited(system, at.queue)) {
      reject("queue", `is ${quote(when!.queue)}, where the route has no stop. Choose another.`);
    }
    if (at && /service|during-visit/.test(at.epoch) && system.lambda[at.queue] === 0) {
      reject("epoch", `is ${quote(at.epoch)}, but no batch uses that queue. Choose another.`);
    }
    const [re, im] = jointLengths(recursion(), z.map(complementOf), at);
    trustworthy(Math.hypot(re, im), "generating function");
    return { re, im: im || 0 };
  };
}
