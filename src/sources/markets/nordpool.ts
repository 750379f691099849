import * as z from "zod";
import { marketArea, marketCurrency } from "../../core/prices/market-areas.ts";
import type { PriceSlot } from "../../core/prices/slot.ts";
import type { MarketSettingsOf } from "../../settings/market-sources.ts";
import type { Http, HttpReply } from "../http.ts";
import { instant, jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";
import {
  AUCTION_RESULT_MINUTES,
  deliveryDate,
  deliveryDayAt,
  type Market,
  slotOf,
} from "./market.ts";

const SERVICE = "Nord Pool";
const ORIGIN = "https://dataportal-api.nordpoolgroup.com";
const NOT_PUBLISHED = 204;
const REFUSALS = [401, 403];

const Entries = z.array(
  z.object({
    deliveryStart: instant,
    deliveryEnd: instant,
    entryPerArea: z.record(z.string(), z.number().nullable()),
  }),
);

const Reply = z
  .object({
    currency: z.string(),
    areaStates: z.array(z.object({ state: z.string(), areas: z.array(z.string()) })),
    multiAreaEntries: Entries.optional(),
    multiIndexEntries: Entries.optional(),
  })
  .refine((reply) => reply.multiAreaEntries ?? reply.multiIndexEntries, {
    path: ["multiAreaEntries"],
  });

function slotsOf(reply: HttpReply, code: string, currency: string): PriceSlot[] {
  const day = jsonOf(reply, Reply);
  const entries = day.multiAreaEntries ?? day.multiIndexEntries ?? [];
  if (entries.length > 0 && day.currency !== currency) {
    throw new SourceError("service", `${SERVICE} sent prices in another currency than ${currency}`);
  }
  const estimate = day.areaStates.some(
    ({ state, areas }) => areas.includes(code) && state !== "Final",
  );
  return entries.flatMap(({ deliveryStart: start, deliveryEnd: end, entryPerArea }) => {
    const price = entryPerArea[code];
    if (typeof price !== "number") return [];
    return { ...slotOf(SERVICE, { start, end }, price), ...(estimate && { estimate }) };
  });
}

export function nordpool(settings: MarketSettingsOf<"nordpool">, http: Http): Market {
  const { type, area, base_url = ORIGIN } = settings;
  const code = marketArea(area).nordpool ?? area;
  const currency = marketCurrency(type, area, settings.currency);
  let refused: { readonly upTo: number; readonly on: string } | undefined;
  return {
    service: SERVICE,
    publishedMinutes: AUCTION_RESULT_MINUTES,
    pollMinutes: 15,
    daysPerRequest: 1,
    maxRequests: 62,
    async fetchDays(day, now) {
      if (refused?.on === deliveryDate(now) && day.end <= refused.upTo) return [];
      const date = deliveryDate(day.start);
      const query = new URLSearchParams({ date, market: "DayAhead", deliveryArea: code, currency });
      const url = new URL(`/api/DayAheadPrices?${query}`, base_url);
      // Old days are said to be refused. That is no outage, but older ones are not worth asking for.
      const allow = day.end <= deliveryDayAt(now).start ? REFUSALS : [];
      const reply = await http.send({ service: SERVICE, url, allow });
      if (allow.includes(reply.status)) refused = { upTo: day.end, on: deliveryDate(now) };
      return [NOT_PUBLISHED, ...allow].includes(reply.status) ? [] : slotsOf(reply, code, currency);
    },
  };
}
