import type { Conditions, Site } from "../battery/model.ts";
import { clamp } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import { type Convex, lowerHull, type Point } from "./convex.ts";

/**
 * Multiples of the dearest price: for a kWh above a limit, a kWh missed, and a need whose runs or
 * pauses have the wrong length. Nobody pays them. They lie far apart, so that they rank strictly.
 */
export const PENALTIES = { limit: 1e8, missed: 1e4, spacing: 1e2 } as const;

/** A step as the search sees it. Its load includes all that the search cannot move. */
export interface SearchStep extends Conditions {
  /** The most to import: with the battery's help, without it, and while charging it. */
  readonly gridLimitKw: number;
  readonly unaidedLimitKw: number;
  readonly chargingLimitKw: number;
}

export interface Load {
  readonly meanKw: number;
  /** Drawn above the mean for a part of the step. It counts against the limits. */
  readonly burstKw: number;
}

/** The least cost of a step, for each change in the kWh stored. */
export function stepCost(site: Site, step: SearchStep, load: Load, dearest: number): Convex {
  const { solarKw, buy, sell } = step;
  const loadKw = load.meanKw;
  const hours = hoursOf(step);
  const limitKw = step.gridLimitKw - load.burstKw;
  const outputKw = Math.min(site.inverterKw, loadKw + site.exportLimitKw);
  const earns = site.curtailment ? Math.max(0, sell) : sell;
  const isPaidToImport = site.curtailment && !site.curtailsOnlyExport && buy < 0;
  const unaidedKw = loadKw + load.burstKw - Math.min(solarKw, site.inverterKw);
  const unaidedExcessKw = Math.max(0, unaidedKw - step.unaidedLimitKw);

  function pointAt(batteryKw: number): Point {
    const leastKw = loadKw - Math.min(solarKw - batteryKw, outputKw);
    const gridKw = isPaidToImport
      ? Math.max(leastKw, Math.min(loadKw + batteryKw, limitKw))
      : leastKw;
    const penalty = (Math.max(0, gridKw - limitKw) + unaidedExcessKw) * PENALTIES.limit * dearest;
    const wear = Math.max(0, -batteryKw) * site.wearCost;
    const storedKw =
      batteryKw * (batteryKw > 0 ? site.chargeEfficiency : 1 / site.dischargeEfficiency);
    return {
      x: storedKw * hours,
      y: (gridKw * (gridKw > 0 ? buy : earns) + wear + penalty) * hours,
    };
  }

  if (site.capacityKwh === 0) return { x: 0, y: pointAt(0).y, segments: [] };
  const surplusKw = solarKw - Math.min(loadKw, site.inverterKw);
  const overflowKw = solarKw - outputKw;
  const atLimitKw = solarKw + limitKw - loadKw;
  const fromGridKw = Math.min(site.inverterKw, Math.min(limitKw, step.chargingLimitKw) - loadKw);
  const mostKw = site.modes.includes("charge") ? solarKw + fromGridKw : surplusKw;
  const high = clamp(mostKw, 0, site.chargeKw);
  const low = clamp(site.modes.includes("export") ? overflowKw : surplusKw, -site.dischargeKw, 0);
  const bends = [0, surplusKw, overflowKw, atLimitKw, isPaidToImport ? limitKw - loadKw : 0];
  // This is the planner's innermost loop, so it finds each next bend without sorting.
  const points = [pointAt(low)];
  for (let kw = low; kw < high; ) {
    let next = high;
    for (const bend of bends) if (bend > kw && bend < next) next = bend;
    points.push(pointAt(next));
    kw = next;
  }
  return lowerHull(points);
}
