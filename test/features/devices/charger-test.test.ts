import { expect, test } from "vitest";
import { chargerStandIn } from "../../support/chargers.ts";
import { equippedWorld } from "../../support/equipped-world.ts";

const PATH = "/api/homes/home/device-tests/car_car";

async function tested({ preset = "peblar", box = {}, grid, car } = {}) {
  const charger = chargerStandIn(preset, { enableAll: true });
  charger.set(box);
  const entities = { "sensor.grid": ["2", { unit_of_measurement: "kW" }] };
  const world = await equippedWorld("2026-11-10T19:00:00+01:00", { chargers: [charger], entities });
  const cars = [{ name: "Car", max_kw: 11, charger: { preset }, ...car }];
  await world.start([
    { name: "Home", zone: "Europe/Berlin", source: { type: "demo" }, cars, grid },
  ]);
  let { report } = (await world.request(PATH, { method: "POST" })).body;
  for (let step = 0; report.phase !== "ended" && step < 200; step++) {
    // Waiting for the home to be idle would hang on a write that waits for this clock.
    await world.clock.advanceTo(world.clock.now() + 5000, () =>
      world.request("/api/setup/detected"),
    );
    ({ report } = (await world.request(PATH)).body);
  }
  expect(report).toMatchObject({ phase: "ended", isRestored: true });
  expect(world.isFailsafeOn()).toBe(false);
  return { charger, outcomes: report.results.map((one) => one.skipped ?? one.outcome) };
}

test.each(["easee", "ohme"])("%s passes, and is allowed to charge afterwards", async (preset) => {
  const { charger, outcomes } = await tested({ preset });
  expect(outcomes).toEqual(["passed", "passed"]);
  expect(charger.box).toMatchObject({ isCharging: true, currentA: 16 });
});

test.each([
  [{ box: { isPlugged: false } }, ["unplugged", "unplugged"]],
  [{ box: { isFull: true } }, ["wrong_power", "unclear"]],
  [{ car: { phases: 1 } }, ["wrong_power", "passed"]],
  [{ grid: { import_limit_kw: 5, power_entity: "sensor.grid" } }, ["limit", "unclear"]],
  [{ grid: { import_limit_kw: 20 } }, ["no_grid_power", "unclear"]],
])("a charger with %j gives %j", async (options, expected) => {
  expect((await tested(options)).outcomes).toEqual(expected);
});
