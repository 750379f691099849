import { expect, test } from "vitest";
import { currentRangeOf } from "../../../src/core/cars/current.ts";
import { paced } from "../../../src/core/cars/pacing.ts";
import { steer, surplusOf } from "../../../src/core/cars/steer.ts";
import { HOUR, MINUTE } from "../../../src/core/time/span.ts";
import { carSchema } from "../../../src/settings/cars.ts";

const carOf = (given) => carSchema.parse({ name: "Car", max_kw: 11, ...given });
const range = currentRangeOf(carOf({}), { takesCurrent: true });
const decide = (given) =>
  steer(
    {
      now: 0,
      car: carOf({}),
      range,
      facts: { isPlugged: true },
      runs: [],
      remainingKwh: 11,
      departsAt: 9 * HOUR,
      headroomKw: Infinity,
      ...given,
    },
    undefined,
  ).decision;

test.each([
  [{ max_kw: 11 }, { minA: 6, maxA: 16 }],
  [{ max_kw: 3.7 }, { minA: 6, maxA: 16 }],
  [{ max_kw: 7.4 }, { minA: 6, maxA: 20 }],
  [
    { max_kw: 7.4, phases: 2, min_kw: 3.7 },
    { minA: 8, maxA: 16 },
  ],
])("the currents of %o at a charger of 20 A", (car, expected) => {
  expect(currentRangeOf(carOf(car), { takesCurrent: true, maxCurrentA: 20 })).toMatchObject(
    expected,
  );
});

test("a battery's discharge is no surplus, and its charging only if the car comes first", () => {
  const flow = { carKw: 4, gridKw: 0, isCarFirst: false };
  expect(surplusOf({ ...flow, batteryKw: -3 })).toBe(1);
  expect(surplusOf({ ...flow, batteryKw: 3 })).toBe(4);
  expect(surplusOf({ ...flow, batteryKw: 3, isCarFirst: true })).toBe(7);
});

test("a run planned on sun waits under clouds only while there is time", () => {
  const cloudy = { runs: [{ start: 0, end: HOUR, kw: 5.5, reason: "spare_sun" }], surplusKw: 0 };
  expect(decide(cloudy).mode).toBe("stop");
  expect(decide({ ...cloudy, departsAt: 2 * HOUR })).toMatchObject({ currentA: 8 });
  expect(decide({ ...cloudy, surplusKw: undefined })).toMatchObject({ currentA: 8 });
});

test("the deadline overrules the plan, but not a price limit", () => {
  expect(decide({ departsAt: HOUR })).toMatchObject({ currentA: 16, reason: "deadline" });
  expect(decide({ departsAt: HOUR, car: carOf({ max_price: 0.1 }) }).mode).toBe("stop");
});

test("a slow charger keeps its current, and is stopped if that is above the cap", () => {
  const wanted = { mode: "charge", currentA: 16, reason: "planned" };
  const pace = { now: MINUTE, range, intervalMs: 15 * MINUTE, last: { currentA: 10, at: 0 } };
  expect(paced(wanted, pace).currentA).toBe(10);
  expect(paced(wanted, { ...pace, capKw: 5 }).mode).toBe("stop");
  expect(paced(wanted, { ...pace, capKw: 5, now: 15 * MINUTE }).currentA).toBe(7);
});

test("control needs a charger", () => {
  expect(() => carOf({ control: true })).toThrow("needs a charger");
});
