import { expect, test } from "vitest";
import { carDevice } from "../../../src/core/home-replay/car-device.ts";
import { planDevice } from "../../../src/core/home-replay/plan-device.ts";
import { replayHome } from "../../../src/core/home-replay/replay.ts";
import { DAY, HOUR } from "../../../src/core/time/span.ts";
import { DEFAULT_BATTERY, siteOf } from "../../../src/settings/battery.ts";
import { carsSchema } from "../../../src/settings/cars.ts";
import { planSchema } from "../../../src/settings/plans.ts";

const MONDAY = Date.parse("2026-04-06T00:00Z");
const [car] = carsSchema.parse([
  {
    name: "Car",
    max_kw: 7,
    min_kw: 1.4,
    departures: [{ days: "weekdays", at: "07:00", energy_kwh: 20 }],
  },
]);
const water = planSchema.parse({
  name: "Water",
  duration: "3h",
  mode: "split",
  power_kw: 3,
  to: "18:00",
});

const hoursOf = (days: number) =>
  Array.from({ length: days * 24 }, (_, at) => ({
    start: MONDAY + at * HOUR,
    end: MONDAY + (at + 1) * HOUR,
    buy: 0.3 + 0.1 * Math.sin(at / 3.7) + 0.05 * Math.sin(at / 29),
    sell: 0.05,
    solarKw: Math.max(0, Math.sin(((at % 24) - 6) / 4)) * (3 + 2 * Math.sin(at / 31)),
    loadKw: 0.6 + 0.3 * Math.sin(at),
  }));

/** What was done before `time`, which includes the battery's part in the import. */
function doneBy(time: number, hours, forecast) {
  // The days before the last five give only prices.
  const [earlierPrices, history] = [hours.slice(0, -5 * 24), hours.slice(-5 * 24)];
  const { runs, imported } = replayHome(
    {
      zone: "UTC",
      site: siteOf(DEFAULT_BATTERY),
      battery: { strategy: "optimal", keepsUnderPeak: false },
      devices: [planDevice(water, "UTC", false), carDevice(car, { zone: "UTC" }, false)],
      history,
      earlierPrices,
      forecast,
    },
    "planned",
  );
  return [...runs.values(), imported].map((spans) => spans.filter(({ end }) => end <= time));
}

test.each([
  ["with no price forecast yet", 5, "earlier_days"],
  ["with a price forecast and perfect sun", 19, "perfect"],
])(
  "prices change nothing before they are published, %s",
  (_, saturday, forecast) => {
    const history = hoursOf(saturday + 3);
    const sunday = MONDAY + (saturday + 1) * DAY;
    const published = sunday - 11 * HOUR;
    const changed = history.map((step) =>
      step.start < sunday ? step : { ...step, buy: -0.5, sell: -0.6 },
    );
    const before = (time: number) => [history, changed].map((one) => doneBy(time, one, forecast));
    const [usual, other] = before(sunday);
    const until = (done) => done.map((spans) => spans.filter(({ end }) => end <= published));
    expect(until(other)).toEqual(until(usual));
    expect(other).not.toEqual(usual);
  },
  60_000,
);

test("sun and use change no device's run before they are read", () => {
  const history = hoursOf(4);
  const noon = MONDAY + 2.5 * DAY;
  const changed = history.map((step) =>
    step.start < noon ? step : { ...step, solarKw: 9, loadKw: 0 },
  );
  const [usual, other] = [history, changed].map((one) => doneBy(noon + HOUR, one, "earlier_days"));
  expect(other.slice(0, 2)).toEqual(usual.slice(0, 2));
  expect(usual[1].length).toBeGreaterThan(0);
});

test("a deadline is missed if the energy did not come, whatever the plan says", () => {
  const silent = {
    ...planDevice(water, "UTC", false),
    demand: () => ({ deviceId: "water", fixed: [], needs: [] }),
  };
  const input = {
    zone: "UTC",
    site: siteOf(DEFAULT_BATTERY),
    devices: [silent],
    history: hoursOf(3),
    forecast: "perfect",
  } as const;
  expect(replayHome(input, "planned")).toMatchObject({ missed: 2, deviceKwh: 0 });
  expect(replayHome(input, "unplanned")).toMatchObject({ missed: 0, deviceKwh: 18 });
});
