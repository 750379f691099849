import { expect, test } from "vitest";
import { entitiesOf } from "../../src/entities/home-entities.ts";
import { slotsFrom } from "../support/prices.ts";
import { snapshotOf } from "../support/snapshot.ts";

const NOW = Date.parse("2026-01-12T12:00+01:00");
const days = (start, prices) =>
  slotsFrom(
    start,
    prices.flatMap((price) => Array(24).fill(price)),
    60,
  );
const slots = days("2026-01-13T00:00+01:00", [0.25, 0.2, 0.1, 0.3]);
const FORECAST = {
  weather: "used",
  import: { slots: slots.map((slot) => ({ ...slot, low: 0, high: 1 })), usesWeather: true },
};

function sensors(published, forecast) {
  const known = days("2026-01-12T00:00+01:00", published);
  const entities = entitiesOf(snapshotOf({ slots: known, now: NOW, forecast }), NOW);
  return ["cheapest_coming_day", "expected_price_tomorrow"].map((key) =>
    entities.find(({ description }) => description.key === key),
  );
}

test("the cheapest day and tomorrow's mean are marked as forecast, with the credit", () => {
  const marked = { forecast: true, attribution: expect.stringContaining("Open-Meteo.com") };
  expect(sensors([0.3], FORECAST)).toMatchObject([
    { state: "2026-01-15", attributes: { ...marked, price_mean: 10, prices_published: false } },
    { state: 25, attributes: marked },
  ]);
});

test("published prices replace the expected mean", () => {
  const [day, tomorrow] = sensors([0.3, 0.05], FORECAST);
  expect(day).toMatchObject({ state: "2026-01-13", attributes: { prices_published: true } });
  expect(tomorrow).toMatchObject({ state: 5, attributes: { forecast: false } });
  expect(tomorrow.attributes).not.toHaveProperty("attribution");
});

test("without a forecast, what would rest on it is unknown", () => {
  const none = { reason: "short_history", weather: "off" };
  expect(sensors([0.3], none).map(({ state }) => state)).toEqual([null, null]);
  expect(sensors([0.3, 0.2], none).map(({ state }) => state)).toEqual([null, 20]);
});

test("a home with fixed prices has neither", () => {
  expect(sensors([0.3], { reason: "not_dynamic", weather: "off" })).toEqual([undefined, undefined]);
});
