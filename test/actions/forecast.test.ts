import { describe, expect, it } from "vitest";
import { homeWithPrices } from "../support/actions.ts";
import { at, inCents } from "./search/homes.ts";

/** From Tuesday on: 25 ct, but for 5 ct on Thursday and 60 ct on Friday from 01:00 to 05:00. */
const WEEK = Array.from({ length: 168 }, (_, hour) => {
  if (hour >= 49 && hour < 53) return 5;
  return hour >= 73 && hour < 77 ? 60 : 25;
});

function forecastOf(cents, minutes = 60, more = {}) {
  const slots = inCents(cents, minutes, at("00:00", 13)).map(({ start, end, price }) => ({
    start,
    end,
    price,
    low: price - 0.02,
    high: price + 0.03,
  }));
  return { slots, usesWeather: false, isBandProvisional: true, errors: [], ...more };
}

const NONE = { reason: "short_history", weather: "off" };

/** Monday is published at 30 ct, and 20 ct from 22:00. */
function homeWith(forecast = { import: forecastOf(WEEK), weather: "off" }, now = at("12:00")) {
  const slots = inCents([...Array(22).fill(30), 20, 20], 60).map((slot) => ({
    ...slot,
    level: -1,
  }));
  const { home, call } = homeWithPrices({ slots, exportSlots: slots, now });
  const real = home.snapshot.bind(home);
  home.snapshot = (time) => ({ ...real(time), forecast });
  return call;
}

const AHEAD = { use_forecast: true, search_scope: "next_7d" };
const CAR = { current_soc_kwh: 0, target_soc_kwh: 8, max_charge_power_w: 4000 };

describe.each([
  ["find_cheapest_block", { duration: 120 }, (r) => r.window, 15],
  ["find_cheapest_hours", { duration: 120 }, (r) => r.schedule, 15],
  ["find_most_expensive_block", { duration: 120 }, (r) => r.window, 16],
  ["find_most_expensive_hours", { duration: 120 }, (r) => r.schedule, 16],
  ["find_cheapest_schedule", { tasks: [{ name: "a", duration: 120 }] }, (r) => r.tasks[0], 15],
  ["plan_charging", CAR, (r) => r.charging.schedule, 15],
])("%s", (name, args, resultOf, day) => {
  it("finds time on the forecast, and marks it", async () => {
    const response = await homeWith()(name, { ...args, ...AHEAD });
    expect(response).toMatchObject({
      rests_on_forecast: true,
      prices_complete: false,
      forecast_info: { available: true, start: at("00:00", 13), weather: false },
    });
    const price = day === 15 ? 5 : 60;
    expect(resultOf(response).forecast).toBe(true);
    expect(resultOf(response).intervals[0]).toMatchObject({
      starts_at: at("01:00", day),
      price,
      price_low: price - 2,
      price_high: price + 3,
      forecast: true,
      level: null,
      rating_level: null,
    });
  });

  it("ignores the forecast unless asked", async () => {
    const asked = { ...args, search_scope: "next_7d" };
    const response = await homeWith()(name, asked);
    expect(response).toEqual(await homeWith(NONE)(name, asked));
    expect(JSON.stringify(response)).not.toContain("forecast");
  });

  it("says when there is none", async () => {
    expect(await homeWith(NONE)(name, { ...args, ...AHEAD })).toMatchObject({
      success: true,
      rests_on_forecast: false,
      forecast_info: { available: false, reason: "short_history" },
      warnings: ["prices_incomplete", "forecast_unavailable"],
    });
  });

  it("meets a level limit only on published prices", async () => {
    const response = await homeWith()(name, { ...args, ...AHEAD, max_price_level: "cheap" });
    expect(response.rests_on_forecast).toBe(false);
    expect(resultOf(response).intervals).toHaveLength(8);
    expect(resultOf(response).forecast).toBeUndefined();
  });
});

describe("a search on the forecast", () => {
  const search = (args, call = homeWith()) =>
    call("find_cheapest_block", { duration: 120, ...args });

  it.each([
    { must_finish_by: at("07:00", 16) },
    { search_end: at("07:00", 19) },
    { search_end_time: "07:00", search_end_day_offset: 7 },
    { search_start_time: "22:00", search_start_day_offset: 2, search_end_offset_minutes: 10_080 },
  ])("reaches ahead with %j", async (range) => {
    expect((await search({ ...range, use_forecast: true })).window.start).toBe(at("01:00", 15));
  });

  it("is needed for a day offset above 2", async () => {
    expect(await search({ search_end_time: "07:00", search_end_day_offset: 3 })).toMatchObject({
      error: "invalid_field",
      message: expect.stringContaining("use_forecast"),
    });
  });

  it("keeps a distance from the mean only on published prices", async () => {
    const strict = { ...AHEAD, allow_relaxation: false };
    expect((await search({ ...strict, min_distance_from_avg: 25 })).window.start).toBe(at("22:00"));
    expect(await search({ ...strict, min_distance_from_avg: 50 })).toMatchObject({
      window_found: false,
      reason: "prices_incomplete",
    });
  });

  it("uses the forecast of its direction", async () => {
    const asked = { ...AHEAD, direction: "export" };
    expect((await search(asked)).forecast_info.reason).toBe("no_export_forecast");
    const call = homeWith({ ...NONE, export: forecastOf([25, 1, 1]) });
    expect((await search(asked, call)).window.start).toBe(at("01:00", 13));
  });
});

