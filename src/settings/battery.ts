import * as z from "zod";
import { MODES, type Mode, type Site } from "../core/battery/model.ts";
import { actionField, block, entityField, rangeField } from "./battery-fields.ts";
import { inverterSchema } from "./battery-inverter.ts";
import { rulesSchema } from "./battery-rules.ts";
import { blankAs, flagSchema } from "./fields.ts";
import { choiceField } from "./source-fields.ts";

const MAX_CURVE_POINTS = 20;
/** For import and export, where neither the battery nor the `grid` block states a limit. */
export const DEFAULT_GRID_LIMIT_KW = 20;

const power = rangeField(0.1, 1000, "in kilowatts");
const powerOrNone = rangeField(0, 1000, "in kilowatts");
const percent = rangeField(0, 100, "in percent");
const efficiency = rangeField(50, 100, "in percent");
const money = rangeField(0, 1000, "in the main unit of the currency");

const sensorsSchema = block({
  soc: entityField.optional(),
  solar_power: entityField.optional(),
  battery_power: entityField.optional(),
  grid_power: entityField.optional(),
  load_power: entityField.optional(),
  battery_positive: choiceField(["charging", "discharging"]).default("charging"),
  grid_positive: choiceField(["import", "export"]).default("import"),
  stale_minutes: rangeField(1, 120, "in minutes").default(15),
});

const batteryFields = block({
  capacity_kwh: rangeField(0.1, 1000, "in kilowatt hours").default(10),
  charge_kw: power.default(5),
  discharge_kw: power.default(5),
  charge_curve: z
    .array(block({ from_percent: percent, power_percent: percent }))
    .max(MAX_CURVE_POINTS, { error: `must hold at most ${MAX_CURVE_POINTS} points` })
    .default([]),
  inverter_kw: power.default(5),
  solar_kwp: powerOrNone.default(5),
  import_limit_kw: power.optional(),
  export_limit_kw: powerOrNone.optional(),
  charge_efficiency: efficiency.default(95),
  discharge_efficiency: efficiency.default(95),
  reserve_percent: percent.default(10),
  max_percent: percent.default(100),
  wear_cost: money.default(0.02),
  switch_cost: money.default(0.002),
  grid_charging: flagSchema.default(true),
  battery_export: flagSchema.default(true),
  curtailment: flagSchema.default(false),
  strategy: choiceField(["optimal", "rules"]).default("optimal"),
  control: flagSchema.default(false),
  paused: flagSchema.default(false),
  keep_under_peak: flagSchema.default(false),
  load_kw: powerOrNone.default(0.5),
  sensors: blankAs({}, sensorsSchema),
  notify: actionField.optional(),
  writes_per_day: rangeField(1, 10_000, "in writes").default(200),
  inverter: inverterSchema.optional(),
  rules: rulesSchema,
});

export type BatterySettings = z.output<typeof batteryFields>;
export type SensorSettings = BatterySettings["sensors"];

/** The sensors that are named, and the preset's for the rest. */
export function sensorsOf({ sensors, inverter }: BatterySettings): SensorSettings {
  if (inverter?.preset !== "sigenergy") return sensors;
  const sensor = (name: string) => `sensor.${inverter.prefix}_${name}`;
  return {
    ...sensors,
    soc: sensors.soc ?? sensor("battery_state_of_charge"),
    solar_power: sensors.solar_power ?? sensor("pv_power"),
    battery_power: sensors.battery_power ?? sensor("battery_power"),
    grid_power: sensors.grid_power ?? sensor("grid_active_power"),
    load_power: sensors.load_power ?? sensor("consumed_power"),
  };
}

export function powerSensorsIn(sensors: SensorSettings): string[] {
  const { solar_power, battery_power, grid_power, load_power } = sensors;
  return [solar_power, battery_power, grid_power, load_power].filter((id) => id !== undefined);
}

export const batterySchema = batteryFields.superRefine((battery, context) => {
  const refuse = (key: string, message: string) =>
    context.addIssue({ code: "custom", path: [key], message });
  if (battery.reserve_percent >= battery.max_percent) {
    refuse("reserve_percent", "must be below max_percent");
  }
  if (!battery.control) return;
  const sensors = sensorsOf(battery);
  if (!battery.inverter) refuse("control", "needs an inverter");
  else if ((battery.inverter.preset ?? "sigenergy") !== "sigenergy") {
    refuse("control", "needs the preset sigenergy, or the inverter's modes in place of a preset");
  } else if (!sensors.soc || powerSensorsIn(sensors).length === 0) {
    refuse("control", "needs the soc sensor, and a power sensor to tell that it is fresh");
  }
});

function modesOf({ inverter, grid_charging, battery_export }: BatterySettings): Mode[] {
  return MODES.filter((mode) => {
    if (mode === "charge" && !grid_charging) return false;
    if (mode === "export" && !battery_export) return false;
    return !inverter?.modes || mode in inverter.modes;
  });
}

/** Mapped modes whose actions take no power. */
function fullPowerModesOf({ inverter }: BatterySettings): Mode[] {
  return (["charge", "export"] as const).filter((mode) => {
    const actions = inverter?.modes?.[mode];
    return actions !== undefined && !/\{power_k?w\}/.test(JSON.stringify(actions));
  });
}

/** No preset or mapping can tell an inverter to curtail, so one under control is planned without. */
function canCurtail({ curtailment, control }: BatterySettings): boolean {
  return curtailment && !control;
}

export function siteOf(battery: BatterySettings): Site {
  return {
    capacityKwh: battery.capacity_kwh,
    chargeKw: battery.charge_kw,
    dischargeKw: battery.discharge_kw,
    chargeCurve: battery.charge_curve
      .map((point) => ({ fromPercent: point.from_percent, share: point.power_percent / 100 }))
      .sort((a, b) => a.fromPercent - b.fromPercent),
    inverterKw: battery.inverter_kw,
    solarKwp: battery.solar_kwp,
    importLimitKw: battery.import_limit_kw ?? DEFAULT_GRID_LIMIT_KW,
    exportLimitKw: battery.export_limit_kw ?? DEFAULT_GRID_LIMIT_KW,
    chargeEfficiency: battery.charge_efficiency / 100,
    dischargeEfficiency: battery.discharge_efficiency / 100,
    reservePercent: battery.reserve_percent,
    maxPercent: battery.max_percent,
    wearCost: battery.wear_cost,
    switchCost: battery.switch_cost,
    curtailment: canCurtail(battery),
    fullPowerModes: fullPowerModesOf(battery),
    modes: modesOf(battery),
  };
}

export const DEFAULT_BATTERY: BatterySettings = batterySchema.parse({});
