import { expect, test } from "vitest";
import { planHome } from "../../../src/core/home-plan/plan-home.ts";
import { bookedRuns } from "../../../src/core/planning/plan.ts";
import { advancePlans, planDemands } from "../../../src/core/planning/plan-group.ts";
import { withArming } from "../../../src/core/planning/plan-renewal.ts";
import { clockTime } from "../../../src/core/time/format.ts";
import { durationOf, HOUR, QUARTER } from "../../../src/core/time/span.ts";
import { DEFAULT_BATTERY, siteOf } from "../../../src/settings/battery.ts";
import { planSchema } from "../../../src/settings/plans.ts";
import { bareQuarters } from "../../support/snapshot.ts";

const FRIDAY = Date.parse("2026-06-12T00:00Z");
const at = (hours) => FRIDAY + hours * HOUR;
const hourOf = (time) => ((time - FRIDAY) / HOUR) % 24;
const priceAt = (index) => ([2, 3].includes(Math.floor(index / 4) % 24) ? 0.1 : 0.3);
const QUARTERS = bareQuarters(
  Array.from({ length: 6 * 96 }, (_, index) => priceAt(index)),
  FRIDAY,
);
const planOf = (fields) => planSchema.parse({ name: "Plan", duration: "2h", ...fields });
const groupAt = (hours, more = {}) => ({
  quartersOf: () => QUARTERS,
  zone: "UTC",
  now: at(hours),
  ...more,
});
const advance = (fields, hours, state = {}, more = {}) =>
  advancePlans([{ ...state, plan: planOf(fields) }], groupAt(hours, more))[0];
const times = (runs) =>
  runs.map(({ start, end }) => `${clockTime(start, "UTC")}-${clockTime(end, "UTC")}`).join(" ");
const faultOf = (fields) =>
  planSchema.safeParse({ name: "Plan", duration: "2h", ...fields }).error?.issues[0].message;

test.each([
  [{ days: "weekdays", from: "20:00", to: "07:00" }, 74],
  [{ days: ["sun"], from: "20:00", to: "07:00" }, 50],
  [{ days: "sat" }, 26],
  [{ days: "sat", to: "00:00" }, 26],
  [{ days: "business_days", holidays: "15 jun", to: "07:00" }, 98],
])("days name the day of the deadline: %j", (fields, hours) => {
  expect(advance(fields, 12).next.runs[0].start).toBe(at(hours));
});

test.each([
  [{ days: "business_days" }, /needs the holidays/],
  [{ days: "mon", to: "fri 07:00" }, /weekday/],
  [{ longest_pause: "14h" }, /at least 22h.*split/],
  [{ longest_pause: "14h", mode: "split", from: "22:00", to: "06:00" }, /at least 16h/],
  [{ weather_entity: "sensor.outside" }, /weather entity/],
  [{ weather_entity: "weather.home", heating_curve: { 0: "2h", 10: "8h" } }, /colder/],
  [{ weather_entity: "weather.home", heating_curve: { 0: 20, 10: 16 } }, /duration/],
])("%j is refused", (fields, message) => {
  expect(faultOf(fields)).toMatch(message);
});

/** Plans the home every `stepHours` with sun from 11:00 to 15:00, and gives the quarters that are on. */
function simulate(fields, hours, { isJoint = true, stepHours = 0.25 } = {}) {
  let statuses = [{ plan: planOf(fields) }];
  const on = [];
  for (let hour = 0; hour < hours; hour += stepHours) {
    const known = QUARTERS.filter(({ start }) => start < at(24 * Math.floor((hour + 35) / 24)));
    const group = groupAt(hour, { quartersOf: () => known });
    const joint = isJoint ? { scheduleOf: plannedFor(statuses, group, known) } : undefined;
    statuses = advancePlans(statuses, { ...group, joint });
    if (bookedRuns(statuses[0]).some(({ start, end }) => start <= at(hour) && at(hour) < end)) {
      on.push({ start: at(hour), end: at(hour) + QUARTER });
    }
  }
  return { on, status: statuses[0] };
}

function plannedFor(statuses, group, known) {
  const steps = known
    .filter(({ start }) => start >= group.now)
    .map(({ start, end, price }) => {
      const solarKw = hourOf(start) >= 11 && hourOf(start) < 15 ? 3 : 0;
      return { start, end, buy: price, sell: 0, solarKw, loadKw: 0.3 };
    });
  const demands = planDemands(statuses, { ...group, joint: {} });
  const site = siteOf(DEFAULT_BATTERY);
  const { schedules } = planHome({ zone: "UTC", steps, site, demands });
  return (need) => schedules.get(need.id);
}

