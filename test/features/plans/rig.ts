import { ManagedHome } from "../../../src/coordinator/managed-home.ts";
import { HOUR, MINUTE } from "../../../src/core/time/span.ts";
import { settingsSchema } from "../../../src/settings/schema.ts";
import { openStore } from "../../../src/store/store.ts";
import { silentLog } from "../../../src/system/log.ts";
import { Problems } from "../../../src/system/problems.ts";
import { Secrets } from "../../../src/system/secrets.ts";
import { fakeClock } from "../../support/clock.ts";

const MIDNIGHT = Date.parse("2026-01-12T00:00:00Z");
export const at = (hour, minute = 0) => MIDNIGHT + hour * HOUR + minute * MINUTE;

export const homeWith = (plans) =>
  settingsSchema.parse({ homes: [{ name: "Home", zone: "UTC", source: { type: "demo" }, plans }] })
    .homes[0];

function memoryHass(clock, unit) {
  const states = new Map();
  const watchers = new Set();
  const hass = {
    connected: true,
    calls: [],
    related: {},
    watchers,
    get: (id) => states.get(id),
    set(id, state, attributes = {}, userId = undefined) {
      const all = { ...states.get(id)?.attributes, ...attributes };
      states.set(id, { state, attributes: all, updatedAt: clock.now(), userId });
      for (const { ids, listener } of watchers) if (ids.includes(id)) listener(id, states.get(id));
    },
    watch(ids, listener) {
      const watcher = { ids, listener };
      watchers.add(watcher);
      for (const id of ids) if (states.has(id)) listener(id, states.get(id));
      return () => watchers.delete(watcher);
    },
    async callAction(domain, name, { entity_id, ...data }) {
      const time = new Date(clock.now()).toISOString().slice(11, 16);
      hass.calls.push([time, name, ...Object.values(data)].join(" "));
      const { state } = states.get(entity_id) ?? {};
      if (domain === "switch") hass.set(entity_id, name.replace("turn_", ""));
      else if (name === "set_temperature") hass.set(entity_id, state, data);
      else if (name.startsWith("set_")) hass.set(entity_id, Object.values(data)[0]);
    },
    entityIdsOf: async () => new Map([["plan_load", "binary_sensor.renamed"]]),
    async send({ type, item_id }) {
      if (type === "get_config") return { unit_system: { temperature: unit } };
      return type === "search/related" ? (hass.related[item_id] ?? {}) : { id: "wattwhen" };
    },
  };
  return hass;
}

/** A real home with one plan, `load`, on a fake clock. Power is cheap from 02:00 to 04:00. */
export async function planRig(plan, states, { unit = "°C", hours = 48, hasHass = true } = {}) {
  const clock = fakeClock(at(0));
  const hass = memoryHass(clock, unit);
  for (const [id, state] of Object.entries(states)) hass.set(id, ...[state].flat());
  const store = openStore();
  const failsafe = {
    restores: [],
    async arm(_home, restores) {
      failsafe.restores = restores;
      hass.set("automation.failsafe", "on");
      return ["automation.failsafe"];
    },
    disarm: async () => hass.set("automation.failsafe", "off"),
    trigger: async () => {},
  };
  const prices = Array.from({ length: hours }, (_, hour) => ({
    start: at(hour),
    end: at(hour + 1),
    price: [2, 3].includes(hour % 24) ? 0.05 : 0.25,
  }));
  const base = { name: "Load", duration: "2h", to: "08:00", use_forecast: false, ...plan };
  const hassConfig = { zone: "UTC", currency: "EUR", language: "en" };
  const problems = new Problems(silentLog, new Secrets());
  const settle = () => new Promise(setImmediate);
  const tick = (home) => {
    if (home !== rig.home) return;
    home.tick(clock.now());
    if (!home.features.homePlan.isAwaited) home.commit(clock.now());
  };
  const rig = {
    hass,
    failsafe,
    clock,
    home: undefined,
    state: () => rig.home.features.planDevices.state()[0],
    reasons: () =>
      rig.home.features.devices
        .log(100)
        .map(({ reason }) => reason)
        .reverse(),
    /** Also stands for a start after a crash: the earlier home is dropped unstopped. */
    async start(plans = [base]) {
      hass.watchers.clear();
      rig.home = new ManagedHome(homeWith(plans), {
        ...{ store, clock, problems, log: silentLog, secrets: new Secrets() },
        ...(hasHass && { hass, failsafe }),
        hassConfig: () => hassConfig,
        createSource: () => ({
          identity: "test",
          profileMinutes: 1440,
          describe: async () => ({
            title: "Test",
            currency: "EUR",
            feeds: { import: { pollMinutes: 1440 } },
          }),
          fetchPrices: async () => ({ import: prices }),
        }),
        saveSetting() {},
        onChange: hasHass ? tick : () => {},
      });
      await rig.home.fetchIfDue(clock.now());
      if (hasHass) await rig.runTo(clock.now());
    },
    async change(...plans) {
      rig.home.configure(homeWith(plans.map((changes) => ({ ...base, ...changes }))));
      await rig.runTo(clock.now());
    },
    async override(kind) {
      rig.home.overridePlan("load", kind);
      await rig.runTo(clock.now());
    },
    async runTo(time, step = 5 * MINUTE) {
      do {
        await clock.advanceTo(Math.min(time, clock.now() + step), settle);
        tick(rig.home);
        await settle();
      } while (clock.now() < time);
    },
  };
  await rig.start();
  return rig;
}
