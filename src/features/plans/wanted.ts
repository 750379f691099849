import type { PlanStatus } from "../../core/planning/plan.ts";
import { bookedRuns, bookingAt, hasPriceLimit } from "../../core/planning/plan.ts";
import { canSwitchOff, isHeater, usesOffset } from "../../core/planning/plan-device.ts";
import {
  durationOf,
  joined,
  MINUTE,
  outside,
  overlaps,
  type Span,
  spanAt,
} from "../../core/time/span.ts";

/** Each has a text in `plan_control.reasons`. */
export type SwitchReason =
  | "planned"
  | "waiting"
  | "now"
  | "skipped"
  | "make_up"
  | "guard"
  | "power_fell"
  | "no_prices"
  | "no_plan"
  | "no_weather"
  | "new_set_point"
  | "not_heating";

/** What a plan wants of its device, whatever the device is. */
export interface Wanted {
  readonly state: "run" | "rest" | "safe";
  readonly reason: SwitchReason;
  readonly run?: Span;
}

function lacksPlan({ plan, override, ...state }: PlanStatus, now: number): boolean {
  if (override?.kind === "skip") return false;
  const booking = bookingAt(state, now);
  // A switch that waits to be armed is meant to be off, but a room is not kept cool for that.
  if (!booking) return !plan.once || usesOffset(plan);
  if (booking.runs.length === 0) return !hasPriceLimit(plan);
  // Heating that was added too late for today must not be off until tomorrow.
  const isAllDay = plan.kind === "heating" && plan.from === undefined;
  return isAllDay && !state.begun && now < booking.window.start;
}

/** `shedUntil` is how far the time that the live guard is taking has been booked as lost. */
export function wantedAt(
  status: PlanStatus,
  { now, hasPrice, shedUntil }: { now: number; hasPrice: boolean; shedUntil?: number },
): Wanted {
  const { plan, override, extra = [] } = status;
  const runs = bookedRuns(status);
  const run = spanAt(joined(runs), now);
  if (override?.kind === "now" && run) return { state: "run", reason: "now", run };
  const hasSafeState = isHeater(plan) && canSwitchOff(plan);
  const isSkipped = override?.kind === "skip";
  const besides = spanAt(extra, now)?.reason;
  if (hasSafeState && !isSkipped) {
    if (!hasPrice) return { state: "safe", reason: "no_prices" };
    if (besides === "minimum") return { state: "safe", reason: "no_weather" };
  }
  if (run) return { state: "run", reason: besides === "connection" ? "make_up" : "planned", run };
  const putOff = shedUntil === undefined ? undefined : spanAt(extra, shedUntil);
  if (putOff?.reason === "connection") return { state: "run", reason: "make_up", run: putOff };
  if (hasSafeState && lacksPlan(status, now)) return { state: "safe", reason: "no_plan" };
  return { state: "rest", reason: isSkipped ? "skipped" : "waiting" };
}

/** How much longer the plan could be kept off and still meet its deadline. */
export function slackOf(status: PlanStatus, now: number): number {
  const { plan, begun, shed = [] } = status;
  const rest = { start: now, end: (begun?.window.end ?? now) + plan.offset_minutes * MINUTE };
  if (rest.end <= now) return Infinity;
  const busy = bookedRuns(status)
    .filter((run) => overlaps(run, rest))
    .flatMap((run) => outside(shed, run));
  return durationOf(outside(busy, rest));
}
