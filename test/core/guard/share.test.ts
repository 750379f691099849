import fc from "fast-check";
import { expect, test } from "vitest";
import { restKwOf, withPower } from "../../../src/core/guard/interval.ts";
import { RESTORE_WAIT, shareOut } from "../../../src/core/guard/share.ts";
import { sum } from "../../../src/core/numbers.ts";
import { HOUR, MINUTE, SECOND } from "../../../src/core/time/span.ts";

const START = Date.parse("2026-01-12T00:00:00Z");
const STEP = 10 * SECOND;
const HEATER = { id: "heater", kind: "plan", wantKw: 3, minKw: 3 };
const CAR = { id: "car", kind: "car", wantKw: 7, minKw: 1.4 };
const BATTERY = { id: "battery", kind: "battery", wantKw: 3, minKw: 0.5, safeKw: 0, supportKw: 2 };

/** Devices that follow their caps one step later. A sensor may show that `lag` steps later still. */
function house(loads, { connectionKw = Infinity, peakKw = Infinity, lag = 0, unmetered = [] }) {
  let shares = new Map();
  let quarters = [];
  const past = [];
  const home = {
    now: START,
    changes: 0,
    gridKw: 0,
    kwh: 0,
    caps: () => loads.map(({ id }) => Math.round((shares.get(id)?.kw ?? 0) * 100) / 100),
    share: (id) => shares.get(id),
    run(baseKw, duration, each = () => {}) {
      for (const end = home.now + duration; home.now < end; home.now += STEP) {
        const { now } = home;
        const draws = loads.map(({ id }) => shares.get(id)?.kw ?? 0);
        past.push(draws);
        home.gridKw = (baseKw ?? 0) + sum(draws);
        const hour = { start: now - (now % HOUR), end: now - (now % HOUR) + HOUR };
        const restKw = restKwOf(quarters, hour, peakKw, now);
        const reading = baseKw === undefined ? undefined : { kw: home.gridKw, at: now };
        const shown = past.at(-1 - lag) ?? past[0];
        const metered = loads.map((load, index) =>
          unmetered.includes(load.id) ? load : { ...load, measuredKw: shown[index] },
        );
        const before = home.caps().join();
        shares = shareOut(metered, { reading, connectionKw, peakKw, restKw }, shares, now);
        if (home.caps().join() !== before) home.changes++;
        quarters = withPower(quarters, { start: now, end: now + STEP }, home.gridKw);
        home.kwh += (Math.max(0, home.gridKw) * STEP) / HOUR;
        each();
      }
      return home.caps();
    },
  };
  return home;
}

test("the battery gives way first, then the car, then a plan, and they return in reverse", () => {
  const home = house([HEATER, CAR, BATTERY], { connectionKw: 14 });
  const after = (baseKw) => home.run(baseKw, 5 * MINUTE);
  expect(after(1)).toEqual([3, 7, 3]);
  expect(after(3.7)).toEqual([3, 7, 0]);
  expect(after(5.5)).toEqual([3, 7, -1.5]);
  expect(after(9)).toEqual([3, 3.8, -2]);
  expect(after(12.5)).toEqual([3, 0, -2]);
  expect(after(15)).toEqual([0, 0, -1.5]);
  expect(after(10)).toEqual([3, 0, 0.5]);
  expect(after(6)).toEqual([3, 4.8, 0]);
  expect(after(0.5)).toEqual([3, 7, 3]);
});

test("a cut is made at once, and a hob that cycles brings no restore", () => {
  const home = house([CAR], { connectionKw: 8 });
  home.run(0.5, 2 * MINUTE);
  expect(home.run(4, STEP)).toEqual([3.8]);
  for (let cycle = 0; cycle < 10; cycle++) {
    expect([home.run(0.5, 2 * MINUTE), home.run(4, MINUTE)]).toEqual([[3.8], [3.8]]);
  }
  expect(home.run(0.5, RESTORE_WAIT + STEP)).toEqual([7]);
});

test("a deadline comes before the peak, and the connection before a deadline", () => {
  const home = house([{ ...CAR, neededKw: 6 }], { connectionKw: 9, peakKw: 4 });
  expect([home.run(1, MINUTE), home.share("car").reason]).toEqual([[6], "peak"]);
  expect([home.run(5, 3 * MINUTE), home.share("car").reason]).toEqual([[3.8], "connection"]);
});

