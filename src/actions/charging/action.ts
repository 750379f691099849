import { defineAction } from "../action.ts";
import { envelope } from "../search/response.ts";
import { candidatesWithin } from "../search/search.ts";
import { filterByEconomics } from "./economics.ts";
import { CHARGING_FIELDS } from "./fields.ts";
import { findPlan } from "./plan.ts";
import { readRequest } from "./request.ts";
import {
  batteryPart,
  chargingPart,
  comparisonPart,
  deadlinePart,
  economicsPart,
} from "./response.ts";

export const planChargingAction = defineAction({
  name: "plan_charging",
  area: "charging",
  icon: "mdi:battery-clock",
  fields: CHARGING_FIELDS,
  example: {
    current_soc_percent: 40,
    target_soc_percent: 80,
    battery_capacity_kwh: 60,
    max_charge_power_w: 11_000,
    search_scope: "next_24h",
  },
  async run(args, context) {
    const request = await readRequest(args, context);
    const { search } = request;
    const { found, attempt, ...failure } = findPlan(request);
    const charges = found?.charges ?? [];
    return {
      ...envelope(search, {
        step: attempt.step,
        ...failure,
        warnings: found?.warnings,
        chosen: charges.map(({ quarter }) => quarter),
      }),
      // A battery that is full enough needs no prices, so an outage is then no failure.
      success: failure.reason !== "price_data_unavailable",
      intervals_found: found !== undefined,
      battery: batteryPart(request, charges),
      charging: found ? chargingPart(request, charges) : null,
      deadline: deadlinePart(request, charges),
      economics: economicsPart(request, charges),
      economics_filter: filterByEconomics(request, candidatesWithin(search, attempt)).counts,
      price_comparison: found ? comparisonPart(request, charges) : null,
    };
  },
});
