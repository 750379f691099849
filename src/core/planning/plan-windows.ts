import { isAmongHolidays } from "../tariffs/form/public-holidays.ts";
import { parseDays } from "../tariffs/form/times.ts";
import { type DayNumber, dateAt, timeOn, weekdayOf } from "../time/days.ts";
import {
  ceilTo,
  DAY,
  DAY_MINUTES,
  floorTo,
  HOUR,
  intersect,
  lengthOf,
  MINUTE,
  QUARTER,
  QUARTER_MINUTES,
  quartersOver,
  type Span,
} from "../time/span.ts";
import type { Booking, Plan, PlanState } from "./plan.ts";

const WEEK_DAYS = 7;
const WEEK_MINUTES = WEEK_DAYS * DAY_MINUTES;
/** The day on which the clocks go back. */
const LONGEST_DAY = DAY + HOUR;

const DAILY_WINDOWS = 4;
/** A plan for the holidays may have to look this far. */
const SEARCHED_DAYS = 370;

type Times = Pick<Plan, "from" | "to" | "fromWeekday" | "toWeekday">;

export function spansDays(window: Span): boolean {
  return lengthOf(window) > LONGEST_DAY;
}

/** A window's whole quarters, in clock minutes from the midnight before its deadline. */
export function clockWindow({ from, to = DAY_MINUTES, fromWeekday, toWeekday }: Times): Span {
  const end = floorTo(to, QUARTER_MINUTES);
  const period = toWeekday === undefined ? DAY_MINUTES : WEEK_MINUTES;
  if (from === undefined || (toWeekday && !fromWeekday)) return { start: end - period, end };
  const days = (toWeekday ?? 0) - (fromWeekday ?? 0);
  const length = (days * DAY_MINUTES + to - from + period) % period || period;
  return { start: ceilTo(to - length, QUARTER_MINUTES), end };
}

/** The hours of each day to which `from: "22:00"` keeps a plan that is due on a weekday. */
export function dailyHours({ from, to, fromWeekday, toWeekday }: Times): Span | undefined {
  const isLimited = from !== undefined && toWeekday !== undefined && fromWeekday === undefined;
  const hours = clockWindow({ from, to });
  return isLimited && lengthOf(hours) < DAY_MINUTES ? hours : undefined;
}

function windowOn(date: DayNumber, clock: Span, zone: string): Span {
  const start = timeOn(date, clock.start, zone);
  const end = timeOn(date, clock.end, zone);
  // The hour that spring skips can swallow a short window whole.
  return { start: start < end ? start : end - (clock.end - clock.start) * MINUTE, end };
}

/** The quarter hours of a window in which the plan may run. */
export function quartersOfWindow(plan: Plan, window: Span, zone: string): Span[] {
  const hours = dailyHours(plan);
  if (!hours) return quartersOver(window);
  const first = dateAt(window.start, zone);
  return Array.from({ length: WEEK_DAYS + 2 }, (_, days) => windowOn(first + days, hours, zone))
    .map((day) => intersect(day, window))
    .flatMap(quartersOver);
}

/** Also true of a window whose times were edited after the plan began in it. */
function isSpent(window: Span, used: Span): boolean {
  return window.start <= used.start || (window.start + window.end) / 2 < used.end;
}

/** A plan whose window was shortened to `length` does not sit out the rest of a week. */
function usedBy({ window, runs }: Booking, length: number): Span {
  const end = Math.max(window.start + Math.max(length, LONGEST_DAY), runs.at(-1)?.end ?? 0);
  return { start: window.start, end: Math.min(window.end, end) };
}

function weeklyWindows(windows: readonly Span[], used: Span | undefined): Span[] {
  return windows.flatMap((window) => {
    if (!used) return [window];
    // Last night's run of a daily plan does not meet the weekday deadline that it was given since.
    const wasDaily = spansDays(window) && !spansDays(used) && window.end - used.end > DAY / 2;
    if (wasDaily) return [{ start: Math.max(window.start, used.end), end: window.end }];
    return isSpent(window, used) ? [] : [window];
  });
}

/** The first dates from `first` on for which the plan has a deadline. */
function dueDates(plan: Plan, first: DayNumber): DayNumber[] {
  const days = plan.days === undefined ? undefined : parseDays(plan.days);
  const dates: DayNumber[] = [];
  for (let date = first; dates.length < DAILY_WINDOWS && date < first + SEARCHED_DAYS; date++) {
    // A deadline at midnight belongs to the day that it ends, however it is written.
    const day = plan.to === 0 ? date - 1 : date;
    const kind = plan.holidays && isAmongHolidays(plan.holidays, day) ? "holiday" : "ordinary";
    if (!days || days[kind].includes(weekdayOf(day))) dates.push(date);
  }
  return dates;
}

/** The windows in which the plan has yet to run, in order. The last lies wholly after `earliest`. */
export function openWindows(plan: Plan, state: PlanState, earliest: number, zone: string): Span[] {
  const begun = state.isRenewed ? undefined : state.begun;
  if (plan.rolling_hours !== undefined) {
    const length = plan.rolling_hours * HOUR;
    const fresh = Math.max(earliest, begun ? usedBy(begun, length).end : earliest);
    // A window that slid along with the clock could put the run off for ever.
    const opened = Math.min(fresh, state.next?.window.start ?? fresh);
    return [opened, fresh].map((start) => ({ start, end: start + length }));
  }
  // A window that ends at midnight can still have its last quarter hour to offer.
  const today = dateAt(earliest - QUARTER, zone);
  const windowIn = (days: number) => windowOn(today + days, clockWindow(plan), zone);
  if (plan.toWeekday !== undefined) {
    const first = (plan.toWeekday - weekdayOf(today) + WEEK_DAYS) % WEEK_DAYS;
    const windows = [0, 1, 2].map((weeks) => windowIn(first + weeks * WEEK_DAYS));
    return weeklyWindows(windows, begun?.window);
  }
  const used = begun && usedBy(begun, DAY);
  return dueDates(plan, today)
    .map((date) => windowIn(date - today))
    .filter((window) => !used || !isSpent(window, used));
}
