import { Coordinator } from "../../src/coordinator/coordinator.ts";
import { DAY, HOUR, MINUTE, QUARTER, SECOND } from "../../src/core/time/span.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { openStore } from "../../src/store/store.ts";
import { createLog } from "../../src/system/log.ts";
import { Problems } from "../../src/system/problems.ts";
import { Secrets } from "../../src/system/secrets.ts";
import { fakeClock } from "../support/clock.ts";
import { DEVICES, drawFaults, drawStays, FAULT_KINDS } from "./faults.ts";
import { memoryHass } from "./hass.ts";
import { CURRENT, House } from "./house.ts";
import { judge } from "./oracle.ts";
import { at, drawWorld, NEEDS, START, STEP } from "./world.ts";

const HASS_CONFIG = { zone: "UTC", currency: "EUR", language: "en" };
const MAX_ROUNDS = 20;
const SENSOR_DELAY = 10 * SECOND;
/** Readings come a quarter of an hour late, so only live power tells of the present. */
const READINGS_DELAY = QUARTER;

export function homeSettings(intervalMinutes) {
  const { dishwasher, water, heating, car, peakKw } = NEEDS;
  const heater = (name, kind, device, { hours, kw, pauseHours }) => ({
    ...{ name, kind, device, mode: "split", power_kw: kw },
    ...{ duration: `${hours}h`, longest_pause: `${pauseHours}h` },
  });
  const demand = { interval: `${intervalMinutes} min`, floor: `${peakKw} kW` };
  return {
    name: "Home",
    zone: "UTC",
    source: { type: "demo" },
    tariff: {
      includes_vat: true,
      charges: [{ name: "Peak", type: "demand", price: "9 EUR/kW/month", ...demand }],
    },
    grid: { import_limit_kw: 11, keep_under_peak: true, power_entity: "sensor.grid_power" },
    solar: { latitude: 51, longitude: 0, planes: { kwp: 6 }, forecasts: "solcast_sensors" },
    plans: [
      {
        ...{ name: "Dishwasher", duration: `${dishwasher.hours}h`, from: "08:00", to: "22:00" },
        ...{ device: "switch.dishwasher", power_entity: "sensor.dishwasher_power" },
      },
      heater("Hot water", "hot_water", "switch.water_heater", water),
      heater("Heat pump", "heating", "climate.heat_pump", heating),
    ],
    cars: [
      {
        ...{ name: "Car", max_kw: car.kw, min_kw: 1.38, phases: 1, control: true },
        departures: [{ at: "07:00", energy_kwh: car.kwh }],
        plugged_entity: "binary_sensor.car_plugged_in",
        power_entity: "sensor.charger_power",
        charger: { switch_entity: "switch.charger", current_entity: CURRENT },
      },
    ],
    ev_charger: { power_entity: "sensor.charger_power", session_entity: "sensor.charger_session" },
    battery: {
      control: true,
      inverter: { preset: "sigenergy", prefix: "sigen_plant" },
      sensors: { grid_power: "sensor.grid_power" },
    },
  };
}

function priceSource(world) {
  const feed = { pollMinutes: 30 };
  const profile = { title: "Test", currency: "EUR", feeds: { import: feed, export: feed } };
  return {
    identity: "month",
    ignoresSpan: true,
    profileMinutes: 1440,
    describe: async () => profile,
    fetchPrices: async ({ now }) => world.prices(now),
  };
}

/** One run of Wattwhen, from its start to SIGTERM or a crash. */
function launch({ settings, store, clock, hass, world, write }) {
  const link = hass.connect();
  const secrets = new Secrets();
  const stamp = () => new Date(clock.now()).toISOString();
  const log = createLog({
    level: "info",
    secrets,
    stamp,
    write: (line) => link.hass.connected && write(line),
  });
  const coordinator = new Coordinator({
    ...{ store, log, secrets, hass: link.hass, failsafe: link.failsafe },
    clock: {
      now: clock.now,
      after: (ms, run) => clock.after(ms, () => link.hass.connected && run()),
    },
    problems: new Problems(log, secrets),
    hassConfig: () => HASS_CONFIG,
    createSource: () => priceSource(world),
    saveSetting() {},
  });
  coordinator.apply([settings]);
  return { coordinator, kill: link.close, terminate: () => coordinator.stop().then(link.close) };
}

