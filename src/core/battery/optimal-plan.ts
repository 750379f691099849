import { sum } from "../numbers.ts";
import { completed } from "../slices.ts";
import { hoursOf, type Span, spanAt } from "../time/span.ts";
import { leftoverOf, storedValueAfter } from "./leftover.ts";
import type { Conditions, Mode, Move, PlannedStep, Situation } from "./model.ts";
import { excessKw, mildest } from "./moves.ts";
import {
  bestMove,
  leftoverValue,
  type Policy,
  type Problem,
  solveInSlices,
} from "./optimal-policy.ts";
import { simulate } from "./physics.ts";
import { refilling } from "./reserve.ts";

export { storedValueAfter } from "./leftover.ts";

/** Import above a limit counts as this many times the dearest price. */
const EXCESS_PENALTY_FACTOR = 20;

export interface BatteryPlan {
  readonly steps: PlannedStep[];
  /** Energy and wear, less the value of what the battery gains by the end. No switch costs. */
  readonly cost: number;
  readonly selfConsumptionCost: number;
  /** Negative only where a limit on import is kept at a price. */
  readonly saving: number;
}

export interface Candidate {
  readonly steps: PlannedStep[];
  readonly cost: number;
  /** With the penalty for passing a limit, and what is left valued with caution. */
  readonly burden: number;
  readonly switches: number;
}

export type Run = Span & Move;

/** `running` is the plan under way, which may still have to buy back what it has sold. */
export function problemOf(situation: Situation, running: readonly Run[] = []): Problem {
  const { now, site, socPercent, ahead, today, peakLimitKw } = situation;
  const slots = ahead
    .filter(({ end }) => end > now)
    .map((slot) => {
      const isAsGiven = slot.start >= now && peakLimitKw === undefined;
      if (isAsGiven) return slot;
      const start = Math.max(now, slot.start);
      return { ...slot, start, peakLimitKw: slot.peakLimitKw ?? peakLimitKw };
    });
  const dearest = Math.max(0.01, ...slots.map(({ buy, sell }) => Math.max(Math.abs(buy), sell)));
  const percentAfter = (runs: readonly Run[]) => {
    const modeOf = ({ start }: Conditions) => spanAt(runs, start) ?? "self_consumption";
    return simulate(site, modeOf, socPercent, slots).at(-1)?.socPercent ?? socPercent;
  };
  const leftPercent = Math.max(percentAfter([]), percentAfter(running));
  const passed = today.filter(({ end }) => end <= now);
  return {
    site,
    slots,
    storedValue: storedValueAfter(site, slots),
    leftover: leftoverOf(site, leftPercent, passed, slots),
    excessPenalty: EXCESS_PENALTY_FACTOR * dearest,
    isUncertain: situation.isUncertain,
  };
}

/** What the steps cost, less the value of the charge that the battery gains by their end. */
export function netCostOf(
  steps: readonly PlannedStep[],
  { site, socPercent }: Situation,
  storedValue: number,
): number {
  const gainedPercent = (steps.at(-1)?.socPercent ?? socPercent) - socPercent;
  return (
    sum(steps.map(({ cost }) => cost)) - (gainedPercent / 100) * site.capacityKwh * storedValue
  );
}

/**
 * Goes forwards from the true state of charge: by `runs` as far as they reach, then by the policy.
 * `slots` are the last of the policy's.
 */
export function follow(
  policy: Policy,
  slots: readonly Conditions[],
  situation: Situation,
  runs: readonly Run[] = [],
): Candidate {
  const { site } = policy;
  const passed = policy.slots.length - slots.length;
  let mode: Mode = situation.mode ?? "self_consumption";
  let switches = 0;
  const modeOf = (slot: Conditions, index: number, socPercent: number) => {
    const run = spanAt(runs, slot.start);
    const planned = run
      ? mildest(site, run, socPercent, slot)
      : bestMove(policy, passed + index, slot, { socPercent, mode });
    const next = refilling(planned, { site, socPercent, mode }, slot);
    if (next.mode !== mode) switches++;
    mode = next.mode;
    return next;
  };
  const steps = simulate(site, modeOf, situation.socPercent, slots);
  const cost = netCostOf(steps, situation, policy.storedValue);
  const excessKwh = sum(
    slots.map((slot, at) => excessKw(site, slot, steps[at]?.gridKw ?? 0) * hoursOf(slot)),
  );
  const left = leftoverValue(policy, steps.at(-1)?.socPercent ?? situation.socPercent);
  const burden = sum(steps.map((one) => one.cost)) - left + policy.excessPenalty * excessKwh;
  return { steps, cost, burden, switches };
}

/** By `runs`, and then by the policy or in self-consumption, whichever is better. */
export function continued(
  policy: Policy,
  slots: readonly Conditions[],
  situation: Situation,
  runs: readonly Run[],
): Candidate {
  const planned = follow(policy, slots, situation, runs);
  const start = runs.at(-1)?.end ?? -Infinity;
  if (start >= (slots.at(-1)?.end ?? start)) return planned;
  const rest: Run = { start, end: Infinity, mode: "self_consumption" };
  const plain = follow(policy, slots, situation, [...runs, rest]);
  return planned.burden < plain.burden ? planned : plain;
}

/** The best plan, and self-consumption, which it is never worse than. */
export function candidatesOf(policy: Policy, slots: readonly Conditions[], situation: Situation) {
  const always: Run = { start: -Infinity, end: Infinity, mode: "self_consumption" };
  const baseline = follow(policy, slots, situation, [always]);
  const planned = follow(policy, slots, situation);
  // Interpolation can mislead by a little.
  return { baseline, best: planned.burden < baseline.burden ? planned : baseline };
}

/** The cheapest modes from now until the known prices end. */
export function* planBatteryInSlices(situation: Situation): Generator<void, BatteryPlan> {
  const policy = yield* solveInSlices(problemOf(situation));
  const { best, baseline } = candidatesOf(policy, policy.slots, situation);
  const { steps, cost } = best;
  return { steps, cost, selfConsumptionCost: baseline.cost, saving: baseline.cost - cost };
}

export function planBattery(situation: Situation): BatteryPlan {
  return completed(planBatteryInSlices(situation));
}
