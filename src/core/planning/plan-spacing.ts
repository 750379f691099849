import { mean } from "../numbers.ts";
import { hullOf, joined, MINUTE, QUARTER, quartersOver, type Span, spanAt } from "../time/span.ts";
import { type Plan, type PlanNeed, quartersIn } from "./plan.ts";
import type { PricedQuarter } from "./ranking.ts";
import { spacedHours } from "./spaced-hours.ts";

interface Prices {
  readonly known: readonly PricedQuarter[];
  readonly expected: readonly PricedQuarter[];
}

/** Makes a quarter that would start now on an unpublished price the last resort. */
const LAST_RESORT = 1e6;

/** Whether runs, without the offset, keep the plan's longest pause. */
export function keepsPauses(plan: Plan, { edges }: PlanNeed, runs: readonly Span[]): boolean {
  const last = runs.at(-1);
  if (!edges || !last) return true;
  const pause = (plan.longest_pause ?? Infinity) * MINUTE;
  const latestStarts = [edges.startBy, ...runs.map(({ end }) => end + pause)];
  return last.end >= edges.endFrom && runs.every((run, at) => run.start <= (latestStarts[at] ?? 0));
}

/**
 * The best runs that keep the longest pause, or else pass it by little. Of the quarters without a
 * known price, those of `unknown` may be used: at the forecast's price, or else the known ones' mean.
 */
export function spacedRuns(plan: Plan, need: PlanNeed, prices: Prices, unknown: readonly Span[]) {
  const { open, count, edges, now } = need;
  const hull = hullOf(open);
  if (!edges || count === 0) return undefined;
  const usual = mean(prices.known.map(({ price }) => price)) ?? 0;
  const sign = plan.seek === "cheapest" ? 1 : -1;
  const quarters = quartersOver(hull);
  const costs = quarters.map(({ start }, at) => {
    const tie = plan.prefer === "latest" ? -at * 1e-8 : 0;
    const known = spanAt(prices.known, start);
    if (known) return sign * known.price + tie;
    if (!spanAt(unknown, start)) return Infinity;
    return start <= now
      ? LAST_RESORT
      : sign * (spanAt(prices.expected, start)?.price ?? usual) + tie;
  });
  const shortestRun = plan.mode === "split" ? quartersIn(plan.shortest_run ?? 1) : count;
  const indexOf = (time: number) => (time - hull.start) / QUARTER;
  for (let slack = 0; slack <= 2 * quarters.length; slack = Math.ceil(slack * 1.5) || 1) {
    const chosen = spacedHours(costs, {
      count,
      shortestRun,
      longestPause: quartersIn(plan.longest_pause ?? 0) + slack,
      startBy: Math.floor(indexOf(edges.startBy)) + slack,
      endFrom: Math.ceil(indexOf(edges.endFrom)) - slack,
    });
    if (chosen) return joined(chosen.flatMap((at) => quarters[at] ?? []));
  }
  return undefined;
}
