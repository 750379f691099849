import { expect, test } from "vitest";
import { ManagedHome } from "../../../src/coordinator/managed-home.ts";
import { MINUTE } from "../../../src/core/time/span.ts";
import { entitiesOf } from "../../../src/entities/home-entities.ts";
import { bookedKwAt } from "../../../src/features/grid/devices.ts";
import { Listeners } from "../../../src/system/listeners.ts";
import { homeWithPrices } from "../../support/actions.ts";
import { repeat, slotsFrom } from "../../support/prices.ts";
import { createWorld, eventually } from "../../support/world.ts";
import { june } from "../battery/devices.ts";

/** Cheapest at 03:00, and next at 02:00. */
const DAY = Array.from({ length: 24 }, (_, hour) => ({ 2: 0.2, 3: 0.1 })[hour] ?? 0.3);
const CAR = { name: "Car", max_kw: 10, departures: [{ at: "07:00", energy_kwh: 14 }] };
const SENSED = {
  capacity_kwh: 45,
  soc_entity: "sensor.soc",
  departures: [{ at: "07:00", percent: 80 }],
};

/** 10 June 2026 is a Wednesday. */
async function parked(car, time, settings = {}) {
  const states = new Map();
  const changes = new Listeners();
  const hass = {
    connected: true,
    notify: async () => {},
    watch: (ids, listener) => changes.add((id) => ids.includes(id) && listener(id, states.get(id))),
  };
  const made = homeWithPrices({
    slots: slotsFrom("2026-06-10T00:00+02:00", repeat(DAY, 3), 60),
    now: june(time),
    settings: { cars: [{ ...CAR, ...car }], ...settings },
    hass,
  });
  const { clock, context } = made;
  let { home } = made;
  await made.ready;
  async function update() {
    home.tick(clock.now());
    await home.idle();
    home.commit(clock.now());
  }
  await update();
  const entity = (part) =>
    entitiesOf(home.snapshot(clock.now()), clock.now()).find(
      ({ description }) => description.key === `car_car_${part}`,
    );
  return {
    ...made,
    entity,
    status: () => home.snapshot(clock.now()).cars[0],
    command: (part, payload) => entity(part).description.command(payload, home),
    set(id, state, unit_of_measurement) {
      states.set(id, { state: String(state), attributes: { unit_of_measurement } });
      changes.emit(id);
      return update();
    },
    async passTo(end) {
      while (clock.now() < june(end)) {
        await clock.advanceTo(clock.now() + 5 * MINUTE);
        await update();
      }
    },
    async restart() {
      await home.stop();
      home = new ManagedHome(home.settings, context);
      await update();
    },
  };
}

test.each([
  ["by price", {}],
  ["in the home's plan", { grid: { import_limit_kw: 20 } }],
])("a car without sensors is counted as planned %s, across a restart", async (_, settings) => {
  const { entity, status, passTo, restart } = await parked({}, "11T01:45", settings);
  expect(entity("next_start").state).toMatch(/^2026-06-11T02:/);
  await passTo("11T03:20");
  await restart();
  expect(entity("planned_power").state).toBe(10);
  await passTo("11T04:30");
  expect(status().deliveredKwh).toBeCloseTo(14);
  expect(entity("expected_charge")).toMatchObject({ state: 14, attributes: { warnings: [] } });
  expect(entity("next_start").state).toMatch(/^2026-06-12T02:/);
  await passTo("11T07:00");
  expect(status().deliveredKwh).toBe(0);
});

test("what a power sensor did not see is charged later", async () => {
  const { set, passTo, status } = await parked({ power_entity: "sensor.power" }, "11T03:00");
  await set("sensor.power", 4000, "W");
  await passTo("11T04:00");
  expect(status()).toMatchObject({ deliveredKwh: expect.closeTo(4), warnings: [] });
  expect(status().runs[0]).toMatchObject({ start: june("11T04:00") });
  expect(status().runs[0].end).toBeCloseTo(june("11T05:00"), -1);
});

test("a trip starts the count again, and a reseated plug does not", async () => {
  const car = { plugged_entity: "sensor.plug", mode: "now" };
  const { set, passTo, status, entity } = await parked(car, "10T19:00");
  await passTo("10T19:30");
  await set("sensor.plug", "Disconnected");
  expect(entity("planned_power").state).toBe(0);
  await set("sensor.plug", "awaiting_start");
  expect(status().deliveredKwh).toBeCloseTo(5);
  await set("sensor.plug", "off");
  await passTo("10T20:00");
  await set("sensor.plug", "on");
  expect(status().deliveredKwh).toBe(0);
});

