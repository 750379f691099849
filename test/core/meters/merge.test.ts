import { expect, test } from "vitest";
import { mergeReadings } from "../../../src/core/meters/merge.ts";
import { HALF_HOUR, HOUR } from "../../../src/core/time/span.ts";

const hour = { start: 0, end: HOUR, value: 4, origin: "billing" };
const halves = [
  { ...hour, end: HALF_HOUR, value: 1 },
  { ...hour, start: HALF_HOUR, value: 2, estimated: true },
];

test("a measured hour stays whole if one of the halves that would replace it is an estimate", () => {
  expect(mergeReadings([hour], halves)).toMatchObject({ readings: [hour], updated: 0 });
});

test("an estimated hour gives way to such halves", () => {
  expect(mergeReadings([{ ...hour, estimated: true }], halves).readings).toEqual(halves);
});
