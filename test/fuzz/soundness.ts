import { expect } from "vitest";
import { MAX_PRICE } from "../../src/core/prices/slot.ts";
import { DAY, MINUTE, QUARTER } from "../../src/core/time/span.ts";

/** The paths of the numbers that JSON would turn into null. */
function unwritable(value, path) {
  if (typeof value === "number") return Number.isFinite(value) ? [] : [`${path} is ${value}`];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => unwritable(inner, `${path}.${key}`));
}

export function expectFinite(value) {
  expect(unwritable(value, "result")).toEqual([]);
}

export function expectSpans(spans, isSound = () => true) {
  expectFinite(spans);
  const isInOrder = ({ start, end }, at) => start < end && start >= (spans[at - 1]?.end ?? start);
  expect(spans.find((span, at) => !isInOrder(span, at) || !isSound(span))).toBeUndefined();
}

const isPrice = (amount) => typeof amount === "number" && Math.abs(amount) <= MAX_PRICE;

export function expectStandingCharges(charges = []) {
  expectSpans(charges, ({ perDay }) => isPrice(perDay));
}

export function expectSlots(slots = []) {
  expectSpans(
    slots,
    ({ start, end, price }) =>
      start % QUARTER === 0 && [15, 30, 60].includes((end - start) / MINUTE) && isPrice(price),
  );
}

export function expectReadings(readings) {
  // The day on which the clocks go back has 25 hours.
  const longest = DAY + 60 * MINUTE;
  expectSpans(
    readings,
    ({ start, end, value }) => start % MINUTE === 0 && end - start <= longest && value >= 0,
  );
}
