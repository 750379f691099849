import type { ForecastState } from "../../core/forecast/forecast.ts";
import type { Demand, HomeConditions } from "../../core/home-plan/model.ts";
import { lazy } from "../../core/memo.ts";
import { mean } from "../../core/numbers.ts";
import { pricesOf } from "../../core/prices/aggregate.ts";
import { BOOKING_HORIZON, PRICE_HORIZON } from "../../core/prices/horizon.ts";
import type { Direction, PriceSlot } from "../../core/prices/slot.ts";
import {
  ceilTo,
  DAY,
  floorTo,
  MINUTE,
  overlapping,
  QUARTER,
  quartersOver,
  type Span,
  spanAt,
} from "../../core/time/span.ts";
import { DEFAULT_BATTERY } from "../../settings/battery.ts";
import { expectationsIn, type Sources } from "../grid/conditions.ts";
import { meanBookedKw } from "../grid/devices.ts";

/** How far back prices stand in for those that are neither published nor forecast. */
const RECENT = 7 * DAY;

export interface Outlook {
  readonly steps: readonly HomeConditions[];
  /** The steps whose import price is neither published nor forecast. */
  readonly unpriced: readonly Span[];
  /** The lowest import price of the last week and of the published time. */
  readonly lowestPrice: () => number;
}

const priceIn = (slots: readonly PriceSlot[] = [], step: Span) =>
  mean(pricesOf(overlapping(slots, step)));

/** Over the published prices, and on to the end of every need's window and every fixed run. */
function spanOf({ home }: Sources, demands: readonly Demand[], now: number): Span {
  const start = floorTo(now, MINUTE);
  const horizon = start + PRICE_HORIZON;
  const published = home.slots("import", { start, end: horizon }).at(-1)?.end ?? start + 1;
  const ends = demands.flatMap(({ fixed, needs }) => [...fixed, ...needs.map((one) => one.window)]);
  const end = Math.max(Math.min(published, horizon), ...ends.map((span) => span.end));
  return { start, end: ceilTo(Math.min(end, start + BOOKING_HORIZON), QUARTER) };
}

/** What a charger that nothing plans draws now, beyond what the learnt load expects of it. */
function watchedIn({ grid }: Sources, now: number) {
  const expected = grid.expectedLoad(now);
  const watched = grid.bookings("car", now).filter(({ isWatched }) => isWatched);
  return (step: Span): number => {
    const kw = meanBookedKw(watched, { start: Math.max(step.start, now), end: step.end });
    if (kw === 0) return 0;
    const usualKw = (expected.unplannedUseKw(step) ?? 0) - (expected.baseUseKw(step) ?? 0);
    return Math.max(0, kw - usualKw);
  };
}

/** Quarter hours from now. Undefined if no price is known, not even a recent one. */
export function* outlookOf(
  sources: Sources,
  forecast: ForecastState | undefined,
  demands: readonly Demand[],
  now: number,
): Generator<void, Outlook | undefined> {
  const { home, grid } = sources;
  const span = spanOf(sources, demands, now);
  const published = home.slots("import", span);
  const recent = lazy(() => pricesOf(home.slots("import", { start: now - RECENT, end: span.end })));
  const recentPrice = lazy(() => mean(recent()));
  const byTariff = (direction: Direction, step: Span) =>
    spanAt(home.quartersToPlanOn(direction, now), step.start)?.slot;
  yield;
  // The first question of a day learns the load, which takes a slice to itself.
  grid.expectedLoad(now).unplannedUseKw(span);
  yield;
  const fallbackKw = (home.settings.battery ?? DEFAULT_BATTERY).load_kw;
  const expectedIn = expectationsIn(sources, span, now, { fallbackKw });
  const watchedKw = watchedIn(sources, now);
  const steps: HomeConditions[] = [];
  const unpriced: Span[] = [];
  for (const quarter of quartersOver(span)) {
    yield;
    const step = { start: Math.max(quarter.start, span.start), end: quarter.end };
    const stored = priceIn(published, step);
    const ahead = stored === null ? byTariff("import", step) : undefined;
    const foreseen = stored ?? ahead?.price ?? priceIn(forecast?.import?.slots, step);
    const isKnown = stored !== null || (ahead !== undefined && !ahead.estimate);
    const buy = foreseen ?? recentPrice();
    if (buy === null) return undefined;
    if (foreseen === null) unpriced.push(step);
    const expected = expectedIn(step);
    const isSaleGuessed = expected.filledIn?.includes("export_price_from_history");
    const sale = isSaleGuessed
      ? (byTariff("export", step)?.price ?? priceIn(forecast?.export?.slots, step))
      : null;
    const loadKw = expected.loadKw + watchedKw(step);
    const { peak } = grid.limitsIn(step);
    // In a period without a peak, the home's own use will set one.
    const peakLimitKw = Math.max(peak.kw, peak.isProvisional ? loadKw : 0);
    steps.push({
      ...expected,
      buy,
      sell: sale ?? expected.sell,
      loadKw,
      ...(peakLimitKw < Infinity && { peakLimitKw }),
      ...(!isKnown && { isForecast: true }),
    });
  }
  return { steps, unpriced, lowestPrice: () => Math.min(...recent()) };
}
