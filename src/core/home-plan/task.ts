import { sum } from "../numbers.ts";
import { covers, firstIndexFrom, hoursOf, intersect, lengthOf, type Span } from "../time/span.ts";
import type { Demand, Need, PowerRun } from "./model.ts";

export const NEGLIGIBLE_KWH = 1e-6;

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
  return steps.map(
    (step) =>
      sum(runs.map((run) => run.kw * Math.max(0, lengthOf(intersect(run, step))))) / lengthOf(step),
  );
}

export function missingKwh({ need, steps }: Task, placement: Placement): number {
  const missing =
    need.energyKwh - sum(steps.map((step, at) => (placement[at] ?? 0) * hoursOf(step)));
  return missing > NEGLIGIBLE_KWH ? missing : 0;
}

/** Full power from the step `start` on, for as long as the need and its steps last. */
export function profileFrom({ need, steps }: Task, start: number): number[] {
  const profile: number[] = [];
  let leftKwh = need.energyKwh;
  for (
    let step = steps[start];
    step && leftKwh > NEGLIGIBLE_KWH;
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

/** A step under the device's least power is one that it leaves early. */
export function runsOf({ need, steps }: Task, placement: Placement): PowerRun[] {
  return steps.flatMap(({ start, end }, at) => {
    const kw = placement[at] ?? 0;
    if (kw <= NEGLIGIBLE_KWH) return [];
    if (kw >= need.minKw - NEGLIGIBLE_KWH) return [{ start, end, kw }];
    return [{ start, end: start + Math.round(((end - start) * kw) / need.minKw), kw: need.minKw }];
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
