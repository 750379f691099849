import { correctedByHistory } from "../battery/corrected.ts";
import type { Conditions } from "../battery/model.ts";
import { forecastFromEarlierDays } from "../battery/replay-forecast.ts";
import { forecastPrices } from "../forecast/forecast-prices.ts";
import { HISTORY_HOURS } from "../forecast/rows.ts";
import { Memo } from "../memo.ts";
import { mean } from "../numbers.ts";
import { usualPublishedMinutes } from "../prices/publication.ts";
import type { PriceSlot } from "../prices/slot.ts";
import { calendarDay, dateAt, priceDayOn, timeOn } from "../time/days.ts";
import { covers, DAY, floorTo, HOUR, type Span, spanAt, startingIn } from "../time/span.ts";
import type { HomeReplayInput, OutlookStep } from "./model.ts";
import { meanOver } from "./steps.ts";

/** Today, and the longest window that can open tomorrow. */
const LOOK_AHEAD = 9 * DAY;
const WEEK_DAYS = 7;

/** The end of the prices that were published by `now`. */
export function publishedUntil(now: number, input: HomeReplayInput): number {
  if (input.hasFixedPrices) return Infinity;
  const priceDay = input.priceDay ?? { zone: input.zone, startMinutes: 0 };
  const { zone, clockMinutes } = input.published ?? {
    zone: priceDay.zone,
    clockMinutes: usualPublishedMinutes(priceDay),
  };
  const date = dateAt(now, zone);
  return priceDayOn(now < timeOn(date, clockMinutes, zone) ? date : date + 1, priceDay).end;
}

/** The price forecast. While the history is too short for one, the last week's mean at that time. */
function expectedAfter(published: readonly PriceSlot[], timeZone: string, now: number) {
  const forecast = forecastPrices({ slots: published, timeZone, now });
  const slots = "slots" in forecast ? forecast.slots : [];
  const cut = published.at(-1)?.end ?? now;
  const priceIn = (step: Span): number => {
    if (covers(slots, step)) return meanOver(slots, step, ({ price }) => price);
    const latest = step.start - (Math.floor((step.start - cut) / DAY) + 1) * DAY;
    const seen = Array.from({ length: WEEK_DAYS }, (_, back) =>
      spanAt(published, latest - back * DAY),
    ).flatMap((slot) => slot?.price ?? []);
    return mean(seen) ?? mean(published.map(({ price }) => price)) ?? Number.NaN;
  };
  return { priceIn, slots };
}

/** What a home could know of the future at each moment of its history. */
export class Outlook {
  readonly #input: HomeReplayInput;
  readonly #days = new Memo<Conditions[]>();
  readonly #priced = new Memo<OutlookStep[]>();
  readonly #expected = new Memo<Record<"buy" | "sell", ReturnType<typeof expectedAfter>>>();

  constructor(input: HomeReplayInput) {
    this.#input = input;
  }

  /** From midnight on. Sun and use are corrected by the readings before `now`. */
  at(now: number): OutlookStep[] {
    const { history, zone, forecast } = this.#input;
    const { start } = calendarDay(dateAt(now, zone), zone);
    const days = this.#days.get([start], () => {
      const span = { start, end: start + LOOK_AHEAD };
      return forecast === "perfect"
        ? startingIn(history, span)
        : forecastFromEarlierDays(history, span, zone);
    });
    const cut = publishedUntil(now, this.#input);
    const priced = this.#priced.get([days, cut], () =>
      days.map((step) => (step.end <= cut ? step : this.#unpublished(step, cut, now))),
    );
    if (forecast === "perfect") return priced;
    // A reading can be an hour long, and is not known before it ends.
    return correctedByHistory(priced, days, history, floorTo(now, HOUR));
  }

  #unpublished(step: Conditions, cut: number, now: number): OutlookStep {
    const { history, earlierPrices = [], zone } = this.#input;
    const expected = this.#expected.get([cut], () => {
      const past = { start: cut - HISTORY_HOURS * HOUR, end: cut };
      const known = [...startingIn(earlierPrices, past), ...startingIn(history, past)];
      const published = known.filter(({ end }) => end <= cut);
      const after = (key: "buy" | "sell") => {
        const slots = published.map((one) => ({ start: one.start, end: one.end, price: one[key] }));
        return expectedAfter(slots, zone, now);
      };
      return { buy: after("buy"), sell: after("sell") };
    });
    const [buy, sell] = [expected.buy.priceIn(step), expected.sell.priceIn(step)];
    return { ...step, buy, sell, isForecast: true, isUnpriced: !covers(expected.buy.slots, step) };
  }
}

/** The outlook's import prices, as a device's own search takes them. */
export function pricesIn(outlook: readonly OutlookStep[]) {
  const slots = (isForecast: boolean): PriceSlot[] =>
    outlook
      .filter((step) => (step.isForecast ?? false) === isForecast && !step.isUnpriced)
      .map((step) => ({ start: step.start, end: step.end, price: step.buy }));
  return { published: slots(false), forecast: slots(true) };
}
