import { expect, test } from "vitest";
import { outlookOf } from "../../../src/core/forecast/outlook.ts";
import { isoDate } from "../../../src/core/time/format.ts";
import { hoursOf } from "../../../src/core/time/span.ts";
import { slotsFrom } from "../../support/prices.ts";

const ZONE = "Europe/Berlin";
const hours = (start, count, price) => slotsFrom(start, Array(count).fill(price), 60);
const guessed = (...args) => hours(...args).map((slot) => ({ ...slot, low: -1, high: 1 }));
const brief = ({ date, mean, isForecast }) => [isoDate(date), +mean.toFixed(4), isForecast];
const NOON = Date.parse("2026-01-12T12:00+01:00");

test("published prices come before a forecast for the same time", () => {
  const published = hours("2026-01-12T00:00+01:00", 48, 0.3);
  const outlook = outlookOf(published, guessed("2026-01-13T00:00+01:00", 60, 0.12), NOON, ZONE);
  expect(outlook.days.map(brief)).toEqual([
    ["2026-01-13", 0.3, false],
    ["2026-01-14", 0.12, true],
  ]);
  expect(outlook.nights.map(brief)).toEqual([
    ["2026-01-12", 0.3, false],
    ["2026-01-13", 0.16, true],
    ["2026-01-14", 0.12, true],
  ]);
  expect(outlook.cheapestDay).toBe(outlook.days[1]);
  expect(outlook.cheapestNight).toBe(outlook.nights[2]);
  expect(outlook.tomorrow).toBe(outlook.days[0]);
});

test("a day with a gap and a night that has begun are left out", () => {
  const published = hours("2026-01-12T00:00+01:00", 48, 0.3).toSpliced(36, 1);
  const outlook = outlookOf(published, [], Date.parse("2026-01-12T22:01+01:00"), ZONE);
  expect(outlook).toEqual({ days: [], nights: [] });
});

test("a clock change gives a longer day, and the earliest of equals is cheapest", () => {
  const now = Date.parse("2026-10-23T12:00+02:00");
  const { days, cheapestDay } = outlookOf(
    [],
    guessed("2026-10-24T00:00+02:00", 73, 0.1),
    now,
    ZONE,
  );
  expect(days.map(hoursOf)).toEqual([24, 25, 24]);
  expect(cheapestDay).toBe(days[0]);
});
