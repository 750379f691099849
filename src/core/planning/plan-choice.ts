import { sum } from "../numbers.ts";
import { joined, type Span } from "../time/span.ts";
import { bestBlock } from "./block.ts";
import { bestHours } from "./hours.ts";
import { type Plan, quarterCount, quartersIn, weightsFor } from "./plan.ts";
import type { PricedQuarter } from "./ranking.ts";

function continuousRun(plan: Plan, quarters: readonly PricedQuarter[], wanted: number): Span[] {
  const { seek, prefer, hours, weighting } = plan;
  const stretches = joined(quarters);
  const longest = Math.max(0, ...stretches.map(quarterCount));
  const count = hours === "maximum" ? Math.min(wanted, longest) : wanted;
  if (count < Math.min(wanted, quartersIn(plan.shortest_run ?? 1))) return [];
  const weights = weighting && weightsFor(weighting, count);
  const [block] = joined(bestBlock(quarters, { count, seek, prefer, weights }) ?? []);
  if (!block) return [];
  if (hours !== "minimum") return [block];
  return stretches.filter(({ start, end }) => start <= block.start && block.end <= end);
}

function splitRuns(plan: Plan, quarters: readonly PricedQuarter[], wanted: number): Span[] {
  const { seek, prefer, hours } = plan;
  const minRun = Math.min(wanted, quartersIn(plan.shortest_run ?? 1));
  const stretches = joined(quarters).filter((stretch) => quarterCount(stretch) >= minRun);
  const usable = sum(stretches.map(quarterCount));
  if (hours === "minimum") return usable >= wanted ? stretches : [];
  const fewest = hours === "maximum" ? minRun : wanted;
  for (let count = Math.min(wanted, usable); count >= fewest; count--) {
    const runs = joined(bestHours(quarters, { count, minRun, seek, prefer }) ?? []);
    if (runs.length > 0) return runs;
  }
  return [];
}

/** The best runs among the quarters that the plan may use, or none if they are too few. */
export function chooseRuns(plan: Plan, quarters: readonly PricedQuarter[], count: number): Span[] {
  return (plan.mode === "split" ? splitRuns : continuousRun)(plan, quarters, count);
}