test("a programme that has begun is never cut", () => {
  const home = house([{ ...HEATER, isFixed: true }, CAR], { connectionKw: 8 });
  expect(home.run(7, 5 * MINUTE)).toEqual([3, 0]);
});

test("without a reading, each device takes its safe course", () => {
  const home = house([HEATER, CAR, BATTERY], { connectionKw: 20 });
  home.run(1, MINUTE);
  expect(home.run(undefined, STEP)).toEqual([3, 1.4, 0]);
  expect(home.run(1, 2 * MINUTE)).toEqual([3, 7, 3]);
});

test("a plan gives way when the car does not", () => {
  const loads = [
    { ...HEATER, measuredKw: 3 },
    { ...CAR, measuredKw: 7 },
  ];
  let shares = new Map();
  for (let now = START; now < START + 5 * MINUTE; now += STEP) {
    const supply = { reading: { kw: 13, at: now }, connectionKw: 11 };
    shares = shareOut(loads, { ...supply, peakKw: Infinity, restKw: Infinity }, shares, now);
  }
  expect(shares.get("heater")).toMatchObject({ kw: 0, reason: "connection" });
});

test("the battery does not discharge for a car that draws nothing", () => {
  const loads = [
    { ...CAR, measuredKw: 0 },
    { ...BATTERY, wantKw: 0, minKw: 0, measuredKw: 0 },
  ];
  const supply = {
    reading: { kw: 3, at: START },
    connectionKw: 9,
    peakKw: Infinity,
    restKw: Infinity,
  };
  const shares = shareOut(loads, supply, new Map([["car", { kw: 7 }]]), START);
  expect([shares.get("car").kw, shares.get("battery").kw]).toEqual([7, 0]);
});

test("time that was not measured counts as spent at the limit", () => {
  const hour = { start: START, end: START + HOUR };
  const half = START + HOUR / 2;
  expect(restKwOf([], hour, 5, half)).toBe(5);
  const quarter = { start: half - HOUR / 4, end: half };
  expect(restKwOf(withPower([], quarter, 9), hour, 5, half)).toBeCloseTo(3);
  expect(restKwOf(withPower([], quarter, -9), hour, 5, half)).toBeCloseTo(7.5);
});

const kw = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((tenths) => tenths / 10);
const homes = fc.record({
  loads: fc.subarray([HEATER, { ...HEATER, id: "dryer", wantKw: 2, minKw: 2 }, CAR, BATTERY]),
  limitKw: kw(4, 16),
  shares: fc.array(kw(0, 1), { minLength: 6, maxLength: 6 }),
  unmetered: fc.subarray(["heater", "dryer", "car"]),
  lag: fc.integer({ min: 0, max: 6 }),
});
const SEEDED = { seed: 20260112, numRuns: 100 };

test("no start or restore passes the connection's limit, and a steady home comes to rest", () => {
  fc.assert(
    fc.property(homes, ({ loads, limitKw, shares, ...sensors }) => {
      const home = house(loads, { connectionKw: limitKw, ...sensors });
      for (const share of shares) {
        home.run(share * limitKw, 3 * STEP);
        let mostKw = 0;
        home.run(share * limitKw, 12 * MINUTE, () => {
          mostKw = Math.max(mostKw, home.gridKw);
        });
        expect(mostKw).toBeLessThanOrEqual(limitKw + 1e-6);
        const { changes } = home;
        home.run(share * limitKw, 5 * MINUTE);
        expect(home.changes).toBe(changes);
      }
    }),
    SEEDED,
  );
});

test("an hour stays under the peak whenever the home's own use does", () => {
  fc.assert(
    fc.property(homes, ({ loads, limitKw, shares, ...sensors }) => {
      const home = house(loads, { peakKw: limitKw * 0.97, ...sensors });
      for (const share of shares) home.run(share * limitKw, 10 * MINUTE);
      expect(home.kwh).toBeLessThanOrEqual(limitKw);
    }),
    SEEDED,
  );
});
