import { type DayNumber, dateAt, timeOn } from "../time/days.ts";
import {
  ceilTo,
  DAY_MINUTES,
  floorTo,
  HOUR,
  MINUTE,
  QUARTER,
  QUARTER_MINUTES,
  type Span,
} from "../time/span.ts";
import type { Plan, PlanState } from "./plan.ts";

/** A daily window's whole quarters, in clock minutes from the midnight before its deadline. */
export function clockWindow({ from, to = DAY_MINUTES }: Pick<Plan, "from" | "to">): Span {
  const end = floorTo(to, QUARTER_MINUTES);
  if (from === undefined) return { start: end - DAY_MINUTES, end };
  const length = (to - from + DAY_MINUTES) % DAY_MINUTES || DAY_MINUTES;
  return { start: ceilTo(to - length, QUARTER_MINUTES), end };
}

function dailyWindow(plan: Plan, date: DayNumber, zone: string): Span {
  const clock = clockWindow(plan);
  const start = timeOn(date, clock.start, zone);
  const end = timeOn(date, clock.end, zone);
  // The hour that spring skips can swallow a short window whole.
  return { start: start < end ? start : end - (clock.end - clock.start) * MINUTE, end };
}

/** Also true of a window whose times were edited after the plan began in it. */
function isSpent(window: Span, used: Span): boolean {
  return window.start <= used.start || (window.start + window.end) / 2 < used.end;
}

/** The windows in which the plan has yet to run, in order. The last lies wholly after `earliest`. */
export function openWindows(plan: Plan, state: PlanState, earliest: number, zone: string): Span[] {
  const used = state.begun?.window;
  if (plan.rolling_hours !== undefined) {
    const length = plan.rolling_hours * HOUR;
    const fresh = Math.max(earliest, used?.end ?? earliest);
    // A window that slid along with the clock could put the run off for ever.
    const opened = Math.min(fresh, state.next?.window.start ?? fresh);
    return [opened, fresh].map((start) => ({ start, end: start + length }));
  }
  // A window that ends at midnight can still have its last quarter hour to offer.
  const today = dateAt(earliest - QUARTER, zone);
  return [0, 1, 2, 3]
    .map((days) => dailyWindow(plan, today + days, zone))
    .filter((window) => !used || !isSpent(window, used));
}
