import { sum } from "../numbers.ts";
import { DAY, hoursOf, spanAt } from "../time/span.ts";
import type { Conditions, Mode, PlannedStep, Site, Situation } from "./model.ts";
import { bestMode, excessKw, type Policy, type Problem, solve } from "./optimal-policy.ts";
import { simulate } from "./physics.ts";

/** Import above a limit counts as this many times the dearest price. */
const EXCESS_PENALTY_FACTOR = 20;
/** Of two equal uses of a kWh, the one before the end of the known prices is the surer. */
const LATER_USE_DISCOUNT = 0.99;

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
  /** With the penalty for passing a limit. */
  readonly burden: number;
  readonly switches: number;
}

export type Run = Pick<PlannedStep, "start" | "end" | "mode">;

/**
 * What a kWh in the battery is worth after the last of `slots`: the import it would replace at the
 * lowest price of the last day. Any more, and a flat tariff would never see it discharged.
 */
export function storedValueAfter(site: Site, slots: readonly Conditions[]): number {
  const end = slots.at(-1)?.end;
  if (end === undefined) return 0;
  const lowest = Math.min(...slots.filter((slot) => slot.end > end - DAY).map(({ buy }) => buy));
  return Math.max(0, lowest - site.wearCost) * site.dischargeEfficiency * LATER_USE_DISCOUNT;
}

export function problemOf({ now, site, ahead, today, peakLimitKw }: Situation): Problem {
  const slots = ahead
    .filter(({ end }) => end > now)
    .map((slot) => {
      const isAsGiven = slot.start >= now && peakLimitKw === undefined;
      if (isAsGiven) return slot;
      const start = Math.max(now, slot.start);
      return { ...slot, start, peakLimitKw: slot.peakLimitKw ?? peakLimitKw };
    });
  const dearest = Math.max(0.01, ...slots.map(({ buy, sell }) => Math.max(Math.abs(buy), sell)));
  return {
    site,
    slots,
    storedValue: storedValueAfter(site, [...today.filter(({ end }) => end <= now), ...slots]),
    excessPenalty: EXCESS_PENALTY_FACTOR * dearest,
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
    const next =
      spanAt(runs, slot.start)?.mode ??
      bestMode(policy, passed + index, slot, { socPercent, mode });
    if (next !== mode) switches++;
    mode = next;
    return next;
  };
  const steps = simulate(site, modeOf, situation.socPercent, slots);
  const cost = netCostOf(steps, situation, policy.storedValue);
  const excessKwh = sum(
    slots.map((slot, at) => excessKw(site, slot, steps[at]?.gridKw ?? 0) * hoursOf(slot)),
  );
  return { steps, cost, burden: cost + policy.excessPenalty * excessKwh, switches };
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
export function planBattery(situation: Situation): BatteryPlan {
  const policy = solve(problemOf(situation));
  const { best, baseline } = candidatesOf(policy, policy.slots, situation);
  const { steps, cost } = best;
  return { steps, cost, selfConsumptionCost: baseline.cost, saving: baseline.cost - cost };
}
