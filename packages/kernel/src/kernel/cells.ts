import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { getCodeMetadata } from "tslab/dist/metadata";
import { Compiler } from "./compiler";
import { emitCell } from "./emit";
import type { Interrupts } from "./interrupts";
import { functionOf, Loader, metaOf, namespaceOf } from "./loader";
import { RUN, type Run, SCOPE } from "./scope";
import { type Place, Sources } from "./traceback";

export type Outcome = { value: unknown } | { error: unknown; place?: Place };

export class Cells {
  readonly compiler = new Compiler();
  readonly sources = new Sources();
  private readonly loader = new Loader(this.sources);
  private readonly scope: Record<string, unknown> = Object.create(null);
  /** Where a cell would be, if it were a file. */
  private readonly filename = join(process.cwd(), "cell.ts");
  private readonly require = this.loader.requireFrom(this.filename);
  private readonly injected: Record<string, unknown>;

  constructor(
    private readonly interrupts: Interrupts,
    extras: Record<string, unknown>,
  ) {
    const timers = Object.entries({ setTimeout, setInterval, setImmediate }).map(
      ([name, timer]) => [
        name,
        new Proxy(timer, {
          apply: (own, self, [callback, ...rest]) =>
            Reflect.apply(own, self, [interrupts.guarded(callback), ...rest]),
        }),
      ],
    );
    const { scope, require, filename } = this;
    this.injected = {
      [SCOPE]: scope,
      exports: scope,
      require,
      __filename: filename,
      __dirname: process.cwd(),
      ...Object.fromEntries(timers),
      ...extras,
    };
  }

  /** `unit` is the cell's name in tracebacks. */
  async run(source: string, unit: string): Promise<Outcome> {
    const { compiler, scope, interrupts } = this;
    const metadata = getCodeMetadata(source);
    if (metadata.module) {
      this.loader.define(
        join(process.cwd(), `${metadata.module}.ts${metadata.jsx ? "x" : ""}`),
        source,
      );
      const faults = compiler.addModule(metadata.module, source, metadata);
      if (faults) console.error(faults);
    }
    if (metadata.module || metadata.mode === "browser") return { value: undefined };

    const { isLoaded, commit } = compiler.check(source);
    const emitted = emitCell(source, { isLoaded, isKnown: (name) => name in scope });
    const filename = this.sources.add(unit, source, emitted);
    const run = this.newRun();
    const injected = { ...this.injected, [RUN]: run };
    const body = functionOf(emitted.code, injected, filename);
    this.loader.refresh();
    try {
      const result: unknown = interrupts.guard(() => body(...Object.values(injected)));
      const value = result instanceof Promise ? await interrupts.waitFor(result) : result;
      commit();
      return { value };
    } catch (error) {
      commit((name) => run.set[name] === true);
      const line = emitted.statementLine(run.line);
      return {
        error,
        place: run.line < 0 ? undefined : { unit, line, text: source.split(/\r?\n/)[line] ?? "" },
      };
    }
  }

  private newRun(): Run & { awaiter: unknown } {
    const { scope, require, interrupts } = this;
    return {
      line: -1,
      set: Object.create(null),
      bind(specifier, names) {
        const namespace = namespaceOf(require(specifier));
        for (const [local, exported] of Object.entries(names)) {
          // An imported type has no value, and must not overwrite a variable of the same name.
          if (exported === "*") scope[local] = namespace;
          else if (exported in namespace || !(local in scope)) scope[local] = namespace[exported];
        }
      },
      import: async (specifier) =>
        namespaceOf(require(specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier)),
      meta: metaOf(this.filename),
      guarded: (callback) => interrupts.guarded(callback),
      awaiter: interrupts.awaiter,
    };
  }
}
