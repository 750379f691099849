import { HomeCost } from "./home-cost.ts";
import type { HomeProblem } from "./model.ts";
import { siteIn } from "./outcome.ts";
import { meanKwOver, type Placements } from "./task.ts";

/** What a search must keep the import under. */
export interface Limits {
  readonly connectionKw: number;
  /** How far the billed peak may rise. */
  readonly peakRiseKw: number;
  /** A device may draw more than the limits allow, if the battery can give the rest. */
  readonly reliesOnBattery: boolean;
}

export const NO_LIMITS: Limits = {
  connectionKw: Infinity,
  peakRiseKw: Infinity,
  reliesOnBattery: false,
};

/** The home's cost with its fixed runs and the loads of `around`, to which a search can add. */
export function homeCostOf(problem: HomeProblem, around: Placements, limits: Limits): HomeCost {
  const { battery, demands } = problem;
  const site = siteIn(problem);
  const fixedKw = meanKwOver(
    demands.flatMap(({ fixed }) => fixed),
    problem.steps,
  );
  const isAided = battery !== undefined && limits.reliesOnBattery;
  const steps = problem.steps.map((step, at) => {
    const { start, end, buy, sell, solarKw, peakLimitKw = Infinity } = step;
    const loadKw = step.loadKw + (fixedKw[at] ?? 0);
    const importKw = loadKw - Math.min(solarKw, site.inverterKw);
    const peakKw = peakLimitKw + limits.peakRiseKw;
    const bothKw = Math.min(limits.connectionKw, peakKw);
    const unaidedPeakKw = battery?.keepsUnderPeak ? Infinity : peakKw;
    // An excess that nothing can prevent is left out, as its penalty would drown the prices.
    const aidedKw = battery?.keepsUnderPeak ? bothKw : limits.connectionKw;
    const gridLimitKw = Math.max(aidedKw, importKw - (isAided ? site.dischargeKw : 0));
    const unaidedLimitKw = Math.max(isAided ? unaidedPeakKw : bothKw, importKw);
    const ownPeakKw = battery?.keepsUnderPeak ? peakLimitKw : Infinity;
    const chargingLimitKw = Math.min(site.importLimitKw, ownPeakKw);
    return { start, end, buy, sell, solarKw, loadKw, gridLimitKw, unaidedLimitKw, chargingLimitKw };
  });
  const cost = new HomeCost(site, steps, battery?.socPercent ?? 0);
  for (const [task, placement] of around) cost.replace(task, [], placement);
  return cost;
}
