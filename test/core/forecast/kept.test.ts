import { describe, expect, it } from "vitest";
import { forecastPrices } from "../../../src/core/forecast/forecast-prices.ts";
import { keepForecast } from "../../../src/core/forecast/kept.ts";
import { scoreForecasts } from "../../../src/core/forecast/score.ts";
import { DAY, HOUR } from "../../../src/core/time/span.ts";
import { noise, slotsUntil } from "../../support/forecast-model.ts";

const CUT = Date.parse("2026-06-01T00:00Z");
const timeZone = "UTC";
const noisy = slotsUntil(CUT, 60 * 24, noise);
const forecast = (kept?, slots = noisy) => forecastPrices({ slots, timeZone, now: CUT, kept });

/** A forecast of one price throughout, whose first hour lies `daysAgo` before the cut. */
function keptAt(daysAgo, price, spread = 1) {
  const start = CUT - daysAgo * DAY;
  return { day: start / DAY - 2, start, median: price, spread, values: Array(168).fill(0) };
}
const daily = (days, ...rest) => Array.from({ length: days }, (_, i) => keptAt(i + 1, ...rest));

describe("kept forecasts", () => {
  it("are the last of each day, for 90 days", () => {
    const kept = [...daily(100, 1).reverse(), keptAt(1, 2)].reduce(keepForecast, []);
    expect(kept).toHaveLength(90);
    expect(kept.filter(({ median }) => median === 2)).toHaveLength(1);
    expect(kept[0].start).toBe(CUT - 90 * DAY);
  });

  it("take under a kilobyte each, and survive JSON", () => {
    const { record } = forecast();
    expect(JSON.stringify(record).length).toBeLessThan(1000);
    expect(JSON.parse(JSON.stringify(record))).toEqual(record);
  });
});

describe("the band", () => {
  const widths = ({ slots, record: { median, spread } }, hour) => {
    const scaled = (key) => Math.asinh((slots[hour][key] - median) / spread);
    return [scaled("low") - scaled("price"), scaled("high") - scaled("price")];
  };
  const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

  it("has fixed widths for a day until 21 forecasts of it can be scored", () => {
    expect(widths(forecast(daily(20, 0.5)), 0)).toEqual(near([-0.55, 0.55], 9));
    const result = forecast(daily(26, 0.5));
    expect(widths(result, 0)).toEqual(near([-Math.asinh(0.4), Math.asinh(0.4)], 1));
    expect(widths(result, 167)).toEqual(near([-0.85, 0.85], 9));
    expect(result.isBandProvisional).toBe(true);
    expect(forecast(daily(27, 0.5)).isBandProvisional).toBe(false);
  });

  it("holds the forecast even if all earlier ones were too low", () => {
    expect(widths(forecast(daily(30, -1)), 0)).toEqual(near([0, Math.asinh(1.9)], 1));
  });

  it("is not blown up by forecasts from a time of flat prices", () => {
    expect(forecast(daily(30, 0.5, 1e-9))).toEqual(forecast());
  });
});

describe("the measured errors", () => {
  const rising = slotsUntil(CUT, 30 * 24, (time) => 1 + Math.floor((time - CUT) / DAY) / 100);
  const score = (kept, more = {}) => scoreForecasts({ kept, slots: rising, timeZone, ...more });
  const row = (day, error, lastWeekError, forecasts) => ({
    day,
    error: expect.closeTo(error, 9),
    lastWeekError: expect.closeTo(lastWeekError, 9),
    forecasts,
  });

  it("stand beside those of the same hour last week, for days that are published", () => {
    expect(score(daily(2, 1))).toEqual([row(1, 0.015, 0.07, 2), row(2, 0.01, 0.07, 1)]);
    expect(score([keptAt(0, 1)])).toEqual([]);
  });

  it("are in all-in prices", () => {
    const toAllIn = (slots) => slots.map((slot) => ({ ...slot, price: 2 * slot.price + 5 }));
    expect(score(daily(1, 1), { toAllIn })).toEqual([row(1, 0.02, 0.14, 1)]);
  });

  it("leave out hours without a price, then or a week before", () => {
    const slots = rising.filter(({ start }) => start % (5 * HOUR) !== 0 || start === CUT - HOUR);
    expect(score(daily(1, 1), { slots })).toEqual([row(1, 0.01, 0.07, 1)]);
  });
});
