import { sum } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import { Layout } from "./layout.ts";
import { homeCostOf, type Limits } from "./limits.ts";
import type { HomeProblem } from "./model.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import { CLEAR_SAVING_KWH } from "./search.ts";
import { placeJointly } from "./stages.ts";
import { isSame, NEGLIGIBLE_KW, type Placements, type Task, totalMissingKwh } from "./task.ts";

/** What gives way, the gravest first: kWh above the connection, kWh missed, kW above the peak. */
function shortfallsOf({ site }: HomeProblem, { steps, placements }: Outcome) {
  const keepsPeak = [...placements.keys()].some(({ need }) => need.keepsUnderPeak);
  const abovePeakKw = steps.map(({ gridKw, peakLimitKw = Infinity }) => gridKw - peakLimitKw);
  return [
    sum(steps.map((step) => Math.max(0, step.gridKw - site.importLimitKw) * hoursOf(step))),
    totalMissingKwh(placements),
    keepsPeak ? Math.max(0, ...abovePeakKw) : 0,
  ] as const;
}

/** The challenger wins if less gives way, or else if it saves more than `margin`. */
function better(problem: HomeProblem, holder: Outcome, challenger: Outcome, margin: number) {
  const held = shortfallsOf(problem, holder);
  const decisive = shortfallsOf(problem, challenger)
    .map((shortfall, rank) => shortfall - (held[rank] ?? 0))
    .find((difference) => Math.abs(difference) > NEGLIGIBLE_KW / 10);
  return (decisive ?? challenger.cost + margin - holder.cost) < 0 ? challenger : holder;
}

/** The tasks that have such runs put on them. Undefined if that breaks a rule or changes nothing. */
function* putOn(layout: Layout, runs: "byPrice" | "announced") {
  const before = [...layout.placements].filter(([{ need }]) => need[runs]);
  layout.remove(before.map(([task]) => task));
  for (const [task] of before) {
    if (!layout.adopt(task, task.need[runs])) return undefined;
    if (layout.cost.endsSlice()) yield;
  }
  const hasChanged = before.some(([task, placement]) => !isSame(layout.of(task), placement));
  return hasChanged ? layout.placements : undefined;
}

/**
 * The search assumes an ideal battery. The real one has few modes and pays for switching, so the
 * last word goes to its own plan under each candidate.
 */
export function* bestOutcome(problem: HomeProblem, tasks: readonly Task[]) {
  const judged = (placements: Placements) => outcomeOf(problem, placements, true);
  const connectionKw = problem.site.importLimitKw;
  const limits: Limits = { connectionKw, peakRiseKw: Infinity, reliesOnBattery: true };
  let best = yield* judged(yield* placeJointly(problem, tasks, limits));
  const [aboveConnection, , abovePeak] = shortfallsOf(problem, best);
  const excess = Math.max(aboveConnection, problem.battery?.keepsUnderPeak ? abovePeak : 0);
  if (problem.battery && excess > NEGLIGIBLE_KW / 10) {
    const unaided = yield* placeJointly(problem, tasks, { ...limits, reliesOnBattery: false });
    best = better(problem, best, yield* judged(unaided), Infinity);
  }
  for (const runs of ["byPrice", "announced"] as const) {
    const layout = new Layout(homeCostOf(problem, best.placements, limits), best.placements);
    const placements = yield* putOn(layout, runs);
    const margin = runs === "announced" ? -CLEAR_SAVING_KWH * layout.cost.dearest : 0;
    if (placements) best = better(problem, best, yield* judged(placements), margin);
  }
  return best;
}
