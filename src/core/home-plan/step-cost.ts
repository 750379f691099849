import type { Conditions, Site } from "../battery/model.ts";
import { clamp } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import { type Convex, lowerHull, type Point } from "./convex.ts";

/**
 * Money for each kWh, as multiples of the dearest price. They steer the plan and nobody pays them.
 * They lie far apart, so that the connection comes first, then deadlines, then the billed peak.
 */
export const PENALTIES = { connection: 1e9, missed: 1e4, peak: 1e2 } as const;

/** A step as the search sees it. A limit is never under what the base load needs by itself. */
export interface SearchStep extends Conditions {
  readonly connectionKw: number;
  readonly peakKw: number;
}

/** The least cost of a step with `loadKw`, for each change in the kWh stored. */
export function stepCost(site: Site, step: SearchStep, loadKw: number, dearest: number): Convex {
  const { solarKw, buy, sell, connectionKw, peakKw } = step;
  const hours = hoursOf(step);
  const outputKw = Math.min(site.inverterKw, loadKw + site.exportLimitKw);
  const earns = site.curtailment ? Math.max(0, sell) : sell;

  function pointAt(batteryKw: number): Point {
    const gridKw = loadKw - Math.min(solarKw - batteryKw, outputKw);
    const excess =
      PENALTIES.connection * Math.max(0, gridKw - connectionKw) +
      PENALTIES.peak * Math.max(0, gridKw - peakKw);
    const wear = Math.max(0, -batteryKw) * site.wearCost;
    const storedKw =
      batteryKw * (batteryKw > 0 ? site.chargeEfficiency : 1 / site.dischargeEfficiency);
    return {
      x: storedKw * hours,
      y: (gridKw * (gridKw > 0 ? buy : earns) + wear + excess * dearest) * hours,
    };
  }

  if (site.capacityKwh === 0) return lowerHull([pointAt(0)]);
  const surplusKw = solarKw - Math.min(loadKw, site.inverterKw);
  const overflowKw = solarKw - outputKw;
  const atConnectionKw = solarKw + connectionKw - loadKw;
  const mostKw = site.modes.includes("charge")
    ? Math.min(solarKw + site.inverterKw, atConnectionKw)
    : surplusKw;
  const high = clamp(mostKw, 0, site.chargeKw);
  const low = clamp(site.modes.includes("export") ? overflowKw : surplusKw, -site.dischargeKw, 0);
  const bends = [0, surplusKw, overflowKw, atConnectionKw, solarKw + peakKw - loadKw];
  const between = bends.filter((kw) => kw > low && kw < high).sort((a, b) => a - b);
  return lowerHull([low, ...between, high].map(pointAt));
}
