import { ceilTo, DAY, floorTo, MINUTE, QUARTER, type Span } from "../time/span.ts";
import {
  type Booking,
  type Plan,
  type PlanNeed,
  type PlanState,
  quarterCount,
  quartersIn,
  type Run,
} from "./plan.ts";
import { type BookingInput, book } from "./plan-booking.ts";
import { openWindows, quartersOfWindow, spansDays } from "./plan-windows.ts";

/** A start that is noticed this late still counts as on time. */
const GRACE = MINUTE;

interface PlanInput extends BookingInput {
  readonly zone: string;
  readonly now: number;
}

const startOf = (run: Run | undefined) => run?.start ?? Number.POSITIVE_INFINITY;

/** An announced run starts as announced, unless its prices were only expected. */
function startsNow(run: Run | undefined, now: number): boolean {
  const lateBy = now - startOf(run);
  return lateBy >= 0 && lateBy < GRACE && run?.expectedPrice === undefined;
}

function isPromised(window: Span, announced: Booking | undefined): boolean {
  if (!announced?.runs.length) return false;
  return announced.window.start === window.start || announced.window.end === window.end;
}

/** The first quarter after `runs` that can start on time, and the first if it may start late. */
function startsAfter(runs: readonly Run[], { plan, now }: PlanInput) {
  const offset = plan.offset_minutes * MINUTE;
  const free = ceilTo((runs.at(-1)?.end ?? 0) - offset, QUARTER);
  return {
    earliest: Math.max(free, ceilTo(now - offset - GRACE + 1, QUARTER)),
    atOnce: Math.max(free, floorTo(now - offset, QUARTER)),
  };
}

/** What the window can still give of `wanted` quarters, after the runs that have `begun`. */
function needIn(window: Span, wanted: number, begun: readonly Run[], input: PlanInput) {
  const { plan, zone } = input;
  const now = input.now - plan.offset_minutes * MINUTE;
  const { earliest, atOnce } = startsAfter(begun, input);
  const all = quartersOfWindow(plan, window, zone);
  const from = (time: number) => all.filter(({ start }) => start >= time);
  // "Up to" so many hours needs no room for all of them, and spring can take an hour away.
  const fits = from(earliest).length >= Math.min(plan.hours === "maximum" ? 1 : wanted, all.length);
  const open = from(fits ? earliest : atOnce);
  const count = Math.min(wanted, open.length);
  const start = open[0]?.start ?? earliest;
  const passedMs = start < earliest ? now - start : 0;
  const shortened = count < wanted || passedMs > 0;
  return { fits, need: { window, open, count, now, passedMs, shortened } satisfies PlanNeed };
}

function nextBooking(input: PlanInput, state: PlanState): Booking | undefined {
  const { plan, zone } = input;
  const begun = state.begun?.runs ?? [];
  for (const window of openWindows(plan, state, startsAfter(begun, input).earliest, zone)) {
    const { fits, need } = needIn(window, quartersIn(plan.duration), begun, input);
    if (need.count > 0 && (fits || isPromised(window, state.next))) return book(need, input);
  }
  return undefined;
}

/** Fixes the run after the `fixedRuns`, and notes what is left of `quarters`. */
function withRunFixed(booking: Booking, plan: Plan, fixedRuns: number, quarters: number): Booking {
  const run = booking.runs[fixedRuns];
  const shortest = quartersIn(plan.shortest_run ?? 1);
  // "At least" so many hours takes every further run that the limits allow.
  const left = plan.hours === "minimum" ? shortest : quarters - (run ? quarterCount(run) : 0);
  const remainder = left >= shortest ? { fixedRuns: fixedRuns + 1, quarters: left } : undefined;
  return { ...booking, remainder };
}

/** A split plan that begins before its prices are all published leaves its later runs open. */
function begin(booking: Booking | undefined, input: PlanInput): PlanState {
  const { plan } = input;
  const staysOpen =
    plan.mode === "split" &&
    booking?.incomplete &&
    (booking.usesForecast || spansDays(booking.window));
  const begun = staysOpen ? withRunFixed(booking, plan, 0, quartersIn(plan.duration)) : booking;
  return { begun, next: nextBooking(input, { begun }) };
}

/** Plans the open runs of a begun booking again, and fixes the one that starts. */
function advanceRemainder(begun: Booking, input: PlanInput): Booking {
  if (!begun.remainder) return begun;
  const { plan, now } = input;
  const { fixedRuns, quarters } = begun.remainder;
  if (startsNow(begun.runs[fixedRuns], now)) return withRunFixed(begun, plan, fixedRuns, quarters);
  const fixed = begun.runs.slice(0, fixedRuns);
  const { need } = needIn(begun.window, quarters, fixed, input);
  // It is too late for "all or nothing".
  const hours = plan.hours === "minimum" ? "minimum" : "maximum";
  const booking = book(need, { ...input, plan: { ...plan, mode: "split", hours } }, fixed);
  if (need.count === 0) return booking;
  if (startOf(booking.runs[fixedRuns]) <= now) {
    return withRunFixed(booking, plan, fixedRuns, quarters);
  }
  return { ...booking, remainder: begun.remainder };
}

/** The plan's state at `now`. Only what has not begun is planned again. */
export function advancePlan(before: PlanState, input: PlanInput): PlanState {
  const { now } = input;
  if (startsNow(before.next?.runs[0], now)) return begin(before.next, input);

  // A run that began in the future is the work of a wrong clock, then or now.
  const isPast = startOf(before.begun?.runs[0]) < now + DAY;
  const begun = before.begun && isPast ? advanceRemainder(before.begun, input) : undefined;
  const next = nextBooking(input, { begun, next: before.next });
  return startOf(next?.runs[0]) <= now ? begin(next, input) : { begun, next };
}
