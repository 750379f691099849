import { HISTORY_DAYS } from "../../core/analysis.ts";
import { MARKET_ZONE, marketArea } from "../../core/prices/market-areas.ts";
import type { PriceSlot } from "../../core/prices/slot.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { contains, covers, DAY, HOUR, QUARTER, SECOND, type Span } from "../../core/time/span.ts";
import type { MarketSettingsOf } from "../../settings/market-sources.ts";
import { attempt } from "../reply.ts";
import { ENERGY_CHARTS, energyChartsApi, type Reply } from "./energy-charts-api.ts";
import {
  AUCTION_RESULT_MINUTES,
  deliveryDate,
  deliveryDayAt,
  type Market,
  type MarketContext,
  slotOf,
} from "./market.ts";

const ORIGIN = "https://api.energy-charts.info";
const DAYS_PER_REQUEST = 370;
/** A fetch that reaches further back is history, even if it ends today. */
const PRESENT_DAYS = 14;
const MAX_LICENCE_LENGTH = 120;
const OPEN_AREAS = "AT BE CH CZ DE-LU DK1 DK2 FR HU IT-NORTH NL NO2 PL SE4 SI".split(" ");
const OPEN_LICENCE = "CC BY 4.0 from Bundesnetzagentur | SMARD.de";

/** Only starts are sent. A day's slots are as long as its least spacing, so a hole stays a hole. */
function slotsOf({ unix_seconds, price: prices }: Reply, days: Span): PriceSlot[] {
  const rows = unix_seconds.flatMap((seconds, index) => {
    const start = seconds * SECOND;
    if (!contains(days, start)) return [];
    return { start, date: dateAt(start, MARKET_ZONE), price: prices[index] };
  });
  const lengths = new Map<number, number>();
  rows.forEach(({ start, date }, index) => {
    const next = rows[index + 1];
    if (next?.date !== date || next.start === start) return;
    lengths.set(date, Math.min(lengths.get(date) ?? HOUR, Math.abs(next.start - start)));
  });
  return rows.flatMap(({ start, date, price }) => {
    const end = start + (lengths.get(date) ?? QUARTER);
    return typeof price === "number" ? slotOf(ENERGY_CHARTS, { start, end }, price) : [];
  });
}

/** Pages ask for history a day or a month at a time. One request for the year around serves them all. */
function yearAround(days: Span, now: number): Span {
  const yesterday = dateAt(now, MARKET_ZONE) - 1;
  const yearsBack = Math.floor((yesterday - dateAt(days.end - 1, MARKET_ZONE)) / DAYS_PER_REQUEST);
  const last = yesterday - Math.max(0, yearsBack) * DAYS_PER_REQUEST;
  const { start } = calendarDay(last - DAYS_PER_REQUEST + 1, MARKET_ZONE);
  const year = { start, end: calendarDay(last, MARKET_ZONE).end };
  return covers([year], days) ? year : days;
}

export function energyCharts(
  settings: MarketSettingsOf<"energy_charts">,
  context: MarketContext,
): Market {
  const api = energyChartsApi(context);
  const { area, base_url = ORIGIN } = settings;
  const licence = OPEN_AREAS.includes(area) ? OPEN_LICENCE : "for private use only";
  function ask(wanted: Span, now: number): Promise<Reply | undefined> {
    const isHistory = wanted.end <= now || wanted.start < now - PRESENT_DAYS * DAY;
    const days = isHistory ? yearAround(wanted, now) : wanted;
    const { start, end } = days;
    // The dates may be read in the area's zone, which is up to an hour off Central European time.
    const { zone } = marketArea(area);
    const margin = dateAt(start - 1, zone) === dateAt(start, zone) ? HOUR : 0;
    const query = new URLSearchParams({
      bzn: marketArea(area).energy_charts ?? area,
      start: deliveryDate(start - margin),
      end: deliveryDate(end - 1 + margin),
    });
    const url = new URL(`/price?${query}`, base_url);
    return api.ask({ url, days, purpose: isHistory ? "history" : "present" });
  }
  // The request for the licence also serves the fetch that follows it, even if it failed.
  let ahead: { now: number; span: Span; reply: Promise<Reply | undefined> } | undefined;
  return {
    service: ENERGY_CHARTS,
    publishedMinutes: AUCTION_RESULT_MINUTES,
    pollMinutes: 20,
    daysPerRequest: DAYS_PER_REQUEST,
    maxRequests: 3,
    isBusy: () => energyChartsApi(context).isBusy,
    licence,
    async askLicence(now) {
      const span = {
        start: deliveryDayAt(now - (HISTORY_DAYS + 2) * DAY).start,
        end: deliveryDayAt(deliveryDayAt(now).end).end,
      };
      ahead = { now, span, reply: ask(span, now) };
      const stated = (await attempt(ahead.reply)).value?.license_info.trim();
      return stated && stated.length <= MAX_LICENCE_LENGTH ? stated : licence;
    },
    async fetchDays(days, now) {
      const held = ahead?.now === now && covers([ahead.span], days) ? ahead.reply : undefined;
      ahead = undefined;
      const reply = await (held ?? ask(days, now));
      return reply ? slotsOf(reply, days) : [];
    },
  };
}