test("wobbling sensors change no demand, and a sleeping car keeps its charge", async () => {
  const car = { ...SENSED, power_entity: "sensor.power" };
  const { home, clock, set, entity } = await parked(car, "10T19:00");
  expect(entity("expected_charge")).toMatchObject({
    state: null,
    attributes: { warnings: ["The charge of Car is not known, so it is taken to need 10 kWh."] },
  });
  await set("sensor.soc", 50, "%");
  const demands = home.features.cars.demands(clock.now());
  expect(demands[0].needs[0].energyKwh).toBeCloseTo(15);
  await set("sensor.soc", 49.5, "%");
  await set("sensor.power", 12, "W");
  await set("sensor.soc", "unavailable");
  expect(home.features.cars.demands(clock.now())).toBe(demands);
  expect(entity("expected_charge").state).toBe(80);
});

test("a sensor that cannot be read is reported", async () => {
  const { set, context, status } = await parked(SENSED, "10T19:00");
  await set("sensor.soc", 80, "km");
  expect(status().socPercent).toBeUndefined();
  expect(context.problems.open.get("car_home_car")).toContain("sensor.soc must give a number");
});

test("a car that is also the ev_charger counts once", async () => {
  const ev_charger = { power_entity: "sensor.power" };
  const { home, clock, set, passTo, status } = await parked({}, "11T03:00", { ev_charger });
  await set("sensor.power", 9, "kW");
  const bookings = home.features.grid.bookings("car", clock.now());
  expect(["11T03:00", "11T03:30"].map((time) => bookedKwAt(bookings, june(time)))).toEqual([9, 10]);
  await passTo("11T03:30");
  expect(status().deliveredKwh).toBeCloseTo(4.5);
});

test("the controls change the next departure only, and outlive a restart", async () => {
  const { entity, command, passTo, restart } = await parked({}, "11T06:00");
  const shown = () => [entity("departure").state, entity("target").state];
  command("departure", "08:00");
  command("target", "30");
  await restart();
  expect(shown()).toEqual(["thu 08:00", 30]);
  expect(entity("expected_charge").attributes.warnings).toEqual([
    "Car will be 10 kWh short of its target: there is not enough time.",
  ]);
  await passTo("11T07:30");
  expect(entity("expected_charge").attributes.delivered_kwh).toBe(15);
  await passTo("11T08:00");
  expect(shown()).toEqual(["fri 07:00", 14]);
  command("departure", "sun 10:00");
  expect(shown()).toEqual(["sun 10:00", 14]);
  command("departure", "");
  expect(shown()).toEqual(["fri 07:00", 14]);
  expect(() => command("target", "900")).toThrow("from 0 to 250 kWh");
  expect(() => command("departure", "soon")).toThrow("takes a time");
});

test("the action adds a departure, and refuses what cannot be", async () => {
  const { call } = await parked({}, "10T19:00");
  const set = (args) => call("set_car_departure", args);
  expect(await set({ departure_time: "2026-06-13 09:00", energy_kwh: 40 })).toMatchObject({
    next_departure: "2026-06-11T07:00:00+02:00",
    one_off_departures: [{ departure_time: "2026-06-13T09:00:00+02:00", energy_kwh: 40 }],
  });
  expect((await set({ departure_time: "2026-06-10 09:00" })).message).toContain("next 7 days");
  expect((await set({ percent: 80 })).message).toContain("soc_entity");
  expect((await set({ car: "Van", energy_kwh: 5 })).message).toBe("car must be one of car");
  expect((await set({ cancel: true })).one_off_departures).toEqual([]);
});

test("choosing a mode saves it, and the car follows", async () => {
  const world = await createWorld("2026-11-10T19:05:00+01:00");
  await world.start([
    { name: "Home", zone: "Europe/Berlin", source: { type: "demo" }, cars: [CAR] },
  ]);
  await eventually(() => expect(world.mqtt.state("car_car_planned_power")).toBe(0));
  await world.mqtt.command("car_car_mode", "now");
  await eventually(() => expect(world.mqtt.state("car_car_planned_power")).toBe(10));
  expect(world.readSettings()).toMatch(/mode"?: "?now/);
});

test("a charge that was last seen before a day's driving is unknown", async () => {
  const { set, passTo, status } = await parked(SENSED, "11T06:55");
  await set("sensor.soc", 80, "%");
  await passTo("11T07:10");
  await set("sensor.soc", "unavailable");
  expect(status()).toMatchObject({ socPercent: undefined, warnings: [{ kind: "charge_unknown" }] });
});

test("cars that charge at once share the connection, or take turns", async () => {
  const now = { ...CAR, mode: "now", departures: [{ at: "07:00", energy_kwh: 10 }] };
  const cars = [now, { ...now, name: "Van" }, { ...now, name: "Bike", min_kw: 1 }];
  const settings = { cars, grid: { import_limit_kw: 13 } };
  const { home, clock } = await parked({}, "10T19:00", settings);
  const [car, van, bike] = home.snapshot(clock.now()).cars.map(({ runs }) => runs[0]);
  expect([car, van, bike].map(({ start }) => start)).toEqual(
    ["10T19:00", "10T20:00", "10T19:00"].map(june),
  );
  expect(car.kw + bike.kw).toBeLessThan(13);
});
