import fc from "fast-check";
import { expect, test } from "vitest";
import { carDemand, energyOf } from "../../../src/core/cars/demand.ts";
import { carStatus } from "../../../src/core/cars/status.ts";
import { isoTime } from "../../../src/core/time/format.ts";
import { HOUR, MINUTE, QUARTER } from "../../../src/core/time/span.ts";
import { carSchema } from "../../../src/settings/cars.ts";
import { repeat, slotsFrom } from "../../support/prices.ts";

const zone = "Europe/Berlin";
/** 8 June 2026 is a Monday. */
const june = (time) => Date.parse(`2026-06-${time}+02:00`);
const shown = ({ start, end }) => [start, end].map((t) => isoTime(t, zone).slice(8, 16)).join(" ");
/** Cheapest at 03:00, and next at 02:00. */
const DAY = Array.from({ length: 24 }, (_, hour) => ({ 2: 0.2, 3: 0.1 })[hour] ?? 0.3);
const published = slotsFrom("2026-06-08T00:00+02:00", repeat(DAY, 2), 60);
const WEEKLY = { departures: [{ days: "weekdays", at: "07:00", energy_kwh: 15 }] };
const SENSED = {
  capacity_kwh: 45,
  soc_entity: "sensor.soc",
  departures: [{ at: "07:00", percent: 80 }],
};

function plan(settings, facts = {}, now = june("08T19:00"), more = {}) {
  const car = carSchema.parse({ name: "Car", max_kw: 10, ...WEEKLY, ...settings });
  const context = { now, until: now, zone, published, stepMs: QUARTER, ...more };
  const known = { deliveredKwh: 0, ...facts };
  const demand = carDemand(car, known, context);
  const placed = demand.needs.flatMap((need) => need.byPrice);
  const status = carStatus({ car, facts: known, demand }, placed, context);
  const windows = demand.needs.map(({ window }) => shown(window));
  return { ...demand, ...status, windows, times: status.runs.map(shown) };
}

test("a car takes the cheapest hours before it leaves, less what it has had", () => {
  expect(plan({}).times).toEqual(["09T02:00 09T02:30", "09T03:00 09T04:00"]);
  expect(plan({}, { deliveredKwh: 10 }).times).toEqual(["09T03:00 09T03:30"]);
  expect(plan({}, { deliveredKwh: 15 })).toMatchObject({ needs: [], warnings: [] });
});

test("it is expected from its arrival until the next departure, also over a weekend", () => {
  expect(plan({}, {}, june("11T09:00"), { until: june("13T09:00") }).windows).toEqual([
    "11T18:00 12T07:00",
    "12T18:00 15T07:00",
  ]);
});

test("the plug overrules what was expected", () => {
  expect(plan({}, { isPlugged: true }, june("08T12:05")).windows).toEqual(["08T12:05 09T07:00"]);
  expect(plan({}, { isPlugged: false }, june("08T12:05")).windows).toEqual(["08T18:00 09T07:00"]);
  expect(plan({ minimum_kwh: 5 }, { isPlugged: false })).toMatchObject({
    runs: [],
    warnings: [{ kind: "short", cause: "unplugged", missingKwh: 15 }],
  });
});

test("a night shift's car comes home the next morning", () => {
  const settings = { arrives: "06:30", departures: [{ at: "21:00", energy_kwh: 5 }] };
  expect(plan(settings, {}, june("08T22:00")).windows).toEqual(["09T06:30 09T21:00"]);
});

test("business days leave out the holidays", () => {
  const departures = [{ days: "business_days", at: "07:00", energy_kwh: 5 }];
  expect(plan({ departures, holidays: "9 jun" }).windows).toEqual(["08T19:00 10T07:00"]);
});

test.each([
  ["2026-03-28T12:00+01:00", 12],
  ["2026-10-24T12:00+02:00", 14],
])("the night after %s lasts %i hours", (now, hours) => {
  const [{ window }] = plan(SENSED, {}, Date.parse(now)).needs;
  expect((window.end - window.start) / HOUR).toBe(hours);
});

test("a target in percent counts the losses, and the minimum comes at once", () => {
  const { fixed, needs, expectedPercent } = plan(
    { ...SENSED, minimum_percent: 20, max_price: 0.25 },
    { socPercent: 10 },
  );
  expect(fixed).toEqual([
    { start: june("08T19:00"), end: june("08T19:30"), kw: 10, reason: "minimum" },
  ]);
  expect(needs[0].energyKwh).toBeCloseTo(30);
  expect(expectedPercent).toBeCloseTo(60);
});

