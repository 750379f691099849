import { expect, test } from "vitest";
import { parsePriceFile } from "../../src/core/prices/price-file.ts";
import { DAY, HOUR, MINUTE } from "../../src/core/time/span.ts";
import { parseYaml } from "../../src/settings/yaml.ts";
import { withSoundPrices } from "../../src/sources/sound-prices.ts";
import { csvOf, listOf, readMeter } from "../support/meter-files.ts";
import { charging, formOf } from "../support/tariff-forms.ts";

const now = Date.parse("2026-01-14T12:00Z");
const hour = { start: now, end: now + HOUR, price: 0.2 };

const fetchedFrom = (slots) =>
  withSoundPrices({ fetchPrices: async () => ({ import: slots }) }).fetchPrices({
    span: hour,
    now,
    profile: { title: "Supplier" },
  });

test.each([
  [[{ ...hour, end: now + 3000 * DAY }], "a price that is not for a quarter, half or whole hour"],
  [[{ ...hour, start: now + MINUTE, end: now + 16 * MINUTE }], "a price that is not for a quarter"],
  [[hour, { ...hour, start: now + 30 * MINUTE }], "two prices for one time"],
  [[{ ...hour, price: 1e308 }], "a price beyond the limit"],
  [[{ ...hour, tax: Number.NaN }], "a price beyond the limit"],
])("a supplier's absurd slot is refused (%#)", (slots, fault) =>
  expect(fetchedFrom(slots)).rejects.toThrow(`Supplier sent ${fault}`),
);

test("a supplier's slot years away is left out", async () => {
  const far = { ...hour, start: now + 3000 * DAY, end: now + 3000 * DAY + HOUR };
  expect(await fetchedFrom([hour, far])).toEqual({ import: [hour] });
});

test("a price file with an absurd price is refused at its line", () => {
  const text = "start,price\n2026-01-14T00:00Z,0.2\n2026-01-14T01:00Z,99999999999\n";
  expect(() => parsePriceFile(text, "UTC")).toThrow("line 3: a price is beyond the limit");
});

test("a day whose values count from 1 to 48 is not taken for a header", async () => {
  const rows = ["13/01/2026", "14/01/2026"].map((day) => [day, ...listOf(48, (at) => at + 1)]);
  await expect(readMeter(csvOf(rows))).rejects.toThrow("no header names a column");
});

test.each([
  [
    "a row a reading",
    (values) => [
      ["Time", "kWh"],
      ...values.map((kwh, at) => [new Date(now + at * HOUR).toISOString(), kwh]),
    ],
    47,
  ],
  [
    "NEM12",
    (values) => [
      [100, "NEM12", "202601160000", "FROM", "TO"],
      [200, "6000000001", "E1", 1, "E1", "N1", "S1", "kWh", 30, ""],
      [300, "20260114", ...values, "A"],
      [300, "20260115", ...values.map(() => 1), "A"],
    ],
    48,
  ],
])("a value too large to add up is left out of a meter file with %s", async (_, rowsOf, count) => {
  const { series } = await readMeter(csvOf(rowsOf(listOf(48, () => 1).with(5, 1e308))));
  expect(series[0].readings.map(({ value }) => value)).toEqual(listOf(count, () => 1));
});

test("too many rates are refused before any of them is read", () => {
  const rates = listOf(48, () => "x").join();
  const tariff = charging(listOf(21, (at) => `name: c${at}, type: time_of_use, rates: [${rates}]`));
  expect(() => formOf(tariff)).toThrow("charges must hold at most 1000 rates in all");
});

test.each([
  ["brackets", (depth) => `${"[".repeat(depth)}${"]".repeat(depth)}`],
  ["dashes", (depth) => `${"- ".repeat(depth)}a`],
])("YAML may nest 32 %s and no more", (_, nested) => {
  expect(() => parseYaml(nested(32))).not.toThrow();
  expect(() => parseYaml(nested(33))).toThrow("line 1: nested deeper than the limit of 32");
});

test("a key given twice is refused at its second line, however deep", () => {
  expect(() => parseYaml("a:\n  - b: 1\n    c: 2\n    b: 3\nd: { e: 1 }")).toThrow(
    "line 4: this key is given twice",
  );
});
