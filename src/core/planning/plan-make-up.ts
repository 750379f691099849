import { durationOf, intersect, joined, MINUTE, outside, type Span } from "../time/span.ts";
import {
  hasPriceLimit,
  isWithinLimits,
  type PlanState,
  type PlanStatus,
  type Run,
} from "./plan.ts";
import type { PlanInput } from "./plan-needs.ts";
import { quartersOfWindow } from "./plan-windows.ts";

/** Adds a time without power, or moves the end of the last. Those of earlier windows are dropped. */
export function shedWith({ begun, shed = [] }: PlanState, span: Span): Span[] {
  const from = begun?.runs[0]?.start ?? span.start;
  const earlier = shed
    .filter(({ start, end }) => start < span.start && end > from)
    .map(({ start, end }) => ({ start, end: Math.min(end, span.start) }));
  return joined([...earlier, span]);
}

function allowedIn(window: Span, { plan, zone, quarters }: PlanInput): Span[] {
  const offset = plan.offset_minutes * MINUTE;
  const affordable = new Set(
    quarters.filter(({ price }) => isWithinLimits(price, plan)).map(({ start }) => start),
  );
  return joined(
    quartersOfWindow(plan, window, zone)
      .filter(({ start }) => !hasPriceLimit(plan) || affordable.has(start))
      .map(({ start, end }) => ({ start: start + offset, end: end + offset })),
  );
}

/**
 * Adds runs for the time that the live guard took. They come as early as the window allows, since
 * the guard may take more.
 */
export function withMakeUpRuns(status: PlanStatus, input: PlanInput): PlanStatus {
  const { begun, shed = [], extra = [] } = status;
  if (!begun || shed.length === 0) return status;
  const lost = begun.runs
    .flatMap((run) => shed.map((span) => intersect(run, span)))
    .filter(({ start, end }) => start < end);
  const from = lost[0]?.start ?? Infinity;
  const free = allowedIn(begun.window, input)
    .flatMap((span) => outside([...begun.runs, ...shed], span))
    .filter(({ start }) => start >= from);
  let owed = durationOf(lost);
  const runs: Run[] = [];
  for (const { start, end } of free) {
    const length = Math.min(owed, end - start);
    owed -= length;
    if (length > 0 && start + length > input.now) {
      runs.push(
        ...outside(extra, { start, end: start + length }).map(
          (span): Run => ({ ...span, reason: "connection" }),
        ),
      );
    }
  }
  if (runs.length === 0) return status;
  return { ...status, extra: [...extra, ...runs].sort((a, b) => a.start - b.start) };
}
