import type { PowerRun } from "../home-plan/model.ts";
import { sum } from "../numbers.ts";
import { HOUR, hoursOf, intersect, type Span } from "../time/span.ts";
import type { Duty } from "./model.ts";

/** Rounding, and the last drop of a run that ends within a step. */
const TOLERANCE_KWH = 0.001;

/** Those that both strategies are held to. A window that is cut would favour one or the other. */
export function dutiesWithin(duties: readonly Duty[], stretch: Span): Duty[] {
  return duties.filter(({ window }) => window.start >= stretch.start && window.end <= stretch.end);
}

/** Full power from when the window opens. */
export function runsAtOnce({ open, energyKwh, kw }: Duty): PowerRun[] {
  let leftMs = Math.round((energyKwh / kw) * HOUR);
  return open.flatMap(({ start, end }) => {
    const length = Math.min(leftMs, end - start);
    leftMs -= length;
    return length > 0 ? [{ start, end: start + length, kw }] : [];
  });
}

export function kwhIn(runs: readonly PowerRun[], span: Span): number {
  return sum(runs.map((run) => run.kw * Math.max(0, hoursOf(intersect(run, span)))));
}

/** Judged by the energy that was delivered, whatever the planner said. */
export function isMissed(duty: Duty, delivered: readonly PowerRun[]): boolean {
  const kwh = sum(duty.open.map((span) => kwhIn(delivered, span)));
  return !duty.isOptional && kwh < duty.energyKwh - TOLERANCE_KWH;
}
