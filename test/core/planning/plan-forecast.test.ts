import fc from "fast-check";
import { expect, test } from "vitest";
import { advancePlan } from "../../../src/core/planning/plan-state.ts";
import { calendarDay, dateAt } from "../../../src/core/time/days.ts";
import { isoTime } from "../../../src/core/time/format.ts";
import { DAY, durationOf, HOUR, MINUTE, QUARTER } from "../../../src/core/time/span.ts";
import { planSchema } from "../../../src/settings/plans.ts";
import { bareQuarters } from "../../support/snapshot.ts";

const zone = "Europe/Berlin";
/** The 8th is a Monday. */
const june = (time) => Date.parse(`2026-06-${time}+02:00`);
const stamp = (time) => isoTime(time, zone).slice(8, 16);
const times = ({ runs }) => runs.map(({ start, end }) => `${stamp(start)}-${stamp(end).slice(3)}`);
const hoursFrom = (start, count, priceAt) =>
  Array.from({ length: count }, (_, index) => start + index * HOUR).map((time) => ({
    start: time,
    end: time + HOUR,
    price: priceAt(time),
  }));
const quartersOf = (hours) =>
  bareQuarters(
    hours.flatMap(({ price }) => [price, price, price, price]),
    hours[0].start,
  );

/** Prices are 0.30 but for the `hours` named. They are published until `cut`, and expected after it. */
function advance(fields, now, cut, hours, state = {}) {
  const priceAt = (time) => hours[stamp(time).slice(0, 5)] ?? 0.3;
  const start = june("08T00:00");
  return advancePlan(state, {
    plan: planSchema.parse({ name: "Car", duration: "2h", to: "fri 07:00", ...fields }),
    quarters: quartersOf(hoursFrom(start, (june(cut) - start) / HOUR, priceAt)),
    forecast: hoursFrom(june(cut), 168, priceAt),
    zone,
    now: june(now),
  });
}
const MORNING = { "08T10": -0.05, "08T11": -0.05 };
const THURSDAY = { "11T02": 0.1, "11T03": 0.1 };

test.each([
  [{}, ["08T10:00-12:00"]],
  [{ max_price: 0.35 }, ["08T10:00-12:00"]],
  [{ use_forecast: false }, ["09T05:00-07:00"]],
])("a plan due tomorrow with %j runs at %j", (fields, expected) => {
  const { next } = advance({ to: "07:00", ...fields }, "08T08:00", "09T00:00", MORNING);
  expect([times(next), next.incomplete]).toEqual([expected, true]);
});

test("an expected run is marked, has no cost, and is fixed by the published prices", () => {
  const waiting = advance({}, "08T08:00", "09T00:00", THURSDAY);
  expect(times(waiting.next)).toEqual(["11T02:00-04:00"]);
  expect(waiting.next.runs[0].expectedPrice).toBeCloseTo(0.1);
  expect([waiting.next.usesForecast, waiting.next.cost]).toEqual([true, undefined]);
  const { next } = advance({}, "10T13:00", "12T00:00", { "11T04": 0, "11T05": 0.1 }, waiting);
  expect(times(next)).toEqual(["11T04:00-06:00"]);
  expect(next.cost).toBeCloseTo(0.1);
});

test("an expected run does not start while its prices are overdue", () => {
  const waiting = advance({}, "11T01:45", "11T00:00", THURSDAY);
  const { begun, next } = advance({}, "11T02:00", "11T00:00", THURSDAY, waiting);
  expect([begun, times(next)]).toEqual([undefined, ["12T05:00-07:00"]]);
});

test("an expected price meets no limit, and a published one is not given up for it", () => {
  expect(advance({ max_price: 0.2 }, "08T08:00", "09T00:00", THURSDAY).next.runs).toEqual([]);
  const hours = { ...THURSDAY, "08T14": 0.19, "08T15": 0.19 };
  expect(times(advance({ max_price: 0.2 }, "08T08:00", "09T00:00", hours).next)).toEqual([
    "08T14:00-16:00",
  ]);
});

test("a split plan that has begun moves its later runs, and makes up for one that it missed", () => {
  const fields = { duration: "4h", mode: "split" };
  const first = advance(fields, "08T10:00", "09T00:00", { ...MORNING, ...THURSDAY });
  expect(times(first.begun)).toEqual(["08T10:00-12:00", "11T02:00-04:00"]);
  const published = { ...MORNING, ...THURSDAY, "09T01": 0, "09T02": 0 };
  const moved = advance(fields, "08T13:00", "10T00:00", published, first);
  expect(times(moved.begun)).toEqual(["08T10:00-12:00", "09T01:00-03:00"]);
  expect(moved.begun.cost).toBeCloseTo(-0.1);
  const late = advance(fields, "09T04:00", "10T00:00", published, moved);
  expect(times(late.begun)).toEqual(["08T10:00-12:00", "11T02:00-04:00"]);
});

