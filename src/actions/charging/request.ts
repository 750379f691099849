import type { Charger } from "../../core/planning/charging-levels.ts";
import { isLower } from "../../core/planning/ranking.ts";
import { isoTime } from "../../core/time/format.ts";
import { type ActionContext, ActionError } from "../action.ts";
import { isForecast, openSearch, type Search } from "../search/search.ts";
import type { ChargingArguments } from "./fields.ts";

type Stage = "current" | "target" | "must_reach";

interface Interim {
  readonly kwh: number;
  readonly by: number;
}

/** The checked arguments. States of charge are what the battery holds, in kWh. */
export interface ChargingRequest {
  readonly args: ChargingArguments;
  readonly search: Search;
  readonly currentKwh: number;
  readonly targetKwh: number;
  readonly interim: Interim | undefined;
  readonly mode: "fixed" | "continuous" | "stepped";
  readonly charger: Charger;
}

export async function readRequest(
  args: ChargingArguments,
  context: ActionContext,
): Promise<ChargingRequest> {
  const currentKwh = requiredCharge(args, "current");
  const targetKwh = requiredCharge(args, "target");
  const capacityKwh = args.battery_capacity_kwh;
  if (capacityKwh !== undefined && isLower(capacityKwh, targetKwh)) {
    throw new ActionError(
      "target_exceeds_capacity",
      "target_soc_kwh must not be above battery_capacity_kwh.",
    );
  }
  if (args.reserve_for_discharge && args.expected_discharge_price === undefined) {
    throw new ActionError(
      "missing_discharge_price",
      "reserve_for_discharge needs expected_discharge_price.",
    );
  }
  const power = readPower(args);
  const interimKwh = interimCharge(args, currentKwh, targetKwh);
  const search = await openSearch(args, context);
  const interim =
    interimKwh === undefined ? undefined : { kwh: interimKwh, by: deadline(args, search, context) };
  return { args, search, currentKwh, targetKwh, interim, ...power };
}

/** What must come from the grid to bring the battery to that charge. */
export function gridKwhFor({ args, currentKwh }: ChargingRequest, chargeKwh: number): number {
  return Math.max(0, chargeKwh - currentKwh) / args.charging_efficiency;
}

const eitherForm = (stage: Stage) => `${stage}_soc_percent or ${stage}_soc_kwh`;

function givenCharge(args: ChargingArguments, stage: Stage): number | undefined {
  const percent = args[`${stage}_soc_percent`];
  const kwh = args[`${stage}_soc_kwh`];
  if (percent === undefined) return kwh;
  if (kwh !== undefined) {
    throw new ActionError("ambiguous_soc_input", `Give ${eitherForm(stage)}, not both.`);
  }
  if (args.battery_capacity_kwh === undefined) {
    throw new ActionError(
      "capacity_required_for_percent",
      `${stage}_soc_percent needs battery_capacity_kwh.`,
    );
  }
  return (percent * args.battery_capacity_kwh) / 100;
}

function requiredCharge(args: ChargingArguments, stage: Stage): number {
  const kwh = givenCharge(args, stage);
  if (kwh !== undefined) return kwh;
  throw new ActionError(`missing_${stage}_soc`, `Give ${eitherForm(stage)}.`);
}

function interimCharge(args: ChargingArguments, currentKwh: number, targetKwh: number) {
  const kwh = givenCharge(args, "must_reach");
  const fields = eitherForm("must_reach");
  const deadlines = "must_reach_by or must_reach_by_event";
  const given = [args.must_reach_by, args.must_reach_by_event].filter((by) => by !== undefined);
  if (given.length > 1) throw new ActionError("deadline_conflict", `Give ${deadlines}, not both.`);
  if (kwh === undefined) {
    if (given.length === 0) return undefined;
    throw new ActionError("missing_must_reach_soc", `${deadlines} needs ${fields}.`);
  }
  if (given.length === 0) {
    throw new ActionError("missing_deadline_for_must_reach", `${fields} needs ${deadlines}.`);
  }
  // A minimum stays in a call that is repeated for days, also once the battery is above it.
  const isMinimum = args.must_reach_by_event === "published_prices_end";
  const isPassed = !isMinimum && isLower(kwh, currentKwh) && isLower(currentKwh, targetKwh);
  if (isPassed || isLower(targetKwh, kwh)) {
    throw new ActionError(
      "invalid_must_reach_soc",
      `${fields} must lie between the current charge and the target.`,
    );
  }
  return kwh;
}

function deadline(args: ChargingArguments, search: Search, context: ActionContext): number {
  const { range, zone } = search;
  const event = args.must_reach_by_event;
  const by = event ? eventTimes(search, context)[event] : args.must_reach_by;
  if (by === undefined) {
    throw new ActionError(
      "deadline_event_not_available",
      `must_reach_by_event is ${event}, but ${event === "published_prices_end" ? "the search has no published prices" : "no such period is known"} yet.`,
    );
  }
  if (range.start < by && by <= range.end) return by;
  const [time, start, end] = [by, range.start, range.end].map((at) => isoTime(at, zone));
  throw new ActionError(
    "deadline_outside_search_range",
    `must_reach_by${event ? "_event" : ""} (${time}) must lie within the search, from ${start} to ${end}.`,
  );
}

function eventTimes(search: Search, { snapshot, now }: ActionContext) {
  const { best, peak } = snapshot.import;
  return {
    midnight: snapshot.days.today.end,
    next_peak_period: peak.periods.find(({ start }) => start > now)?.start,
    next_best_period_end: best.periods.find(({ end }) => end > now)?.end,
    published_prices_end: search.quarters.findLast((quarter) => !isForecast(quarter))?.end,
  };
}

function readPower(args: ChargingArguments): Pick<ChargingRequest, "mode" | "charger"> {
  const { min_charge_power_w: lowest, charge_power_steps_w: steps } = args;
  if (lowest !== undefined && steps) {
    throw new ActionError(
      "power_strategy_conflict",
      "Give min_charge_power_w or charge_power_steps_w, not both.",
    );
  }
  const { max_charge_power_w: highest, grid_import_limit_w: limit = highest } = args;
  const capW = Math.round(Math.min(highest, limit));
  const settings = (steps ?? [lowest ?? capW]).map(Math.round);
  const stepsW = [...new Set(settings)].filter((watts) => watts <= capW).sort((a, b) => a - b);
  const [minW] = stepsW;
  if (minW === undefined) {
    const cap = limit < highest ? "grid_import_limit_w" : "max_charge_power_w";
    const floor = steps ? "all of charge_power_steps_w" : "min_charge_power_w";
    throw new ActionError("grid_limit_too_low", `${cap} (${capW}) is below ${floor}.`);
  }
  if (lowest !== undefined) return { mode: "continuous", charger: { minW, maxW: capW } };
  const charger = { minW, maxW: Math.max(...stepsW), stepsW };
  return { mode: steps ? "stepped" : "fixed", charger };
}
