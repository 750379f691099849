import { ManagedHome } from "../../../src/coordinator/managed-home.ts";
import { HOUR, SECOND } from "../../../src/core/time/span.ts";
import { entitiesOf } from "../../../src/entities/home-entities.ts";
import { Listeners } from "../../../src/system/listeners.ts";
import { homeWithPrices } from "../../support/actions.ts";
import { repeat, slotsFrom } from "../../support/prices.ts";
import { june } from "../battery/devices.ts";

/** Cheapest at 03:00, and next at 02:00. */
const DAY = Array.from({ length: 24 }, (_, hour) => ({ 2: 0.2, 3: 0.1 })[hour] ?? 0.3);
const STEP = 30 * SECOND;
const CAR = {
  name: "Car",
  max_kw: 11,
  min_kw: 4.1,
  departures: [{ at: "07:00", energy_kwh: 11 }],
  control: true,
  charger: { switch_entity: "switch.charger", current_entity: "number.current" },
  plugged_entity: "binary_sensor.plug",
  power_entity: "sensor.power",
};

/** A home that may control devices. `update` ticks it until it has come to rest. */
export async function runningHome(time, settings, hassOf) {
  const slots = slotsFrom("2026-06-10T00:00+02:00", repeat(DAY, 3), 60);
  const { clock, ...made } = homeWithPrices({ slots, now: june(time), settings });
  await made.ready;
  const failsafe = { arm: async () => [], async disarm() {}, async trigger() {} };
  let isChanged = false;
  const onChange = () => (isChanged = true);
  const context = { ...made.context, hass: hassOf(clock), failsafe, onChange };
  let home = new ManagedHome(made.home.settings, context);
  async function update() {
    let rounds = 0;
    do {
      if (++rounds > 30) throw new Error("The home does not come to rest");
      isChanged = false;
      home.tick(clock.now());
      await home.idle();
      home.commit(clock.now());
      await home.idle();
    } while (isChanged);
  }
  async function restart(whileDown) {
    await home.stop();
    await whileDown?.();
    home = new ManagedHome(home.settings, context);
    await update();
  }
  return { clock, update, restart, home: () => home, problems: context.problems.open };
}

/** A running home with a three-phase charger and a car, whose behaviour is in `world`. */
export async function homeWithCharger(time, { car = {}, settings = {}, ...given } = {}) {
  const world = { isPlugged: true, houseKw: 0.5, roomKwh: 99, sleeps: 0, maxA: 16, ...given };
  const charger = { isOn: false, currentA: world.maxA, kwh: 0 };
  const [states, changes] = [new Map(), new Listeners()];
  const [calls, notices, lost] = [[], [], new Set()];
  const stuck = new Set();
  let noise = 0;
  const powerKw = () => {
    const takes = world.isPlugged && world.sleeps === 0 && charger.kwh < world.roomKwh;
    return charger.isOn && takes ? charger.currentA * 0.69 : 0;
  };
  function set(id, value, attributes = {}, userId = undefined) {
    const state = lost.has(id) ? "unavailable" : String(value);
    if (states.get(id)?.state === state || stuck.has(id)) return;
    states.set(id, { state, attributes, userId });
    changes.emit(id);
  }
  function show(userId) {
    const kw = { unit_of_measurement: "kW" };
    set("switch.charger", charger.isOn ? "on" : "off", {}, userId);
    set("number.current", charger.currentA, { unit_of_measurement: "A", max: world.maxA }, userId);
    set("sensor.power", powerKw(), kw);
    set("sensor.session", charger.kwh, { unit_of_measurement: "kWh" });
    set("sensor.grid", world.houseKw + powerKw() + noise, kw);
    set("binary_sensor.plug", world.isPlugged ? "on" : "off");
  }
  const hass = {
    connected: true,
    stateOf: async (id) => states.get(id),
    send: async ({ type }) => (type === "auth/current_user" ? { id: "wattwhen" } : []),
    notify: async (_, message) => void notices.push(message),
    watch(ids, listener) {
      const tell = (id) => ids.includes(id) && listener(id, states.get(id));
      queueMicrotask(() => ids.forEach(tell));
      return changes.add(tell);
    },
    async callAction(domain, action, data) {
      calls.push({ action: `${domain}.${action}`, at: clock.now(), ...data });
      if (domain === "number") charger.currentA = data.value;
      if (domain === "switch") charger.isOn = action === "turn_on";
      if (action === "turn_off" && world.sleeps > 0) world.sleeps--;
      show("wattwhen");
    },
  };
  show();
  const running = await runningHome(time, { cars: [{ ...CAR, ...car }], ...settings }, () => hass);
  const { clock, home } = running;
  function update() {
    show();
    return running.update();
  }
  await update();
  const entity = (part) =>
    entitiesOf(home().snapshot(clock.now()), clock.now()).find(
      ({ description }) => description.key === `car_car_${part}`,
    );
  return {
    charger,
    calls,
    notices,
    lost,
    stuck,
    powerKw,
    entity,
    problems: running.problems,
    home,
    status: () => home().snapshot(clock.now()).cars[0],
    log: () =>
      home()
        .features.devices.log(50)
        .map(({ text }) => text),
    change(change = {}) {
      Object.assign(world, change);
      return update();
    },
    switchBy(userId, isOn) {
      charger.isOn = isOn;
      show(userId);
      return update();
    },
    command(part, payload = "PRESS") {
      entity(part).description.command(payload, home());
      return update();
    },
    async passTo(end) {
      while (clock.now() < june(end)) {
        charger.kwh += (powerKw() * STEP) / HOUR;
        noise = 0.001 - noise;
        await clock.advanceTo(clock.now() + STEP);
        await update();
      }
    },
    restart: running.restart,
    downUntil: (end) =>
      running.restart(async () => {
        charger.kwh += (powerKw() * (june(end) - clock.now())) / HOUR;
        await clock.advanceTo(june(end));
        show();
      }),
    /** One tick, without waiting for the plan that it starts. */
    async tickAt(time) {
      await clock.advanceTo(june(time));
      home().tick(clock.now());
    },
  };
}
