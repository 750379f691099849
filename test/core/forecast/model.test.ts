import { describe, expect, it } from "vitest";
import { forecastPrices } from "../../../src/core/forecast/forecast-prices.ts";
import { mean } from "../../../src/core/numbers.ts";
import { clockMinutesAt, dateAt, weekdayOf } from "../../../src/core/time/days.ts";
import { DAY, HALF_HOUR, HOUR, QUARTER } from "../../../src/core/time/span.ts";
import { noise, slotsUntil, weatherAround, windAt } from "../../support/forecast-model.ts";

const ZONE = "Europe/Berlin";
const CUT = Date.parse("2026-10-22T00:00+02:00");
const forecast = (slots, more = {}) => forecastPrices({ slots, timeZone: ZONE, now: CUT, ...more });
const history = (days, priceAt, length?) => slotsUntil(CUT, days * 24, priceAt, length);
const errorOf = ({ slots }, priceAt) =>
  mean(slots.map(({ start, price }) => Math.abs(price - priceAt(start))));
const eveningPeak = (time) => (Math.floor(clockMinutesAt(time, ZONE) / 60) === 18 ? 0.5 : 0.2);
const windy = (time) => 0.3 - 0.2 * windAt(time);

describe("a forecast without weather", () => {
  it("keeps the evening peak at its local hour across a clock change", () => {
    expect(errorOf(forecast(history(20, eveningPeak)), eveningPeak)).toBeLessThan(1e-9);
  });

  it("learns that Sundays are cheap", () => {
    const isSunday = (time) => weekdayOf(dateAt(time, ZONE)) === 7;
    const { slots } = forecast(history(60, (t) => (isSunday(t) ? 0.1 : 0.3) + 0.1 * noise(t)));
    const cheapest = slots.toSorted((a, b) => a.price - b.price).slice(0, 24);
    expect(cheapest.filter(({ start }) => isSunday(start))).toHaveLength(24);
  });

  it("does not take missing hours for zero", () => {
    const slots = history(40, () => 0.3).filter(({ start }) => noise(start) > 0.4);
    expect(errorOf(forecast(slots), () => 0.3)).toBeLessThan(1e-9);
  });

  it("ignores a supplier's estimates", () => {
    const slots = history(20, windy);
    const estimates = slotsUntil(CUT + DAY, 24, () => 9).map((s) => ({ ...s, estimate: true }));
    expect(forecast([...slots, ...estimates])).toEqual(forecast(slots));
  });

  it("needs 14 days of prices, not counting gaps", () => {
    expect(forecast(history(14, windy)).slots).toHaveLength(168);
    for (const slots of [[], history(14, windy).slice(1), history(15, windy).toSpliced(9, 25)]) {
      expect(forecast(slots)).toEqual({ reason: "short_history" });
    }
  });

  it("is not made from prices that ended over two days ago", () => {
    expect(forecast(history(20, windy), { now: CUT + 2 * DAY }).slots).toHaveLength(168);
    expect(forecast(history(20, windy), { now: CUT + 2 * DAY + 1 }).reason).toBe("stale_prices");
  });

  it("is discarded when it is not finite", () => {
    const slots = history(20, (time) => (noise(time) > 0.5 ? 1.7e308 : -1.7e308));
    expect(forecast(slots)).toEqual({ reason: "not_finite" });
  });
});

describe("a forecast of short slots", () => {
  const ramp = (time) => eveningPeak(time) + (time % HOUR) / HOUR / 10;

  it.each([QUARTER, HALF_HOUR])("repeats the shape within each hour (%i ms)", (length) => {
    const result = forecast(history(20, ramp, length));
    expect(result.slots).toHaveLength((7 * DAY) / length);
    expect(errorOf(result, ramp)).toBeLessThan(1e-9);
  });

  it("takes the shape only from the days that had short slots", () => {
    const hours = slotsUntil(CUT - DAY, 480, (time) => eveningPeak(time) + 0.0375);
    expect(errorOf(forecast([...hours, ...history(1, ramp, QUARTER)]), ramp)).toBeLessThan(1e-9);
  });

  it("begins where prices end in the middle of an hour", () => {
    const result = forecast(history(20, ramp, QUARTER).slice(0, -1));
    expect(result.slots[0].start).toBe(CUT - QUARTER);
    expect(errorOf(result, ramp)).toBeLessThan(1e-9);
  });
});

describe("a forecast with weather", () => {
  const slots = history(40, windy);
  const weather = weatherAround(CUT, 40 * 24);
  const plain = forecast(slots);

  it("follows the wind", () => {
    const result = forecast(slots, { weather });
    expect(result.usesWeather).toBe(true);
    expect(errorOf(result, windy)).toBeLessThan(errorOf(plain, windy) / 2);
  });

  it.each([
    ["is over 48 hours old", { ...weather, fetchedAt: CUT - 48 * HOUR - 1 }],
    ["has under 28 days of history", weatherAround(CUT, 27 * 24)],
    ["ends with the prices", { ...weather, hours: weather.hours.filter((h) => h.start < CUT) }],
    ["has no wind", { ...weather, hours: weather.hours.map((h) => ({ ...h, wind: null })) }],
  ])("does without weather that %s, and says so", (_, lacking) => {
    expect(plain.usesWeather).toBe(false);
    expect(forecast(slots, { weather: lacking })).toEqual(plain);
  });

  it("does without it only in the hours that lack it", () => {
    const hours = weather.hours.filter(({ start }) => start < CUT + DAY);
    const result = forecast(slots, { weather: { ...weather, hours } });
    expect(result.slots[23]).not.toEqual(plain.slots[23]);
    expect(result.slots.slice(24)).toEqual(plain.slots.slice(24));
  });
});
