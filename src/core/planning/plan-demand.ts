import type { Demand, Need, RunReason } from "../home-plan/model.ts";
import { MINUTE, outside } from "../time/span.ts";
import type { Booking, PlanNeed, PlanStatus, Run } from "./plan.ts";
import { book, chooseByPrice } from "./plan-booking.ts";
import { choose, homeNeedOf, shifted } from "./plan-joint.ts";
import { nextNeed, type PlanInput, remainderOf } from "./plan-needs.ts";

/** Bounds the work for a short rolling window, or a price file that goes on for weeks. */
const MOST_WINDOWS = 8;

/** One window's need, with the runs that it has for now. */
interface Opening {
  readonly need: PlanNeed;
  readonly runs: readonly Run[];
  readonly input: PlanInput;
}

/** The next window, and those after it that open while prices are known. */
function comingWindows(status: PlanStatus, input: PlanInput): Opening[] {
  const knownUntil = input.quarters.at(-1)?.end ?? -Infinity;
  const openings: Opening[] = [];
  let need = status.next && nextNeed(status, input);
  while (need && openings.length < MOST_WINDOWS) {
    const announced = openings.length === 0 ? status.next : undefined;
    const booking: Booking = announced ?? book(need, choose(need, undefined, input), input);
    openings.push({ need, runs: booking.runs, input });
    // The need that follows must not depend on where this one is placed, or each plan would ask for another.
    const end = booking.window.end + input.plan.offset_minutes * MINUTE;
    need = nextNeed({ begun: { ...booking, runs: [{ start: end, end }] } }, input);
    if (need && need.window.start >= knownUntil) break;
  }
  return openings;
}

/** What a plan that was advanced to `input.now` asks of the home's plan. */
export function planDemand(status: PlanStatus, input: PlanInput): Demand {
  const { plan, begun, extra = [] } = status;
  const left = begun && remainderOf(begun, input);
  const started = left?.fixed ?? begun?.runs ?? [];
  const rest = (begun?.runs ?? []).flatMap((run) => outside(started, run).map((span) => ({ ...run, ...span })));
  const openings = [...(left ? [{ ...left, runs: rest }] : []), ...comingWindows(status, input)];
  const needs: Need[] = [];
  const fixed: Run[] = [];
  const fix = (runs: readonly Run[], reason: RunReason) =>
    fixed.push(...runs.map((run) => ({ ...run, reason: run.reason ?? reason })));
  fix(started, "begun");
  for (const { need, runs, input: own } of openings) {
    const byPrice = input.joint
      ? chooseByPrice(need, own)
      : { runs: runs.map((run) => shifted(run, -plan.offset_minutes * MINUTE)) };
    const asked = homeNeedOf(need, byPrice, runs.filter((run) => run.reason), own);
    if (asked) needs.push(asked);
    else fix(runs, "by_price");
  }
  fix(extra.flatMap((run) => outside(fixed, run).map((span) => ({ ...run, ...span }))), "under_price");
  return {
    deviceId: plan.id,
    needs,
    fixed: fixed
      .sort((a, b) => a.start - b.start)
      .map(({ start, end, reason, expectedPrice }) => ({
        start,
        end,
        kw: plan.power_kw,
        reason,
        ...(expectedPrice !== undefined && { isExpected: true }),
      })),
  };
}
