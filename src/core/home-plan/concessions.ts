import { sum } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import type { Concession, HomePlan, HomeProblem, HomeStep } from "./model.ts";
import { blocksOf } from "./place-block.ts";
import { kwhOf, NEGLIGIBLE_KW, ROUNDING_KWH, type Task } from "./task.ts";

/** The first thing that would keep a task from its energy even if the later ones did not. */
function causeOf(task: Task) {
  const { need, isUsable } = task;
  const suffices = (isOpen: readonly boolean[]) =>
    kwhOf(
      task,
      isOpen.map((open) => (open ? need.maxKw : 0)),
    ) >=
    need.energyKwh - ROUNDING_KWH;
  if (!suffices(isUsable.map(() => true))) return "time";
  const isAffordable = need.isContinuous ? !blocksOf(task).next().done : suffices(isUsable);
  return isAffordable ? "connection" : "price_limit";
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
  { site, battery }: HomeProblem,
  tasks: readonly Task[],
  { schedules, steps }: Pick<HomePlan, "schedules" | "steps">,
): Concession[] {
  const missed = tasks.flatMap((task): Concession[] => {
    const { need, demand } = task;
    const runs = schedules.get(need.id) ?? [];
    const missingKwh = need.energyKwh - sum(runs.map((run) => run.kw * hoursOf(run)));
    // Twice, as the runs' ends are rounded once more.
    if (need.mayFallShort || missingKwh <= 2 * ROUNDING_KWH) return [];
    const which = { deviceId: demand.deviceId, needId: need.id, deadline: need.window.end };
    return [{ kind: "deadline", ...which, missingKwh, cause: causeOf(task) }];
  });
  const keepsPeak = battery?.keepsUnderPeak || tasks.some(({ need }) => need.keepsUnderPeak);
  return [
    ...worstExcess("connection", steps, () => site.importLimitKw),
    ...missed,
    ...(keepsPeak ? worstExcess("peak", steps, (step) => step.peakLimitKw ?? Infinity) : []),
  ];
}
