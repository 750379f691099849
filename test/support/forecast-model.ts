import { HOUR } from "../../src/core/time/span.ts";

/** Slots of one length that end at `end`. `priceAt` is given each one's start. */
export function slotsUntil(end, hours, priceAt, length = HOUR) {
  return Array.from({ length: (hours * HOUR) / length }, (_, index) => {
    const start = end - hours * HOUR + index * length;
    return { start, end: start + length, price: priceAt(start) };
  });
}

/** From 0 to 1, the same for the same arguments. */
export function noise(time, seed = 0) {
  const value = Math.sin((time / HOUR) * 12.9898 + seed * 78.233) * 43_758.5453;
  return value - Math.floor(value);
}

/** Wind that changes over days, from 0 to 1. */
export const windAt = (time) =>
  0.5 + 0.3 * Math.sin(time / HOUR / 17) + 0.2 * Math.sin(time / HOUR / 7.3);

/** Weather for the `hours` before `cut` and the eight days after. */
export function weatherAround(cut, hours, fetchedAt = cut) {
  const first = Math.floor(cut / HOUR) - hours;
  const list = Array.from({ length: hours + 192 }, (_, index) => {
    const start = (first + index) * HOUR;
    return { start, wind: windAt(start), sun: 300 * noise(start, 1), temp: 20 * noise(start, 2) };
  });
  return { hours: list, fetchedAt };
}
