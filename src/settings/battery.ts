import * as z from "zod";
import { MODES, type Mode, type Site } from "../core/battery/model.ts";
import { actionField, block, entityField, rangeField } from "./battery-fields.ts";
import { inverterSchema } from "./battery-inverter.ts";
import { rulesSchema } from "./battery-rules.ts";
import { blankAs, flagSchema } from "./fields.ts";
import { choiceField } from "./source-fields.ts";

const MAX_CURVE_POINTS = 20;
const MAX_SOLAR_SENSORS = 8;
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
  more_solar_power: z
    .array(entityField, { error: "must be a list of sensors" })
    .max(MAX_SOLAR_SENSORS, { error: `must hold at most ${MAX_SOLAR_SENSORS} sensors` })
    .optional(),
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

/** The sensors that are named, and those of Sigenergy's prefix for the rest. */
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
  const { solar_power, battery_power, grid_power, load_power, more_solar_power = [] } = sensors;
  return [solar_power, battery_power, grid_power, load_power, ...more_solar_power].filter(
    (id) => id !== undefined,
  );
}

export const batterySchema = batteryFields.superRefine((battery, context) => {
  const refuse = (key: string, message: string) =>
    context.addIssue({ code: "custom", path: [key], message });
  if (battery.reserve_percent >= battery.max_percent) {
    refuse("reserve_percent", "must be below max_percent");
  }
  const { solar_power, more_solar_power } = battery.sensors;
  if (more_solar_power?.length && !solar_power && !battery.inverter?.preset) {
    refuse("sensors", "needs solar_power, to which more_solar_power is added");
  }
  if (!battery.control) return;
  const sensors = sensorsOf(battery);
  if (!battery.inverter) refuse("control", "needs an inverter");
  else if (!battery.inverter.preset && (!sensors.soc || powerSensorsIn(sensors).length === 0)) {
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
    return (
      actions !== undefined &&
      !/\{((negative_)?power_k?w|current_a)\}/.test(JSON.stringify(actions))
    );
  });
}

/** An inverter under control is planned only with the curtailment that it can be sent. */
function curtailmentOf({ curtailment, control, inverter }: BatterySettings) {
  const kinds = inverter?.curtail;
  return {
    curtailment: curtailment && (!control || kinds !== undefined),
    ...(kinds && !kinds.solar && { curtailsOnlyExport: true }),
  };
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
    ...curtailmentOf(battery),
    fullPowerModes: fullPowerModesOf(battery),
    modes: modesOf(battery),
  };
}

export const DEFAULT_BATTERY: BatterySettings = batterySchema.parse({});
