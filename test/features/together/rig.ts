import { Coordinator } from "../../../src/coordinator/coordinator.ts";
import { DAY, HOUR, SECOND } from "../../../src/core/time/span.ts";
import { entitiesOf } from "../../../src/entities/home-entities.ts";
import { settingsSchema } from "../../../src/settings/schema.ts";
import { openStore } from "../../../src/store/store.ts";
import { silentLog } from "../../../src/system/log.ts";
import { Problems } from "../../../src/system/problems.ts";
import { Secrets } from "../../../src/system/secrets.ts";
import { memoryHass } from "../../month/hass.ts";
import { at } from "../../support/battery.ts";
import { fakeClock } from "../../support/clock.ts";
import { inverterStandIn } from "../../support/inverters.ts";

const STEP = 30 * SECOND;
const HASS_CONFIG = { zone: "UTC", currency: "EUR", language: "en" };
const WATTS = { unit_of_measurement: "W" };
const PRICES = { 2: 0.06, 3: 0.05, 13: 0.2, 14: 0.2, 18: 0.5 };

function priceSource() {
  const slots = (priceOf) =>
    Array.from({ length: (3 * DAY) / HOUR }, (_, hour) => ({
      ...{ start: at(0, hour), end: at(0, hour + 1) },
      price: priceOf(hour % 24),
    }));
  const feed = { pollMinutes: 1440 };
  return {
    identity: "test",
    profileMinutes: 1440,
    describe: async () => ({
      title: "Test",
      currency: "EUR",
      feeds: { import: feed, export: feed },
    }),
    fetchPrices: async () => ({
      import: slots((hour) => PRICES[hour] ?? 0.3),
      export: slots(() => 0.02),
    }),
  };
}

/**
 * The real coordinator in a house whose grid sensor adds up its `chargers` (stand-ins), its
 * `switches` (kW by entity id) and `house.kw`. Power is cheapest from 02:00 to 04:00.
 */
export async function wholeHome(now, settings, { chargers = [], switches = {}, make } = {}) {
  const clock = fakeClock(now);
  const hass = memoryHass(clock);
  const [store, secrets] = [openStore(), new Secrets()];
  const problems = new Problems(silentLog, secrets);
  const house = { kw: 0.5, isSteady: false, isGridLost: false, batteryKw: () => 0 };
  const isOn = Object.fromEntries(Object.keys(switches).map((id) => [id, false]));
  const [writes, notices] = [[], new Map()];
  const inverter = make && inverterStandIn(make, hass.set);
  let [noise, link, coordinator] = [0];

  function gridKw() {
    const switched = Object.keys(switches).map((id) => (isOn[id] ? switches[id] : 0));
    const cars = chargers.map(({ box }) => box.watts / 1000);
    const useKw = [...switched, ...cars].reduce((all, kw) => all + kw, house.kw);
    return useKw + house.batteryKw(useKw);
  }
  function showDevices() {
    for (const [id, value] of Object.entries(isOn)) hass.set(id, value ? "on" : "off");
    for (const [id, { state, attributes }] of chargers.flatMap((one) => [...one.states()])) {
      hass.set(id, state, attributes);
    }
  }
  function show() {
    if (!house.isSteady) noise = 1 - noise;
    showDevices();
    const watts = Math.round(gridKw() * 1000) + noise;
    hass.set("sensor.grid_power", house.isGridLost ? "unavailable" : watts, WATTS);
    house.onShow?.();
  }
  hass.registry = [...chargers, ...(inverter ? [inverter] : [])].flatMap((one) => one.registry);
  hass.onWrite = async ({ action, isFailsafe, ...data }) => {
    writes.push({ at: clock.now(), action, ...data });
    const charger = chargers.find((one) => one.handles(action, data));
    if (charger) charger.call(action, data);
    else if (data.entity_id in isOn) isOn[data.entity_id] = action.endsWith("turn_on");
    else inverter.call(action, data);
    showDevices();
  };

  async function settle() {
    for (let round = 0; round < 20; round++) {
      await new Promise(setImmediate);
      const planning = coordinator?.homes[0]?.features.homePlan.running;
      if (!planning) return;
      await planning;
    }
    throw new Error("The home does not come to rest");
  }
  function apply(changes) {
    const home = { name: "Home", zone: "UTC", source: { type: "demo" }, ...settings, ...changes };
    coordinator.apply(settingsSchema.parse({ homes: [home] }).homes);
    return settle();
  }
  function start(changes) {
    link = hass.connect();
    const own = link.hass;
    own.notify = async (id, text) => void (text ? notices.set(id, text) : notices.delete(id));
    coordinator = new Coordinator({
      ...{ store, secrets, problems, log: silentLog, hass: own, failsafe: link.failsafe },
      clock: { now: clock.now, after: (ms, run) => clock.after(ms, () => own.connected && run()) },
      hassConfig: () => HASS_CONFIG,
      createSource: priceSource,
      saveSetting() {},
    });
    return apply(changes);
  }
  const home = () => coordinator.homes[0];
  const entity = (key) =>
    entitiesOf(home().snapshot(clock.now()), clock.now()).find(
      ({ description }) => description.key === key,
    );

  show();
  await start();
  return {
    ...{ hass, clock, house, isOn, writes, notices, problems, inverter },
    ...{ gridKw, home, entity, apply, start },
    /** Oldest first. */
    log: () => home().features.devices.log(200).reverse(),
    command(key, payload = "PRESS") {
      entity(key).description.command(payload, home());
      return settle();
    },
    kill() {
      link.close();
      coordinator = undefined;
      return settle();
    },
    async stop() {
      await coordinator.stop();
      await this.kill();
    },
    async runTo(time, each = () => {}) {
      while (clock.now() < time) {
        await clock.advanceTo(clock.now() + STEP, settle);
        for (const charger of chargers) charger.deliver(STEP);
        show();
        await settle();
        each();
      }
    },
  };
}
