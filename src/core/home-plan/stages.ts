import { Layout } from "./layout.ts";
import { homeCostOf, type Limits } from "./limits.ts";
import type { HomeProblem } from "./model.ts";
import { economise, placeAll } from "./search.ts";
import {
  NEGLIGIBLE_KW,
  type Placements,
  ROUNDING_KWH,
  type Task,
  totalMissingKwh,
} from "./task.ts";

/** A billed peak rises in such steps. Being the same in every plan, they keep its runs still. */
const PEAK_STEP_KW = 0.05;
/** Priced steps, after which the rise found so far must do. Only very large homes reach it. */
const PEAK_WORK = 1_500_000;

interface Stage {
  readonly problem: HomeProblem;
  readonly limits: Limits;
  /** Placed by an earlier stage, and not moved by this one. */
  readonly around: Placements;
}

function* firstLayout({ problem, limits, around }: Stage, tasks: readonly Task[]) {
  const layout = new Layout(homeCostOf(problem, around, limits), around);
  yield* placeAll(layout, tasks);
  return layout;
}

function* cheapest(stage: Stage, tasks: readonly Task[]): Generator<void, Placements> {
  if (tasks.length === 0) return stage.around;
  const layout = yield* firstLayout(stage, tasks);
  yield* economise(layout, tasks);
  return layout.placements;
}

/** How far the highest import would lie above the billed peak, without a battery. */
function peakRiseKwOf({ problem, limits }: Stage, placements: Placements): number {
  const unaided = { ...limits, connectionKw: Infinity, peakRiseKw: 0, reliesOnBattery: false };
  const cost = homeCostOf(problem, placements, unaided);
  return Math.max(0, ...problem.steps.map((_, at) => -cost.roomKwAt(at, 0)));
}

/**
 * Only the highest interval is billed, so this bisects for the least rise of the peak at which the
 * `keepers` get as much as they do in `unbounded`.
 */
function* underPeak(stage: Stage, keepers: readonly Task[], unbounded: Placements) {
  const neededKw = peakRiseKwOf(stage, unbounded);
  if (neededKw < NEGLIGIBLE_KW) return unbounded;
  const around = new Map([...unbounded].filter(([task]) => !keepers.includes(task)));
  const allowedKwh = totalMissingKwh(unbounded) + ROUNDING_KWH;
  // Pricing is far quicker without a battery, and one that is not relied on changes no fit.
  const problem = stage.limits.reliesOnBattery
    ? stage.problem
    : { ...stage.problem, battery: undefined };
  let best: { placements: Placements; limits: Limits } | undefined;
  let work = 0;
  let [low, high] = [0, Math.ceil(neededKw / PEAK_STEP_KW)];
  for (let rise = 0; low < high && work < PEAK_WORK; rise = (low + high) >> 1) {
    const limits = { ...stage.limits, peakRiseKw: rise * PEAK_STEP_KW };
    const layout = yield* firstLayout({ problem, limits, around }, keepers);
    work += layout.cost.work;
    if (totalMissingKwh(layout.placements) > allowedKwh) low = rise + 1;
    else [best, high] = [{ placements: layout.placements, limits }, rise];
  }
  if (!best) return unbounded;
  const layout = new Layout(
    homeCostOf(stage.problem, best.placements, best.limits),
    best.placements,
  );
  yield* economise(layout, keepers);
  return layout.placements;
}

/** Deadlines within the connection first, then the billed peak. */
function* withinLimits(stage: Stage, buyers: readonly Task[]) {
  const keepers = buyers.filter(({ need }) => need.keepsUnderPeak);
  const unbounded = yield* cheapest(stage, buyers);
  return keepers.length > 0 ? yield* underPeak(stage, keepers, unbounded) : unbounded;
}

/** Those that only take sun get what is left, unless that costs them a deadline that they could meet. */
export function* placeJointly(problem: HomeProblem, tasks: readonly Task[], limits: Limits) {
  const stage: Stage = { problem, limits, around: new Map() };
  const buyers = tasks.filter(({ isUsable }) => isUsable.includes(true));
  const sunOnly = tasks.filter((task) => !buyers.includes(task));
  const missingOf = (placements: Placements, group: readonly Task[]) =>
    totalMissingKwh(new Map([...placements].filter(([task]) => group.includes(task))));
  const last = yield* cheapest({ ...stage, around: yield* withinLimits(stage, buyers) }, sunOnly);
  const due = sunOnly.filter(({ need }) => need.takesSpareSun && !need.mayFallShort);
  if (buyers.length === 0 || missingOf(last, due) <= ROUNDING_KWH) return last;

  const served = yield* cheapest(stage, due);
  if (totalMissingKwh(served) >= missingOf(last, due) - ROUNDING_KWH) return last;
  const around = yield* withinLimits({ ...stage, around: served }, buyers);
  if (missingOf(around, buyers) > missingOf(last, buyers) + ROUNDING_KWH) return last;
  return yield* cheapest(
    { ...stage, around },
    sunOnly.filter((task) => !due.includes(task)),
  );
}
