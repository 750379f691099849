import { sum } from "../numbers.ts";
import { DAY, lengthOf } from "../time/span.ts";
import { type Booking, type PlanState, quarterCount, quartersIn, type Run } from "./plan.ts";
import { book } from "./plan-booking.ts";
import { choose } from "./plan-joint.ts";
import { GRACE, nextNeed, type PlanInput, remainderOf, wantedIn } from "./plan-needs.ts";
import { withDeadline } from "./plan-renewal.ts";
import { spansDays } from "./plan-windows.ts";

const startOf = (run: Run | undefined) => run?.start ?? Number.POSITIVE_INFINITY;

/** An announced run starts as announced, unless its prices were only expected. */
function startsNow(booking: Booking | undefined, index: number, now: number): boolean {
  const run = booking?.runs[index];
  const lateBy = now - startOf(run);
  return lateBy >= 0 && lateBy < GRACE && run?.expectedPrice === undefined;
}

const isOnlyAsking = ({ joint }: PlanInput) => joint !== undefined && !joint.scheduleOf;

function nextBooking(input: PlanInput, state: PlanState): Booking | undefined {
  const need = nextNeed(state, input);
  return need && book(need, choose(need, input), input);
}

/** Fixes the run after the `fixedRuns`, and notes what is left of `quarters`. */
function withRunFixed(
  booking: Booking,
  input: PlanInput,
  fixedRuns: number,
  quarters: number,
): Booking {
  const { plan, joint } = input;
  const run = booking.runs[fixedRuns];
  const shortest = quartersIn(plan.shortest_run ?? 1);
  // "At least" so many hours takes every further run that the limits allow.
  const left = plan.hours === "minimum" ? shortest : quarters - (run ? quarterCount(run) : 0);
  const staysOpen = left >= shortest || (joint && left === 0);
  return {
    ...booking,
    remainder: staysOpen ? { fixedRuns: fixedRuns + 1, quarters: left } : undefined,
  };
}

/** A split plan leaves its later runs open to the home's plan, or to prices that are still to come. */
function begin(booking: Booking | undefined, input: PlanInput): PlanState {
  const { plan, joint } = input;
  if (!booking) return {};
  const awaitsPrices =
    booking.incomplete && (booking.usesForecast || spansDays(booking.window) || plan.longest_pause);
  const staysOpen = plan.mode === "split" && (joint || awaitsPrices);
  const begun = staysOpen
    ? withRunFixed(booking, input, 0, wantedIn(booking.window, input))
    : booking;
  return { begun, next: nextBooking(input, { begun }) };
}

/** A run that goes on without a pause is one run. */
function continued(first: Run, second: Run): Run {
  const [a, b] = [first.prices, second.prices];
  const run = { start: first.start, end: second.end };
  const onSun = [...(first.onSun ?? []), ...(second.onSun ?? [])];
  const prices = a &&
    b && {
      mean: sum([a.mean * lengthOf(first), b.mean * lengthOf(second)]) / lengthOf(run),
      min: Math.min(a.min, b.min),
      max: Math.max(a.max, b.max),
    };
  return { ...run, prices, reason: first.reason, ...(onSun.length > 0 && { onSun }) };
}

/** Plans the open runs of a begun booking again, and fixes the one that starts. */
function advanceRemainder(begun: Booking, input: PlanInput): Booking {
  if (!begun.remainder) return begun;
  const { fixedRuns } = begun.remainder;
  if (startsNow(begun, fixedRuns, input.now)) {
    return withRunFixed(begun, input, fixedRuns, begun.remainder.quarters);
  }
  const left = remainderOf(begun, input);
  if (!left || isOnlyAsking(input)) return begun;
  const { fixed, need, quarters } = left;
  if (quarters === 0) return { ...begun, remainder: undefined };
  const booking = book(need, choose(need, left.input), left.input, fixed);
  if (need.count === 0) return booking;
  const [last, following] = [fixed.at(-1), booking.runs[fixedRuns]];
  if (input.joint && last && following?.start === last.end && following.prices) {
    const runs = booking.runs.toSpliced(fixedRuns - 1, 2, continued(last, following));
    return {
      ...booking,
      runs,
      remainder: { fixedRuns, quarters: quarters - quarterCount(following) },
    };
  }
  if (startOf(following) <= input.now) return withRunFixed(booking, input, fixedRuns, quarters);
  return { ...booking, remainder: { fixedRuns, quarters } };
}

function advanceBookings(before: PlanState, input: PlanInput): PlanState {
  const { plan, now } = input;
  const { isRenewed } = before;
  const mayStart = !plan.once || isRenewed;
  if (mayStart && startsNow(before.next, 0, now)) return begin(before.next, input);

  // A run that began in the future is the work of a wrong clock, then or now.
  const isPast = startOf(before.begun?.runs[0]) < now + DAY;
  const begun = before.begun && isPast ? advanceRemainder(before.begun, input) : undefined;
  const next = nextBooking(input, { begun, next: before.next, isRenewed });
  if (startOf(next?.runs[0]) <= now && !isOnlyAsking(input)) return begin(next, input);
  return { begun, next, ...(isRenewed && { isRenewed }) };
}

/** The plan's state at `now`. Only what has not begun is planned again. */
export function advancePlan(before: PlanState, input: PlanInput): PlanState {
  const state = withDeadline(before, input.plan, input.now);
  return { ...advanceBookings(state, input), deadline: state.deadline };
}
