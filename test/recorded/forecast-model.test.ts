import { describe, expect, it } from "vitest";
import { forecastPrices } from "../../src/core/forecast/forecast-prices.ts";
import { HOUR } from "../../src/core/time/span.ts";
import { FORECAST_TARGETS, judgeForecasts, modelForecasts } from "../support/forecast-backtest.ts";
import { inputAt, readForecastSet } from "../support/forecast-sets.ts";
import { readRecording } from "../support/recordings.ts";

const EXPECTED = JSON.parse(readRecording("forecast", "expected.json"));

describe.each(EXPECTED)("the price forecast for $set", (expected) => {
  const name = expected.set.toUpperCase();
  const set = readForecastSet(name);
  const cut = (Date.parse(expected.cut_utc.replace("Z", ":00Z")) - set.start) / HOUR;

  it.each([
    [expected.weather, expected.forecast],
    ["none", expected.no_weather],
  ])("equals the prototype's to 0.001 with weather: %s", (weather, prices) => {
    const { slots, record, usesWeather } = forecastPrices(inputAt(set, cut, weather));
    expect(usesWeather).toBe(weather !== "none");
    expect(record.median).toBeCloseTo(expected.m, 3);
    expect(record.spread).toBeCloseTo(expected.s, 3);
    expect(slots).toHaveLength(168);
    const misses = slots.map(({ price }, hour) => Math.abs(price - prices[hour]));
    expect(Math.max(...misses)).toBeLessThanOrEqual(0.001);
  });

  it("is backtested without a look at later prices", () => {
    const changed = { ...set, prices: set.prices.map((price, row) => (row < cut ? price : 999)) };
    expect(inputAt(changed, cut, "simulated")).toEqual(inputAt(set, cut, "simulated"));
  });

  it("has the prototype's errors and share, and a band that holds four of five prices", () => {
    const { errors, share, coverage } = judgeForecasts(set, modelForecasts(set, "simulated"));
    const { byDay, simulated } = FORECAST_TARGETS[name];
    for (const [day, error] of byDay.entries()) {
      expect(Math.abs(errors[day] / error - 1)).toBeLessThanOrEqual(0.01);
      expect(Math.abs(coverage[day] - 80)).toBeLessThanOrEqual(5);
    }
    expect(Math.abs(share - simulated.share)).toBeLessThanOrEqual(1);
  });
});
