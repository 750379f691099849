import { join } from "node:path";
import { stringify } from "yaml";
import { HOUR } from "../../../src/core/time/span.ts";

const MIDNIGHT = Date.parse("2026-01-14T00:00:00Z");
export const CHEAP_HOUR = "2026-01-14T02:00:00Z";
export const DEAR_HOUR = "2026-01-14T17:00:00Z";
export const SELF = "Maximum Self Consumption";
export const CHARGING = "Command Charging (PV First)";
export const DISCHARGING = "Command Discharging (PV First)";
export const FAILSAFE = "automation.wattwhen_failsafe_home";
export const NUMBERS = {
  ess_max_charging_limit: 5,
  ess_max_discharging_limit: 5,
  ess_charge_cut_off_state_of_charge: 100,
  ess_discharge_cut_off_state_of_charge: 10,
};

/** Helpers hold the state, and templates give them the names and ways of a Sigenergy plant. */
export function pretendInverter() {
  const to = (action, entity_id, data) => [{ action, target: { entity_id }, data }];
  const numbers = Object.entries(NUMBERS);
  return stringify({
    input_boolean: { remote: {} },
    input_select: { mode: { options: ["Standby", SELF, CHARGING, DISCHARGING] } },
    input_number: Object.fromEntries(
      numbers.map(([key, initial]) => [key, { min: 0, max: 100, step: 0.1, initial }]),
    ),
    template: [
      {
        switch: {
          name: "plant remote_ems_controlled_by_home_assistant",
          state: "{{ is_state('input_boolean.remote', 'on') }}",
          turn_on: to("input_boolean.turn_on", "input_boolean.remote"),
          turn_off: to("input_boolean.turn_off", "input_boolean.remote"),
        },
        select: {
          name: "plant remote_ems_control_mode",
          availability: "{{ is_state('input_boolean.remote', 'on') }}",
          state: "{{ states('input_select.mode') }}",
          options: "{{ state_attr('input_select.mode', 'options') }}",
          select_option: to("input_select.select_option", "input_select.mode", {
            option: "{{ option }}",
          }),
        },
        number: numbers.map(([key]) => ({
          name: `plant ${key}`,
          state: `{{ states('input_number.${key}') }}`,
          step: 0.1,
          set_value: to("input_number.set_value", `input_number.${key}`, { value: "{{ value }}" }),
        })),
        sensor: [
          { name: "plant battery_state_of_charge", state: "60", unit_of_measurement: "%" },
          { name: "plant battery_power", state: "0", unit_of_measurement: "W" },
        ],
      },
    ],
  });
}

export function priceFile() {
  const rows = Array.from({ length: 48 }, (_, hour) => {
    const prices = { 2: "0.01,0", 17: "0.9,0.8" }[hour] ?? "0.3,0.05";
    return `${new Date(MIDNIGHT + hour * HOUR).toISOString()},${prices}`;
  });
  return ["start,price,export_price", ...rows].join("\n");
}

/** A home with that inverter. It reads `prices.csv` in Core's folder. */
export function batteryHome(hass, battery) {
  const source = { type: "file", path: join(hass.folder, "prices.csv"), currency: "EUR" };
  const inverter = { preset: "sigenergy", prefix: "plant" };
  return { name: "Home", source, battery: { inverter, ...battery } };
}
