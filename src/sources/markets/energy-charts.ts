import * as z from "zod";
import { HISTORY_DAYS } from "../../core/analysis.ts";
import { MARKET_ZONE, marketArea } from "../../core/prices/market-areas.ts";
import type { PriceSlot } from "../../core/prices/slot.ts";
import { dateAt } from "../../core/time/days.ts";
import { covers, DAY, HOUR, QUARTER, SECOND, type Span } from "../../core/time/span.ts";
import type { MarketSettingsOf } from "../../settings/market-sources.ts";
import type { Http } from "../http.ts";
import { attempt, jsonOf } from "../reply.ts";
import {
  AUCTION_RESULT_MINUTES,
  deliveryDate,
  deliveryDayAt,
  type Market,
  slotOf,
} from "./market.ts";

const SERVICE = "Energy-Charts";
const ORIGIN = "https://api.energy-charts.info";
const NO_DATA = 404;
const MAX_LICENCE_LENGTH = 120;
const OPEN_AREAS = "AT BE CH CZ DE-LU DK1 DK2 FR HU IT-NORTH NL NO2 PL SE4 SI".split(" ");
const OPEN_LICENCE = "CC BY 4.0 from Bundesnetzagentur | SMARD.de";

// `unit` is not read: it has been wrong while the prices were right.
const Reply = z
  .object({
    license_info: z.string().catch(""),
    unix_seconds: z.array(
      z
        .int()
        .min(0)
        .max(2 ** 32),
    ),
    price: z.array(z.number().nullable()),
  })
  .refine((reply) => reply.price.length === reply.unix_seconds.length, { path: ["price"] });
type Reply = z.output<typeof Reply>;

/** Only starts are sent. A day's slots are as long as its least spacing, so a hole stays a hole. */
function slotsOf({ unix_seconds, price: prices }: Reply): PriceSlot[] {
  const rows = unix_seconds.map((seconds, index) => {
    const start = seconds * SECOND;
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
    return typeof price === "number" ? slotOf(SERVICE, { start, end }, price) : [];
  });
}

export function energyCharts(settings: MarketSettingsOf<"energy_charts">, http: Http): Market {
  const { area, base_url = ORIGIN } = settings;
  const licence = OPEN_AREAS.includes(area) ? OPEN_LICENCE : "for private use only";
  async function ask({ start, end }: Span): Promise<Reply | undefined> {
    // The dates may be read in the area's zone, which is up to an hour off Central European time.
    const { zone } = marketArea(area);
    const margin = dateAt(start - 1, zone) === dateAt(start, zone) ? HOUR : 0;
    const query = new URLSearchParams({
      bzn: marketArea(area).energy_charts ?? area,
      start: deliveryDate(start - margin),
      end: deliveryDate(end - 1 + margin),
    });
    const url = new URL(`/price?${query}`, base_url);
    const reply = await http.send({ service: SERVICE, url, allow: [NO_DATA] });
    return reply.status === NO_DATA ? undefined : jsonOf(reply, Reply);
  }
  // Bursts are refused, so the request for the licence also serves the fetch that follows it.
  let ahead: { now: number; span: Span; reply: Promise<Reply | undefined> } | undefined;
  return {
    service: SERVICE,
    publishedMinutes: AUCTION_RESULT_MINUTES,
    pollMinutes: 20,
    daysPerRequest: 184,
    maxRequests: 3,
    licence,
    async askLicence(now) {
      const span = {
        start: deliveryDayAt(now - (HISTORY_DAYS + 2) * DAY).start,
        end: deliveryDayAt(deliveryDayAt(now).end).end,
      };
      ahead = { now, span, reply: ask(span) };
      const stated = (await attempt(ahead.reply)).value?.license_info.trim();
      return stated && stated.length <= MAX_LICENCE_LENGTH ? stated : licence;
    },
    async fetchDays(days, now) {
      const held = ahead?.now === now && covers([ahead.span], days) ? ahead.reply : undefined;
      ahead = undefined;
      const reply = await (held ?? ask(days));
      return reply ? slotsOf(reply) : [];
    },
  };
}
