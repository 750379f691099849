import { expect, test } from "vitest";
import { allInSlots, seriesOf } from "../../../src/core/tariffs/all-in.ts";
import { clockTime } from "../../../src/core/time/format.ts";
import { slotsFrom } from "../../support/prices.ts";
import { between, dynamic, tariffOf, timeOfUse } from "./pipeline.ts";

const HOURS = slotsFrom("2026-01-14T00:00Z", [0.2, -0.3, 0.2], 60);
const tariff = tariffOf(
  dynamic("quarter_hourly"),
  timeOfUse(0.1, [[between("01:30", "02:15"), 0.3]], "quarter_hourly"),
);
const allIn = (base, known = base) =>
  allInSlots(base, tariff, { direction: "import", inputs: { import_price: seriesOf(known) } });

test("a slot is cut only as finely as its price changes", () => {
  expect(allIn(HOURS).map(({ start, price }) => [clockTime(start, "UTC"), price])).toEqual([
    ["00:00", 0.3],
    ["01:00", -0.2],
    ["01:30", 0],
    ["02:00", 0.5],
    ["02:15", 0.3],
    ["02:30", 0.3],
    ["02:45", 0.3],
  ]);
});

test("an estimate stays one, and a slot that cannot be priced is left out", () => {
  const first = { ...HOURS[0], estimate: true };
  const parts = [
    { name: "spot", price: 0.2 },
    { name: "grid", price: 0.1 },
  ];
  expect(allIn([first, HOURS[1]], [first])).toEqual([{ ...first, price: 0.3, parts }]);
});
