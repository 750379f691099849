import { sum } from "../numbers.ts";
import { covers, firstIndexFrom, hoursOf, intersect, lengthOf, type Span } from "../time/span.ts";
import type { Demand, Need, PowerRun } from "./model.ts";

export const NEGLIGIBLE_KWH = 1e-6;
/** Runs end on whole milliseconds, so energy read back from them is a little off. */
export const ROUNDING_KWH = 1e-4;
export const NEGLIGIBLE_KW = 0.01;

/** A need, laid on the steps of a plan. */
export interface Task {
  readonly need: Need;
  readonly demand: Demand;
  /** The index of its first step. */
  readonly first: number;
  readonly steps: readonly Span[];
  readonly isUsable: readonly boolean[];
}

/** The mean kW in each of a task's steps. */
export type Placement = readonly number[];
export type Placements = ReadonlyMap<Task, Placement>;

export function tasksOf(demands: readonly Demand[], all: readonly Span[]): Task[] {
  return demands.flatMap((demand) =>
    demand.needs.map((need) => {
      const first = firstIndexFrom(all, need.window.start);
      const steps = all.slice(first).filter(({ end }) => end <= need.window.end);
      const isUsable = steps.map((step) => !need.usable || covers(need.usable, step));
      return { need, demand, first, steps, isUsable };
    }),
  );
}

export function meanKwOver(runs: readonly PowerRun[], steps: readonly Span[]): number[] {
  const means = steps.map(() => 0);
  for (const run of runs) {
    let at = Math.max(0, firstIndexFrom(steps, run.start) - 1);
    for (let step = steps[at]; step && step.start < run.end; step = steps[++at]) {
      const share = Math.max(0, lengthOf(intersect(run, step))) / lengthOf(step);
      means[at] = (means[at] ?? 0) + run.kw * share;
    }
  }
  return means;
}

export function kwhOf({ steps }: Task, placement: Placement): number {
  return steps.reduce((kwh, step, at) => kwh + (placement[at] ?? 0) * hoursOf(step), 0);
}

export function missingKwh(task: Task, placement: Placement): number {
  const missing = task.need.energyKwh - kwhOf(task, placement);
  return missing > ROUNDING_KWH ? missing : 0;
}

export function totalMissingKwh(placements: Placements): number {
  return sum([...placements].map(([task, placement]) => missingKwh(task, placement)));
}

export function isSame(one: Placement, other: Placement): boolean {
  const isEqual = (kw: number, at: number) => Math.abs(kw - (other[at] ?? 0)) < NEGLIGIBLE_KWH;
  return one.length === other.length && one.every(isEqual);
}

/** The indices of its steps, those that win a tie first. */
export function inOrderOfPreference({ need, steps }: Task): number[] {
  const indices = [...steps.keys()];
  return need.prefer === "latest" ? indices.reverse() : indices;
}

/** Each need at full power from when its window opens. */
export function atOnce(tasks: readonly Task[]): Placements {
  return new Map(tasks.map((task) => [task, placementOf(task, 0, profileFrom(task, 0))]));
}

/** Full power from the step `start` on, for as long as the need and its steps last. */
export function profileFrom({ need, steps }: Task, start: number): number[] {
  const profile: number[] = [];
  let leftKwh = need.energyKwh;
  for (
    let step = steps[start];
    step && leftKwh > ROUNDING_KWH;
    step = steps[start + profile.length]
  ) {
    const kw = Math.min(need.maxKw, leftKwh / hoursOf(step));
    profile.push(kw);
    leftKwh -= kw * hoursOf(step);
  }
  return profile;
}

export function placementOf({ steps }: Task, start: number, profile: readonly number[]): Placement {
  return steps.map((_, at) => profile[at - start] ?? 0);
}

/** A step under the device's least power is one that it leaves early, or joins late to run on. */
export function runsOf({ need, steps }: Task, placement: Placement): PowerRun[] {
  return steps.flatMap(({ start, end }, at) => {
    const kw = placement[at] ?? 0;
    if (kw <= NEGLIGIBLE_KWH) return [];
    if (kw >= need.minKw - NEGLIGIBLE_KWH) return [{ start, end, kw }];
    const length = Math.round(((end - start) * kw) / need.minKw);
    const opensRun = placement[at - 1] === 0 && (placement[at + 1] ?? 0) > NEGLIGIBLE_KWH;
    const from = opensRun ? end - length : start;
    return [{ start: from, end: from + length, kw: need.minKw }];
  });
}

/** Joins the runs that follow each other and differ in nothing else. */
export function joinedRuns(runs: readonly PowerRun[]): PowerRun[] {
  const joined: PowerRun[] = [];
  for (const run of runs.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    const goesOn =
      last?.end === run.start &&
      Math.abs(last.kw - run.kw) < NEGLIGIBLE_KWH &&
      last.reason === run.reason &&
      last.isExpected === run.isExpected;
    if (goesOn) joined.splice(-1, 1, { ...last, end: run.end });
    else joined.push(run);
  }
  return joined;
}
