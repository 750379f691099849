import { expect, test } from "vitest";
import { DAY, HALF_HOUR } from "../../src/core/time/span.ts";
import { measuredIn } from "../../src/sources/reading-feed.ts";

const first = { start: 0, end: HALF_HOUR };
const second = { start: HALF_HOUR, end: 2 * HALF_HOUR };

test("a reading that no home could draw is missing, and hides no other meter's", () => {
  const rows = [
    { ...first, value: 0.4 },
    { ...first, value: 16_777.215 },
    { ...second, value: 16_777.215 },
  ];
  expect(measuredIn(rows, { start: 0, end: DAY })).toEqual([{ ...first, value: 0.4 }]);
});
