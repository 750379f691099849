import type { PowerRun } from "../home-plan/model.ts";
import { sum } from "../numbers.ts";
import { durationOf, HOUR, hoursOf, intersect, lengthOf, type Span } from "../time/span.ts";
import type { Duty } from "./model.ts";

/** Rounding, and the last drop of a run that ends within a step. */
const TOLERANCE_KWH = 0.001;

/**
 * The duties that both strategies are held to: those that fall due within a stretch of the history.
 * One that opened before the stretch keeps what is left of its window, if that is still enough.
 */
export function dutiesWithin(duties: readonly Duty[], stretch: Span): Duty[] {
  return duties.flatMap((duty) => {
    if (duty.window.end <= stretch.start || duty.window.end > stretch.end) return [];
    if (duty.window.start >= stretch.start) return [duty];
    const open = duty.open
      .map((span) => intersect(span, stretch))
      .filter((span) => lengthOf(span) > 0);
    const fits = (duty.kw * durationOf(open)) / HOUR >= duty.energyKwh - TOLERANCE_KWH;
    return fits ? [{ ...duty, window: intersect(duty.window, stretch), open }] : [];
  });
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
