import { expect, test } from "vitest";
import { stringify } from "yaml";
import { clockMinutesAt } from "../../src/core/time/days.ts";
import { DAY, HOUR, MINUTE } from "../../src/core/time/span.ts";
import { wattwhen } from "../support/command.ts";
import { scratchFile } from "../support/folders.ts";

const MONDAY = Date.parse("2026-01-05T00:00Z");
const WASHER = { name: "Washer", duration: "2h", from: "08:00", to: "22:00", power_kw: 2 };
const CAR = {
  name: "Car",
  max_kw: 5,
  arrives: "18:00",
  departures: [{ at: "07:00", energy_kwh: 10 }],
};

const priceAt = (hour: number) => (hour >= 2 && hour < 6 ? 0.1 : hour >= 20 ? 0.2 : 0.3);

/** A home that uses 1 kW, with `sunKw` of solar power from 12:00 to 14:00. */
function replay(
  devices,
  {
    start = MONDAY,
    days = 3,
    minutes = 60,
    sunKw = 0,
    zone = "UTC",
    gap = [0, 0],
    head = "",
    flags = ["--json"],
  } = {},
) {
  const times = (step: number) =>
    Array.from({ length: Math.round((days * DAY) / step) }, (_, at) => start + at * step);
  const hourOf = (time: number) => clockMinutesAt(time, zone) / 60;
  const stamp = (time: number) => new Date(time).toISOString();
  const prices = times(HOUR).map((time) => `${stamp(time)},${priceAt(hourOf(time))},0.05`);
  const rows = times(minutes * MINUTE)
    .filter((time) => time < start + gap[0] * HOUR || time >= start + gap[1] * HOUR)
    .map((time) => {
      const kws = sunKw ? [1, hourOf(time) >= 12 && hourOf(time) < 14 ? sunKw : 0] : [1];
      if (!sunKw) return [stamp(time), ...kws.map((kw) => (kw * minutes) / 60)].join();
      const local = stamp(time).replace(/(\d+)-(\d+)-(\d+)T(\d+:\d+).*/, "$2/$3/$1 $4");
      const [use, sun] = kws.map((kw) => (kw * minutes * 1000) / 60);
      return [local, sun, use, Math.max(0, sun - use), Math.max(0, use - sun)].join();
    });
  const columns = sunKw
    ? "Date/Time,Energy Produced (Wh),Energy Consumed (Wh),Exported to Grid (Wh),Imported from Grid (Wh)"
    : "start,import kWh";
  const path = scratchFile("prices.csv", ["start,price,export_price", ...prices].join("\n"));
  const home = { name: "Home", zone, source: { type: "file", path, currency: "EUR" }, ...devices };
  const meter = scratchFile("meter.csv", [head || columns, ...rows].join("\n"));
  return wattwhen(
    "replay",
    meter,
    "--settings",
    scratchFile("settings.yaml", stringify({ homes: [home] })),
    ...flags,
  );
}

const strategiesOf = async (...args: Parameters<typeof replay>) => {
  const { stderr, json } = await replay(...args);
  expect(stderr).toBe("");
  return json().strategies;
};

/** The base load of one day: 4 hours at 0.10, 4 at 0.20 and 16 at 0.30. */
const BASE = 6;

test.each([60, 30, 15, 5])(
  "a home without solar power, on readings of %i minutes",
  async (minutes) => {
    const { unplanned, planned } = await strategiesOf(
      { plans: [WASHER], cars: [CAR] },
      { minutes },
    );
    // The car's first and last nights are cut by the file's start and end.
    expect(unplanned).toMatchObject({ peak_kw: 6, missed: 0, deadlines: 5, device_kwh: 32 });
    expect(unplanned.cost).toBeCloseTo(3 * (BASE + 4 * 0.3) + 2 * 10 * 0.3, 3);
    expect(planned).toMatchObject({ missed: 0, deadlines: 5, device_kwh: 32 });
    expect(planned.cost).toBeCloseTo(3 * (BASE + 4 * 0.2) + 2 * 10 * 0.1, 3);
  },
);

test("a plan moves into the sun, once a day has shown that there is some", async () => {
  const costOf = async (forecast: string) => {
    const flags = ["--json", "--forecast", forecast];
    return (await strategiesOf({ plans: [WASHER] }, { sunKw: 3, flags })).planned.cost;
  };
  expect(await costOf("perfect")).toBeCloseTo(3 * (BASE - 0.6), 3);
  expect(await costOf("earlier_days")).toBeCloseTo(3 * (BASE - 0.6) + 4 * (0.2 - 0.05), 3);
});

test("a home with nothing to plan costs the same both ways, and is told so", async () => {
  const { stdout } = await replay({}, { flags: [] });
  expect(stdout).toMatch(/unplanned +18.00 +0.00 +1 +0 of 0\nplanned +18.00 +0.00/);
  expect(stdout).toContain("no plan, car or battery");
  expect(stdout).toContain("replayed without solar power");
});

