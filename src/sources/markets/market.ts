import { round } from "../../core/numbers.ts";
import { MARKET_ZONE } from "../../core/prices/market-areas.ts";
import { type PriceSlot, SLOT_LENGTHS } from "../../core/prices/slot.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { isoDate } from "../../core/time/format.ts";
import { contains, QUARTER, type Span, spanAt, startingIn } from "../../core/time/span.ts";
import type { Clock } from "../../system/clock.ts";
import type { RequestLog } from "../../system/rate-limit.ts";
import type { Http } from "../http.ts";
import { attempt } from "../reply.ts";
import { SourceError, type SourcePrices } from "../source.ts";

const KWH_PER_MWH = 1000;

/** On the Central European clock. */
export const AUCTION_RESULT_MINUTES = 13 * 60;

export interface MarketContext {
  readonly http: Http;
  /** Lets a service's request limit hold across restarts. */
  readonly requestLog?: (service: string) => RequestLog;
  /** Paces requests, so it must be a running one. Default: the system's. */
  readonly clock?: Clock;
  /** Given by a command, which has no later try: then every request waits for its turn. */
  readonly onWait?: (reason: string, waitMs: number) => void;
}

/** One service's day-ahead prices for one area. */
export interface Market {
  readonly service: string;
  readonly publishedMinutes: number;
  readonly pollMinutes: number;
  readonly daysPerRequest: number;
  readonly maxRequests: number;
  /** The terms that must be shown with the prices, as far as they are known without asking. */
  readonly licence?: string;
  /** Never fails: without an answer it gives `licence`. */
  askLicence?(now: number): Promise<string>;
  isBusy?(): boolean;
  /** Usually one request, for whole delivery days. Empty if they are not published. */
  fetchDays(days: Span, now: number): Promise<PriceSlot[]>;
}

export function slotOf(service: string, { start, end }: Span, pricePerMwh: number): PriceSlot {
  if (!SLOT_LENGTHS.includes(end - start) || start % (end - start) !== 0) {
    throw new SourceError(
      "service",
      `${service} sent a price that is not for a quarter, half or whole hour`,
    );
  }
  return { start, end, price: round(pricePerMwh / KWH_PER_MWH, 8) };
}

/** Sorts the slots. Where they overlap, the one listed first holds, and the other fills in by quarters. */
export function disjoint(slots: readonly PriceSlot[]): PriceSlot[] {
  const taken = new Set<number>();
  const kept = slots.flatMap((slot) => {
    const count = (slot.end - slot.start) / QUARTER;
    const free = Array.from({ length: count }, (_, index) => slot.start + index * QUARTER).filter(
      (start) => !taken.has(start),
    );
    for (const start of free) taken.add(start);
    if (free.length === count) return slot;
    return free.map((start) => ({ ...slot, start, end: start + QUARTER }));
  });
  return kept.sort((a, b) => a.start - b.start);
}

export const deliveryDayAt = (time: number): Span =>
  calendarDay(dateAt(time, MARKET_ZONE), MARKET_ZONE);

/** As `2026-12-21`. */
export function deliveryDate(time: number): string {
  return isoDate(dateAt(time, MARKET_ZONE));
}

/** What to ask for: the present first, then from the newest to the oldest. */
function requestsFor({ daysPerRequest }: Market, span: Span, now: number): Span[] {
  const first = dateAt(span.start, MARKET_ZONE);
  const last = Math.min(dateAt(span.end - 1, MARKET_ZONE), dateAt(now, MARKET_ZONE) + 1);
  const requests: Span[] = [];
  for (let date = last; date >= first; date -= daysPerRequest) {
    const { start } = calendarDay(Math.max(first, date - daysPerRequest + 1), MARKET_ZONE);
    requests.push({ start, end: calendarDay(date, MARKET_ZONE).end });
  }
  return requests.sort((a, b) => Number(contains(b, now)) - Number(contains(a, now)));
}

/** Asks one request after the other, and stops at the first that fails. */
export async function fetchMarket(market: Market, span: Span, now: number): Promise<SourcePrices> {
  const { service, daysPerRequest, maxRequests } = market;
  const requests = requestsFor(market, span, now);
  const parts: PriceSlot[][] = [];
  let partFailure: SourceError | undefined;
  for (const days of requests.slice(0, maxRequests)) {
    const { value, failure } = await attempt(market.fetchDays(days, now));
    if (failure && parts.length === 0) throw failure;
    partFailure = failure;
    if (!value) break;
    parts.push(startingIn(disjoint(value), days));
  }
  const slots = parts.flat().sort((a, b) => a.start - b.start);
  if (contains(span, now) && !spanAt(slots, now)) {
    partFailure ??= new SourceError("service", `${service} has no price for the present`);
  }
  if (requests.length > maxRequests) {
    const limit = maxRequests * daysPerRequest;
    partFailure ??= new SourceError(
      "service",
      `${service} is asked for at most ${limit} days at once`,
    );
  }
  return { import: slots, partFailure };
}
