import { HOUR, intersect, joined, lengthOf, SECOND, type Span } from "../time/span.ts";
import type { Need } from "./model.ts";
import { NEGLIGIBLE_KWH, type Placement, runsOf, type Task } from "./task.ts";

/** What a device's other runs mean for one of its needs. */
export interface Edges {
  /** The first run starts by then, and the last ends no earlier than `endFrom`. */
  readonly startBy: number;
  readonly endFrom: number;
  /** How long it has been on when its first step starts. */
  readonly onForMs: number;
}

export const OPEN_EDGES: Edges = { startBy: Infinity, endFrom: -Infinity, onForMs: 0 };

/** `others` are the device's fixed runs and those of its other needs. */
export function edgesOf({ need, steps }: Task, others: readonly Span[]): Edges {
  const { window, longestPauseMs = Infinity, announced = [] } = need;
  const start = steps[0]?.start ?? window.start;
  const past = joined([...others, ...announced].filter((run) => run.start < start)).at(-1);
  const onForMs = past && past.end >= start ? start - past.start : 0;
  if (longestPauseMs === Infinity) return { ...OPEN_EDGES, onForMs };
  const ranUntil = Math.min(start, past?.end ?? -Infinity);
  const runsAgain = Math.min(...others.map((run) => run.start).filter((at) => at >= window.end));
  // A pause that already passes the limit between two windows is not this window's to mend.
  const since = ranUntil + longestPauseMs >= window.start ? ranUntil : window.start;
  const until = runsAgain - longestPauseMs <= window.end ? runsAgain : window.end;
  return { startBy: since + longestPauseMs, endFrom: until - longestPauseMs, onForMs };
}

/** Where a neighbour's nearest run may lie, if the two share the pause between them evenly. */
export function halfAPauseAway({ window, longestPauseMs = 0 }: Need, neighbour: Need): Span {
  const gap = intersect(window, neighbour.window);
  const side = Math.sign(neighbour.window.start - window.start);
  const at = (gap.start + gap.end + side * longestPauseMs) / 2;
  return { start: at, end: at };
}

/** Whether its runs are long enough, and its pauses short enough. */
export function isWellSpaced(task: Task, placement: Placement, edges: Edges): boolean {
  const { energyKwh, maxKw, isContinuous, shortestRunMs = 0, longestPauseMs } = task.need;
  if (!isContinuous && shortestRunMs === 0 && longestPauseMs === undefined) return true;
  const runs = joined(runsOf(task, placement), SECOND);
  if (isContinuous && runs.length > 1) return false;
  const shortestMs = Math.min(shortestRunMs, (energyKwh / maxKw) * HOUR + edges.onForMs);
  const goesOn = runs[0]?.start === task.steps[0]?.start;
  if (edges.onForMs > 0 && edges.onForMs < shortestMs && !goesOn) return false;
  let startBy = edges.startBy;
  for (const [index, run] of runs.entries()) {
    const ranMs = lengthOf(run) + (index === 0 && goesOn ? edges.onForMs : 0);
    if (run.start > startBy + SECOND || ranMs < shortestMs - SECOND) return false;
    startBy = run.end + (longestPauseMs ?? Infinity);
  }
  return (runs.at(-1)?.end ?? Infinity) >= edges.endFrom - SECOND;
}

/** Whether it draws no more than it may. `spareKwAt` is the spare sun in one of its steps. */
export function isAllowed(task: Task, placement: Placement, spareKwAt: (at: number) => number) {
  const { need, isUsable } = task;
  return placement.every((kw, at) => {
    const mostKw = isUsable[at] ? Infinity : need.takesSpareSun ? Math.max(0, spareKwAt(at)) : 0;
    return kw <= Math.min(need.maxKw, mostKw) + NEGLIGIBLE_KWH;
  });
}
