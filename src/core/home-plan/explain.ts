import { sum } from "../numbers.ts";
import { hoursOf, spanAt } from "../time/span.ts";
import type { Concession, HomeProblem, HomeStep, PowerRun, RunReason } from "./model.ts";
import type { Placements } from "./search.ts";
import {
  joinedRuns,
  missingKwh,
  NEGLIGIBLE_KWH,
  type Placement,
  runsOf,
  type Task,
} from "./task.ts";

const NEGLIGIBLE_KW = 0.01;
/** A source explains a run that it supplies at least this share of. */
const MAIN_SHARE = 1 / 2;

/** The limit that keeps the task from full power in a step that is cheaper than `price`. */
function limitInTheWay(
  problem: HomeProblem,
  task: Task,
  steps: readonly HomeStep[],
  price: number,
) {
  const { need, first, demand, isUsable } = task;
  for (const [at, step] of steps.slice(first, first + task.steps.length).entries()) {
    const addedKw = need.maxKw - (step.devices[demand.deviceId] ?? 0);
    if (!isUsable[at] || step.buy >= price || addedKw < NEGLIGIBLE_KW) continue;
    if (step.gridKw + addedKw > problem.site.importLimitKw) return "connection";
    if (need.keepsUnderPeak && step.gridKw + addedKw > (step.peakLimitKw ?? Infinity))
      return "peak";
  }
  return undefined;
}

function reasonIn(
  problem: HomeProblem,
  task: Task,
  steps: readonly HomeStep[],
  step: HomeStep,
): RunReason {
  const devicesKw = sum(Object.values(step.devices));
  if (step.solarKw - step.loadKw >= devicesKw * MAIN_SHARE) return "spare_sun";
  if (-step.batteryKw - step.loadKw >= devicesKw * MAIN_SHARE) return "battery";
  return limitInTheWay(problem, task, steps, step.buy) ?? "cheapest";
}

/** A task's runs, each with its reason. A continuous run has one, that of its middle. */
export function explainedRuns(
  problem: HomeProblem,
  task: Task,
  placement: Placement,
  steps: readonly HomeStep[],
): PowerRun[] {
  const runs = runsOf(task, placement);
  const whole = task.need.isContinuous ? runs[runs.length >> 1] : undefined;
  const isExpected = (run: PowerRun) => spanAt(steps, run.start)?.isForecast === true;
  return joinedRuns(
    runs.map((run) => {
      const step = spanAt(steps, (whole ?? run).start);
      return {
        ...run,
        reason: step && reasonIn(problem, task, steps, step),
        ...((whole ? runs.some(isExpected) : isExpected(run)) && { isExpected: true }),
      };
    }),
  );
}

function causeOf({ need, steps, isUsable }: Task) {
  const kwhIn = (counts: (at: number) => boolean | undefined) =>
    sum(steps.map((step, at) => (counts(at) ? need.maxKw * hoursOf(step) : 0))) + NEGLIGIBLE_KWH;
  if (kwhIn(() => true) < need.energyKwh) return "time";
  return kwhIn((at) => isUsable[at]) < need.energyKwh ? "price_limit" : "connection";
}

function worstExcess(
  kind: "peak" | "connection",
  steps: readonly HomeStep[],
  limitOf: (step: HomeStep) => number,
): Concession[] {
  const excesses = steps.map((step) => ({
    kind,
    at: step.start,
    excessKw: step.gridKw - limitOf(step),
  }));
  return excesses
    .filter(({ excessKw }) => excessKw > NEGLIGIBLE_KW)
    .sort((a, b) => b.excessKw - a.excessKw)
    .slice(0, 1);
}

/** What gave way, the gravest first. */
export function concessionsOf(
  problem: HomeProblem,
  placements: Placements,
  steps: readonly HomeStep[],
) {
  const missed = [...placements].flatMap(([task, placement]): Concession[] => {
    const { need, demand } = task;
    const missing = missingKwh(task, placement);
    if (missing === 0) return [];
    const which = { deviceId: demand.deviceId, needId: need.id, deadline: need.window.end };
    return [{ kind: "deadline", ...which, missingKwh: missing, cause: causeOf(task) }];
  });
  const keepsPeak =
    problem.battery?.keepsUnderPeak ||
    [...placements.keys()].some(({ need }) => need.keepsUnderPeak);
  return [
    ...worstExcess("connection", steps, () => problem.site.importLimitKw),
    ...missed,
    ...(keepsPeak ? worstExcess("peak", steps, (step) => step.peakLimitKw ?? Infinity) : []),
  ];
}
