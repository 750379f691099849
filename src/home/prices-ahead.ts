import { BOOKING_HORIZON } from "../core/prices/horizon.ts";
import type { Direction, PriceSlot } from "../core/prices/slot.ts";
import { calendarDay, clockMinutesAt, dateAt, timeOn } from "../core/time/days.ts";
import { covers, lengthOf, spanAt } from "../core/time/span.ts";
import { dynamicSpanOf } from "../sources/source.ts";
import type { KnownSlots } from "./fetch-schedule.ts";
import type { Pricing } from "./pricing.ts";

/** The last day's rates at the same clock times, from where they end. None unless that day is whole. */
function repeated(slots: readonly PriceSlot[], until: number, zone: string): PriceSlot[] {
  const from = slots.at(-1)?.end;
  if (from === undefined) return [];
  const date = dateAt(from, zone) - 1;
  if (!covers(slots, calendarDay(date, zone))) return [];
  const ahead: PriceSlot[] = [];
  for (let start = from; start < until; ) {
    const like = spanAt(slots, timeOn(date, clockMinutesAt(start, zone), zone));
    if (!like) break;
    ahead.push({ ...like, start, end: start + lengthOf(like) });
    start += lengthOf(like);
  }
  return ahead;
}

/**
 * The all-in prices of a fixed or time-of-use tariff after the stored ones, as far as a plan can
 * reach. A supplier may change its rates, so its own count as estimates. Empty for market prices.
 */
export function pricesAhead(
  pricing: Pricing,
  direction: Direction,
  known: KnownSlots,
  now: number,
): readonly PriceSlot[] {
  const { profile, context } = pricing;
  const feed = profile?.feeds[direction];
  if (!feed || dynamicSpanOf(feed) || (known.import.at(-1)?.end ?? 0) <= now) return [];
  const until = calendarDay(dateAt(now + BOOKING_HORIZON, context.zone), context.zone).start;
  const base = (of: Direction) =>
    dynamicSpanOf(profile.feeds[of])
      ? []
      : repeated(known[of], until, context.zone).map((slot) =>
          context.source ? { ...slot, estimate: true } : slot,
        );
  const slots = pricing.priced(direction, { import: base("import"), export: base("export") });
  // A tariff can lack a price, as for a day whose colour is not announced.
  const last = slots.findIndex(({ end }, index) => slots[index + 1]?.start !== end);
  return slots.slice(0, last + 1);
}