test.each([
  [{}, "11:00-13:00"],
  [{ mode: "split" }, "11:00-13:00"],
  [{ offset_minutes: 60, to: "22:00", from: "01:00" }, "11:00-13:00"],
  [{ price_only: true }, "02:00-04:00"],
  [{ max_price: 0.2 }, "02:00-04:00"],
  [{ mode: "split", duration: "3h", always_below: 0.2 }, "02:00-04:00 11:00-12:00"],
])("in a sunny home %j runs at %s", (fields, expected) => {
  const { on, status } = simulate(fields, 16);
  expect(times(status.begun.runs)).toBe(expected);
  expect(durationOf(on)).toBe(durationOf(status.begun.runs));
});

test("a run on spare sun says so, and costs what the export would have earned", () => {
  const { begun } = simulate({ mode: "split" }, 16).status;
  expect(begun.runs[0].reason).toBe("spare_sun");
  expect(begun.cost).toBeCloseTo(0);
  expect(begun.saving).toBeCloseTo((2 * 6.8) / 24);
});

test.each([false, true])("no pause is longer than allowed (with sun: %s)", (isJoint) => {
  const { on } = simulate({ mode: "split", longest_pause: "6h" }, 48, { isJoint });
  const pauses = [...on, { start: at(48) }].map(
    ({ start }, index) => start - (on[index - 1]?.end ?? FRIDAY),
  );
  expect(Math.max(...pauses)).toBeLessThanOrEqual(6 * HOUR);
  expect(durationOf(on)).toBe(4 * HOUR);
});

test("today's window and tomorrow's are both needs, and asking starts nothing", () => {
  const group = groupAt(2, { quartersOf: () => QUARTERS.slice(0, 192), joint: {} });
  const [{ fixed, needs }] = planDemands([{ plan: planOf({}) }], group);
  expect(fixed).toEqual([]);
  expect(
    needs.map(({ window, energyKwh, byPrice }) => [window.end, energyKwh, times(byPrice)]),
  ).toEqual([
    [at(24), 2, "02:00-04:00"],
    [at(48), 2, "02:00-04:00"],
  ]);
});

test("always_below adds published quarters, also outside the window", () => {
  const status = advance(
    { from: "10:00", to: "12:00", always_below: 0.2 },
    0,
    {},
    { quartersOf: () => QUARTERS.slice(0, 96) },
  );
  expect(times(bookedRuns(status))).toBe("02:00-04:00 10:00-12:00");
});

test("a plan for once runs only when armed, and can be armed again in the same window", () => {
  const once = { once: true };
  expect(advance(once, 0).next).toBeUndefined();
  const begun = advance(once, 2, advance(once, 1, withArming({}, true, at(1))));
  expect([times(begun.begun.runs), begun.next]).toEqual(["02:00-04:00", undefined]);
  expect(times(advance(once, 3, withArming(begun, false, at(3))).begun.runs)).toBe("02:00-03:00");
  expect(advance(once, 4.9, withArming(begun, true, at(4.9))).next.runs[0].start).toBe(at(5));
  expect(advance(once, 23, withArming(begun, true, at(23))).next.runs[0].start).toBe(at(26));
});

test("only moving the deadline after a finished run repeats it", () => {
  const night = { from: "20:00", to: "07:00" };
  const begun = advance(night, 2);
  const nextStart = (fields, hours) =>
    advance({ ...night, ...fields }, hours, begun).next.runs[0].start;
  expect(nextStart({ to: "09:00" }, 4.9)).toBe(at(5));
  expect(nextStart({ to: "09:00" }, 3)).toBe(at(26));
  expect(nextStart({ from: "21:00", duration: "1h" }, 4.9)).toBe(at(26));
});

test("heating follows the curve, and stays on without a forecast", () => {
  const heating = { mode: "split", duration: "8h", weather_entity: "weather.home" };
  const weather = (celsius) => ({ temperaturesOf: () => [{ start: at(0), end: at(72), celsius }] });
  const hoursAt = (celsius, more = {}) =>
    durationOf(advance({ ...heating, ...more }, 23.9, {}, weather(celsius)).next.runs) / HOUR;
  expect([-30, -7.5, 0, 25].map((celsius) => hoursAt(celsius))).toEqual([16, 12, 8, 1]);
  expect(hoursAt(5, { heating_curve: "10: 2h, 0: 6h" })).toBe(4);
  const blind = advance(heating, 6, {}, { temperaturesOf: () => [] });
  expect(blind).toMatchObject({ lacksWeather: true, extra: [{ start: at(6), end: at(48) }] });
});