describe("a charge on the forecast", () => {
  const plan = (args) => homeWith()("plan_charging", { ...CAR, ...AHEAD, ...args });
  const starts = ({ charging }) => charging.schedule.segments.map(({ start }) => start);
  const MINIMUM = { must_reach_soc_kwh: 4, must_reach_by_event: "published_prices_end" };

  it("reaches a minimum on published prices first", async () => {
    const response = await plan(MINIMUM);
    expect(starts(response)).toEqual([at("22:00"), at("01:00", 15)]);
    expect(response.deadline).toMatchObject({ must_reach_by: at("00:00", 13), deadline_met: true });
  });

  it("waits once the battery holds the minimum", async () => {
    expect(starts(await plan({ ...MINIMUM, current_soc_kwh: 5 }))).toEqual([at("01:00", 15)]);
  });

  it.each([
    { max_cost_per_kwh: 10 },
    { reserve_for_discharge: true, expected_discharge_price: 10 },
  ])("does not meet %j on the forecast", async (limit) => {
    expect(await plan(limit)).toMatchObject({
      intervals_found: false,
      reason: "prices_incomplete",
      reason_with_known_prices: "no_intervals_after_economic_filter",
    });
  });
});

describe("a week of quarter hours", () => {
  const cents = Array.from(
    { length: 672 },
    (_, i) => 20 + 8 * Math.sin(i / 15.3) + ((i * 37) % 11) / 4,
  );
  const big = { ...CAR, target_soc_kwh: 60, max_charge_power_w: 11_000 };
  const limits = { max_cycles_per_day: 3, min_charge_duration_minutes: 60 };
  const tasks = ["a", "b", "c", "d"].map((name) => ({ name, duration: 180 }));

  it.each([
    ["find_cheapest_hours", { duration: 1440, min_segment_duration: 30 }],
    ["find_cheapest_schedule", { tasks, gap_minutes: 30 }],
    ["plan_charging", { ...big, ...limits }],
    ["plan_charging", { ...big, ...limits, min_charge_power_w: 1400 }],
    ["plan_charging", { ...big, ...limits, charge_power_steps_w: [3700, 7400, 11_000] }],
  ])("is within reach of %s %j", async (name, args) => {
    const call = homeWith({ import: forecastOf(cents, 15), weather: "off" }, at("12:05"));
    expect(await call(name, { ...args, ...AHEAD })).toMatchObject({
      success: true,
      rests_on_forecast: true,
    });
  });
});

describe("get_forecast", () => {
  it("gives the slots, the errors, the credit and the cheapest day and night", async () => {
    const errors = [{ day: 1, error: 0.02, lastWeekError: 0.04, forecasts: 9 }];
    const forecast = {
      import: forecastOf(WEEK, 60, { usesWeather: true, errors }),
      weather: "used",
    };
    const response = await homeWith(forecast)("get_forecast");
    expect(response).toMatchObject({
      available: true,
      weather: true,
      attribution: expect.stringContaining("Weather data by Open-Meteo.com"),
      band_provisional: true,
      errors: [{ day: 1, error: 0.02, last_week_error: 0.04, forecasts: 9 }],
      cheapest_day: { date: "2026-01-15", price_mean: 0.21667, forecast: true },
      cheapest_night: { start: at("22:00", 14), end: at("07:00", 15), forecast: true },
    });
    expect(response.slots).toHaveLength(168);
    expect(response.slots[0]).toEqual({
      start: at("00:00", 13),
      end: at("01:00", 13),
      price: 0.25,
      low: 0.23,
      high: 0.28,
    });
  });

  it("leaves out what comes after the end", async () => {
    const response = await homeWith()("get_forecast", { end_time: at("07:00", 14) });
    expect(response.cheapest_night.date).toBe("2026-01-12");
    expect(response.slots).toHaveLength(31);
    expect(response.attribution).toBeUndefined();
  });

  it("says why there is none", async () => {
    expect(await homeWith(NONE)("get_forecast")).toMatchObject({
      success: true,
      available: false,
      reason: "short_history",
      slots: [],
      cheapest_day: null,
    });
  });
});

describe("get_chartdata", () => {
  const chart = (args) => homeWith()("get_chartdata", { include_forecast: true, ...args });

  it("adds a marked week with its band, and keeps it out of the statistics", async () => {
    const { data, metadata } = await chart({ resolution: "hourly" });
    expect(data).toHaveLength(24 + 168);
    expect(data.slice(23, 25)).toEqual([
      {
        start_time: at("23:00"),
        price_per_kwh: 0.2,
        forecast: false,
        price_low: null,
        price_high: null,
      },
      {
        start_time: at("00:00", 13),
        price_per_kwh: 0.25,
        forecast: true,
        price_low: 0.23,
        price_high: 0.28,
      },
    ]);
    expect(metadata.price_stats.combined).toMatchObject({ min: 0.2, max: 0.3 });
    expect(metadata.yaxis_suggested.max).toBeGreaterThan(0.63);
  });

  it("keeps to the chosen days", async () => {
    const { data, metadata } = await chart({ day: "tomorrow", output_format: "array_of_arrays" });
    expect(data).toHaveLength(96);
    expect(data[0]).toEqual([at("00:00", 13), 0.25, true, 0.23, 0.28]);
    expect(metadata.price_stats).toEqual({ combined: null });
  });

  it.each([
    ["forecast_with_filter", { level_filter: "cheap" }],
    ["forecast_requires_total", { price_source: "tax" }],
    ["invalid_field_name", { price_field: "forecast" }],
    ["invalid_data_key", { data_key: "forecast_info" }],
    ["invalid_array_fields", { output_format: "array_of_arrays", array_fields: "{price_per_kwh}" }],
  ])("gives %s for %j", async (error, args) => {
    expect(await chart(args)).toMatchObject({ success: false, error });
  });
});
