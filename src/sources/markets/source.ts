import { MARKET_ZONE, marketArea, marketCurrency } from "../../core/prices/market-areas.ts";
import { fallbackOf, type MarketSettings } from "../../settings/market-sources.ts";
import { Fallback } from "../fallback.ts";
import type { PriceSource } from "../source.ts";
import { awattar } from "./awattar.ts";
import { energyCharts } from "./energy-charts.ts";
import { entsoe } from "./entsoe.ts";
import { fetchMarket, type Market, type MarketContext } from "./market.ts";
import { nordpool } from "./nordpool.ts";

function marketOf(settings: MarketSettings, context: MarketContext): Market {
  const { http, requestLog } = context;
  switch (settings.type) {
    case "nordpool":
      return nordpool(settings, http);
    case "energy_charts":
      return energyCharts(settings, context);
    case "awattar":
      return awattar(settings, http, requestLog?.(settings.type));
    case "entsoe":
      return entsoe(settings, http);
  }
}

const credited = (name: string, licence?: string) => (licence ? `${name}, ${licence}` : name);

export function marketSource(settings: MarketSettings, context: MarketContext): PriceSource {
  const { type, area } = settings;
  const currency = marketCurrency(
    type,
    area,
    "currency" in settings ? settings.currency : undefined,
  );
  const first = marketOf(settings, context);
  const secondSettings = fallbackOf(settings);
  const second = secondSettings && marketOf(secondSettings, context);
  const fallback = second && new Fallback(first, second);
  return {
    identity: `${type}:${area}:${currency}`,
    biddingZone: area,
    profileMinutes: 24 * 60,
    async describe(now) {
      const title = credited(`${first.service} ${area}`, await first.askLicence?.(now));
      const feed = {
        priceDay: { zone: MARKET_ZONE, startMinutes: 0 },
        published: { zone: MARKET_ZONE, clockMinutes: first.publishedMinutes },
        pollMinutes: first.pollMinutes,
      };
      return {
        title: second ? `${title}; fallback ${credited(second.service, second.licence)}` : title,
        zone: marketArea(area).zone,
        biddingZone: area,
        currency,
        vatIncluded: false,
        feeds: { import: feed },
      };
    },
    fetchPrices: ({ span, now }) => fallback?.fetch(span, now) ?? fetchMarket(first, span, now),
  };
}
