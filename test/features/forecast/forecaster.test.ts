import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { DAY, HOUR, hullOf } from "../../../src/core/time/span.ts";
import { ownBill } from "../../../src/features/costs/bill.ts";
import { Turns } from "../../../src/features/forecast/turns.ts";
import { ALL_TIME } from "../../../src/sources/source.ts";
import { CUT, dynamicHome, hoursBefore, NOW, usualPrice } from "./homes.ts";

const withCharges = (...charges) => ({ settings: { tariff: { includes_vat: true, charges } } });
const plainSlots = async () => (await dynamicHome()).state().import.slots;

function expectMapped(slots, plain, map) {
  expect(slots).toHaveLength(plain.length);
  for (const [index, slot] of plain.entries()) {
    const expected = map(slot);
    for (const edge of ["price", "low", "high"]) {
      expect(slots[index][edge]).toBeCloseTo(expected[edge], 8);
    }
  }
}
const each = (slot, change) => ({
  price: change(slot.price),
  low: change(slot.low),
  high: change(slot.high),
});

test("a week follows the published prices, without weather", async () => {
  const state = (await dynamicHome()).state();
  expect(state).toMatchObject({ weather: "off", import: { usesWeather: false, errors: [] } });
  expect(hullOf(state.import.slots)).toEqual({ start: CUT, end: CUT + 7 * DAY });
  expect(state.export).toBeUndefined();
});

test.each([
  ["short_history", { slots: hoursBefore(CUT, 13) }],
  ["stale_prices", { now: CUT + 49 * HOUR }],
  ["not_dynamic", { profile: {} }],
  ["not_dynamic", withCharges({ name: "Fixed", type: "dynamic", factor: 0, markup: "30 ct/kWh" })],
])("there is none for the reason %s", async (reason, changes) => {
  expect((await dynamicHome(changes)).state()).toEqual({ reason, weather: "off" });
});

test("the price and both edges pass through a time-of-use fee", async () => {
  const rates = [{ price: "1 ct/kWh", hours: "00:00-06:00" }, { price: "9 ct/kWh" }];
  const { state } = await dynamicHome(withCharges({ name: "Grid", type: "time_of_use", rates }));
  expectMapped(state().import.slots, await plainSlots(), (slot) =>
    each(slot, (price) => price + (slot.start % DAY < 6 * HOUR ? 0.01 : 0.09)),
  );
});

test("the band stays in order under a tariff that falls as the spot price rises", async () => {
  const { state } = await dynamicHome(
    withCharges(
      { name: "Half", type: "dynamic", factor: 0.5 },
      { name: "Support", type: "spot_support", threshold: "0 ct/kWh", share: "90 %" },
    ),
  );
  expectMapped(state().import.slots, await plainSlots(), ({ price, low, high }) =>
    each({ price, low: high, high: low }, (amount) => -0.4 * amount),
  );
});

test("export at the spot price follows the energy part of the import forecast", async () => {
  const slots = hoursBefore(CUT, 20).map((slot) => ({ ...slot, energy: slot.price / 1.25 - 0.1 }));
  const paid = withCharges({ name: "Feed-in", type: "dynamic", direction: "export" });
  const { state } = await dynamicHome({ slots, ...paid });
  expectMapped(state().export.slots, await plainSlots(), (slot) =>
    each(slot, (price) => price / 1.25 - 0.1),
  );
});

test("export prices are a series of their own, and a fixed rate gets no forecast", async () => {
  const exportSlots = hoursBefore(CUT, 20, (start) => usualPrice(start) / 2);
  expectMapped(
    (await dynamicHome({ exportSlots })).state().export.slots,
    await plainSlots(),
    (slot) => each(slot, (price) => price / 2),
  );
  const fixed = { name: "Feed-in", type: "flat", direction: "export", price: "8 ct/kWh" };
  const state = (await dynamicHome(withCharges(fixed))).state();
  expect(Object.keys(state)).toEqual(["import", "weather"]);
});

test("an estimate replaces the forecast, and is not learnt from", async () => {
  const estimates = hoursBefore(CUT + DAY, 1, () => 9).map((slot) => ({ ...slot, estimate: true }));
  const { state } = await dynamicHome({ slots: [...hoursBefore(CUT, 20), ...estimates] });
  expect(state().import.slots).toEqual((await plainSlots()).slice(24));
});

