import { sum } from "../../core/numbers.ts";
import {
  type ChargingNeed,
  capacityKwh,
  planCharging,
  WATT_QUARTERS_PER_KWH,
  wattQuarters,
} from "../../core/planning/charging.ts";
import { ChargingBudget, ChargingTooComplex } from "../../core/planning/charging-budget.ts";
import type { Charge } from "../../core/planning/charging-levels.ts";
import { quartersIn } from "../../core/planning/plan.ts";
import { runsOf, usableLength, usableShare } from "../../core/planning/ranking.ts";
import { QUARTER } from "../../core/time/span.ts";
import { ActionError } from "../action.ts";
import {
  type Attempt,
  firstSuccess,
  type Ladder,
  maxShortening,
  type Outcome,
  relaxationLadder,
} from "../search/relaxation.ts";
import {
  type Candidate,
  candidatesWithin,
  explainFailure,
  keepsDistance,
  PRICES_INCOMPLETE,
  roomIn,
  type SearchQuarter,
  shortageReason,
} from "../search/search.ts";
import { filterByEconomics } from "./economics.ts";
import { type ChargingRequest, gridKwhFor } from "./request.ts";

export type Charges = readonly Charge<SearchQuarter>[];

interface Plan {
  readonly charges: Charges;
  readonly warnings: readonly string[];
}

interface Result {
  readonly found?: Plan | undefined;
  readonly reason?: string | undefined;
  readonly knownPricesReason?: string;
  readonly attempt: Attempt;
}

export function gridKwhOf(charges: Charges): number {
  return (
    sum(charges.map(({ quarter, powerW }) => powerW * usableShare(quarter))) / WATT_QUARTERS_PER_KWH
  );
}

/** In the major unit. */
export function costOfCharges(charges: Charges): number {
  return sum(charges.map((charge) => charge.quarter.price * gridKwhOf([charge])));
}

export function reaches(request: ChargingRequest, charges: Charges, chargeKwh: number): boolean {
  return wattQuarters(gridKwhOf(charges)) >= wattQuarters(gridKwhFor(request, chargeKwh));
}

/** Relaxes the search until it succeeds. */
export function findPlan(request: ChargingRequest): Result {
  const { args, search, targetKwh, charger } = request;
  const count = Math.ceil(wattQuarters(gridKwhFor(request, targetKwh)) / charger.maxW);
  const shortening = args.best_effort ? 0 : maxShortening(search, count);
  const ladder = relaxationLadder(search, "cheapest", shortening);
  if (count === 0) return { reason: "already_at_target", attempt: ladder[0] };
  const { found, reason, attempt } = climb(request, ladder);
  const hasRoom = fitsInRange(request);
  if (!found) return { attempt, ...explainFailure(search, reason, hasRoom) };
  const awaitsPrices =
    hasRoom && search.missing.length > 0 && !meetsTargets(request, found.charges);
  return { found, attempt, reason: awaitsPrices ? PRICES_INCOMPLETE : undefined };
}

export function endingBy(charges: Charges, time: number): Charges {
  return charges.filter(({ quarter }) => quarter.end <= time);
}

function meetsTargets(request: ChargingRequest, charges: Charges): boolean {
  return reaches(request, charges, request.targetKwh) && meetsInterim(request, charges);
}

function meetsInterim(request: ChargingRequest, charges: Charges): boolean {
  const { interim } = request;
  return !interim || reaches(request, endingBy(charges, interim.by), interim.kwh);
}

/** Whether full power would meet both targets if every quarter of the range had a price. */
function fitsInRange(request: ChargingRequest): boolean {
  const { search, charger, targetKwh, interim } = request;
  const fits = (kwh: number, quarters: number) =>
    wattQuarters(gridKwhFor(request, kwh)) <= Math.max(0, quarters) * charger.maxW;
  if (!fits(targetKwh, roomIn(search))) return false;
  if (!interim) return true;
  return fits(interim.kwh, roomIn(search) - Math.ceil((search.range.end - interim.by) / QUARTER));
}