test("an unknown charge is not taken for an empty battery", () => {
  expect(plan({ ...SENSED, minimum_percent: 20 })).toMatchObject({
    fixed: [],
    needs: [{ energyKwh: 10 }],
    expectedPercent: undefined,
    warnings: [{ kind: "charge_unknown" }],
  });
});

test("only published prices meet a price limit, and spare sun is still taken", () => {
  expect(plan({ max_price: 0.15 })).toMatchObject({
    times: ["09T03:00 09T04:00"],
    needs: [{ takesSpareSun: true }],
    warnings: [{ cause: "price_limit", missingKwh: 5 }],
  });
  const forecast = slotsFrom("2026-06-10T00:00+02:00", repeat([0.01], 24), 60);
  expect(plan({ max_price: 0.15 }, {}, june("09T19:00"), { forecast })).toMatchObject({
    runs: [],
    warnings: [],
  });
});

test("a cheaper forecast makes it wait, and without any price it still charges", () => {
  const forecast = slotsFrom("2026-06-10T00:00+02:00", DAY, 60);
  const waiting = plan({}, {}, june("09T19:00"), { forecast });
  expect(waiting.times).toEqual(["10T02:00 10T02:30", "10T03:00 10T04:00"]);
  expect(waiting.runs.every((run) => run.isExpected)).toBe(true);
  expect(plan({}, {}, june("11T19:00")).times).toEqual(["11T19:00 11T20:30"]);
});

test("the modes", () => {
  expect(plan({ mode: "off", minimum_kwh: 5 })).toMatchObject({ fixed: [], needs: [] });
  expect(plan({ mode: "now", max_price: 0 }).times).toEqual(["08T19:00 08T20:30"]);
  expect(plan({ mode: "solar", minimum_kwh: 5 })).toMatchObject({
    times: ["08T19:00 08T19:30"],
    needs: [{ energyKwh: 10, usable: [], takesSpareSun: true }],
  });
});

test("without a departure it takes its minimum, spare sun and prices under its limit", () => {
  expect(plan({ departures: [], minimum_kwh: 5 })).toMatchObject({
    times: ["08T19:00 08T19:30"],
    needs: [{ usable: [], takesSpareSun: true }],
    departure: undefined,
    warnings: [],
  });
  expect(plan({ departures: [], max_price: 0.2 }).times).toEqual(["09T02:00 09T04:00"]);
});

test("a one-off departure replaces that of its day, and only a postponed one skips others", () => {
  const windowsWith = (time, isNext) => {
    const oneOff = { time: june(time), target: { energy_kwh: 5 }, setAt: june("08T19:00"), isNext };
    return plan({}, { oneOffs: [oneOff] }, undefined, { until: june("10T00:00") }).windows;
  };
  expect(windowsWith("09T05:00")).toEqual(["08T19:00 09T05:00", "09T18:00 10T07:00"]);
  expect(windowsWith("10T09:00")).toEqual(["08T19:00 09T07:00", "09T18:00 10T09:00"]);
  expect(windowsWith("10T09:00", true)).toEqual(["08T19:00 10T09:00"]);
});

test("every target that can be met is, and otherwise the most is given with a warning", () => {
  const between = (min, max) => fc.integer({ min, max });
  const cases = fc.tuple(between(1, 600), between(0, 59), between(1, 100), between(0, 20));
  const property = fc.property(cases, ([minutesLeft, minute, energy_kwh, minimum_kwh]) => {
    const at = `07:${String(minute).padStart(2, "0")}`;
    const now = june(`09T${at}`) - minutesLeft * MINUTE;
    const { runs, warnings } = plan({ departures: [{ at, energy_kwh }], minimum_kwh }, {}, now);
    const [wanted, most] = [Math.max(energy_kwh, minimum_kwh), (10 * minutesLeft) / 60];
    expect(energyOf(runs)).toBeCloseTo(Math.min(wanted, most), 3);
    expect(runs.every((run, i) => run.start >= (runs[i - 1]?.end ?? now))).toBe(true);
    expect(warnings.map(({ cause }) => cause)).toEqual(wanted > most + 0.05 ? ["time"] : []);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