test.each(["optimal", "rules"])("a battery alone saves under %s", async (strategy) => {
  const { unplanned, planned } = await strategiesOf({ battery: { strategy } });
  expect(unplanned.cost).toBeCloseTo(3 * BASE, 3);
  expect(planned.cost).toBeLessThan(unplanned.cost - 1);
});

test("the plan keeps the connection's limit, which starting at once passes", async () => {
  const night = { ...WASHER, from: "18:00", to: "07:00" };
  const home = { plans: [night], cars: [CAR], grid: { import_limit_kw: 6 } };
  const { unplanned, planned } = await strategiesOf(home, {
    flags: ["--json", "--forecast", "perfect"],
  });
  expect([unplanned.peak_kw, planned.peak_kw, planned.missed]).toEqual([8, 6, 0]);
});

test("the plan keeps under the billed peak that it has set", async () => {
  const tariff = {
    includes_vat: true,
    charges: [{ type: "demand", name: "Peak", price: "5 EUR/kW/month" }],
  };
  const home = (keep_under_peak: boolean) => ({
    plans: [{ ...WASHER, from: "02:00", to: "07:00" }],
    cars: [CAR],
    tariff,
    grid: { keep_under_peak },
  });
  expect((await strategiesOf(home(false))).planned.peak_kw).toBe(8);
  expect((await strategiesOf(home(true))).planned).toMatchObject({ peak_kw: 6, missed: 0 });
});

test("a target that cannot be met is missed by both", async () => {
  const car = { ...CAR, departures: [{ at: "07:00", energy_kwh: 80 }] };
  const { unplanned, planned } = await strategiesOf({ cars: [car] });
  for (const result of [unplanned, planned]) {
    expect(result).toMatchObject({ missed: 2, deadlines: 2, device_kwh: 2 * 13 * 5 });
  }
});

test("energy that a price limit withholds is no silent saving", async () => {
  const { strategies, warnings } = (
    await replay({ plans: [{ ...WASHER, max_price: 0.15 }] })
  ).json();
  expect([strategies.unplanned.missed, strategies.planned.missed]).toEqual([0, 3]);
  expect(warnings).toContainEqual(expect.stringContaining("got 12 kWh less"));
});

test("a window that a gap cuts counts for neither strategy", async () => {
  const { strategies, warnings } = (
    await replay({ plans: [WASHER], cars: [CAR] }, { gap: [36, 48] })
  ).json();
  for (const result of Object.values(strategies)) {
    expect(result).toMatchObject({ missed: 0, deadlines: 3, device_kwh: 18 });
  }
  expect(warnings).toContainEqual(expect.stringContaining("0.5 days lack a reading"));
});

test.each([
  ["spring", "2026-03-27T23:00Z", 71],
  ["autumn", "2026-10-23T22:00Z", 73],
])("every deadline is met when the clocks change in %s", async (_, first, hours) => {
  const options = { start: Date.parse(first), days: hours / 24, zone: "Europe/Berlin" };
  const { unplanned, planned } = await strategiesOf({ plans: [WASHER], cars: [CAR] }, options);
  expect(planned).toMatchObject({ missed: 0, deadlines: 5, device_kwh: 32 });
  expect(unplanned.cost - planned.cost).toBeCloseTo(3 * 4 * 0.1 + 2 * 10 * 0.2, 3);
});

test.each([
  [{ from: "08:30", to: "10:30" }, 12],
  [{ duration: "90min" }, 9],
  [{ duration: "7h" }, 42],
  [{ mode: "split", duration: "5h", shortest_run: "2h" }, 30],
  [{ mode: "split", duration: "4h", from: undefined, to: undefined, longest_pause: "8h" }, 24],
  [{ days: "tue" }, 4],
  [{ price_only: true }, 12],
  [{ seek: "dearest" }, 12],
  [{ weighting: "2,*" }, 12],
  [{ offset_minutes: -20 }, 12],
  [{ from: undefined, to: undefined, rolling_hours: 12 }, 24],
  [{ from: "mon 09:00", to: "wed 07:00" }, 4],
  [{ always_below: 0.15 }, 36],
])("a plan with %j gets the same energy both ways", async (fields, device_kwh) => {
  const strategies = await strategiesOf({ plans: [{ ...WASHER, ...fields }] }, { sunKw: 3 });
  expect(strategies).toMatchObject({
    unplanned: { missed: 0, device_kwh },
    planned: { missed: 0, device_kwh },
  });
});

test("a plan for once only is left out by name", async () => {
  const { warnings } = (await replay({ plans: [{ ...WASHER, once: true }] })).json();
  expect(warnings).toContainEqual(expect.stringContaining('"Washer" has no regular need'));
});

test.each([
  [{ flags: ["--forecast", "good"] }, "--forecast must be one of"],
  [{ head: "start,export kWh" }, "or one of use alone, not export"],
  [{ minutes: 24 * 60, days: 10 }, "an hour long at most"],
])("bad input is refused with its cause: %j", async (options, cause) => {
  const { code, stderr } = await replay({ plans: [WASHER] }, options);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
