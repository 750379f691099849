import { expect, test } from "vitest";
import { HOUR } from "../../src/core/time/span.ts";
import { priceCsv, wattwhen } from "../support/command.ts";
import { ENGRATE_TARIFF } from "../support/engrate.ts";
import { scratchFile } from "../support/folders.ts";
import { startsIn } from "../support/http-server.ts";

const START = Date.parse("2026-01-05T00:00:00+01:00");
const STARTS = startsIn({ start: START, end: START + 48 * HOUR }, HOUR);
const METER = ["start,import kWh", ...STARTS.map((at) => `${new Date(at).toISOString()},2`)];

const SPOT = `includes_vat: true
charges:
  - { name: Spot, type: dynamic, markup: 0.1 SEK/kWh }
  - { name: Fee, type: standing, price: 31 SEK/month }`;
const USAGE = JSON.stringify({
  settings: { influx_url: "x", bucket: "y", timezone: "Europe/Stockholm", cost_unit: "kr" },
  plans: [
    {
      name: "P",
      agent: "Simple",
      report: ["GRID_SUPPLY"],
      seasons: {
        All: [
          {
            schedule: "S",
            days: [0, 1, 2, 3, 4, 5, 6],
            periods: { "06:00": "Day", "22:00": "Night" },
          },
        ],
      },
    },
  ],
  calendar: {
    "2025-01-01": {
      plan: "P",
      season: "All",
      tariffs: { Day: { GRID_SUPPLY: -2 }, Night: { GRID_SUPPLY: -1 } },
    },
  },
});

const prices = (starts) =>
  scratchFile("p.csv", priceCsv(starts.map((start) => ({ start, price: 0.9 }))));
const cost = (...flags) =>
  wattwhen("cost", scratchFile("m.csv", METER.join("\n")), "--zone", "Europe/Stockholm", ...flags);

test("tariffs of all three formats are ranked, cheapest first", async () => {
  const { json } = await cost(
    ...["--prices", prices(STARTS), "--json", "--tariff", scratchFile("usage.json", USAGE)],
    ...[
      "--tariff",
      scratchFile("spot.yaml", SPOT),
      scratchFile("e.json", JSON.stringify(ENGRATE_TARIFF)),
    ],
  );
  expect(json().results).toMatchObject([
    { name: "Säkring 16 A", total: 24, currency: "SEK", coverage: { share: 1, kwh: 96 } },
    {
      name: "spot",
      total: 98,
      components: [
        { name: "Spot", cost: 96 },
        { name: "Fee", cost: 2 },
      ],
    },
    { total: 160 },
  ]);
});

test("time that one tariff cannot price is left out for all, with a warning", async () => {
  const tariffs = [scratchFile("spot.yaml", SPOT), scratchFile("usage.json", USAGE)];
  const { stdout } = await cost("--prices", prices(STARTS.slice(24)), "--tariff", ...tariffs);
  expect(stdout).toMatch(/1\. spot +49\.00 SEK.*2\. .* 80\.00 SEK.*50 % of/s);
  expect(stdout).toContain('1 day cannot be priced under "spot", and was left out');
});

test.each([
  [() => [], /spot\.yaml: it needs market prices; give them with --prices/],
  [() => ["--prices", prices([0, HOUR])], /no reading lies within the dates and prices of "spot"/],
  [() => ["--currency", "kronor"], /--currency must be a three-letter code/],
  [() => ["missing.yaml"], /missing\.yaml: there is no such file/],
  [() => [scratchFile("e.yaml", SPOT.replaceAll("SEK", "EUR"))], /different currencies: SEK, EUR/],
])("bad input is refused with its cause: %#", async (flags, message) => {
  const { code, stderr } = await cost("--tariff", scratchFile("spot.yaml", SPOT), ...flags());
  expect(code).toBe(2);
  expect(stderr).toMatch(message);
});
