import { expect, test } from "vitest";
import { outside } from "../../../src/core/time/span.ts";

const spansOf = (text) =>
  [...text.matchAll(/(\d+)-(\d+)/g)].map(([, start, end]) => ({ start: +start, end: +end }));

test.each([
  ["", "10-20"],
  ["16-18 0-12 11-13", "13-16 18-20"],
  ["0-30", ""],
  ["25-30", "10-20"],
  ["10-15 25-30 40-50", "15-20"],
  ["0-20 25-30", ""],
])("of 10-20, the spans [%s] leave [%s]", (spans, gaps) => {
  expect(outside(spansOf(spans), { start: 10, end: 20 })).toEqual(spansOf(gaps));
});
