import { sum } from "../numbers.ts";
import { type Spacing, spacedHours } from "../planning/spaced-hours.ts";
import { hoursOf } from "../time/span.ts";
import type { HomeCost } from "./home-cost.ts";
import { PENALTIES } from "./step-cost.ts";
import { NEGLIGIBLE_KWH, type Placement, placementOf, profileFrom, type Task } from "./task.ts";

/** Of the dearest price. Costs that differ by less are the same. */
export const TIE = 1e-5;
/** How often a spaced need is priced again as its steps are taken. */
const REPRICINGS = 6;

/** The cost of each kWh, or infinite if it would pass the connection's limit. */
function priceOf(cost: HomeCost, added: number, kwh: number): number {
  return added / kwh < PENALTIES.missed * cost.dearest ? added / kwh : Infinity;
}

function inOrderOfPreference({ need, steps }: Task): number[] {
  const indices = [...steps.keys()];
  return need.prefer === "latest" ? indices.reverse() : indices;
}

export function apply(cost: HomeCost, task: Task, placement: Placement, sign = 1): void {
  for (const [at, kw] of placement.entries()) cost.add(task.first + at, sign * kw);
}

/** Tries every start. A programme cannot be cut short, so it gets all of its time or none. */
export function placeBlock(cost: HomeCost, task: Task, { startBy, endFrom }: Spacing): Placement {
  const length = profileFrom(task, 0).length;
  const before = cost.total;
  let best = { start: 0, profile: [] as number[], price: Infinity };
  for (const start of inOrderOfPreference(task)) {
    const profile = profileFrom(task, start);
    const end = start + profile.length;
    const isCutShort = start > 0 && end === task.steps.length && profile.length < length;
    if (isCutShort || start > startBy || end < endFrom) continue;
    if (task.isUsable.slice(start, end).includes(false)) continue;
    const added = cost.totalWith(task.first + start, profile) - before;
    const price = priceOf(cost, added, task.need.energyKwh);
    if (price < best.price - TIE * cost.dearest) best = { start, profile, price };
  }
  const placement = placementOf(task, best.start, best.profile);
  apply(cost, task, placement);
  return placement;
}

/**
 * Searches whole patterns of runs on the price of each step. Spare sun and stored energy serve only
 * once, so it takes the cheapest few steps of the best pattern, and prices the rest again.
 */
export function placeSpaced(cost: HomeCost, task: Task, spacing: Spacing): Placement | undefined {
  const { need, first, steps, isUsable } = task;
  const placement = steps.map(() => 0);
  const mustKeep = -2 * PENALTIES.missed * cost.dearest;
  const lateness = (need.prefer === "latest" ? -TIE : TIE) * (cost.dearest / steps.length);
  for (let taken = 0; taken < spacing.count; ) {
    const before = cost.total;
    const prices = steps.map((step, at) => {
      if (placement[at]) return mustKeep;
      const added = isUsable[at] ? cost.totalWith(first + at, [need.maxKw]) - before : Infinity;
      return priceOf(cost, added, need.maxKw * hoursOf(step)) + lateness * at;
    });
    const pattern = spacedHours(prices, spacing);
    if (!pattern || steps.some((_, at) => placement[at] && !pattern.includes(at))) {
      apply(cost, task, placement, -1);
      return undefined;
    }
    const open = pattern.filter((at) => !placement[at]);
    open.sort((a, b) => (prices[a] ?? 0) - (prices[b] ?? 0));
    for (const at of open.slice(0, Math.ceil(spacing.count / REPRICINGS))) {
      placement[at] = need.maxKw;
      cost.add(first + at, need.maxKw);
      taken++;
    }
  }
  return placement;
}

interface Offer {
  readonly at: number;
  /** To be added to the step. */
  readonly kw: number;
  readonly price: number;
}

