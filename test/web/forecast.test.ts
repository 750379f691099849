import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../src/core/time/span.ts";
import { mockTibber } from "../support/tibber.ts";
import { standInForOpenMeteo } from "../support/weather-hosts.ts";
import { createWorld } from "../support/world.ts";

const at = Date.parse;
const FORECAST = "/api/homes/home/forecast";
const DEMO = { name: "Home", zone: "Europe/Berlin", source: { type: "demo" } };
const FIXED = {
  name: "Home",
  source: { type: "tariff" },
  tariff: { includes_vat: true, charges: [{ name: "Energy", type: "flat", price: "30 ct/kWh" }] },
};

async function startWorld(home, now = "2026-11-10T14:05:00+01:00") {
  const world = await createWorld(now);
  const meteo = await standInForOpenMeteo(world);
  const source = home.source ?? (await world.supplier(mockTibber)).settings;
  await world.start([{ ...home, source }]);
  const put = (body, user = "owner") => world.request(FORECAST, { method: "PUT", body, user });
  return { world, meteo, put };
}

async function replyWithHistory(world) {
  await world.advanceTo(world.clock.now() + 5 * MINUTE);
  return (await world.request(FORECAST, { user: "guest" })).body;
}

test("the week runs by the hour from midnight, published first, across a clock change", async () => {
  const { world } = await startWorld({ name: "Home" }, "2026-10-21T14:05:00+02:00");
  const { import: week, export: earned } = await replyWithHistory(world);
  expect(earned).toBeUndefined();
  expect([week.known.length, week.forecast.length]).toEqual([48, 168]);
  const midnight = at("2026-10-21T00:00+02:00");
  const hours = [...week.known, ...week.forecast];
  expect(hours.map(({ start }) => start)).toEqual(hours.map((_, n) => midnight + n * HOUR));
  expect(week.days.map(({ start, end }) => (end - start) / HOUR)).toEqual([
    24, 24, 24, 24, 25, 24, 24, 24, 23,
  ]);
  expect(week.known[2].price).toBe(15);
  expect(week.forecast[2].price).toBeCloseTo(15, 0);
  expect(week.forecast.filter(({ low, price, high }) => low > price || price > high)).toEqual([]);
  expect(week.cheapest.night.mean).toBeCloseTo(25, -0.5);
});

test("export prices have a week of their own, in which nothing is called cheapest", async () => {
  const { world } = await startWorld(DEMO);
  const reply = await replyWithHistory(world);
  expect(reply.import.forecast[0].price - reply.export.forecast[0].price).toBeCloseTo(14, 1);
  expect(reply.export.cheapest).toBeUndefined();
});

test("fixed prices have no forecast, and no weather switch", async () => {
  const { world, put } = await startWorld(FIXED);
  expect((await world.request(FORECAST)).body.reason).toBe("not_dynamic");
  expect((await world.request("/api/homes")).body.homes[0].weatherOffer).toBeUndefined();
  expect((await put({ weather: true, zone: "NL" })).body.message).toMatch("follow a market");
});

test.each([
  ["a guest", { weather: true, zone: "NL" }, "guest", 403, /administrator/],
  ["no zone", { weather: true }, "owner", 400, /zone is needed/],
  ["an unknown zone", { weather: true, zone: "Atlantis" }, "owner", 400, /zone/],
])("the switch refuses %s, and changes nothing", async (_, body, user, status, message) => {
  const { world, put } = await startWorld(DEMO);
  const before = world.readSettings();
  const reply = await put(body, user);
  expect([reply.status, reply.body.message]).toEqual([status, expect.stringMatching(message)]);
  expect(world.readSettings()).toBe(before);
});

test("the address of the weather service is the settings file's alone, and is kept", async () => {
  const { world, meteo, put } = await startWorld(DEMO);
  expect((await put({ weather: true, zone: "NL", base_url: meteo.url })).status).toBe(400);
  await world.restart([{ ...DEMO, forecast: { weather: true, zone: "NL", base_url: meteo.url } }]);
  expect((await put({ weather: false })).body.forecast).toEqual({ weather: false, zone: "NL" });
  expect(world.readSettings()).toContain(meteo.url);
});
