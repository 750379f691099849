import { existsSync, readFileSync } from "node:fs";

export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** The most that the value should be. */
  readonly target?: number;
  /** The least that it should be. */
  readonly atLeast?: number;
  /** Something to compare with, in the same unit and from the same run. */
  readonly baseline?: { readonly name: string; readonly value: number };
}

export type Benchmark = () => Figure[] | Promise<Figure[]>;

/** Milliseconds that one call takes. `work` is given the number of the run. */
export function timeRuns(work: (run: number) => unknown, { runs = 2000, warmUp = 500 } = {}) {
  for (let run = 0; run < warmUp; run++) work(run);
  const times = Float64Array.from({ length: runs }, (_, run) => {
    const start = performance.now();
    work(run);
    return performance.now() - start;
  }).sort();
  return { median: times[runs >> 1], p95: times[Math.floor(runs * 0.95)] };
}

export function formatFigure({ name, value, unit, target, atLeast, baseline }: Figure): string {
  const amount = (number: number) => `${Number(number.toPrecision(3))} ${unit}`;
  const notes = [
    target !== undefined && `target ${amount(target)}: ${value <= target ? "met" : "MISSED"}`,
    atLeast !== undefined && `at least ${amount(atLeast)}: ${value >= atLeast ? "met" : "MISSED"}`,
    baseline && `${baseline.name}: ${amount(baseline.value)}`,
  ].filter(Boolean);
  return `  ${name.padEnd(52)}${amount(value).padStart(10)}  ${notes.join("; ")}`.trimEnd();
}

export function withoutRecordings(): Figure[] {
  console.log("  Not run: set WATTWHEN_RECORDINGS (see docs/testing.md).");
  return [];
}

/** Processor time, since other work on the machine would lengthen a long call more than a short one. */
export function timed(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { result, ms: (user + system) / 1000 };
}

const THREAD_TIMES = "/proc/thread-self/schedstat";

/**
 * This thread's processor time in ms: what the event loop is held for, without V8's compiling in the
 * background or other work on the machine. Elapsed time where the system does not tell.
 */
export function threadMs(): number {
  if (!existsSync(THREAD_TIMES)) return performance.now();
  return Number.parseInt(readFileSync(THREAD_TIMES, "utf8"), 10) / 1e6;
}