/** Stores the quarter hours that the home does not have yet. */
function deliverReadings({ meters }, steps, now) {
  const channels = {
    import: ({ gridKw }) => gridKw,
    export: ({ gridKw }) => -gridKw,
    solar: ({ solarKw }) => solarKw,
    home: ({ useKw }) => useKw,
  };
  const from = meters.extent("import")?.end ?? START;
  const count = Math.floor((now - READINGS_DELAY - from) / QUARTER);
  if (count < 1) return;
  for (const [channel, kwOf] of Object.entries(channels)) {
    const readings = Array.from({ length: count }, (_, index) => {
      const start = from + index * QUARTER;
      const own = steps.slice((start - START) / STEP, (start + QUARTER - START) / STEP);
      const kwh = own.reduce((all, step) => all + (Math.max(0, kwOf(step)) * STEP) / HOUR, 0);
      return { start, end: start + QUARTER, value: kwh };
    });
    meters.save(channel, readings, "local");
  }
}

/** The home had a meter in the week before. */
function storeHistory({ meters }, world) {
  const hours = Array.from({ length: 7 * 24 }, (_, hour) => at(-7, hour));
  const readings = (kwOf) =>
    hours.map((start) => {
      const minutes = Array.from({ length: 60 }, (_, index) =>
        world.minuteAt(start + index * MINUTE),
      );
      const value = minutes.reduce((all, minute) => all + Math.max(0, kwOf(minute)) / 60, 0);
      return { start, end: start + HOUR, value };
    });
  meters.save(
    "home",
    readings(({ loadKw }) => loadKw),
    "local",
  );
  meters.save(
    "import",
    readings(({ loadKw, solarKw }) => loadKw - solarKw),
    "local",
  );
}

/** Runs the real coordinator and store against the pretend house, and judges what the house saw. */
export async function simulate({
  days,
  seed,
  intervalMinutes = 60,
  edit = (home) => home,
  onLine,
  onStep,
}) {
  const world = drawWorld(days, seed);
  const [faults, stays] = [drawFaults(days, seed), drawStays(world, days, seed)];
  const clock = fakeClock(START);
  const hass = memoryHass(clock);
  const [settings] = settingsSchema.parse({ homes: [edit(homeSettings(intervalMinutes))] }).homes;
  const errors = [];
  const write = (line) => {
    // A write that the pretend device refused is rightly logged as an error.
    if (/^\S+ ERROR/.test(line) && /\bat .*:\d+/.test(line) && !line.includes("did not answer"))
      errors.push(line);
    onLine?.(line);
  };
  const setup = { settings, store: openStore(), clock, hass, world, write };
  let active = [];
  const faultOf = (device) => active.find(({ target }) => target === device)?.kind;
  const house = new House({ hass, clock, world, stays, faultOf });
  const steps = [];
  let run;
  async function settle() {
    // Nothing may be awaited here that waits for the fake clock.
    for (let round = 0; round < MAX_ROUNDS; round++) {
      await new Promise(setImmediate);
      const planning = run?.coordinator.homes[0]?.features.homePlan.running;
      if (!planning) return;
      await planning;
    }
    throw new Error(`The home never comes to rest at ${new Date(clock.now()).toISOString()}`);
  }

  for (let time = START; time < START + days * DAY; time += STEP) {
    await clock.advanceTo(time, settle);
    active = faults.filter(({ start, end }) => start <= time && time < end);
    const stop = active.find(({ target }) => !target);
    if (run && stop) {
      if (stop.kind === "crash") run.kill();
      else void run.terminate();
      run = undefined;
      await settle();
    }
    const byDevice =
      active.length > 0 ? [...DEVICES, "grid"].map((one) => [one, faultOf(one)]) : [];
    steps.push({ ...house.step(time), isDown: !run, faults: Object.fromEntries(byDevice) });
    onStep?.(steps.at(-1), run?.coordinator.homes[0]);
    await clock.advanceTo(time + SENSOR_DELAY, settle);
    house.publish();
    if (!run && !stop) run = launch(setup);
    const [home] = run?.coordinator.homes ?? [];
    if (time === START) storeHistory(home, world);
    if (home) deliverReadings(home, steps, time + STEP);
    await settle();
  }
  run?.kill();
  const count = (kind) => [...faults, ...stays].filter((one) => one.kind === kind).length;
  return {
    ...judge(steps, { days, stays, interval: intervalMinutes * MINUTE }),
    errors,
    faults: Object.fromEntries(FAULT_KINDS.map((kind) => [kind, count(kind)])),
  };
}
