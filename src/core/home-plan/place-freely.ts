import { sum } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import type { HomeCost } from "./home-cost.ts";
import { inOrderOfPreference, NEGLIGIBLE_KWH, type Placement, type Task } from "./task.ts";

/** A pause of a few minutes within a run is worth the dearest price on this much energy. */
const SHORT_PAUSE_KWH = 0.02;

interface Offer {
  readonly at: number;
  /** To be added to the step. */
  readonly kw: number;
  readonly price: number;
}

/** The added powers at which a step's price may jump. */
function bendsAt(cost: HomeCost, index: number): number[] {
  const { exportLimitKw, dischargeKw, chargeKw, capacityKwh } = cost.site;
  const spareKw = cost.spareKwAt(index);
  const bends: number[] = [];
  for (const batteryKw of capacityKwh > 0 ? [0, dischargeKw, -chargeKw] : [0]) {
    const ownKw = spareKw + batteryKw;
    bends.push(ownKw, ownKw - exportLimitKw, cost.roomKwAt(index, batteryKw));
  }
  return bends;
}

/** The cheapest way to raise a step's power from `ownKw`. */
function offerAt(cost: HomeCost, task: Task, at: number, ownKw: number, leftKwh: number): Offer {
  const { need, first, steps, isUsable } = task;
  let best: Offer = { at, kw: 0, price: Infinity };
  const step = steps[at];
  if (!step || !(isUsable[at] || need.takesSpareSun)) return best;
  const hours = hoursOf(step);
  const mostKw = Math.min(need.maxKw - ownKw, isUsable[at] ? Infinity : cost.spareKwAt(first + at));
  const leastKw = Math.max(need.minKw - ownKw, NEGLIGIBLE_KWH / hours);
  const levels = [mostKw];
  if (mostKw > leastKw) {
    levels.push(...bendsAt(cost, first + at), need.minKw - ownKw);
    // Where the battery runs out cannot be told in advance, so a part of the range is tried too.
    if (cost.site.capacityKwh > 0) levels.push((need.maxKw - need.minKw) / 4);
  }
  for (const [index, level] of levels.entries()) {
    if (level < leastKw || level > mostKw || levels.indexOf(level) < index) continue;
    const kw = Math.min(level, leftKwh / hours);
    const price = cost.priceOfAdding(first + at, [kw], need.minKw - ownKw, kw * hours);
    if (price < best.price - cost.tie) best = { at, kw, price };
  }
  return best;
}

function stepUnderLeastPower({ need }: Task, placement: Placement): number {
  return placement.findIndex((kw) => kw > 0 && kw < need.minKw - NEGLIGIBLE_KWH);
}

/** Moves a step that is left early from the middle of its run to the end. */
function withoutShortPause(task: Task, placement: Placement): Placement {
  const low = stepUnderLeastPower(task, placement);
  if (low < 1 || !placement[low - 1]) return placement;
  let last = low;
  while (placement[last + 1]) last++;
  if (last === low || task.isUsable.slice(low, last + 1).includes(false)) return placement;
  return placement.with(low, placement[last] ?? 0).with(last, placement[low] ?? 0);
}

/** Lifts a step under the least power up to it, at the expense of steps that can spare some. */
function evenedOut(task: Task, placement: Placement): Placement {
  const { need, steps } = task;
  const low = stepUnderLeastPower(task, placement);
  const lowStep = steps[low];
  if (!lowStep) return placement;
  const spareKw = placement.map((kw) => Math.max(0, kw - need.minKw));
  const spareKwh = sum(steps.map((step, at) => (spareKw[at] ?? 0) * hoursOf(step)));
  const share = ((need.minKw - (placement[low] ?? 0)) * hoursOf(lowStep)) / spareKwh;
  if (share > 1) return placement;
  return placement.map((kw, at) => (at === low ? need.minKw : kw - share * (spareKw[at] ?? 0)));
}

/** Buys the cheapest kWh first. Prices only rise as it buys, so only the best offer is asked again. */
export function* placeFreely(cost: HomeCost, task: Task): Generator<void, Placement> {
  const placement = task.steps.map(() => 0);
  let leftKwh = task.need.energyKwh;
  const offers: Offer[] = [];
  for (const at of inOrderOfPreference(task)) {
    offers.push(offerAt(cost, task, at, 0, leftKwh));
    if (cost.endsSlice()) yield;
  }
  while (leftKwh > NEGLIGIBLE_KWH) {
    if (cost.endsSlice()) yield;
    let best: Offer | undefined;
    for (const offer of offers)
      if (offer.price < (best?.price ?? Infinity) - cost.tie) best = offer;
    const step = best && task.steps[best.at];
    if (!best || !step) break;
    const ownKw = placement[best.at] ?? 0;
    const fresh = offerAt(cost, task, best.at, ownKw, leftKwh);
    offers[offers.indexOf(best)] = fresh;
    if (fresh.price > best.price + cost.tie) continue;
    placement[best.at] = ownKw + fresh.kw;
    cost.change(task, best.at, ownKw, ownKw + fresh.kw);
    leftKwh -= fresh.kw * hoursOf(step);
  }
  const ifAffordable = (before: Placement, after: Placement, allowanceKwh: number) => {
    if (after === before) return before;
    const allowed = cost.total + cost.dearest * allowanceKwh;
    cost.replace(task, before, after);
    if (cost.total <= allowed) return after;
    cost.replace(task, after, before);
    return before;
  };
  // The battery may have too little to keep the limit for the whole of a lifted step.
  const evened = ifAffordable(placement, evenedOut(task, placement), task.need.minKw);
  return ifAffordable(evened, withoutShortPause(task, evened), SHORT_PAUSE_KWH);
}
