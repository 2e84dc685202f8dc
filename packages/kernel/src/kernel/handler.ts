import {
  bundleOf,
  describeError,
  isJson,
  isOnShow,
  type Json,
  partsOf,
} from "@sojourn/widgets/internal";
import { forgetInterruptedWork } from "@sojourn/core/internal";
import type { Cells, Outcome } from "./cells";
import { History } from "./history";
import type { Interrupts } from "./interrupts";
import type { Publisher } from "./publisher";
import { tracebackOf } from "./traceback";

/** Answers the requests to execute, complete and inspect code. */
export class Handler {
  readonly history = new History();
  private count = 0;

  constructor(
    private readonly cells: Cells,
    private readonly publisher: Publisher,
    private readonly interrupts: Interrupts,
  ) {}

  async execute({
    code,
    silent,
    store_history: stored = !silent,
    user_expressions: expressions,
  }: Json): Promise<Json> {
    const { publisher } = this;
    const source = String(code ?? "");
    if (stored && !silent) this.history.add(++this.count, source);
    const counted = { execution_count: this.count };
    if (!silent) publisher.send("execute_input", { code: source, ...counted });
    const outcome = await this.evaluate(
      source,
      stored && !silent ? `Cell [${this.count}]` : "Input",
      (value) =>
        value === undefined || value === null || silent || isOnShow(value)
          ? []
          : partsOf(value).map(bundleOf),
    );
    if ("failure" in outcome) {
      publisher.output({ output_type: "error", ...outcome.failure });
      return { status: "error", ...counted, ...outcome.failure, user_expressions: {}, payload: [] };
    }
    outcome.shown.forEach((data, k, { length }) =>
      publisher.output(
        k < length - 1
          ? { output_type: "display_data", data, metadata: {} }
          : { output_type: "execute_result", data, metadata: {}, ...counted },
      ),
    );
    const answers: Json = {};
    for (const [name, expression] of Object.entries(isJson(expressions) ? expressions : {})) {
      const answer = await publisher.silently(() =>
        this.evaluate(`(${String(expression)}\n)`, "Expression", bundleOf),
      );
      answers[name] =
        "failure" in answer
          ? { status: "error", ...answer.failure }
          : { status: "ok", data: answer.shown, metadata: {} };
    }
    return { status: "ok", ...counted, user_expressions: answers, payload: [] };
  }

  /** The reply to a cell that is not run, because one before it failed. */
  abort(): Json {
    const why = { ename: "Aborted", evalue: "An earlier cell failed.", traceback: [] };
    return {
      status: "aborted",
      execution_count: this.count,
      ...why,
      user_expressions: {},
      payload: [],
    };
  }

  /** The protocol counts positions in code points, and JavaScript in UTF-16 units. */
  complete({ code, cursor_pos: position }: Json): Json {
    const [text, at] = inUnits(code, position);
    const { start, end, candidates } = this.cells.compiler.complete(text, at);
    const points = (units: number): number => [...text.slice(0, units)].length;
    return {
      matches: candidates,
      cursor_start: points(start),
      cursor_end: points(end),
      metadata: {},
    };
  }

  inspect({ code, cursor_pos: position }: Json): Json {
    const text = this.cells.compiler.help(...inUnits(code, position));
    return { found: text !== "", data: text ? { "text/plain": text } : {}, metadata: {} };
  }

  private async evaluate<Shown>(
    source: string,
    unit: string,
    show: (value: unknown) => Shown,
  ): Promise<{ shown: Shown } | { failure: ReturnType<typeof describeError> }> {
    let outcome: Outcome;
    try {
      const ended = (outcome = await this.cells.run(source, unit));
      if ("value" in ended) return { shown: this.interrupts.guard(() => show(ended.value)) };
    } catch (error) {
      outcome = { error };
    }
    const { error, place } = outcome as Extract<Outcome, { error: unknown }>;
    forgetInterruptedWork();
    const failure = describeError(error);
    // A stack does not reach back across an await, and an interrupt has none.
    if (
      place &&
      !this.cells.sources.placesOf(error).some((one) => one.unit === unit && !one.within)
    ) {
      failure.traceback.push(
        ...tracebackOf([place]).filter((line) => !failure.traceback.includes(line)),
      );
    }
    return { failure };
  }
}

function inUnits(code: unknown, position: unknown): [string, number] {
  const text = String(code ?? "");
  return [text, [...text].slice(0, Number(position ?? Infinity)).join("").length];
}
