import {
  type ArgumentsOf,
  advanced,
  booleanField,
  choiceField,
  datetimeField,
  listField,
  numberField,
  required,
  withDefault,
} from "../fields.ts";
import { SEARCH_FIELDS } from "../search/fields.ts";

const EVENTS = [
  "midnight",
  "next_peak_period",
  "next_best_period_end",
  "published_prices_end",
] as const;

const percentField = numberField({ min: 0, max: 100, unit: "%" });
const energyField = advanced(numberField({ min: 0, max: 1000, unit: "kWh" }));
const powerField = numberField({ min: 1, max: 100_000, unit: "W" });
const efficiencyField = withDefault(numberField({ min: 0.5, max: 1 }), 1);
const priceField = advanced({ ...numberField({ min: 0, max: 100_000 }), isPrice: true });

export const CHARGING_FIELDS = {
  max_charge_power_w: required(powerField),
  current_soc_percent: percentField,
  target_soc_percent: percentField,
  battery_capacity_kwh: numberField({ min: 0.1, max: 1000, unit: "kWh" }),
  charging_efficiency: efficiencyField,
  best_effort: withDefault(booleanField, false),
  current_soc_kwh: energyField,
  target_soc_kwh: energyField,
  min_charge_power_w: advanced(powerField),
  charge_power_steps_w: advanced(listField(powerField, 20)),
  grid_import_limit_w: advanced(powerField),
  min_charge_duration_minutes: advanced(numberField({ min: 15, max: 240, unit: "min" })),
  max_cycles_per_day: advanced(numberField({ min: 1, max: 20, whole: true })),
  must_reach_soc_percent: advanced(percentField),
  must_reach_soc_kwh: energyField,
  must_reach_by: advanced(datetimeField),
  must_reach_by_event: advanced(choiceField(EVENTS)),
  max_cost_per_kwh: priceField,
  expected_discharge_price: priceField,
  discharging_efficiency: advanced(efficiencyField),
  reserve_for_discharge: advanced(withDefault(booleanField, false)),
  ...SEARCH_FIELDS,
};

export type ChargingArguments = ArgumentsOf<typeof CHARGING_FIELDS>;
