import { sum } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import { Layout } from "./layout.ts";
import { homeCostOf, type Limits } from "./limits.ts";
import type { HomeProblem } from "./model.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import { CLEAR_SAVING_KWH } from "./search.ts";
import { placeJointly } from "./stages.ts";
import { NEGLIGIBLE_KW, type Placements, type Task, totalMissingKwh } from "./task.ts";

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

/** Each task on its plan by price, or else where `joint` has it. Undefined if that breaks a rule. */
function* placedApart(problem: HomeProblem, joint: Placements, limits: Limits) {
  const priced = [...joint.keys()].filter(({ need }) => need.byPrice);
  if (priced.length === 0) return undefined;
  const layout = new Layout(homeCostOf(problem, joint, limits), joint);
  layout.remove(priced);
  for (const task of priced) {
    if (!layout.adopt(task, task.need.byPrice)) return undefined;
    if (layout.cost.endsSlice()) yield;
  }
  return layout;
}

/**
 * The search assumes an ideal battery. The real one has few modes and pays for switching, so the
 * last word goes to its own plan under each candidate.
 */
export function* bestOutcome(problem: HomeProblem, tasks: readonly Task[]) {
  function* judged(placements: Placements): Generator<void, Outcome> {
    yield;
    const outcome = outcomeOf(problem, placements, true);
    yield;
    return outcome;
  }
  const connectionKw = problem.site.importLimitKw;
  const limits: Limits = { connectionKw, peakRiseKw: Infinity, reliesOnBattery: true };
  let best = yield* judged(yield* placeJointly(problem, tasks, limits));
  const [aboveConnection, , abovePeak] = shortfallsOf(problem, best);
  if (problem.battery && Math.max(aboveConnection, abovePeak) > NEGLIGIBLE_KW / 10) {
    const unaided = yield* placeJointly(problem, tasks, { ...limits, reliesOnBattery: false });
    best = better(problem, best, yield* judged(unaided), Infinity);
  }
  const apart = yield* placedApart(problem, best.placements, limits);
  if (!apart) return best;
  const isAnnounced = tasks.some(({ need }) => need.announced);
  const margin = isAnnounced ? CLEAR_SAVING_KWH * apart.cost.dearest : 0;
  return better(problem, best, yield* judged(apart.placements), margin);
}