test("a price event is laid over the forecast", async () => {
  const { state, call } = await dynamicHome();
  const [start, end] = [CUT + 30 * HOUR, CUT + 31 * HOUR];
  const [start_time, end_time] = [start, end].map((time) => new Date(time).toISOString());
  await call("set_price_event", { start_time, end_time, price: 0 });
  expect(state().import.slots[30]).toEqual({ start, end, price: 0, low: 0, high: 0 });
});

test("it is made once a publication, and its errors are all-in", async () => {
  let cut = CUT;
  const source = { fetchPrices: async () => ({ import: hoursBefore(cut, 20) }) };
  const plain = await dynamicHome({ source });
  const doubled = await dynamicHome({
    source,
    ...withCharges({ name: "Twice", type: "dynamic", factor: 2 }),
  });
  const { home, context, clock, state } = plain;
  const values = vi.spyOn(context.store, "value");
  const made = () => values.mock.calls.filter(([key]) => key === "forecast/home/import/0").length;
  home.commit(NOW);
  const first = state();
  await home.prices.fetch();
  clock.jumpTo(new Date(NOW + HOUR).toISOString());
  expect(state()).toBe(first);
  home.configure({ ...home.settings, name: "Renamed" });
  expect(state().import.slots).toEqual(first.import.slots);
  expect(made()).toBe(1);

  doubled.home.commit(NOW);
  cut += 2 * DAY;
  for (const one of [plain, doubled]) {
    one.clock.jumpTo(new Date(NOW + 2 * DAY).toISOString());
    await one.home.prices.fetch();
  }
  expect(state().import.slots[0].start).toBe(cut);
  expect(made()).toBe(2);
  const { errors } = state().import;
  expect(errors).toMatchObject([
    { day: 1, forecasts: 1 },
    { day: 2, forecasts: 1 },
  ]);
  const misses = first.import.slots
    .slice(0, 24)
    .map((s) => Math.abs(s.price - usualPrice(s.start)));
  expect(errors[0].error).toBeCloseTo(misses.reduce((a, b) => a + b) / 24, 4);
  expect(doubled.state().import.errors[0].error).toBeCloseTo(2 * errors[0].error, 8);
});

test("many homes take turns, between which other work gets done", async () => {
  const turns = new Turns();
  const order = [];
  const waits = [0, 1, 2, 3].map((home) => turns.take()?.then(() => order.push(home)));
  setImmediate(() => order.push("other"));
  await Promise.all(waits);
  expect(waits.map(Boolean)).toEqual([false, false, true, true]);
  expect(order).toEqual([2, "other", 3]);
});

test("no forecast reaches a bill, a level, a rating, a period or the stored prices", async () => {
  const prices = fc.array(fc.integer({ min: -20, max: 90 }), { minLength: 5, maxLength: 50 });
  const isolated = fc.asyncProperty(
    prices,
    fc.integer({ min: -30, max: 40 }),
    async (cents, late) => {
      const priceAt = (start) => cents[(start / HOUR) % cents.length] / 100;
      const slots = hoursBefore(CUT, 16, priceAt);
      const now = CUT + late * HOUR;
      const week = { start: CUT - DAY, end: CUT + 7 * DAY };
      const setup = {
        slots,
        now,
        ...withCharges({ name: "Fee", type: "flat", price: "5 ct/kWh" }),
      };
      const factsOf = async ({ home }) => {
        const readings = hoursBefore(week.end, 8).map(({ start, end }) => ({
          start,
          end,
          value: 1,
        }));
        home.meters.save("import", readings, "local");
        home.commit(now);
        const { import: analysis, costs, tomorrow } = home.snapshot(now);
        const quarters = await home.quarters("import", week);
        const stored = home.prices.slots("import", ALL_TIME);
        return { analysis, costs, tomorrow, quarters, stored, bill: ownBill(home, week) };
      };
      const [forecasting, other] = [
        await dynamicHome(setup),
        await dynamicHome({ ...setup, profile: {} }),
      ];
      expect(forecasting.state().import.slots).toHaveLength(168);
      expect(other.state().import).toBeUndefined();
      const facts = await factsOf(forecasting);
      expect(facts).toEqual(await factsOf(other));
      expect(facts.stored).toEqual(slots);
    },
  );
  await fc.assert(isolated, { seed: 1, numRuns: 15 });
});
