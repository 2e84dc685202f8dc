// See docs/methods.md#inversion.
import { BATCH_TIMES, type BatchTime } from "../input/measure";
import { whyHeavy, whyInfinite } from "../model/heavy-tails";
import type { Subject } from "../model/subject";
import type { Compiled } from "../model/system";
import { complex, type Complex } from "../numerics/complex";
import type { TimeUnit } from "../text/units";
import { costOf, enforceDistributionLimits, momentPlan } from "../transform/cost";
import { DecayRate } from "../transform/decay-rate";
import { momentsOf } from "../transform/moments";
import { Transform } from "../transform/transform";
import type { Work } from "../work/work";
import { withAdvice } from "./advice";
import { Inverter } from "./inverter";
import type { Law } from "./law";
import { type Goal, ROUGH_TOLERANCE } from "./point";
import { roughnessOf } from "./roughness";
import { Tilts } from "./tilts";

/** If a transform value takes fewer seconds than this, all tolerances share the same precise values. */
const WORTH_ROUGHING = 5e-3;

/** The relative precision of a decay rate that is reported, and of one that only sets the tilts. */
const FINE = 1e-11;
const COARSE = 5e-3;

/** A random time of a solved model, known by its transform. */
export class TransformLaw implements Law {
  private lazyTransform?: Transform;
  private search?: DecayRate;
  private ladder?: Tilts;
  /** The precise one, and the rough one. */
  private readonly inverters: Inverter[] = [];

  constructor(
    private readonly compiled: Compiled,
    private readonly subject: Subject,
    readonly scale: number,
  ) {}

  get assumptions(): readonly string[] {
    return this.compiled.assumptions;
  }

  get timeUnit(): TimeUnit | undefined {
    return this.compiled.model.timeUnit;
  }

  get batchTime(): BatchTime | undefined {
    return BATCH_TIMES.find((of) => of === this.subject.kind);
  }

  get mayBeNarrow(): boolean {
    return this.subject.kind === "cycle";
  }

  whyInfinite(order: number): string | undefined {
    const { kind } = this.subject;
    // Without switch-overs, nearly all cycles and visits take no time.
    if (this.scale === 0 && (kind === "cycle" || kind === "visit")) return undefined;
    return whyInfinite(this.compiled.system, this.subject, order);
  }

  whyHeavy(): string | undefined {
    return this.scale > 0 ? whyHeavy(this.compiled.system, this.subject) : undefined;
  }

  moments(order: number): Work<number[]> {
    return momentsOf(this.compiled, this.subject, order);
  }

  transform({ re, im }: Complex): Complex {
    const value = this.values.at(complex(re, im));
    return { re: value[0], im: value[1] };
  }

  *decayRate(precision = FINE): Work<number> {
    const { compiled, subject, scale } = this;
    if (scale === 0) return Infinity;
    if (this.whyHeavy()) return 0;
    enforceDistributionLimits(compiled.system, subject);
    this.search ??= new DecayRate(compiled.system, subject, scale);
    // The coarse search spares the fine one most of its work.
    const coarse = yield* this.search.below(COARSE);
    return precision < COARSE ? yield* this.search.below(precision) : coarse;
  }

  pointwise({ tolerance }: Goal): Inverter {
    const { compiled, subject, scale, values } = this;
    const rough = tolerance >= ROUGH_TOLERANCE && values.cost.value > WORTH_ROUGHING;
    return (this.inverters[Number(rough)] ??= new Inverter(
      compiled.system,
      subject,
      scale,
      values,
      () => this.tilts(),
      rough,
    ));
  }

  termSeconds(): number {
    return costOf(this.compiled.system, this.subject).value;
  }

  roughUntil(): number {
    return roughnessOf(this.compiled.system, this.subject).horizon;
  }

  check(what: "variance" | "inversion"): void {
    if (what === "variance") momentPlan(this.compiled.system, this.subject, 2);
    else enforceDistributionLimits(this.compiled.system, this.subject);
  }

  advised<Result>(work: Work<Result>): Work<Result> {
    return this.batchTime ? withAdvice(this.compiled.system, work) : work;
  }

  private get values(): Transform {
    return (this.lazyTransform ??= new Transform(this.compiled, this.subject));
  }

  private *tilts(): Work<Tilts | undefined> {
    if (this.ladder) return this.ladder;
    const rate = yield* this.decayRate(COARSE);
    if (rate === 0 || rate === Infinity) return undefined;
    return (this.ladder ??= new Tilts(this.values, rate, this.scale));
  }
}
