import { sum } from "../numbers.ts";
import { concessionsOf, explainedRuns } from "./explain.ts";
import { HomeCost } from "./home-cost.ts";
import type { Demand, DevicePlan, HomePlan, HomeProblem, PowerRun } from "./model.ts";
import { outcomeOf, siteIn } from "./outcome.ts";
import { apply } from "./place.ts";
import { type Placements, Search } from "./search.ts";
import { joinedRuns, meanKwOver, placementOf, profileFrom, type Task, tasksOf } from "./task.ts";

/** Halvings in the search for the least that a billed peak must rise. */
const PEAK_HALVINGS = 5;
const NEGLIGIBLE_KW = 0.01;

/** Which limits are penalised: the connection's, and the billed peak raised by so many kW. */
interface Limits {
  readonly connection: boolean;
  readonly peakRiseKw: number;
}

const NO_LIMITS: Limits = { connection: false, peakRiseKw: Infinity };

function costOf(problem: HomeProblem, placements: Placements, limits: Limits): HomeCost {
  const site = siteIn(problem);
  const fixedKw = meanKwOver(
    problem.demands.flatMap(({ fixed }) => fixed),
    problem.steps,
  );
  const steps = problem.steps.map((step, at) => {
    const loadKw = step.loadKw + (fixedKw[at] ?? 0);
    const importKw = loadKw - Math.min(step.solarKw, site.inverterKw);
    const connectionKw = limits.connection ? Math.max(site.importLimitKw, importKw) : Infinity;
    const peakKw = Math.max((step.peakLimitKw ?? Infinity) + limits.peakRiseKw, importKw);
    const { start, end, buy, sell, solarKw } = step;
    return { start, end, buy, sell, solarKw, loadKw, connectionKw, peakKw };
  });
  const cost = new HomeCost(site, steps, problem.battery?.socPercent ?? 0);
  for (const [task, placement] of placements) apply(cost, task, placement);
  return cost;
}

function* placed(
  problem: HomeProblem,
  around: Placements,
  tasks: readonly Task[],
  peakRiseKw: number,
) {
  if (tasks.length === 0) return around;
  const search = new Search(
    costOf(problem, around, { connection: true, peakRiseKw }),
    new Map(around),
  );
  yield* search.run(tasks);
  return search.placements;
}

/** Only the highest interval is billed, so a peak that must rise does so by as little as can be. */
function* placedUnderPeak(problem: HomeProblem, around: Placements, tasks: readonly Task[]) {
  const passes = (placements: Placements, peakRiseKw: number) => {
    const penaltyOf = (loads: Placements) =>
      costOf(problem, loads, { connection: true, peakRiseKw }).total -
      costOf(problem, loads, { connection: true, peakRiseKw: peakRiseKw + NEGLIGIBLE_KW }).total;
    const { dearest } = costOf(problem, around, NO_LIMITS);
    return penaltyOf(placements) - penaltyOf(around) > dearest * NEGLIGIBLE_KW * 20;
  };
  let best = yield* placed(problem, around, tasks, 0);
  if (tasks.length === 0 || !passes(best, 0)) return best;
  let [low, high] = [0, sum([...new Set(tasks.map(({ demand }) => demand.needs[0]?.maxKw ?? 0))])];
  for (let halving = 0; halving < PEAK_HALVINGS; halving++) {
    const middle = (low + high) / 2;
    const tried = yield* placed(problem, around, tasks, middle);
    if (passes(tried, middle)) low = middle;
    else [best, high] = [tried, middle];
  }
  return best;
}

function* placeAll(problem: HomeProblem, tasks: readonly Task[]): Generator<void, Placements> {
  const { battery, hasStatedLimit, steps } = problem;
  const isJoint = battery || hasStatedLimit || steps.some(({ solarKw }) => solarKw > 0);
  const byPrice: Placements = new Map();
  for (const task of isJoint ? [] : tasks) {
    if (task.need.byPrice) byPrice.set(task, meanKwOver(task.need.byPrice, task.steps));
  }
  const hasPeak = steps.some(({ peakLimitKw = Infinity }) => peakLimitKw < Infinity);
  const {
    free = [],
    underPeak = [],
    sunOnly = [],
  } = groupsOf(
    tasks.filter((task) => !byPrice.has(task)),
    hasPeak,
  );
  const first = yield* placed(problem, byPrice, free, Infinity);
  const second = yield* placedUnderPeak(problem, first, underPeak);
  return yield* placed(problem, second, sunOnly, Infinity);
}

function groupsOf(tasks: readonly Task[], hasPeak: boolean) {
  const groups: Record<"free" | "underPeak" | "sunOnly", Task[]> = {
    free: [],
    underPeak: [],
    sunOnly: [],
  };
  for (const task of tasks) {
    if (!task.isUsable.includes(true)) groups.sunOnly.push(task);
    else groups[hasPeak && task.need.keepsUnderPeak ? "underPeak" : "free"].push(task);
  }
  return groups;
}

/** Each need at full power from when its window opens. */
function atOnce(tasks: readonly Task[]): Placements {
  return new Map(tasks.map((task) => [task, placementOf(task, 0, profileFrom(task, 0))]));
}

function devicePlans(
  problem: HomeProblem,
  placements: Placements,
  schedules: HomePlan["schedules"],
) {
  const cost = costOf(problem, placements, NO_LIMITS);
  const planned = cost.total;
  return problem.demands.map((demand: Demand): DevicePlan => {
    const own = [...placements].filter(([task]) => task.demand === demand);
    const fixedKw = meanKwOver(demand.fixed, problem.steps);
    const change = problem.steps.map(() => 0);
    const add = (loads: Iterable<[Task, readonly number[]]>, sign: number) => {
      for (const [{ first }, kws] of loads) {
        for (const [at, kw] of kws.entries())
          change[first + at] = (change[first + at] ?? 0) + sign * kw;
      }
    };
    add(own, -1);
    const without = cost.totalWith(
      0,
      change.map((kw, at) => kw - (fixedKw[at] ?? 0)),
    );
    add(atOnce(own.map(([task]) => task)), 1);
    const placedRuns = demand.needs.flatMap(
      ({ id }): readonly PowerRun[] => schedules.get(id) ?? [],
    );
    return {
      deviceId: demand.deviceId,
      runs: joinedRuns([...demand.fixed, ...placedRuns]),
      cost: planned - without,
      unplannedCost: cost.totalWith(0, change) - without,
    };
  });
}

/** Yields often, so that a caller can give way to other work, or give up. */
export function* planHomeInSlices(problem: HomeProblem): Generator<void, HomePlan> {
  const tasks = tasksOf(problem.demands, problem.steps);
  const placements = yield* placeAll(problem, tasks);
  const { steps, cost } = outcomeOf(problem, placements, true);
  yield;
  const schedules = new Map(
    [...placements].map(([task, kw]) => [task.need.id, explainedRuns(problem, task, kw, steps)]),
  );
  return {
    steps,
    schedules,
    cost,
    devices: devicePlans(problem, placements, schedules),
    unplannedCost: outcomeOf(problem, atOnce(tasks), false).cost,
    concessions: concessionsOf(problem, placements, steps),
  };
}

/** The cheapest way to meet all of a home's needs together. */
export function planHome(problem: HomeProblem): HomePlan {
  const slices = planHomeInSlices(problem);
  for (;;) {
    const slice = slices.next();
    if (slice.done) return slice.value;
  }
}
