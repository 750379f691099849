import { expect, test } from "vitest";
import { mockAgileRates } from "../support/agile-rates.ts";
import { mockOctopus } from "../support/octopus.ts";
import { mockTibber } from "../support/tibber.ts";
import { createWorld, eventually } from "../support/world.ts";

const at = Date.parse;
const pricesAt = (prices) => (start) =>
  Object.entries(prices).find(([time]) => at(time) === start)?.[1] ?? 0.2;

async function homeWith(mock, now, options = {}, home = {}) {
  const world = await createWorld(now);
  const supplier = await world.supplier(mock, options);
  await world.start([{ name: "Home", source: supplier.settings, ...home }]);
  const expectState = (key, state) => eventually(() => expect(world.mqtt.state(key)).toBe(state));
  return { world, supplier, mqtt: world.mqtt, expectState };
}

test.each([
  ["2026-03-28T14:00:00+01:00", 92],
  ["2026-10-24T14:00:00+02:00", 100],
])("a clock-change day counts as complete (%s)", async (now, quarters) => {
  const { mqtt, expectState } = await homeWith(mockTibber, now);
  await expectState("tomorrow_s_data_available", "on");
  expect(mqtt.entity("tomorrow_s_data_available").attributes.intervals_available).toBe(quarters);
});

test("the repeated hour has two sets of prices", async () => {
  const priceAt = pricesAt({
    "2026-10-25T02:15:00+02:00": 0.11,
    "2026-10-25T02:15:00+01:00": 0.33,
  });
  const { world, expectState } = await homeWith(mockTibber, "2026-10-25T02:15:00+02:00", {
    priceAt,
  });
  await expectState("current_electricity_price", 11);
  await world.advanceTo("2026-10-25T02:15:00+01:00");
  await expectState("current_electricity_price", 33);
});

test("midnight needs no network, and tomorrow starts empty", async () => {
  const priceAt = pricesAt({ "2026-11-11T00:00:00+01:00": 0.17 });
  const { world, supplier, expectState } = await homeWith(mockTibber, "2026-11-10T23:59:00+01:00", {
    priceAt,
  });
  await expectState("tomorrow_s_data_available", "on");
  const requests = supplier.requests.length;
  await world.advanceTo("2026-11-11T00:00:00+01:00");
  await expectState("current_electricity_price", 17);
  await expectState("tomorrow_s_data_available", "off");
  await expectState("price_tomorrow", null);
  expect(supplier.requests).toHaveLength(requests);
});

test("late prices are polled for politely, then every output changes and the event fires once", async () => {
  const { world, supplier, mqtt, expectState } = await homeWith(
    mockTibber,
    "2026-11-10T12:00:00+01:00",
    {
      publishMinutes: 17 * 60 + 40,
    },
  );
  await world.fillHistory();
  const atStart = supplier.requests.length;
  await world.advanceTo("2026-11-10T12:59:30+01:00");
  expect(supplier.requests).toHaveLength(atStart);
  await world.advanceTo("2026-11-10T17:39:30+01:00");
  await expectState("data_lifecycle_status", "searching_tomorrow");
  expect(supplier.requests.length - atStart).toBeGreaterThanOrEqual(18);
  expect(supplier.requests.length - atStart).toBeLessThanOrEqual(19);

  await world.advanceTo("2026-11-10T17:56:00+01:00");
  await expectState("tomorrow_s_data_available", "on");
  await expectState("price_tomorrow", 30);
  expect(mqtt.entity("price_list").attributes.raw_tomorrow).toHaveLength(96);

  const whenComplete = supplier.requests.length;
  await world.advanceTo("2026-11-10T19:00:00+01:00");
  await world.restart();
  await world.flush();
  expect(supplier.requests).toHaveLength(whenComplete);
  const events = mqtt.on("wattwhen/home/tomorrow_s_prices_arrived").map((text) => JSON.parse(text));
  expect(events).toMatchObject([{ event_type: "prices_arrived" }]);
});

test("both price sensors switch on the slot boundary, whenever the last fetch was", async () => {
  const priceAt = pricesAt({ "2026-11-10T14:00:00+01:00": 0.3, "2026-11-10T14:15:00+01:00": 0.42 });
  const { world, mqtt, expectState } = await homeWith(mockTibber, "2026-11-10T14:14:17+01:00", {
    priceAt,
  });
  await world.advanceTo("2026-11-10T14:14:59.999+01:00");
  await world.flush();
  expect(mqtt.state("current_electricity_price")).toBe(30);
  await world.advanceTo("2026-11-10T14:15:00+01:00");
  await expectState("current_electricity_price", 42);
  await expectState("current_electricity_price_energy_dashboard", 0.42);
});

test("a British summer time is shown with its own offset", async () => {
  const { expectState } = await homeWith(mockOctopus, "2026-07-01T00:10:00+01:00");
  await expectState("best_price_next_start_time", "2026-07-01T02:00:00+01:00");
});

test("a home billed by the hour gets the mean of its quarters", async () => {
  const priceAt = (start) => [0.1, 0.2, 0.3, 0.4][new Date(start).getUTCMinutes() / 15];
  const home = { options: { hourly_prices: true } };
  const { expectState } = await homeWith(
    mockTibber,
    "2026-11-10T14:50:00+01:00",
    { priceAt },
    home,
  );
  await expectState("current_electricity_price", 25);
});

test("Agile's tomorrow is complete at 23:00, and polling stops", async () => {
  const { world, mqtt, expectState } = await homeWith(mockOctopus, "2026-11-10T15:50:00Z");
  await expectState("tomorrow_s_data_available", "off");
  await world.advanceTo("2026-11-10T16:30:00Z");
  await expectState("tomorrow_s_data_available", "on");
  const { next_api_poll } = mqtt.entity("data_lifecycle_status").attributes;
  expect(at(next_api_poll)).toBeGreaterThan(at("2026-11-10T21:00:00Z"));
});

test("an estimate is shown, and replaced once the price is published", async () => {
  const { world, supplier, expectState } = await homeWith(mockAgileRates, "2026-11-10T11:00:00Z", {
    priceAt: () => 0.2,
  });
  await expectState("price_tomorrow", 20);
  await expectState("tomorrow_s_data_available", "off");
  supplier.set({ priceAt: () => 0.24 });
  await world.skipTo("2026-11-10T16:30:00Z");
  await expectState("price_tomorrow", 24);
  await expectState("tomorrow_s_data_available", "on");
});

test("a clock that is put back does not stop the fetching", async () => {
  const { world, expectState } = await homeWith(mockTibber, "2027-06-10T03:00:00+02:00");
  await world.skipTo("2026-11-10T18:00:00+01:00");
  await expectState("current_electricity_price", 45);
});
