import { expect, test, vi } from "vitest";
import { at } from "../../support/battery.ts";
import { chargerStandIn } from "../../support/chargers.ts";
import { wholeHome } from "./rig.ts";

vi.setConfig({ testTimeout: 30_000 });

const grid = { import_limit_kw: 11, power_entity: "sensor.grid_power" };
const CAR = {
  ...{ name: "Car", max_kw: 7.4, min_kw: 1.4, control: true, charger: { preset: "peblar" } },
  departures: [{ at: "07:00", energy_kwh: 14 }],
};
const WATER = {
  ...{ name: "Water", kind: "hot_water", device: "switch.water", power_kw: 3 },
  ...{ duration: "2h", mode: "split", to: "08:00" },
};
const OVER_LIMIT = "The home would draw more than its connection's limit.";

const chargerOf = (preset, name) =>
  chargerStandIn(preset, { name, phases: 1, maxA: 32, enableAll: true });

/** A car and a water heater that run together, just within the connection's limit. */
async function atNight(settings = {}, options = {}) {
  const charger = chargerOf("peblar", "garage");
  const rig = await wholeHome(
    at(0, 1, 59),
    { grid, cars: [CAR], plans: [WATER], ...settings },
    { chargers: [charger], switches: { "switch.water": 3 }, ...options },
  );
  await rig.runTo(at(0, 2, 2));
  return Object.assign(rig, { box: charger.box, texts: () => rig.log().map(({ text }) => text) });
}

test("an oven takes the car's current first and then the heater, and the log says why", async () => {
  const { house, runTo, box, isOn, texts } = await atNight();
  house.kw = 4;
  await runTo(at(0, 2, 5));
  expect([box.drawnA, isOn["switch.water"]]).toEqual([16, true]);
  expect(texts().at(-1)).toBe(`Car: set to charging at 16 A. ${OVER_LIMIT}`);
  house.kw = 9;
  await runTo(at(0, 2, 7));
  expect(texts()).toContain(`Water: set to off. ${OVER_LIMIT}`);
});

test("a restart does not interrupt a running heater", async () => {
  const rig = await atNight();
  await rig.stop();
  await rig.runTo(at(0, 2, 3));
  await rig.start();
  await rig.runTo(at(0, 2, 5));
  expect(rig.writes.filter(({ entity_id }) => entity_id === "switch.water")).toHaveLength(1);
  expect(rig.box.drawnA).toBe(32);
});

test("a steady grid sensor is doubted once, and not every five minutes", async () => {
  const { house, runTo, log } = await atNight();
  house.isSteady = true;
  await runTo(at(0, 2, 20));
  expect(log().filter(({ reason }) => reason === "no_grid_reading")).toHaveLength(1);
});

test("a lost grid sensor that holds the car back is reported until it returns", async () => {
  const { house, runTo, box, problems } = await atNight();
  house.isGridLost = true;
  await runTo(at(0, 2, 14));
  expect(box.drawnA).toBe(6);
  expect(JSON.stringify([...problems.open])).toContain("the grid sensor is missing");
  house.isGridLost = false;
  await runTo(at(0, 2, 15));
  expect([...problems.open]).toEqual([]);
});

test("a removed car and heater are left in their safe states", async () => {
  const { command, apply, runTo, box, isOn, texts } = await atNight();
  await command("plan_water_skip");
  expect(isOn["switch.water"]).toBe(false);
  await apply({ cars: [], plans: [] });
  await runTo(at(0, 2, 3));
  expect([box.drawnA, isOn["switch.water"]]).toEqual([6, true]);
  expect(texts()).toContain("Car: set to its safe state. The device is no longer in the settings.");
});

test("two cars settle on a surplus that falls, and stop when it is gone", async () => {
  const chargers = [chargerOf("peblar", "garage"), chargerOf("go_e", "drive")];
  const van = { ...CAR, name: "Van", charger: { preset: "go_e" } };
  const cars = [CAR, van].map((car) => ({ ...car, mode: "solar" }));
  const rig = await wholeHome(at(0, 11), { grid, cars }, { chargers });
  rig.house.kw = -10;
  await rig.runTo(at(0, 11, 4));
  rig.house.kw = -4;
  await rig.runTo(at(0, 11, 6));
  const writes = rig.writes.length;
  await rig.runTo(at(0, 11, 9));
  expect(rig.writes).toHaveLength(writes);
  expect(Math.abs(rig.gridKw())).toBeLessThan(0.25);
  rig.house.kw = 0.5;
  await rig.runTo(at(0, 11, 14));
  expect(rig.log().at(-1).text).toContain("stopped. There is no longer enough spare solar power.");
});

test("a car that will be short raises one notification", async () => {
  const chargers = [chargerOf("peblar", "garage")];
  const { runTo, notices, problems } = await wholeHome(
    at(0, 6),
    { grid, cars: [CAR] },
    { chargers },
  );
  await runTo(at(0, 6, 3));
  expect([...notices.values(), ...problems.open]).toEqual([expect.stringContaining("kWh short")]);
});