test.each([
  [{}, "05T07:00", "08T10:00-12:00"],
  [{ from: "Tuesday 18:00" }, "09T18:00", "11T02:00-04:00"],
  [{ from: "22:00" }, "05T07:00", "11T02:00-04:00"],
  [{ from: "wed 00:00", to: "thu 24:00" }, "10T00:00", "11T02:00-04:00"],
  [{ to: null, rolling_hours: 168 }, "08T08:00", "08T10:00-12:00"],
])("the window of %j opens at %s and runs at %s", (fields, opens, run) => {
  const { next } = advance(fields, "08T08:00", "09T00:00", { ...MORNING, ...THURSDAY });
  expect([stamp(next.window.start), times(next)]).toEqual([opens, [run]]);
});

test.each([
  [{}, {}, "19T07:00"],
  [{}, { to: "sat 07:00" }, "13T07:00"],
  [{}, { to: "07:00" }, "10T07:00"],
  [{ to: "12:00" }, {}, "12T07:00"],
  [{ to: null, rolling_hours: 168 }, { to: null, rolling_hours: 8 }, "09T22:15"],
])("after a run of %j, the plan %j is next due at %s", (before, after, deadline) => {
  const ran = advance(before, "08T10:00", "09T00:00", MORNING);
  expect(times(ran.begun)).toEqual(["08T10:00-12:00"]);
  expect(stamp(advance(after, "09T14:05", "11T00:00", {}, ran).next.window.end)).toBe(deadline);
});

test("waiting never makes a plan miss a deadline that it could have met", () => {
  const prices = fc.array(fc.integer({ min: -5, max: 40 }), { minLength: 53, maxLength: 53 });
  const scenario = fc.record({
    // Fridays, the first and last of them before a clock change.
    start: fc.constantFrom("2026-03-27", "2026-06-12", "2026-10-23").map(Date.parse),
    times: fc.constantFrom(
      { rolling_hours: 30 },
      { rolling_hours: 96 },
      { to: "sun 03:00" },
      { to: "mon 07:00", from: "22:00" },
      { to: "tue 07:00", from: "sat 18:00" },
    ),
    count: fc.integer({ min: 4, max: 32 }),
    shape: fc.record({
      mode: fc.constantFrom("continuous", "split", "split"),
      seek: fc.constantFrom("cheapest", "dearest"),
      shortest_run: fc.constantFrom(15, 60),
      offset_minutes: fc.constantFrom(0, 0, -45, 30),
      max_price: fc.constantFrom(null, null, 30),
    }),
    real: prices,
    guessed: prices,
    hoursLate: fc.constantFrom(0, 0, 14, 40, 200),
  });
  const holds = ({ start, times, count, shape, real, guessed, hoursLate }) => {
    const plan = planSchema.parse({ name: "Car", duration: count * 15, ...times, ...shape });
    const offset = plan.offset_minutes * MINUTE;
    const priceIn = (list) => (time) => list[(time / HOUR) % list.length];
    const all = quartersOf(hoursFrom(start - DAY, 9 * 24, priceIn(real)));
    const on = [];
    let [state, window, wasPossible] = [{}, undefined, false];
    for (let now = start; !window || now < window.end + offset; now += QUARTER) {
      const published = Math.max(start, now - hoursLate * HOUR + 11 * HOUR);
      const cut = calendarDay(dateAt(published, zone), zone).end;
      const quarters = all.filter(({ end }) => end <= cut);
      // Wrong, different every six hours, and now and then gone.
      const version = Math.floor(now / (6 * HOUR));
      const expected = hoursFrom(cut, 168, (time) => priceIn(guessed)(time + version * HOUR));
      const input = { plan, quarters, forecast: version % 5 ? expected : undefined, zone, now };
      const restarted = JSON.parse(JSON.stringify(state));
      state = advancePlan(restarted, input);
      window ??= (state.begun ?? state.next).window;
      const unaided = advancePlan(restarted, { ...input, forecast: undefined });
      wasPossible ||= [unaided.begun, unaided.next].some(
        (booking) => booking?.window.end === window.end && booking.runs.length > 0,
      );
      const run = state.begun?.runs.find((one) => one.start <= now && now < one.end);
      if (!run) continue;
      expect(run.expectedPrice).toBeUndefined();
      if (now - offset < window.end) on.push({ start: now - offset, end: now - offset + QUARTER });
      if (plan.max_price === undefined) continue;
      expect(now - offset).toBeLessThan(cut);
      expect(run.prices.max).toBeLessThanOrEqual(plan.max_price);
    }
    expect(wasPossible || plan.max_price !== undefined).toBe(true);
    expect(durationOf(on)).toBe(wasPossible ? count * QUARTER : 0);
  };
  fc.assert(fc.property(scenario, holds), { seed: 2026, numRuns: 30, endOnFailure: true });
}, 120_000);
