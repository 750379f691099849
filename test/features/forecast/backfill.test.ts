import { expect, test } from "vitest";
import { DAY } from "../../../src/core/time/span.ts";
import { mockNordpool } from "../../support/nordpool.ts";
import { mockOctopus, TARIFFS } from "../../support/octopus.ts";
import { mockTibber } from "../../support/tibber.ts";
import { createWorld } from "../../support/world.ts";
import { forecastIn, visit } from "./homes.ts";

async function start(mock, options, names = ["Home"]) {
  const world = await createWorld("2026-02-11T17:00:00Z");
  const supplier = await world.supplier(mock, options);
  await world.start(names.map((name) => ({ name, source: supplier.settings })));
  const days = (index = 0) => {
    const { start } = world.service.coordinator.homes[index].prices.extent();
    return Math.floor((world.clock.now() - start) / DAY);
  };
  return { world, supplier, days };
}

test("history comes after the start, a month an hour, and only once", async () => {
  const { world, supplier, days } = await start(mockTibber);
  const atStart = days();
  expect(forecastIn(world).reason).toBe("short_history");
  await visit(world, 2);
  expect(days()).toBe(atStart + 30);
  expect(forecastIn(world).import.slots).toHaveLength(168 * 4);
  const asked = supplier.requests.length;
  await world.restart();
  expect(forecastIn(world).import).toBeDefined();
  await visit(world, 2, 30);
  expect(supplier.requests).toHaveLength(asked);
  await visit(world, 31, 92, 153);
  expect(days()).toBe(120);
  const inAll = supplier.requests.length;
  await visit(world, 61, 122);
  expect(supplier.requests).toHaveLength(inAll);
  expect(inAll).toBeLessThan(30);
});

test("a failure is not repeated sooner than Retry-After, even after a restart", async () => {
  const { world, supplier } = await start(mockTibber);
  supplier.fail(429, "", { "retry-after": "7200" });
  await visit(world, 2);
  supplier.recover();
  const asked = supplier.requests.length;
  await world.restart();
  await visit(world, 2, 110);
  expect(supplier.requests).toHaveLength(asked);
  await visit(world, 11);
  expect(forecastIn(world).import).toBeDefined();
  expect(world.notifications()).toEqual([]);
});

test("what a service refuses is not asked for again", async () => {
  const { world, supplier } = await start(mockNordpool);
  const isOld = ({ url }) => url.searchParams.get("date") < "2026-01-20";
  supplier.intercept((request) => (isOld(request) ? { status: 401 } : undefined));
  await visit(world, 2, 63, 124);
  await world.restart();
  await visit(world, 2, 63, 1500, 1502);
  expect(supplier.requests.filter(isOld)).toHaveLength(1);
  expect(forecastIn(world).import).toBeDefined();
});

test("homes at one service take turns", async () => {
  const { world, days } = await start(mockOctopus, {}, ["Home", "Cottage"]);
  await visit(world, 2);
  expect([days(0) > 30, days(1) > 30]).toEqual([true, false]);
  await visit(world, 2);
  expect(days(1)).toBeGreaterThan(30);
});

test("a time-of-use tariff gets no history and no forecast", async () => {
  const { world, supplier } = await start(mockOctopus, { tariff: TARIFFS.go });
  const asked = supplier.requests.length;
  await visit(world, 2, 10);
  expect(supplier.requests).toHaveLength(asked);
  expect(forecastIn(world).reason).toBe("not_dynamic");
});
