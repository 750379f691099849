import { clockIn } from "./blueprint-home.ts";

/** Stand-ins for Wattwhen's entities, whose states the tests set. */
export const SENSORS = {
  period: "binary_sensor.period",
  plan: "binary_sensor.plan",
  level: "sensor.level",
  trend: "sensor.trend",
  longTrend: "sensor.long_trend",
  volatility: "sensor.volatility",
  price: "sensor.price",
  arrival: "event.arrival",
};

const named = (names) => Object.fromEntries(names.split(" ").map((name) => [name, {}]));

const thermostat = (name, reading) => ({
  platform: "generic_thermostat",
  name,
  heater: `input_boolean.${name}`,
  target_sensor: `input_number.${reading}`,
  initial_hvac_mode: "heat",
  max_temp: 80,
});

export const HELPERS = {
  input_boolean: {
    ...named("wave patient_wave cylinder pump freezer house battery scooter"),
    ...named("dishwasher dryer washer loaded late car van boiler pool"),
    plugged_in: { initial: true },
  },
  input_text: named("dishwasher dryer washer"),
  input_number: {
    charge: { min: 0, max: 100, initial: 80 },
    water: { min: 0, max: 100, initial: 60 },
    room: { min: 0, max: 100, initial: 20.5 },
  },
  climate: [thermostat("cylinder", "water"), thermostat("house", "room")],
  mqtt: { water_heater: [{ name: "tank", temperature_command_topic: "tank/set", max_temp: 80 }] },
};

const use = (alias, blueprint, input) => ({
  id: alias,
  alias,
  initial_state: true,
  use_blueprint: { path: `wattwhen/${blueprint}.yaml`, input },
});

const period = { period_sensor: SENSORS.period };
const levelAndTrend = { level_sensor: SENSORS.level, trend_sensor: SENSORS.trend };
const noGrace = { grace_seconds: 0 };

const wave = (name, input) =>
  use(name, "cheap_wave", {
    device: `input_boolean.${name}`,
    ...period,
    ...levelAndTrend,
    ...input,
  });

const preheat = (name, heater) =>
  use(name, "water_heater_preheat", { heater, ...period, ...noGrace });

const pause = (name, input) =>
  use(name, "pause_on_rising_prices", {
    device: `input_boolean.${name}`,
    ...levelAndTrend,
    ...noGrace,
    ...input,
  });

const battery = (name, input) =>
  use(name, "charge_when_worthwhile", {
    charger: `input_boolean.${name}`,
    volatility_sensor: SENSORS.volatility,
    price_sensor: SENSORS.price,
    price_limit: 5,
    ...period,
    ...noGrace,
    ...input,
  });

const appliance = (name, input) =>
  use(name, "appliance_cheapest_block", {
    appliance: `input_boolean.${name}`,
    memory: `input_text.${name}`,
    run_minutes: 45,
    earliest_start: clockIn(-3),
    finish_by: clockIn(6),
    ...input,
  });

const car = (name, input) =>
  use(name, "ev_charge_by_deadline", {
    charger: `input_boolean.${name}`,
    battery_sensor: "input_number.charge",
    ready_by: clockIn(4),
    ...noGrace,
    ...input,
  });

const alwaysFire = (event) => ({
  not_before: "00:00:00",
  not_after: "00:00:00",
  notify_actions: [{ event, event_data: { message: "{{ message }}" } }],
});

export const AUTOMATIONS = [
  wave("wave", noGrace),
  wave("patient_wave"),
  preheat("tank", "water_heater.tank"),
  preheat("cylinder", "climate.cylinder"),
  pause("pump", { min_run_minutes: 0 }),
  pause("freezer", { max_pause_minutes: 0 }),
  use("house", "heat_pump_by_trend", {
    thermostat: "climate.house",
    short_trend_sensor: SENSORS.trend,
    long_trend_sensor: SENSORS.longTrend,
    ...noGrace,
  }),
  battery("battery"),
  battery("scooter", { on_without_prices: true }),
  appliance("dishwasher", { home: "Home", ready_sensor: "input_boolean.loaded" }),
  appliance("dryer", { home: "Falling" }),
  appliance("washer", {
    run_minutes: 180,
    finish_by: clockIn(3),
    ready_sensor: "input_boolean.late",
  }),
  car("car", { home: "Home" }),
  car("van", { home: "Falling", plugged_in_sensor: "input_boolean.plugged_in", grace_seconds: 3 }),
  use("boiler", "follow_plan", {
    plan_sensor: SENSORS.plan,
    devices: ["input_boolean.boiler"],
    without_wattwhen: "switch_on",
    ...noGrace,
  }),
  use("pool", "follow_plan", {
    plan_sensor: SENSORS.plan,
    devices: ["input_boolean.pool"],
    ...noGrace,
  }),
  use("programme", "follow_plan", {
    plan_sensor: SENSORS.plan,
    start_actions: [{ event: "programme", event_data: { step: "start" } }],
    finish_actions: [{ event: "programme", event_data: { step: "finish" } }],
  }),
  use("window", "notify_cheap_window", { ...period, ...alwaysFire("told_window") }),
  use("negative", "notify_negative_prices", {
    price_sensor: SENSORS.price,
    ...alwaysFire("told_negative"),
  }),
  use("tomorrow", "notify_tomorrow_prices", { arrival_event: SENSORS.arrival }),
];
