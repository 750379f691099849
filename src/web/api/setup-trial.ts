import { type PriceDisplay, priceDisplay, showPrice } from "../../core/prices/display.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { overlaps, spanAt } from "../../core/time/span.ts";
import { hdoPriceAt } from "../../features/hdo/low-tariff-times.ts";
import { fallbackOf } from "../../settings/market-sources.ts";
import { type SourceSettings, sourceSchema } from "../../settings/sources.ts";
import { askRate, publishedCurrency } from "../../sources/exchange.ts";
import { asFallbackFault } from "../../sources/fallback.ts";
import { attempt } from "../../sources/reply.ts";
import { SourceError } from "../../sources/source.ts";
import type { Language } from "../../system/translate.ts";
import type { WebContext } from "../context.ts";
import { sourceTitle } from "./viewer.ts";
import { type WeatherOffer, weatherOffer } from "./weather-switch.ts";

export const IN_FILE_ONLY = "can only be set in the settings file";

/** A source block as a request may give it: it cannot say where a key is sent. */
export const requestedSource = sourceSchema
  .refine(({ base_url }) => base_url === undefined, {
    path: ["base_url"],
    error: IN_FILE_ONLY,
  })
  .refine((source) => !("fallback" in source && source.fallback?.base_url), {
    path: ["fallback", "base_url"],
    error: IN_FILE_ONLY,
  })
  .refine((source) => !("ecb_url" in source && source.ecb_url), {
    path: ["ecb_url"],
    error: IN_FILE_ONLY,
  });

export interface Quote {
  readonly title: string;
  readonly display: PriceDisplay;
  /** The price now, in the display unit. */
  readonly price?: number;
  readonly weatherOffer?: WeatherOffer;
}

/** A mistyped token should not wait for the first outage to be found. */
export async function tryFallback(web: WebContext, settings: SourceSettings): Promise<void> {
  const fallback = "fallback" in settings ? fallbackOf(settings) : undefined;
  const failure = fallback && (await attempt(trySource(web, fallback))).failure;
  if (failure?.kind === "settings") throw asFallbackFault(failure);
}

/** Describes a source and fetches today's prices, storing nothing. Rejects with a SourceError. */
export async function trySource(
  web: WebContext,
  settings: SourceSettings,
  language: Language = "en",
): Promise<Quote> {
  const now = web.clock.now();
  const hassConfig = web.hassConfig();
  const source = web.createSource(settings);
  const profile = await source.describe(now, hassConfig.zone);
  const zone = profile.zone ?? hassConfig.zone;
  const span = calendarDay(dateAt(now, zone), zone);
  const { import: slots = [], partFailure } = await source.fetchPrices({
    span,
    profile,
    zone,
    now,
  });
  if (partFailure?.kind === "settings") throw partFailure;
  if (!slots.some((slot) => overlaps(slot, span))) {
    throw partFailure ?? new SourceError("service", `${profile.title} has no prices for today`);
  }
  const { exchange } = source;
  const rate = exchange
    ? await askRate(exchange, publishedCurrency(profile), dateAt(now, zone), now)
    : 1;
  const display = priceDisplay(
    exchange?.currency ?? profile.currency ?? hassConfig.currency,
    "auto",
  );
  const price =
    settings.type === "hdo" ? hdoPriceAt(web.store, settings, now) : spanAt(slots, now)?.price;
  return {
    title: sourceTitle(settings, profile, language),
    display,
    price: showPrice(price && price * rate, display) ?? undefined,
    weatherOffer: weatherOffer(profile, now),
  };
}
