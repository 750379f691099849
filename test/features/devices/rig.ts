import { SECOND } from "../../../src/core/time/span.ts";
import { reasonText } from "../../../src/features/battery/state.ts";
import { writeOf } from "../../../src/features/devices/adapter.ts";
import { Devices } from "../../../src/features/devices/devices.ts";
import { WriteBudget } from "../../../src/features/devices/write-budget.ts";
import { openStore } from "../../../src/store/store.ts";
import { silentLog } from "../../../src/system/log.ts";
import { Problems } from "../../../src/system/problems.ts";
import { Secrets } from "../../../src/system/secrets.ts";
import { fakeClock } from "../../support/clock.ts";

export const turn = (entity_id, state) => writeOf(`switch.turn_${state}`, { entity_id });

/** An adapter from the writes of each command. */
export function adapterWith(entityIds, writesOf, rules = {}) {
  const recipe = (command) => {
    const writes = writesOf(command);
    return { writes, expectations: writes.flatMap(({ expected }) => expected ?? []) };
  };
  return { entityIds, recipe, modesShown: () => [], ...rules };
}

/** A switch with the modes `on` and `off`. */
export const switchAdapter = (id, rules) =>
  adapterWith([id], ({ mode }) => [turn(id, mode)], rules);

/** `Devices` on a fake clock, with one owner for each of `adapters`. Replace `obey` for faults. */
export function devicesRig(initial, adapters, cap = 1000) {
  const clock = fakeClock("2026-01-12T00:00:00Z");
  const store = openStore();
  const states = new Map();
  const watchers = new Set();
  const settle = () => new Promise(setImmediate);
  const hass = {
    connected: true,
    send: async () => ({ id: "wattwhen" }),
    watch(ids, listener) {
      const watcher = { ids, listener };
      watchers.add(watcher);
      for (const id of ids) if (states.has(id)) listener(id, states.get(id));
      return () => watchers.delete(watcher);
    },
    async callAction(_domain, name, data) {
      rig.writes.push(`${data.entity_id} ${data.value ?? name}`);
      await rig.obey(data.entity_id, data.value ?? name.split("turn_")[1]);
    },
  };
  const failsafe = {
    async arm(_, restores) {
      rig.covered = restores.map(({ expectations }) => expectations[0].entityId);
      rig.set("automation.failsafe", "on");
      return ["automation.failsafe"];
    },
    disarm: async () => rig.set("automation.failsafe", "off"),
    trigger: async () => void rig.triggered++,
  };
  const secrets = new Secrets();
  const problems = new Problems(silentLog, secrets);
  let orders = {};
  let generation = 0;
  function tick() {
    rig.devices.tick(clock.now());
    for (const [id, control] of Object.entries(rig.controls)) {
      const order = orders[id] && { reason: "planned", values: {}, ...orders[id] };
      control.tick(order ? { setup: id, order } : { because: "paused" }, clock.now());
    }
  }
  const rig = {
    clock,
    store,
    writes: [],
    covered: [],
    triggered: 0,
    get: (id) => states.get(id)?.state,
    set(id, state, userId = undefined, attributes = {}) {
      states.set(id, { state: String(state), attributes, updatedAt: clock.now(), userId });
      for (const { ids, listener } of watchers) if (ids.includes(id)) listener(id, states.get(id));
    },
    obey: (id, state) => state !== undefined && rig.set(id, state, "wattwhen"),
    /** Also stands for a start after a crash, with the owners of `ids` still in the settings. */
    start(ids = Object.keys(adapters)) {
      watchers.clear();
      const own = ++generation;
      const wake = () => queueMicrotask(() => own === generation && tick());
      const context = { hass, clock, store, secrets, problems, log: silentLog, changed: wake };
      const home = { id: "home", settings: { id: "home", name: "Home" } };
      rig.devices = new Devices(home, context, failsafe, reasonText);
      const open = (id) => {
        const budget = new WriteBudget(store.value(`test/${id}/writes`), () => 0);
        budget.cap = cap;
        const report = (change) => rig.devices.record({ id, name: id }, change);
        const device = { id, noun: id, heldKey: `test/${id}/held`, budget, report, wake };
        return [id, rig.devices.open({ ...device, adapterOf: () => adapters[id] })];
      };
      rig.controls = Object.fromEntries(ids.map(open));
    },
    /** Changes some orders, and lets time pass. An undefined order hands its device back. */
    async run(changed = {}, minutes = 0) {
      orders = { ...orders, ...changed };
      for (let step = 0; step <= minutes * 2; step++) {
        if (step > 0) await clock.advanceTo(clock.now() + 30 * SECOND, settle);
        tick();
        await settle();
      }
    },
    /** Gives the seconds that it took. */
    async stop() {
      generation++;
      const began = clock.now();
      const all = [rig.devices, ...Object.values(rig.controls)].map((one) => one.stop());
      const ended = Promise.all(all).then(() => (clock.now() - began) / SECOND);
      await settle();
      await clock.advanceTo(began + 60 * SECOND, settle);
      return ended;
    },
  };
  for (const [id, state] of Object.entries(initial)) rig.set(id, state);
  rig.start();
  return rig;
}
