import { homeCostOf, NO_LIMITS } from "./limits.ts";
import type { Demand, DevicePlan, HomeProblem } from "./model.ts";
import { meanKwOver, type Placements } from "./task.ts";

type Costs = Pick<DevicePlan, "cost" | "unplannedCost">;

/** Prices one device at a time: what it adds to a home in which all others run as planned. */
export function devicePricer(problem: HomeProblem, placements: Placements) {
  const cost = homeCostOf(problem, placements, NO_LIMITS);
  /** `runs` are all of the device's, and `instead` what its needs would do if started at once. */
  return (runs: DevicePlan["runs"], demand: Demand, instead: Placements): Costs => {
    const plannedKw = meanKwOver(runs, problem.steps);
    const unplannedKw = meanKwOver(demand.fixed, problem.steps);
    for (const [{ first }, placement] of instead) {
      for (const [at, kw] of placement.entries())
        unplannedKw[first + at] = (unplannedKw[first + at] ?? 0) + kw;
    }
    const costWith = (kws: readonly number[]) =>
      cost.costOfAdding(
        0,
        plannedKw.map((kw, at) => (kws[at] ?? 0) - kw),
      );
    const without = costWith([]);
    return { cost: 0 - without, unplannedCost: costWith(unplannedKw) - without };
  };
}
