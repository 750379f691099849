import { calendarDay, type DayNumber, dateAt, timeOn } from "../time/days.ts";
import { covers, hullOf, intersect, lengthOf, overlapping, type Span } from "../time/span.ts";
import type { ForecastSlot } from "./forecast.ts";

/** A night runs from 22:00 to 07:00, in clock minutes. */
export const NIGHT = { from: 22 * 60, to: 7 * 60 } as const;

type Priced = Span & { readonly price: number };

/** The mean price of one whole local day or night. */
export interface ExpectedMean extends Span {
  /** Of a night, the date of its evening. */
  readonly date: DayNumber;
  readonly mean: number;
  /** Some of it has no published price yet. */
  readonly isForecast: boolean;
}

export interface Outlook {
  /** From tomorrow on. */
  readonly days: readonly ExpectedMean[];
  /** Those that have not begun. */
  readonly nights: readonly ExpectedMean[];
  /** Of equals, the earliest. */
  readonly cheapestDay: ExpectedMean | undefined;
  readonly cheapestNight: ExpectedMean | undefined;
  readonly tomorrow: ExpectedMean | undefined;
}

/** The forecast slots that follow the sorted `published` ones, which always come first. */
export function forecastAfter(
  published: readonly Span[],
  forecast: readonly ForecastSlot[],
): ForecastSlot[] {
  const cut = published.at(-1)?.end ?? Number.NEGATIVE_INFINITY;
  return forecast
    .filter(({ end }) => end > cut)
    .map((slot) => (slot.start < cut ? { ...slot, start: cut } : slot));
}

/** The coming days and nights. One with any price unknown is left out. */
export function outlookOf(
  published: readonly Priced[],
  forecast: readonly ForecastSlot[],
  now: number,
  zone: string,
): Outlook {
  const expected = forecastAfter(published, forecast);
  const meanOver = (date: DayNumber, span: Span): ExpectedMean[] => {
    const guessed = overlapping(expected, span);
    const slots = [...overlapping(published, span), ...guessed];
    if (span.start < now || !covers(slots, span)) return [];
    const sum = slots.reduce((all, slot) => all + slot.price * lengthOf(intersect(slot, span)), 0);
    return [{ ...span, date, mean: sum / lengthOf(span), isForecast: guessed.length > 0 }];
  };

  const today = dateAt(now, zone);
  const lastDate = dateAt(Math.max(hullOf(published).end, hullOf(expected).end), zone);
  const days: ExpectedMean[] = [];
  const nights: ExpectedMean[] = [];
  for (let date = today; date <= lastDate; date++) {
    if (date > today) days.push(...meanOver(date, calendarDay(date, zone)));
    const night = { start: timeOn(date, NIGHT.from, zone), end: timeOn(date + 1, NIGHT.to, zone) };
    nights.push(...meanOver(date, night));
  }
  return {
    days,
    nights,
    cheapestDay: cheapest(days),
    cheapestNight: cheapest(nights),
    tomorrow: days.find(({ date }) => date === today + 1),
  };
}

function cheapest(means: readonly ExpectedMean[]): ExpectedMean | undefined {
  // Sums of equal prices differ in their last digits when a day has 23 or 25 hours.
  return means.reduce<ExpectedMean | undefined>(
    (best, next) => (best && best.mean <= next.mean + 1e-12 ? best : next),
    undefined,
  );
}