/** The cheapest way to raise a step's power, tried at each level where its price may jump. */
function offerAt(cost: HomeCost, task: Task, placement: Placement, at: number, leftKwh: number) {
  const { need, first, isUsable } = task;
  const none: Offer = { at, kw: 0, price: Infinity };
  const step = cost.steps[first + at];
  if (!step || !(isUsable[at] || need.takesSpareSun)) return none;
  const hours = hoursOf(step);
  const ownKw = placement[at] ?? 0;
  const { inverterKw, exportLimitKw, dischargeKw, chargeKw, capacityKwh } = cost.site;
  const spareKw = Math.min(step.solarKw, inverterKw) - cost.loadKwAt(first + at);
  const mostKw = Math.min(need.maxKw - ownKw, isUsable[at] ? Infinity : spareKw);
  const leastKw = Math.max(need.minKw - ownKw, NEGLIGIBLE_KWH / hours);
  const bends = [0, step.connectionKw, step.peakKw, -exportLimitKw].flatMap((gridKw) =>
    (capacityKwh > 0 ? [0, dischargeKw, -chargeKw] : [0]).map((kw) => spareKw + gridKw + kw),
  );
  // Where the battery runs out cannot be told in advance, so a part of the range is tried too.
  const levels = [mostKw, ...bends, (need.maxKw - need.minKw) / 4, need.minKw - ownKw].filter(
    (kw) => kw >= leastKw && kw <= mostKw,
  );
  const before = cost.total;
  let best = none;
  for (const kw of new Set(levels.map((level) => Math.min(level, leftKwh / hours)))) {
    // A step that is left early still draws the least power while it lasts.
    const drawnKw = Math.max(kw, leastKw);
    const added = cost.totalWith(first + at, [drawnKw]) - before;
    const price = priceOf(cost, added, drawnKw * hours);
    if (price < best.price - TIE * cost.dearest) best = { at, kw, price };
  }
  return best;
}

/** Lifts a step under the least power up to it, at the expense of steps that can spare some. */
function evenOut(cost: HomeCost, task: Task, placement: number[]): void {
  const { need, first, steps } = task;
  const low = placement.findIndex((kw) => kw > 0 && kw < need.minKw - NEGLIGIBLE_KWH);
  const lowStep = steps[low];
  if (!lowStep) return;
  const spareKwh = steps.map(
    (step, at) => Math.max(0, (placement[at] ?? 0) - need.minKw) * hoursOf(step),
  );
  const lackingKw = need.minKw - (placement[low] ?? 0);
  const share = (lackingKw * hoursOf(lowStep)) / sum(spareKwh);
  if (share > 1) return;
  for (const [at, step] of steps.entries()) {
    const kw = at === low ? lackingKw : (-share * (spareKwh[at] ?? 0)) / hoursOf(step);
    placement[at] = (placement[at] ?? 0) + kw;
    cost.add(first + at, kw);
  }
}

/** Buys the cheapest kWh first. Prices only rise as it buys, so only the best offer is asked again. */
export function placeFreely(cost: HomeCost, task: Task): Placement {
  const { need, first, steps } = task;
  const placement = steps.map(() => 0);
  const tie = TIE * cost.dearest;
  let leftKwh = need.energyKwh;
  const offers = inOrderOfPreference(task).map((at) => offerAt(cost, task, placement, at, leftKwh));
  while (leftKwh > NEGLIGIBLE_KWH) {
    const best = offers.reduce<Offer | undefined>(
      (least, offer) => (offer.price < (least?.price ?? Infinity) - tie ? offer : least),
      undefined,
    );
    const step = best && steps[best.at];
    if (!best || !step) break;
    const fresh = offerAt(cost, task, placement, best.at, leftKwh);
    offers[offers.indexOf(best)] = fresh;
    if (fresh.price > best.price + tie) continue;
    placement[best.at] = (placement[best.at] ?? 0) + fresh.kw;
    cost.add(first + best.at, fresh.kw);
    leftKwh -= fresh.kw * hoursOf(step);
  }
  evenOut(cost, task, placement);
  return placement;
}
