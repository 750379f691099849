import { join } from "node:path";
import { parse, stringify } from "yaml";
import { HOUR } from "../../../src/core/time/span.ts";
import { pretendInverter } from "./inverter.ts";

const MIDNIGHT = Date.parse("2026-01-14T00:00:00Z");
export const BATTERY_KW = 2;
export const NORMAL_DEGREES = 21;

const to = (action, entity_id, data) => [{ action, target: { entity_id }, data }];
const isOn = (name) => `is_state('input_boolean.${name}', 'on')`;
const number = (name) => `states('input_number.${name}') | float(0)`;
const watts = (name, state) => ({ name, state: `{{ ${state} }}`, unit_of_measurement: "W" });

const plug = (name) => ({
  name,
  state: `{{ ${isOn(name)} }}`,
  turn_on: to("input_boolean.turn_on", `input_boolean.${name}`),
  turn_off: to("input_boolean.turn_off", `input_boolean.${name}`),
});

/** The pretend inverter, with a dishwasher, a thermostat, a charger, an oven and a meter. */
export function pretendHome() {
  const base = parse(pretendInverter());
  const [plant] = base.template;
  const carW = `(${number("current")} * 230 if ${isOn("charger")} and ${isOn("plugged_in")} else 0)`;
  const useW = [
    // A real meter is never still, and one that is would be taken for stuck.
    `300 + ${number("noise")}`,
    `(600 if ${isOn("dishwasher")} else 0)`,
    `(10500 if ${isOn("oven")} else 0)`,
    `(1000 if state_attr('climate.living_room', 'temperature') | float(0) > ${NORMAL_DEGREES} else 0)`,
    carW,
  ].join(" + ");
  const mode = "states('input_select.mode')";
  const outW = `${number("ess_max_discharging_limit")} * 1000`;
  const batteryW = `${number("ess_max_charging_limit")} * 1000 if 'Command Charging' in ${mode}
    else 0 if ${number("ess_discharge_cut_off_state_of_charge")} >= 59
    else -(${outW}) if 'Command Discharging' in ${mode}
    else -([${useW}, ${outW}] | min)`;
  plant.sensor = [
    ...plant.sensor.filter(({ name }) => !name.endsWith("battery_power")),
    watts("plant battery_power", batteryW),
  ];
  return stringify({
    ...base,
    input_boolean: {
      ...base.input_boolean,
      ...{ dishwasher: {}, charger: {}, oven: {}, plugged_in: {}, boiler: {} },
    },
    input_number: {
      ...base.input_number,
      current: { min: 6, max: 32, initial: 16, unit_of_measurement: "A" },
      noise: { min: 0, max: 9 },
    },
    climate: {
      platform: "generic_thermostat",
      name: "Living room",
      heater: "input_boolean.boiler",
      target_sensor: "sensor.room",
      target_temp: NORMAL_DEGREES,
      initial_hvac_mode: "heat",
    },
    template: [
      plant,
      {
        switch: [plug("dishwasher"), plug("charger")],
        sensor: [
          { name: "room", state: "20.5", unit_of_measurement: "°C" },
          watts("charger_power", carW),
          watts("grid_power", `${useW} + (${batteryW})`),
        ],
      },
    ],
  });
}

/** Cheap from 02:00 to 03:00, and very dear in the hour before and from 17:00 to 20:00. Export earns nothing. */
export function priceFile() {
  const rows = Array.from({ length: 48 }, (_, hour) => {
    const price = hour % 24 === 2 ? 0.02 : [1, 17, 18, 19].includes(hour % 24) ? 0.9 : 0.3;
    return `${new Date(MIDNIGHT + hour * HOUR).toISOString()},${price},0`;
  });
  return ["start,price,export_price", ...rows].join("\n");
}

/** It reads `prices.csv` in Core's folder. */
export function wholeHome(hass) {
  const night = { duration: "1h", from: "00:00", to: "07:00" };
  return {
    name: "Home",
    zone: "UTC",
    source: { type: "file", path: join(hass.folder, "prices.csv"), currency: "EUR" },
    grid: { import_limit_kw: 13, power_entity: "sensor.grid_power" },
    plans: [
      { name: "Dishwasher", ...night, power_kw: 0.6, device: "switch.dishwasher" },
      { name: "Heating", ...night, kind: "heating", mode: "split", device: "climate.living_room" },
    ],
    cars: [
      {
        ...{ name: "Car", max_kw: 3.68, min_kw: 1.38, phases: 1, control: true },
        departures: [{ at: "07:00", energy_kwh: 3.5 }],
        plugged_entity: "input_boolean.plugged_in",
        power_entity: "sensor.charger_power",
        charger: { switch_entity: "switch.charger", current_entity: "input_number.current" },
      },
    ],
    battery: {
      ...{ charge_kw: BATTERY_KW, discharge_kw: BATTERY_KW },
      ...{ control: true, inverter: { preset: "sigenergy", prefix: "plant" } },
      sensors: { grid_power: "sensor.grid_power" },
    },
  };
}
