import { expect, test } from "vitest";
import { timerRuns } from "../../../src/core/load/timer-runs.ts";
import { HOUR } from "../../../src/core/time/span.ts";

const HEATER = { kw: 3, shortest: 60, longest: 180, from: 22 * 60, to: 7 * 60 };

function hoursFound(kwAt) {
  const readings = Array.from({ length: 7 * 24 }, (_, hour) => ({
    start: hour * HOUR,
    end: (hour + 1) * HOUR,
    value: 0.4 + kwAt(hour % 24, Math.floor(hour / 24)),
  }));
  const runs = timerRuns(readings, [HEATER], "UTC");
  return [...new Set(runs.map(({ start }) => new Date(start).getUTCHours()))];
}

test.each([
  ["a run across midnight", (hour) => (hour === 23 || hour === 0 ? 3 : 0), [0, 23]],
  ["a run on five days of seven", (hour, day) => (hour === 2 && day < 5 ? 2.8 : 0), [2]],
  ["no load outside its hours", (hour) => (hour === 18 ? 3 : 0), []],
  ["no load of another size", (hour) => (hour === 2 ? 7 : 0), []],
  ["no load that lasts much longer", (hour) => (hour < 6 ? 3 : 0), []],
  ["no load on a single day", (hour, day) => (hour === 2 && day === 3 ? 3 : 0), []],
])("a device's timer is taken to be %s", (_, kwAt, hours) => {
  expect(hoursFound(kwAt)).toEqual(hours);
});
