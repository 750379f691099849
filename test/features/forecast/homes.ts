import { DAY, HOUR } from "../../../src/core/time/span.ts";
import { ALL_TIME } from "../../../src/sources/source.ts";
import { homeWithPrices } from "../../support/actions.ts";
import { startsIn } from "../../support/http-server.ts";

export const CUT = Date.parse("2026-01-15T00:00Z");
export const NOW = CUT - 10 * HOUR;

export const usualPrice = (start) =>
  0.2 + 0.05 * Math.sin((2 * Math.PI * start) / DAY) + 0.03 * Math.sin(start / (0.73 * DAY));

export function hoursBefore(end, days, priceAt = usualPrice) {
  return startsIn({ start: end - days * DAY, end }, HOUR).map((start) => ({
    start,
    end: start + HOUR,
    price: priceAt(start),
  }));
}

/** A home on market prices, of which it has 20 days up to `CUT`. */
export async function dynamicHome(changes = {}) {
  const feed = { pollMinutes: 15, dynamic: ALL_TIME };
  const feeds = { import: feed, export: changes.exportSlots && feed };
  const made = homeWithPrices({
    slots: hoursBefore(CUT, 20),
    now: NOW,
    zone: "UTC",
    profile: { feeds },
    ...changes,
  });
  await made.ready;
  return { ...made, state: () => made.home.snapshot(made.clock.now()).forecast };
}

/** Visits a world at each of these times, in minutes from now. */
export async function visit(world, ...minutes) {
  const from = world.clock.now();
  for (const later of minutes) await world.skipTo(new Date(from + later * 60_000).toISOString());
}

export function forecastIn(world, index = 0) {
  return world.service.coordinator.homes[index].snapshot(world.clock.now()).forecast;
}
