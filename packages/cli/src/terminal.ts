import type { Progress } from "@sojourn/core";
import {
  csvOf,
  isLong,
  latexOf,
  monitor,
  printable,
  progressLabel,
  type Report,
  reportOf,
  reportText,
} from "@sojourn/core/internal";
import { Presets, SingleBar } from "cli-progress";

const DELAY_MS = 500;
const LINE_INTERVAL_MS = 10_000;

/** Writes a message to stderr, so that stdout holds only the result. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function warn(warnings: readonly string[] = []): void {
  for (const warning of new Set(warnings)) say(`Warning: ${warning}`);
}

export const FORMATS = ["table", "json", "csv", "latex"] as const;

export interface FormatFlags {
  json?: boolean;
  format?: (typeof FORMATS)[number];
  table?: string;
}

export function print(
  { json, format = json ? "json" : "table", table }: FormatFlags,
  value: object,
  report: Report = reportOf(value)!,
): void {
  warn(report.warnings);
  const write = {
    table: () => `${reportText({ ...report, warnings: [] })}\n`,
    json: () => `${JSON.stringify(value, null, 2)}\n`,
    csv: () => csvOf(report, { table }),
    latex: () => latexOf(report, { table }),
  };
  const text = write[format]();
  // A file gets names whole. A terminal must not act on their control codes.
  process.stdout.write(process.stdout.isTTY ? text.split(/\r?\n/).map(printable).join("\n") : text);
}

interface Display {
  /** `elapsed` is in seconds. */
  show(progress: Progress, elapsed: number): void;
  end(): void;
}

function barDisplay(): Display {
  let bar: SingleBar | undefined;
  return {
    show(progress) {
      const payload = { label: progressLabel(progress) };
      if (!bar) {
        // The terminal's modes are left alone, so that Ctrl-C has nothing to restore.
        const style = {
          format: "{bar} {label}",
          barsize: 30,
          clearOnComplete: true,
          linewrap: true,
          gracefulExit: false,
        };
        (bar = new SingleBar(style, Presets.shades_classic)).start(1, 0, payload);
      }
      bar.update(progress.done / progress.total, payload);
    },
    end() {
      bar?.stop();
      bar = undefined;
    },
  };
}

/** For a log or a pipe: a line now and then, and only for work of two seconds or more. */
function lineDisplay(): Display {
  let due = 0;
  return {
    show(progress, elapsed) {
      if (performance.now() < due || elapsed + (progress.secondsLeft ?? 1) < 2) return;
      due = performance.now() + LINE_INTERVAL_MS;
      say(progressLabel(progress));
    },
    end: () => {},
  };
}

export function showProgress(): void {
  const display = process.stderr.isTTY ? barDisplay() : lineDisplay();
  let started: number | undefined;
  monitor.warn = (warning) => (display.end(), warn([warning]));
  monitor.advise = (advice) => (display.end(), say(`Note: ${advice}`));
  monitor.progress = (progress) => {
    const elapsed = performance.now() - (started ??= performance.now());
    if (elapsed >= DELAY_MS || isLong(progress)) display.show(progress, elapsed / 1000);
  };
  monitor.finished = () => {
    display.end();
    started = undefined;
  };
}
