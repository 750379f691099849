import { sum } from "../numbers.ts";
import { completed } from "../slices.ts";
import { hoursOf } from "../time/span.ts";
import { bestOutcome } from "./choose.ts";
import { concessionsOf } from "./concessions.ts";
import { devicePricer } from "./device-costs.ts";
import type { DevicePlan, HomePlan, HomeProblem, Need, PowerRun } from "./model.ts";
import { outcomeOf } from "./outcome.ts";
import { explainedRuns, runsByPrice } from "./reasons.ts";
import { atOnce, joinedRuns, meanKwOver, ROUNDING_KWH, type Task, tasksOf } from "./task.ts";

function passesConnectionByPrice({ demands, steps, site }: HomeProblem): boolean {
  const runs = demands.flatMap(({ fixed, needs }) => [
    ...fixed,
    ...needs.flatMap(({ byPrice = [] }) => byPrice),
  ]);
  return meanKwOver(runs, steps).some(
    (kw, at) => kw + (steps[at]?.loadKw ?? 0) > site.importLimitKw,
  );
}

/** Energy that the plan cannot deliver is no saving, so the comparison leaves it out too. */
function asDelivered(task: Task, runs: readonly PowerRun[] = []): Task {
  const energyKwh = sum(runs.map((run) => run.kw * hoursOf(run)));
  const isShort = energyKwh < task.need.energyKwh - 2 * ROUNDING_KWH;
  return isShort ? { ...task, need: { ...task.need, energyKwh } } : task;
}

/** With no solar, battery or stated limit, plans by price stand: they become fixed runs. */
function withStandingRuns(problem: HomeProblem) {
  const { battery, hasGridLimit, steps } = problem;
  const isJoint = battery || hasGridLimit || steps.some(({ solarKw }) => solarKw > 0);
  const isCrowded = !isJoint && passesConnectionByPrice(problem);
  const stands = ({ byPrice, keepsDefaultLimit }: Need) =>
    !isJoint && byPrice !== undefined && !(isCrowded && keepsDefaultLimit);
  const standing = problem.demands.flatMap(({ needs }) => needs.filter(stands));
  const demands = problem.demands.map(({ deviceId, fixed, needs }) => ({
    deviceId,
    fixed: [...fixed, ...needs.filter(stands).flatMap(({ byPrice = [] }) => byPrice)],
    needs: needs.filter((need) => !stands(need)),
  }));
  return { standing, open: { ...problem, demands } };
}

/** Yields every few milliseconds, so that a caller can give way to other work, or give up. */
export function* planHomeInSlices(problem: HomeProblem): Generator<void, HomePlan> {
  const { standing, open } = withStandingRuns(problem);
  const { placements, steps, cost } = yield* bestOutcome(open, tasksOf(open.demands, open.steps));
  const schedules = new Map<string, readonly PowerRun[]>(
    standing.map((need) => [need.id, runsByPrice(need, steps)]),
  );
  for (const [task, placement] of placements) {
    schedules.set(task.need.id, explainedRuns(problem.site, task, placement, steps));
    yield;
  }
  const tasks = tasksOf(problem.demands, problem.steps);
  const delivered = tasks.map((task) => asDelivered(task, schedules.get(task.need.id)));
  const costsOf = devicePricer(open, placements);
  const devices: DevicePlan[] = [];
  for (const demand of problem.demands) {
    const placed = demand.needs.flatMap(({ id }) => schedules.get(id) ?? []);
    const runs = joinedRuns([...demand.fixed, ...placed]);
    const unplanned = atOnce(delivered.filter((task) => task.demand === demand));
    devices.push({ deviceId: demand.deviceId, runs, ...costsOf(runs, demand, unplanned) });
    yield;
  }
  return {
    steps,
    schedules,
    cost,
    devices,
    unplannedCost: (yield* outcomeOf(problem, atOnce(delivered), false)).cost,
    concessions: concessionsOf(problem, tasks, { schedules, steps }),
  };
}

/** The cheapest way to meet all of a home's needs together. */
export function planHome(problem: HomeProblem): HomePlan {
  return completed(planHomeInSlices(problem));
}
