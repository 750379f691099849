import { expect, test } from "vitest";
import { DAY } from "../../src/core/time/span.ts";
import { mockAgileRates } from "../support/agile-rates.ts";
import { mockOctopus, TARIFFS } from "../support/octopus.ts";
import { isUnbroken, slotAt } from "../support/sources.ts";
import { createWorld } from "../support/world.ts";

const at = (clock) => `2026-01-14T${clock}:00Z`;
const TODAY = at("20:00");
const TOMORROW = "2026-01-15T12:00:00Z";

async function agileHome(clock, behaviour = {}, estimates = true) {
  const world = await createWorld(at(clock));
  const octopus = await world.supplier(mockOctopus, {
    exportTariff: TARIFFS.agileOutgoing,
    ...behaviour,
  });
  const feed = await world.supplier(mockAgileRates, { priceAt: () => 0.5 });
  await world.start([
    { name: "Home", source: { ...octopus.settings, base_url: undefined, estimates } },
  ]);
  const { prices } = world.service.coordinator.homes[0];
  const span = { start: Date.parse(at("00:00")), end: Date.parse(at("00:00")) + 2 * DAY };
  return { world, feed, prices, slots: (direction = "import") => prices.slots(direction, span) };
}

test("estimates fill tomorrow from the morning until Octopus publishes", async () => {
  const { world, feed, slots } = await agileHome("09:30");
  expect(feed.requests).toEqual([]);
  await world.skipTo(at("10:31"));
  expect(slotAt(slots(), TOMORROW)).toMatchObject({ price: 0.5, estimate: true });
  expect(slotAt(slots("export"), TOMORROW)).toMatchObject({ price: 0.08, estimate: true });
  expect([slotAt(slots(), TODAY).price, isUnbroken(slots())]).toEqual([0.21, true]);
  await world.skipTo(at("16:06"));
  expect(slotAt(slots(), TOMORROW).price).toBe(0.21);
  expect(slots().filter(({ estimate }) => estimate)).toEqual([]);
  expect(feed.requests).toHaveLength(1);
});

test("while Octopus is late, Agile Rates is asked hourly and its final prices stay estimates", async () => {
  const { world, feed, slots } = await agileHome("16:10", { publishMinutes: Infinity });
  for (const clock of ["16:26", "16:42", "16:58", "17:14"]) await world.skipTo(at(clock));
  expect(feed.requests).toHaveLength(2);
  expect(slotAt(slots(), TOMORROW).estimate).toBe(true);
});

test.each([
  ["a failure", (feed) => feed.fail(500)],
  ["an absurd price", (feed) => feed.set({ priceAt: () => 1e9 })],
])("%s of Agile Rates is not the home's", async (_, damage) => {
  const { world, feed, prices, slots } = await agileHome("09:30");
  damage(feed);
  await world.skipTo(at("10:31"));
  expect(feed.requests).toHaveLength(1);
  expect([prices.failure, slotAt(slots(), TOMORROW)]).toEqual([undefined, undefined]);
});

test.each([
  ["unless the user asks", {}, false],
  ["for another tariff", { tariff: TARIFFS.tracker, exportTariff: undefined }, true],
])("Agile Rates is not asked %s", async (_, behaviour, estimates) => {
  expect((await agileHome("12:00", behaviour, estimates)).feed.requests).toEqual([]);
});