function climb(request: ChargingRequest, ladder: Ladder) {
  const budget = new ChargingBudget();
  try {
    const full = firstSuccess(ladder, (attempt) =>
      tryPlan(request, attempt, needOf(request, attempt), budget),
    );
    if (full.reason === undefined || !request.args.best_effort) return full;
    // The limits give way only as far as that adds time.
    const most = Math.max(...ladder.map((attempt) => usableIn(request, attempt).length));
    return firstSuccess(ladder, (attempt) => {
      const usable = usableIn(request, attempt);
      if (usable.length < most) return full;
      return tryPlan(request, attempt, withinReach(needOf(request, attempt), usable), budget);
    });
  } catch (error) {
    if (!(error instanceof ChargingTooComplex)) throw error;
    throw new ActionError(
      "charging_plan_too_complex",
      `${error.message} Shorten the search, round the powers (max_charge_power_w, min_charge_power_w, charge_power_steps_w) to hundreds of watts, or leave out max_cycles_per_day.`,
    );
  }
}

function usableIn(request: ChargingRequest, attempt: Attempt): Candidate[] {
  return filterByEconomics(request, candidatesWithin(request.search, attempt)).kept;
}

function tryPlan(
  request: ChargingRequest,
  attempt: Attempt,
  need: ChargingNeed,
  budget: ChargingBudget,
): Outcome<Plan> {
  const { args, search } = request;
  const usable = usableIn(request, attempt);
  const reason =
    shortageReason(search, candidatesWithin(search, attempt)) ?? obstacle(usable, need);
  if (reason) return { reason };
  const charges = planWithinReason(usable, need, budget);
  if (!keepsDistance(search, costOfCharges(charges) / gridKwhOf(charges), attempt)) {
    return { reason: "selection_above_distance_threshold" };
  }
  const runs = runsOf(charges.map(({ quarter }) => quarter));
  const { minRunQuarters = 0, maxRuns = runs.length } = need;
  const shortfall = args.best_effort ? "best_effort_below_target" : "target_reduced_by_relaxation";
  const warnings = [
    runs.some((run) => usableLength(run) < minRunQuarters) && "min_charge_duration_unreachable",
    runs.length > maxRuns && "max_cycles_unreachable",
    !meetsTargets(request, charges) && shortfall,
  ].filter((warning) => warning !== false);
  return { found: { charges, warnings } };
}

function needOf(request: ChargingRequest, { shortenBy }: Attempt): ChargingNeed {
  const { args, charger, targetKwh, interim } = request;
  const minMinutes = args.min_charge_duration_minutes;
  const interimKwh = interim ? gridKwhFor(request, interim.kwh) : 0;
  const forgoneKwh = (shortenBy * charger.maxW) / WATT_QUARTERS_PER_KWH;
  return {
    energyKwh: Math.max(interimKwh, gridKwhFor(request, targetKwh) - forgoneKwh),
    charger,
    interim: interim && { energyKwh: interimKwh, by: interim.by },
    minRunQuarters: minMinutes === undefined ? undefined : quartersIn(minMinutes),
    maxRuns: args.max_cycles_per_day,
  };
}

/** The need, lowered to what full power in every candidate gives. */
function withinReach(need: ChargingNeed, candidates: readonly Candidate[]): ChargingNeed {
  const { charger, energyKwh, interim } = need;
  const early = candidates.filter(({ end }) => interim && end <= interim.by);
  return {
    ...need,
    energyKwh: Math.min(energyKwh, capacityKwh(candidates, charger)),
    interim: interim && {
      ...interim,
      energyKwh: Math.min(interim.energyKwh, capacityKwh(early, charger)),
    },
  };
}

/** Why even full power in every candidate would not do. */
function obstacle(candidates: readonly Candidate[], { charger, energyKwh, interim }: ChargingNeed) {
  const fallsShort = (among: readonly Candidate[], kwh: number) =>
    wattQuarters(capacityKwh(among, charger)) < wattQuarters(kwh);
  if (candidates.length === 0) return "no_intervals_after_economic_filter";
  // Only a second or so is left, in which the charger draws nothing.
  if (energyKwh === 0) return "energy_unreachable";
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
  for (const minRunQuarters of new Set([need.minRunQuarters, undefined])) {
    for (const maxRuns of new Set([need.maxRuns, undefined])) {
      const plan = planCharging(candidates, { ...need, minRunQuarters, maxRuns }, budget);
      if (plan) return plan.map(({ quarter: { quarter }, powerW }) => ({ quarter, powerW }));
    }
  }
  throw new Error("No charging plan was found although the energy is within reach");
}
