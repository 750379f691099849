import { expect, test } from "vitest";
import { mean } from "../../../src/core/numbers.ts";
import { mockOpenMeteo, usualWind } from "../../support/open-meteo.ts";
import { mockTibber } from "../../support/tibber.ts";
import { createWorld } from "../../support/world.ts";
import { forecastIn, visit } from "./homes.ts";

const priceAt = (start) => 0.4 - usualWind(start) / 50;

async function setUp() {
  const world = await createWorld("2026-02-11T17:00:00Z");
  const tibber = await world.supplier(mockTibber, { priceAt });
  const weather = await world.supplier(mockOpenMeteo);
  const home = { name: "Home", source: tibber.settings, forecast: weather.settings };
  const asked = () =>
    weather.requests.map(({ url }) => url.searchParams.get("start_date") ?? "now");
  return { world, weather, home, asked };
}

test("weather betters the forecast, is shared in a zone, and outlives a restart", async () => {
  const { world, weather, home, asked } = await setUp();
  await world.start([home, { ...home, name: "Flat" }, { name: "Plain", source: home.source }]);
  expect(forecastIn(world).weather).toBe("waiting");
  await visit(world, 2, 4, 6);
  expect([0, 1, 2].map((index) => forecastIn(world, index).weather)).toEqual([
    "used",
    "used",
    "off",
  ]);
  const errorOf = (index) =>
    mean(forecastIn(world, index).import.slots.map((s) => Math.abs(s.price - priceAt(s.start))));
  expect(errorOf(0)).toBeLessThan(0.7 * errorOf(2));
  expect(asked()).toEqual(["now", "2025-10-14"]);
  expect(weather.requests[0].url.searchParams.get("latitude")).toBe(
    "54.3,54.3,53,53.5,52,51,48.5,51.2,52,49",
  );

  const before = forecastIn(world).import.slots;
  await world.restart([home]);
  expect(forecastIn(world).import.slots).toEqual(before);
  await visit(world, 350);
  expect(asked()).toHaveLength(2);
  await visit(world, 5);
  expect(asked().slice(2)).toEqual(["now"]);
});

test("a long outage falls back on the forecast without weather, and its gap is filled", async () => {
  const { world, weather, home, asked } = await setUp();
  await world.start([home]);
  await visit(world, 2);
  weather.fail(503, { error: true, reason: "Overloaded" });
  await visit(world, 47 * 60, 47 * 60 + 20);
  expect(forecastIn(world).weather).toBe("used");
  expect(asked()).toHaveLength(3);
  await visit(world, 60);
  expect(forecastIn(world)).toMatchObject({
    weather: "unavailable",
    import: { usesWeather: false },
  });
  expect(world.logged(/WARN.*Overloaded/)).toHaveLength(1);
  weather.recover();
  await visit(world, 48 * 60);
  expect(forecastIn(world).weather).toBe("used");
  expect(asked().slice(-2)).toEqual(["now", "2026-02-11"]);
});

test("a reply of nulls is no weather", async () => {
  const { world, weather, home } = await setUp();
  const nulls = { wind_speed_100m: null, shortwave_radiation: null, temperature_2m: null };
  weather.set({ valuesAt: () => nulls });
  await world.start([home]);
  await visit(world, 2);
  expect(forecastIn(world)).toMatchObject({
    weather: "unavailable",
    import: { usesWeather: false },
  });
});

test("nothing is sent without the switch, without a zone, or for fixed prices", async () => {
  const { world, home, asked } = await setUp();
  const demo = { ...home, name: "Demo", source: { type: "demo" } };
  const tariff = {
    includes_vat: true,
    charges: [{ name: "All", type: "flat", price: "30 ct/kWh" }],
  };
  const inZone = { ...home.forecast, zone: "se 3" };
  await world.start([
    { ...home, forecast: { ...home.forecast, weather: false } },
    demo,
    { name: "Fixed", source: { type: "tariff" }, tariff, forecast: inZone },
  ]);
  const states = [0, 1, 2].map((index) => forecastIn(world, index).weather);
  expect(states).toEqual(["off", "no_zone", "off"]);
  expect(asked()).toEqual([]);
  await world.restart([{ ...demo, forecast: inZone }]);
  expect(asked()).toHaveLength(2);
});
