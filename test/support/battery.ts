import { ManagedHome } from "../../src/coordinator/managed-home.ts";
import { DAY, HOUR, SECOND } from "../../src/core/time/span.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { openStore } from "../../src/store/store.ts";
import { silentLog } from "../../src/system/log.ts";
import { Problems } from "../../src/system/problems.ts";
import { Secrets } from "../../src/system/secrets.ts";
import { fakeClock } from "./clock.ts";

const MONDAY = Date.parse("2026-01-12T00:00:00Z");
export const at = (day, hour, minute = 0) => MONDAY + day * DAY + (hour + minute / 60) * HOUR;

export const SOC = "sensor.sigen_plant_battery_state_of_charge";
const POWER = "sensor.sigen_plant_battery_power";
export const REMOTE = "switch.sigen_plant_remote_ems_controlled_by_home_assistant";
export const MODE = "select.sigen_plant_remote_ems_control_mode";
export const CEILING = "number.sigen_plant_ess_charge_cut_off_state_of_charge";
export const FLOOR = "number.sigen_plant_ess_discharge_cut_off_state_of_charge";
export const SELF = "Maximum Self Consumption";
export const CHARGING = "Command Charging (PV First)";
export const EXPORTING = "Command Discharging (PV First)";

const PLANT = {
  [SOC]: "80",
  [REMOTE]: "on",
  [MODE]: SELF,
  [CEILING]: "100",
  [FLOOR]: "10",
  "number.sigen_plant_ess_max_charging_limit": "5",
  "number.sigen_plant_ess_max_discharging_limit": "5",
};

/** A Home Assistant in memory. Replace `obey` to make writes fail, lag or do something else. */
function memoryHass(clock, initial) {
  const states = new Map();
  const watchers = new Set();
  const hass = {
    connected: true,
    writes: [],
    notices: [],
    get: (id) => states.get(id)?.state,
    set(id, state, attributes = states.get(id)?.attributes ?? {}) {
      if (hass.get(id) === String(state)) return;
      states.set(id, { state: String(state), attributes, updatedAt: clock.now() });
      for (const { ids, listener } of watchers) if (ids.includes(id)) listener(id, states.get(id));
    },
    watch(ids, listener) {
      const watcher = { ids, listener };
      watchers.add(watcher);
      for (const id of ids) if (states.has(id)) listener(id, states.get(id));
      return () => watchers.delete(watcher);
    },
    dropWatchers: () => watchers.clear(),
    apply({ action, entity_id, option, value }) {
      if (entity_id) hass.set(entity_id, option ?? value ?? action.split("turn_")[1]);
    },
    obey: (write) => hass.apply(write),
    async callAction(domain, name, data) {
      if (domain === "notify") return void hass.notices.push(data.message);
      const write = { time: clock.now(), action: `${domain}.${name}`, ...data };
      hass.writes.push(write);
      hass.obey(write);
    },
  };
  for (const [id, state] of Object.entries(initial)) hass.set(id, state);
  return hass;
}

/** Cheap from 02:00 to 04:00; selling pays from 17:00 to 19:00. */
function pricesFor(days) {
  const slots = (priceAt) =>
    Array.from({ length: days * 24 }, (_, index) => ({
      start: at(0, index),
      end: at(0, index + 1),
      price: priceAt(index % 24),
    }));
  const isDear = (hour) => hour === 17 || hour === 18;
  return {
    import: slots((hour) => (hour === 2 || hour === 3 ? 0.05 : isDear(hour) ? 0.7 : 0.25)),
    export: slots((hour) => (isDear(hour) ? 0.6 : 0.02)),
  };
}

/** A real home with a battery, on a fake clock, controlling a pretend Sigenergy plant. */
export async function batteryRig({
  now,
  battery = {},
  days = 2,
  states = PLANT,
  services = {},
  home = {},
}) {
  const clock = fakeClock(now);
  const hass = memoryHass(clock, { ...states, "binary_sensor.online": "on" });
  const store = openStore();
  const problems = new Problems(silentLog, new Secrets());
  const failsafe = {
    triggered: 0,
    async arm() {
      hass.set("automation.failsafe", "on");
      return ["automation.failsafe", "binary_sensor.online"];
    },
    disarm: async () => hass.set("automation.failsafe", "off"),
    trigger: async () => void failsafe.triggered++,
  };
  const base = { inverter: { preset: "sigenergy" }, control: true, notify: "notify.phone" };
  const settingsWith = (changes) => {
    const block = changes && { ...base, ...battery, ...changes };
    const homes = [
      { name: "Home", zone: "UTC", source: { type: "demo" }, battery: block, ...home },
    ];
    return settingsSchema.parse({ homes }).homes[0];
  };
  const feed = { pollMinutes: 1440 };
  const hassConfig = { zone: "UTC", currency: "EUR", language: "en" };
  const settle = () => new Promise(setImmediate);
  const tick = () => rig.home.features.battery.tick(clock.now());
  let beats = 0;
  const beat = () => rig.isAlive && hass.set(POWER, ++beats, { unit_of_measurement: "W" });

  const rig = {
    hass,
    clock,
    store,
    problems,
    failsafe,
    /** The power sensor keeps changing. */
    isAlive: true,
    home: undefined,
    get state() {
      return rig.home.features.battery.state();
    },
    /** Oldest first. */
    log: () => rig.home.features.battery.log(1000).reverse(),
    /** Also stands for a start after a crash: the earlier home is dropped unstopped. */
    async start(changes = {}) {
      hass.dropWatchers();
      beat();
      rig.home = new ManagedHome(settingsWith(changes), {
        ...{ store, clock, hass, failsafe, problems, log: silentLog, secrets: new Secrets() },
        hassConfig: () => hassConfig,
        createSource: () => ({
          identity: "test",
          profileMinutes: 1440,
          describe: async () => ({
            title: "Test",
            currency: "EUR",
            feeds: { import: feed, export: feed },
          }),
          fetchPrices: async () => pricesFor(days),
        }),
        saveSetting() {},
        onChange: tick,
        ...services,
      });
      await rig.home.fetchIfDue(clock.now());
      await rig.runTo(clock.now());
    },
    /** Null removes the battery. */
    async change(changes) {
      rig.home.configure(settingsWith(changes));
      await rig.runTo(clock.now());
    },
    async runTo(time, step = 30 * SECOND, each = () => {}) {
      do {
        await clock.advanceTo(Math.min(time, clock.now() + step), settle);
        beat();
        each();
        tick();
        await settle();
      } while (clock.now() < time);
    },
    settle,
  };
  return rig;
}
