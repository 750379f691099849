import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { forecastPrices } from "../../../src/core/forecast/forecast-prices.ts";
import { scoreForecasts } from "../../../src/core/forecast/score.ts";
import { DAY, durationOf, HALF_HOUR, HOUR, QUARTER } from "../../../src/core/time/span.ts";
import { noise, slotsUntil, weatherAround, windAt } from "../../support/forecast-model.ts";

const SHAPES = {
  flat: () => 0.3,
  zero: () => 0,
  negative: (time, seed) => -0.01 - noise(time, seed),
  windy: (time, seed) => 0.2 - 0.3 * windAt(time) + 0.05 * noise(time, seed),
  "flat with spikes": (time, seed) => (noise(time, seed) > 0.99 ? 5000 : 0.1),
};
const slotLength = fc.constantFrom(QUARTER, HALF_HOUR, HOUR);

const inputs = fc
  .record({
    timeZone: fc.constantFrom(
      "Europe/Berlin",
      "Europe/London",
      "Asia/Kolkata",
      "Asia/Kathmandu",
      "Australia/Adelaide",
      "Australia/Lord_Howe",
    ),
    // Clocks change within the history or the forecast.
    around: fc.constantFrom("2026-03-29", "2026-10-25"),
    quartersOff: fc.integer({ min: -700, max: 1500 }),
    days: fc.constantFrom(0, 1, 13, 14, 15, 29, 35, 60, 125),
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    lengths: fc.tuple(slotLength, slotLength),
    missing: fc.constantFrom(0, 0, 0.05, 0.6),
    gapLength: fc.constantFrom(QUARTER, HOUR, 3 * DAY),
    weatherMissing: fc.constantFrom(undefined, 0, 0.1),
    keptDays: fc.constantFrom(0, 30),
    seed: fc.nat(1000),
  })
  .map(({ timeZone, days, lengths, missing, gapLength, weatherMissing, seed, ...rest }) => {
    const now = Date.parse(rest.around) + rest.quartersOff * QUARTER;
    const priceAt = (time) => SHAPES[rest.shape](time, seed);
    const recent = Math.min(days, 3) * 24;
    const slots = [
      ...slotsUntil(now - recent * HOUR, days * 24 - recent, priceAt, lengths[0]),
      ...slotsUntil(now, recent, priceAt, lengths[1]),
    ].filter(({ start }) => noise(Math.floor(start / gapLength) * HOUR, seed + 1) >= missing);
    const hours = weatherAround(now, days * 24).hours.filter(
      ({ start }) => noise(start, seed + 2) >= weatherMissing,
    );
    const kept = Array.from({ length: rest.keptDays }, (_, day) => ({
      day,
      start: now - day * DAY,
      median: 0.1,
      spread: 0.2,
      values: Array(168).fill(seed - 500),
    }));
    const weather = weatherMissing === undefined ? undefined : { hours, fetchedAt: now };
    return { slots, timeZone, now, kept, weather };
  });

describe("a forecast from any history", () => {
  it("is finite, gapless and inside its band, or is refused for a true reason", () => {
    const seen = new Set();
    const property = fc.property(inputs, (input) => {
      const { slots, reason, usesWeather } = forecastPrices(input);
      seen.add(reason ?? usesWeather);
      const cut = input.slots.at(-1)?.end;
      const isShort = durationOf(input.slots) < 14 * DAY;
      const isStale = input.now - cut > 2 * DAY;
      expect(reason).toBe(isShort ? "short_history" : isStale ? "stale_prices" : undefined);
      if (reason) return;
      const faulty = slots.filter(
        ({ start, low, price, high }, index) =>
          start !== (slots[index - 1]?.end ?? cut) ||
          !(Number.isFinite(low + high) && low <= price && price <= high),
      );
      expect(faulty).toEqual([]);
      expect(slots.at(-1).end).toBe(cut + 7 * DAY);
      for (const { error, lastWeekError } of scoreForecasts(input)) {
        expect(Number.isFinite(error + lastWeekError)).toBe(true);
      }
    });
    fc.assert(property, { seed: 15, numRuns: 250 });
    expect(seen).toEqual(new Set([true, false, "short_history", "stale_prices"]));
  });

  it("is scaled and shifted with its prices", () => {
    const factors = fc.constantFrom(0.01, 1.19, 100);
    const shifts = fc.constantFrom(-2, 0, 0.165);
    const property = fc.property(inputs, factors, shifts, (input, factor, shift) => {
      const { slots } = forecastPrices(input);
      fc.pre(slots !== undefined);
      const convert = (price) => price * factor + shift;
      const converted = forecastPrices({
        ...input,
        slots: input.slots.map((slot) => ({ ...slot, price: convert(slot.price) })),
        kept: input.kept.map((kept) => ({
          ...kept,
          median: convert(kept.median),
          spread: kept.spread * factor,
        })),
      });
      const misses = slots.flatMap((slot, index) =>
        ["low", "price", "high"].map((key) => {
          const wanted = convert(slot[key]);
          return Math.abs(converted.slots[index][key] - wanted) / Math.max(1, Math.abs(wanted));
        }),
      );
      // The least spread does not scale, which leaves a trace in the band of flat prices.
      expect(Math.max(...misses)).toBeLessThan(1e-5);
    });
    fc.assert(property, { seed: 16, numRuns: 60 });
  });
});
