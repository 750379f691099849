import type { Demand, Need, RunReason } from "../home-plan/model.ts";
import { MINUTE, outside } from "../time/span.ts";
import type { PlanNeed, PlanStatus, Run } from "./plan.ts";
import { book, chooseByPrice } from "./plan-booking.ts";
import { homeNeedOf, shifted } from "./plan-joint.ts";
import { horizonOf, nextNeed, type PlanInput, remainderOf } from "./plan-needs.ts";

/** Bounds the work for a short rolling window, or a price file that goes on for weeks. */
const MOST_WINDOWS = 8;

/** The need of the next window, and of those after it that open while prices are known. */
function comingNeeds(status: PlanStatus, input: PlanInput): PlanNeed[] {
  const knownUntil = horizonOf(input);
  const needs: PlanNeed[] = [];
  let need = nextNeed(status, input);
  while (need && needs.length < MOST_WINDOWS) {
    needs.push(need);
    // The need that follows must not depend on where this one is placed, or each plan would ask for another.
    const { window } = need;
    const end = window.end + input.plan.offset_minutes * MINUTE;
    const begun = { window, runs: [{ start: end, end }], incomplete: false, shortened: false };
    need = nextNeed({ begun }, input);
    if (need && need.window.start >= knownUntil) break;
  }
  return needs;
}

/** The need with its longest pause counted from the run that is planned before it. */
function after(need: PlanNeed, ranUntil: number, { plan }: PlanInput): PlanNeed {
  const { edges, open, window } = need;
  const latest = ranUntil + (plan.longest_pause ?? 0) * MINUTE;
  if (!edges || latest < window.start) return need;
  const startBy = Math.max(Math.min(edges.startBy, latest), open[0]?.start ?? 0);
  return { ...need, edges: { ...edges, startBy } };
}

/** What a plan that was advanced to `input.now` asks of the home's plan, which last gave it `announced`. */
export function planDemand(
  status: PlanStatus,
  announced: readonly Run[],
  input: PlanInput,
): Demand {
  const { plan, begun, extra = [] } = status;
  const left = begun && remainderOf(begun, input);
  const coming = comingNeeds(status, input).map((need) => ({ need, input }));
  const offset = plan.offset_minutes * MINUTE;
  const needs: Need[] = [];
  const fixed: Run[] = [];
  const fix = (runs: readonly Run[], reason: RunReason) =>
    fixed.push(...runs.map((run) => ({ ...run, reason: run.reason ?? reason })));
  fix(left?.fixed ?? begun?.runs ?? [], "begun");
  let ranUntil = -Infinity;
  for (const { need, input: own } of [...(left?.need.count ? [left] : []), ...coming]) {
    // As the plans were placed one after the other, and not each around all the others.
    const placed = need === coming[0]?.need ? status.next : undefined;
    const byPrice = placed
      ? { runs: placed.runs.map((run) => shifted(run, -offset)) }
      : chooseByPrice(after(need, ranUntil, own), own);
    ranUntil = byPrice.runs.at(-1)?.end ?? ranUntil;
    const asked = homeNeedOf(need, byPrice, announced, own);
    if (asked) needs.push(asked);
    else fix((placed ?? book(need, byPrice, own)).runs, "by_price");
  }
  fix(
    extra.flatMap((run) => outside(fixed, run).map((span) => ({ ...run, ...span }))),
    "under_price",
  );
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
