import { type Spacing, spacedHours } from "../planning/spaced-hours.ts";
import { HOUR, hoursOf, lengthOf } from "../time/span.ts";
import type { HomeCost } from "./home-cost.ts";
import { type Edges, isWellSpaced } from "./spacing.ts";
import { PENALTIES } from "./step-cost.ts";
import { kwhOf, type Placement, ROUNDING_KWH, type Task } from "./task.ts";

/** How often a need is priced again as its steps are taken. */
const REPRICINGS = 4;
/** Cells of the pattern search that take as long as pricing a step. */
const CELLS_PER_WORK = 20;

/** The rules in whole steps: for a run from the first step, which may be cut, and for none. */
function spacingsOf({ need, steps }: Task, edges: Edges): Spacing[] {
  const { window, energyKwh, maxKw, shortestRunMs = 0, longestPauseMs = Infinity } = need;
  const last = steps.at(-1) ?? window;
  const stepMs = lengthOf(last);
  const cutMs = stepMs - lengthOf(steps[0] ?? last);
  const start = last.end - steps.length * stepMs;
  const stepsFor = (ms: number) => Math.ceil(ms / stepMs);
  const neededMs = ((energyKwh - ROUNDING_KWH) / maxKw) * HOUR;
  const later: Spacing = {
    count: stepsFor(neededMs),
    shortestRun: stepsFor(shortestRunMs),
    longestPause: Math.floor(longestPauseMs / stepMs),
    startBy: Math.floor((edges.startBy - start) / stepMs),
    endFrom: Math.min(steps.length, stepsFor(edges.endFrom - start)),
  };
  if (cutMs === 0 && edges.onForMs === 0) return [later];
  const count = stepsFor(neededMs + cutMs);
  const begun = Math.min(count, Math.max(1, stepsFor(shortestRunMs - edges.onForMs + cutMs)));
  return [{ ...later, count, begun }, later];
}

/**
 * Searches whole patterns of runs on the price of each step. Spare sun and stored energy serve only
 * once, so it takes the cheapest few steps of the best pattern, and prices the rest again.
 */
function* patternOf(cost: HomeCost, task: Task, spacing: Spacing) {
  const { need, first, steps, isUsable } = task;
  const placement = steps.map(() => 0);
  const mustKeep = -2 * PENALTIES.missed * cost.dearest;
  const lateness = (need.prefer === "latest" ? -cost.tie : cost.tie) / steps.length;
  let taken = 0;
  while (taken < spacing.count) {
    const prices = steps.map((step, at) => {
      if (placement[at]) return mustKeep;
      const isCut = lengthOf(step) < lengthOf(steps.at(-1) ?? step);
      if (!isUsable[at] || (isCut && !spacing.begun)) return Infinity;
      const kwh = need.maxKw * hoursOf(step);
      return cost.priceOfAdding(first + at, [need.maxKw], 0, kwh) + lateness * at;
    });
    cost.work += (spacing.count * steps.length) / CELLS_PER_WORK;
    const open = spacedHours(prices, spacing)?.filter((at) => !placement[at]);
    if (open?.length !== spacing.count - taken) break;
    open.sort((a, b) => (prices[a] ?? 0) - (prices[b] ?? 0));
    // Without a battery, no step's price depends on another's.
    const rounds = cost.site.capacityKwh > 0 ? REPRICINGS : 1;
    for (const at of open.slice(0, Math.ceil(spacing.count / rounds))) {
      placement[at] = need.maxKw;
      cost.change(task, at, 0, need.maxKw);
      taken++;
    }
    if (cost.endsSlice()) yield;
  }
  cost.replace(task, placement, []);
  return taken === spacing.count ? placement : undefined;
}

/** Whole steps may give too much: each way to end one of the runs early. */
function trimmings(task: Task, pattern: Placement): Placement[] {
  const surplusKwh = kwhOf(task, pattern) - task.need.energyKwh;
  if (surplusKwh < ROUNDING_KWH) return [pattern];
  return task.steps.flatMap((step, at) => {
    const kw = (pattern[at] ?? 0) - surplusKwh / hoursOf(step);
    return kw > 0 && !pattern[at + 1] ? [pattern.with(at, kw)] : [];
  });
}

/** The cheapest runs that are long enough and close enough, if there are any. */
export function* placeSpaced(cost: HomeCost, task: Task, edges: Edges) {
  const { need, first } = task;
  let best: { placement?: Placement; price: number } = { price: Infinity };
  for (const exact of spacingsOf(task, edges)) {
    // A step to spare in each run and pause lets any run end early.
    const { shortestRun, longestPause, endFrom } = exact;
    const spare = { shortestRun: shortestRun + 1, longestPause: longestPause - 1 };
    const roomy = { ...exact, ...spare, endFrom: Math.min(task.steps.length, endFrom + 1) };
    for (const spacing of [exact, roomy]) {
      const pattern = yield* patternOf(cost, task, spacing);
      if (!pattern) break;
      const placement = trimmings(task, pattern).findLast((one) => isWellSpaced(task, one, edges));
      if (!placement) continue;
      const price = cost.priceOfAdding(first, placement, need.minKw, need.energyKwh);
      if (price < best.price - cost.tie) best = { placement, price };
      break;
    }
  }
  cost.replace(task, [], best.placement ?? []);
  return best.placement;
}
