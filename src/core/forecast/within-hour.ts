import { type PriceSlot, SLOT_LENGTHS } from "../prices/slot.ts";
import { clockMinutesAt } from "../time/days.ts";
import { covers, DAY, HOUR, lengthOf, overlapping, startingIn } from "../time/span.ts";
import type { Rows } from "./rows.ts";
import { at } from "./series.ts";

const SHAPE_HOURS = 14 * 24;

/** How prices move within an hour. */
export interface HourShape {
  /** Of a forecast slot: the shortest of the last published day. */
  readonly slotLength: number;
  /** What the slot that begins at `start` usually adds to its hour's price. */
  readonly differenceAt: (start: number) => number;
}

export function hourShapeOf(
  published: readonly PriceSlot[],
  { start, prices, cut }: Rows,
  timeZone: string,
): HourShape {
  const lengths = overlapping(published, { start: cut - DAY, end: cut }).map(lengthOf);
  const slotLength = SLOT_LENGTHS.find((length) => lengths.includes(length)) ?? HOUR;
  if (slotLength === HOUR) return { slotLength, differenceAt: () => 0 };

  const byClock = new Map<number, { total: number; count: number }>();
  for (let row = Math.max(0, prices.length - SHAPE_HOURS); row < prices.length; row++) {
    const hour = { start: start + row * HOUR, end: start + (row + 1) * HOUR };
    const slots = startingIn(published, hour).filter((slot) => lengthOf(slot) === slotLength);
    // An hour with a gap or with longer slots says nothing about the shape.
    if (!covers(slots, hour)) continue;
    for (const slot of slots) {
      const clock = clockMinutesAt(slot.start, timeZone);
      const { total, count } = byClock.get(clock) ?? { total: 0, count: 0 };
      byClock.set(clock, { total: total + slot.price - at(prices, row), count: count + 1 });
    }
  }
  const differenceAt = (time: number) => {
    const seen = byClock.get(clockMinutesAt(time, timeZone));
    return seen ? seen.total / seen.count : 0;
  };
  return { slotLength, differenceAt };
}
