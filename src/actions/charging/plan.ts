import { sum } from "../../core/numbers.ts";
import {
  type Charge,
  type ChargingNeed,
  planCharging,
  WATT_QUARTERS_PER_KWH,
  wattQuarters,
} from "../../core/planning/charging.ts";
import { ChargingBudget, ChargingTooComplex } from "../../core/planning/charging-budget.ts";
import { quartersIn } from "../../core/planning/plan.ts";
import { runsOf } from "../../core/planning/ranking.ts";
import type { Quarter } from "../../core/prices/slot.ts";
import { ActionError } from "../action.ts";
import {
  type Attempt,
  firstSuccess,
  maxShortening,
  type Outcome,
  relaxationLadder,
} from "../search/relaxation.ts";
import {
  type Candidate,
  candidatesWithin,
  keepsDistance,
  shortageReason,
} from "../search/search.ts";
import { filterByEconomics } from "./economics.ts";
import { type ChargingRequest, gridKwhFor } from "./request.ts";

export type Charges = readonly Charge<Quarter>[];

interface Plan {
  readonly charges: Charges;
  readonly warnings: readonly string[];
}

export function gridKwhOf(charges: Charges): number {
  return sum(charges.map(({ powerW }) => powerW)) / WATT_QUARTERS_PER_KWH;
}

/** In the major unit. */
export function costOfCharges(charges: Charges): number {
  return sum(charges.map(({ quarter, powerW }) => quarter.price * powerW)) / WATT_QUARTERS_PER_KWH;
}

export function reaches(request: ChargingRequest, charges: Charges, chargeKwh: number): boolean {
  return wattQuarters(gridKwhOf(charges)) >= wattQuarters(gridKwhFor(request, chargeKwh));
}

/** Relaxes the search until it succeeds. */
export function findPlan(request: ChargingRequest): Outcome<Plan> & { readonly attempt: Attempt } {
  const { search, targetKwh, charger } = request;
  const count = Math.ceil(wattQuarters(gridKwhFor(request, targetKwh)) / charger.maxW);
  const ladder = relaxationLadder(search, "cheapest", maxShortening(search, count));
  if (count === 0) return { reason: "already_at_target", attempt: ladder[0] };
  const budget = new ChargingBudget();
  try {
    return firstSuccess(ladder, (attempt) => tryPlan(request, attempt, budget));
  } catch (error) {
    if (!(error instanceof ChargingTooComplex)) throw error;
    throw new ActionError(
      "charging_plan_too_complex",
      `${error.message} Shorten the search, round the powers (max_charge_power_w, min_charge_power_w, charge_power_steps_w) to hundreds of watts, or leave out max_cycles_per_day.`,
    );
  }
}

function tryPlan(
  request: ChargingRequest,
  attempt: Attempt,
  budget: ChargingBudget,
): Outcome<Plan> {
  const { search } = request;
  const candidates = candidatesWithin(search, attempt.levels);
  const { kept } = filterByEconomics(request, candidates);
  const need = needOf(request, attempt);
  const reason = shortageReason(search, candidates) ?? obstacle(kept, need);
  if (reason) return { reason };
  const charges = planWithinReason(kept, need, budget);
  if (!keepsDistance(search, costOfCharges(charges) / gridKwhOf(charges), attempt)) {
    return { reason: "selection_above_distance_threshold" };
  }
  const runs = runsOf(charges.map(({ quarter }) => quarter));
  const { minRunQuarters = 1, maxRuns = runs.length } = need;
  const warnings = [
    runs.some((run) => run.length < minRunQuarters) && "min_charge_duration_unreachable",
    runs.length > maxRuns && "max_cycles_unreachable",
    !reaches(request, charges, request.targetKwh) && "target_reduced_by_relaxation",
  ].filter((warning) => warning !== false);
  return { found: { charges, warnings } };
}

function needOf(request: ChargingRequest, { shortenBy }: Attempt): ChargingNeed {
  const { args, charger, targetKwh, interim } = request;
  const interimKwh = interim ? gridKwhFor(request, interim.kwh) : 0;
  const forgoneKwh = (shortenBy * charger.maxW) / WATT_QUARTERS_PER_KWH;
  return {
    energyKwh: Math.max(interimKwh, gridKwhFor(request, targetKwh) - forgoneKwh),
    charger,
    interim: interim && { energyKwh: interimKwh, by: interim.by },
    minRunQuarters: quartersIn(args.min_charge_duration_minutes ?? 1),
    maxRuns: args.max_cycles_per_day,
  };
}

/** Why even full power in every candidate would not do. */
function obstacle(candidates: readonly Candidate[], { charger, energyKwh, interim }: ChargingNeed) {
  const fallsShort = ({ length }: readonly Candidate[], kwh: number) =>
    length * charger.maxW < wattQuarters(kwh);
  if (candidates.length === 0) return "no_intervals_after_economic_filter";
  const early = candidates.filter(({ end }) => interim && end <= interim.by);
  if (fallsShort(early, interim?.energyKwh ?? 0)) return "energy_unreachable_by_deadline";
  return fallsShort(candidates, energyKwh) ? "energy_unreachable" : undefined;
}

/** A full battery matters more than the run limits, so they give way where no plan keeps them. */
function planWithinReason(
  candidates: readonly Candidate[],
  need: ChargingNeed,
  budget: ChargingBudget,
): Charges {
  for (const minRunQuarters of new Set([need.minRunQuarters, 1])) {
    for (const maxRuns of new Set([need.maxRuns, undefined])) {
      const plan = planCharging(candidates, { ...need, minRunQuarters, maxRuns }, budget);
      if (plan) return plan.map(({ quarter: { quarter }, powerW }) => ({ quarter, powerW }));
    }
  }
  throw new Error("No charging plan was found although the energy is within reach");
}
