import { round } from "../../core/numbers.ts";
import { bestHours } from "../../core/planning/hours.ts";
import { usableMean } from "../../core/planning/ranking.ts";
import { isoTime } from "../../core/time/format.ts";
import {
  amount,
  countdown,
  forecastMark,
  interval,
  minutesOf,
  priceComparison,
  segmented,
  stats,
} from "../search/response.ts";
import type { SearchQuarter } from "../search/search.ts";
import { economicsOf } from "./economics.ts";
import { type Charges, costOfCharges, endingBy, gridKwhOf, reaches } from "./plan.ts";
import { type ChargingRequest, gridKwhFor } from "./request.ts";

const DECIMALS = 4;
const PERCENT_DECIMALS = 2;

const quartersOf = (charges: Charges) => charges.map(({ quarter }) => quarter);

function storedKwh({ args }: ChargingRequest, charges: Charges): number {
  return gridKwhOf(charges) * args.charging_efficiency;
}

function chargeAfter(request: ChargingRequest, charges: Charges): number {
  return request.currentKwh + storedKwh(request, charges);
}

/** `NAME_kwh` and `NAME_percent` */
function inBothForms({ args }: ChargingRequest, name: string, kwh: number | undefined) {
  const capacity = args.battery_capacity_kwh;
  const percent = kwh === undefined || capacity === undefined ? null : (100 * kwh) / capacity;
  return {
    [`${name}_kwh`]: round(kwh, DECIMALS),
    [`${name}_percent`]: round(percent, PERCENT_DECIMALS),
  };
}

export function batteryPart(request: ChargingRequest, charges: Charges) {
  const { args, currentKwh, targetKwh, interim } = request;
  return {
    ...inBothForms(request, "current_soc", currentKwh),
    ...inBothForms(request, "target_soc", targetKwh),
    ...inBothForms(request, "achieved_soc", chargeAfter(request, charges)),
    ...inBothForms(request, "must_reach_soc", interim?.kwh),
    capacity_kwh: args.battery_capacity_kwh ?? null,
    energy_needed_kwh: round(gridKwhFor(request, targetKwh), DECIMALS),
    charging_efficiency: args.charging_efficiency,
    target_met: reaches(request, charges, targetKwh),
  };
}

function chargingInterval(request: ChargingRequest, charges: Charges, quarter: SearchQuarter) {
  const soFar = endingBy(charges, quarter.end);
  const own = soFar.slice(-1);
  const stored = round(storedKwh(request, own), DECIMALS);
  return {
    ...interval(request.search, quarter),
    power_w: own[0]?.powerW,
    grid_energy_kwh: round(gridKwhOf(own), DECIMALS),
    stored_energy_kwh: stored,
    energy_kwh: stored,
    ...inBothForms(request, "soc_after", chargeAfter(request, soFar)),
  };
}

export function chargingPart(request: ChargingRequest, charges: Charges) {
  const { args, search, mode, charger } = request;
  const quarters = quartersOf(charges);
  const cost = costOfCharges(charges);
  return {
    mode,
    charge_power_w: args.max_charge_power_w,
    min_charge_power_w: args.min_charge_power_w ?? null,
    charge_power_steps_w: args.charge_power_steps_w ?? null,
    grid_import_limit_w: args.grid_import_limit_w ?? null,
    effective_max_charge_power_w: charger.maxW,
    total_duration_minutes: minutesOf(quarters),
    total_energy_kwh: round(gridKwhOf(charges), DECIMALS),
    stored_energy_kwh: round(storedKwh(request, charges), DECIMALS),
    total_cost: amount(search, cost),
    avg_price_per_kwh: amount(search, cost / gridKwhOf(charges)),
    schedule: {
      ...forecastMark(quarters),
      ...stats(search, quarters),
      estimated_total_cost: amount(search, cost),
      estimated_load_kwh: round(gridKwhOf(charges), DECIMALS),
      ...countdown(search, quarters),
      ...segmented(search, quarters, (quarter) => chargingInterval(request, charges, quarter)),
    },
  };
}

export function comparisonPart({ search }: ChargingRequest, charges: Charges) {
  const whole = search.quarters.map((quarter) => ({ ...quarter, passedMs: 0 }));
  const dearest = bestHours(whole, { count: charges.length, minRun: 1, seek: "dearest" });
  return priceComparison(search, usableMean(quartersOf(charges)), dearest);
}

export function deadlinePart(request: ChargingRequest, charges: Charges) {
  const { args, search, interim } = request;
  if (!interim) return null;
  const inTime = endingBy(charges, interim.by);
  return {
    must_reach_by: isoTime(interim.by, search.zone),
    source: args.must_reach_by_event ?? "explicit",
    ...inBothForms(request, "must_reach_soc", interim.kwh),
    ...inBothForms(request, "achieved_soc", chargeAfter(request, inTime)),
    deadline_met: reaches(request, inTime, interim.kwh),
    ...forecastMark(quartersOf(inTime)),
  };
}

export function economicsPart(request: ChargingRequest, charges: Charges) {
  const { args, search } = request;
  const { roundTrip, dischargePrice, breakEven, maxPrice } = economicsOf(request);
  if (dischargePrice === undefined && maxPrice === undefined) return null;
  const stored = storedKwh(request, charges);
  const revenue =
    dischargePrice === undefined ? null : stored * args.discharging_efficiency * dischargePrice;
  return {
    max_cost_per_kwh: args.max_cost_per_kwh ?? null,
    expected_discharge_price: args.expected_discharge_price ?? null,
    reserve_for_discharge: args.reserve_for_discharge,
    round_trip_efficiency: round(roundTrip, DECIMALS),
    break_even_price: amount(search, breakEven),
    expected_revenue: amount(search, revenue),
    expected_net_savings: amount(
      search,
      revenue === null ? null : revenue - costOfCharges(charges),
    ),
    total_grid_energy_kwh: round(gridKwhOf(charges), DECIMALS),
    total_stored_energy_kwh: round(stored, DECIMALS),
  };
}
