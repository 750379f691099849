import { expect, test } from "vitest";
import { correctedByHistory } from "../../../src/core/battery/corrected.ts";
import { HOUR } from "../../../src/core/time/span.ts";
import { conditionsOf, MIDNIGHT } from "../../support/battery-plans.ts";

const days = (solarKw, loadKw) =>
  conditionsOf(
    Array.from({ length: 48 }, (_, hour) => {
      return { solarKw: hour % 24 >= 6 && hour % 24 < 18 ? solarKw : 0, loadKw };
    }),
  );
const FORECAST = days(4, 1);
const at = (hour, history) =>
  correctedByHistory(FORECAST, FORECAST, history, MIDNIGHT + hour * HOUR);

test("a dull morning lowers today's sun, most at first, and leaves the past and tomorrow alone", () => {
  const sun = at(10, days(1, 1)).map(({ solarKw }) => solarKw);
  expect(sun[10]).toBeGreaterThan(1);
  expect(sun[10]).toBeLessThan(2);
  expect(sun[16]).toBeGreaterThan(sun[10]);
  expect(sun[16]).toBeLessThan(4);
  expect([sun[9], sun[20], sun[36]]).toEqual([4, 0, 4]);
});

test("high use raises the next hours' expected use by a part of the error", () => {
  const use = at(10, days(4, 3)).map(({ loadKw }) => loadKw);
  expect(use[10]).toBeGreaterThan(1.5);
  expect(use[10]).toBeLessThan(3);
  expect(use[36]).toBe(1);
});

test("missing readings are not taken for zero", () => {
  expect(at(10, [])).toEqual(FORECAST);
  expect(at(10, FORECAST.slice(0, 9))).toEqual(FORECAST);
});

test("a reading that has not ended is not used", () => {
  expect(at(10.5, [...FORECAST.slice(0, 10), ...days(0, 9).slice(10)])).toEqual(FORECAST);
});
