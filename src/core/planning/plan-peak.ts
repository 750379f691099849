import { round, sum } from "../numbers.ts";
import { contains, MINUTE, quartersOver, type Span } from "../time/span.ts";
import { bookedRuns, type Plan, type PlanStatus, quarterCount } from "./plan.ts";

/** The power that can be added at a time without passing a limit. Infinite if any can. */
export type Headroom = (time: number) => number;

/** The connection's stated limit, as a plan meets it. */
export interface ConnectionLimit {
  readonly headroom: Headroom;
  /** The part of the expected load that recurs at this time of day, above the day's lowest. */
  readonly recurringKw: (time: number) => number;
}

const WATT_DECIMALS = 3;

/** What is left of `headroom` once these plans run. */
export function headroomAfter(headroom: Headroom, statuses: readonly PlanStatus[]): Headroom {
  const loads = statuses
    .filter(({ plan }) => plan.direction === "import")
    .flatMap((status) => bookedRuns(status).map((run) => ({ run, kw: status.plan.power_kw })));
  return (time) => headroom(time) - sum(loads.map(({ run, kw }) => (contains(run, time) ? kw : 0)));
}

/** The headroom if a recurring load of about the plan's size is the device's own earlier runs. */
export function headroomIfOwnLoad({ power_kw }: Plan, limit: ConnectionLimit): Headroom {
  return (time) => {
    const kw = limit.recurringKw(time);
    return limit.headroom(time) + (kw >= power_kw / 2 ? Math.min(kw, power_kw) : 0);
  };
}

/** By how many kW the plan would pass a limit if it took `quarter`, which is before its offset. */
export function excessKw(plan: Plan, headroom: Headroom, { start, end }: Span): number {
  const offset = plan.offset_minutes * MINUTE;
  const roomKw = Math.min(headroom(start + offset), headroom(end + offset - 1));
  return round(Math.max(0, plan.power_kw - roomKw), WATT_DECIMALS);
}

interface PeakSearch {
  readonly open: readonly Span[];
  readonly count: number;
  readonly headroom: Headroom;
  /** The best runs among the quarters that pass the test. */
  readonly choose: (isUsable: (quarter: Span) => boolean) => Span[];
}

/**
 * The best runs that stay under the billed peak. If there are none, the best of those that pass it
 * by the least, since only the highest interval is billed.
 */
export function runsUnderPeak(plan: Plan, { open, count, headroom, choose }: PeakSearch) {
  const excesses = new Map(
    open.map((quarter) => [quarter.start, excessKw(plan, headroom, quarter)]),
  );
  const excessOf = ({ start }: Span) => excesses.get(start) ?? 0;
  const countOf = (runs: readonly Span[]) => sum(runs.map(quarterCount));
  const levels = [...new Set(excesses.values())].sort((a, b) => a - b);

  let runs = choose(() => true);
  const needed = Math.min(count, countOf(runs));
  let [low, high] = [0, levels.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    const found = choose((quarter) => excessOf(quarter) <= (levels[middle] ?? 0));
    if (countOf(found) >= needed) [runs, high] = [found, middle];
    else low = middle + 1;
  }
  return { runs, overPeakKw: Math.max(0, ...runs.flatMap(quartersOver).map(excessOf)) };
}
