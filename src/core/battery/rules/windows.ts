import { round } from "../../numbers.ts";
import { calendarDay, dateAt } from "../../time/days.ts";
import {
  coverage,
  durationOf,
  HALF_HOUR,
  HOUR,
  joined,
  MINUTE,
  type Span,
  startingIn,
} from "../../time/span.ts";
import type { Conditions, Situation } from "../model.ts";
import type { RulesConfig } from "./config.ts";

export interface Windows {
  readonly cheap: readonly Span[];
  readonly peak: readonly Span[];
  /** Prices change too often for a schedule in the inverter to follow them. */
  readonly dynamic: boolean;
}

interface Limits {
  readonly cheapUpTo: number;
  readonly peakFrom: number;
  readonly dynamic: boolean;
}

const FLAT: Limits = { cheapUpTo: -Infinity, peakFrom: Infinity, dynamic: false };
const MAX_FIXED_RATES = 5;
/** The lower of two rates is the ordinary one when it lasts longer than this share of the day. */
const MAX_CHEAP_SHARE = 2 / 3;
const MIN_KNOWN_DAY = 20 * HOUR;
const PRICE_DECIMALS = 6;

const priceOf = (slot: Conditions) => round(slot.buy, PRICE_DECIMALS);

/** The price at which the slots, in their order, have filled a share of the time. */
function priceAfter(slots: readonly Conditions[], percent: number): number | undefined {
  let left = (durationOf(slots) * percent) / 100;
  if (left <= 0) return undefined;
  for (const slot of slots) {
    left -= slot.end - slot.start;
    if (left <= 0) return priceOf(slot);
  }
  return undefined;
}

function dynamicLimits(rising: readonly Conditions[], spread: number, config: RulesConfig): Limits {
  const median = priceAfter(rising, 50) ?? 0;
  const cheap = priceAfter(rising, config.cheap_hours_percent) ?? -Infinity;
  const peak = priceAfter([...rising].reverse(), config.peak_hours_percent) ?? Infinity;
  return {
    cheapUpTo: Math.min(cheap, median - spread / 2),
    peakFrom: Math.max(peak, median + spread / 2),
    dynamic: true,
  };
}

function limitsOf(day: readonly Conditions[], config: RulesConfig): Limits {
  const rising = [...day].sort((a, b) => a.buy - b.buy);
  const rates = [...new Set(rising.map(priceOf))];
  const [lowest, highest] = [rates[0] ?? 0, rates.at(-1) ?? 0];
  const typical = day.reduce((sum, { buy }) => sum + Math.abs(buy), 0) / day.length;
  const spread = (typical * config.min_price_spread_percent) / 100;
  if (rates.length < 2 || highest - lowest < spread) return FLAT;
  if (rates.length > MAX_FIXED_RATES) return dynamicLimits(rising, spread, config);
  if (rates.length > 2) return { ...FLAT, cheapUpTo: lowest, peakFrom: highest };
  const lowShare = durationOf(day.filter((slot) => priceOf(slot) === lowest)) / durationOf(day);
  return lowShare > MAX_CHEAP_SHARE
    ? { ...FLAT, peakFrom: highest }
    : { ...FLAT, cheapUpTo: lowest };
}

function tomorrowOf({ now, zone, ahead }: Situation) {
  const nextDay = calendarDay(dateAt(now, zone) + 1, zone);
  return { nextDay, tomorrow: startingIn(ahead, nextDay) };
}

/** Today's and tomorrow's. Each day is judged alone, so that new prices never move today's. */
export function windowsOf(situation: Situation, config: RulesConfig): Windows {
  const { today } = situation;
  const { nextDay, tomorrow } = tomorrowOf(situation);
  const limits = limitsOf(today, config);
  const known = coverage(tomorrow, nextDay) >= MIN_KNOWN_DAY;
  const later = known ? limitsOf(tomorrow, config) : limits;
  const slots = [...today, ...tomorrow];

  const where = (fits: (price: number, limits: Limits) => boolean) => {
    const found = slots.filter((slot) =>
      fits(priceOf(slot), slot.start < nextDay.start ? limits : later),
    );
    if (!limits.dynamic) return joined(found);
    // A window that began yesterday is longer than it looks.
    return joined(found, HALF_HOUR).filter(
      ({ start, end }) =>
        end - start >= config.min_window_minutes * MINUTE || start === slots[0]?.start,
    );
  };
  return {
    cheap: where((price, { cheapUpTo }) => price <= cheapUpTo),
    peak: where((price, { peakFrom }) => price >= peakFrom),
    dynamic: limits.dynamic,
  };
}

/** `windowsOf` for many checks in a row: it works them out again only when the slots change. */
export function cachedWindows(config: RulesConfig): (situation: Situation) => Windows {
  let last: { midnight: number; slots: readonly Conditions[]; windows: Windows } | undefined;
  return (situation) => {
    const { nextDay, tomorrow } = tomorrowOf(situation);
    const slots = situation.today.concat(tomorrow);
    if (
      last?.midnight !== nextDay.start ||
      last.slots.length !== slots.length ||
      last.slots.some((slot, index) => slot !== slots[index])
    ) {
      last = { midnight: nextDay.start, slots, windows: windowsOf(situation, config) };
    }
    return last.windows;
  };
}
