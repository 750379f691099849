import { billedSlots } from "../../core/analysis.ts";
import type { ForecastSlot } from "../../core/forecast/forecast.ts";
import { withEvents } from "../../core/prices/events.ts";
import type { Direction, PriceSlot } from "../../core/prices/slot.ts";
import { covers, hullOf, intersect, overlapping, type Span } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { dynamicSpanOf } from "../../sources/source.ts";
import type { SeriesForecast } from "./series.ts";

type Edge = "price" | "low" | "high";

export type SourceForecasts = { readonly [D in Direction]?: SeriesForecast | undefined };

/** The source's feed that the home's prices of a direction come from. */
export function feedFor({ prices }: Home, direction: Direction): Direction {
  return prices.profile?.feeds[direction] ? direction : "import";
}

/** The stored prices of `span`, continued by one edge of their forecast. */
function continued(
  stored: readonly PriceSlot[],
  forecast: SeriesForecast | undefined,
  edge: Edge,
  span: Span,
): PriceSlot[] {
  const rest = { start: Math.max(span.start, hullOf(stored).end), end: span.end };
  const expected = overlapping(forecast?.slots ?? [], rest).map((slot) => ({
    ...intersect(slot, rest),
    price: slot[edge],
    energy: forecast?.energyPart?.(slot.start, slot[edge]),
  }));
  return [...stored, ...expected];
}

/**
 * What the home is expected to pay or earn after its known prices, which include estimates. It ends
 * where the tariff cannot price a slot.
 */
export function allInForecast(
  home: Home,
  direction: Direction,
  forecasts: SourceForecasts,
): ForecastSlot[] {
  const { prices, pricing, events, settings } = home;
  const feed = feedFor(home, direction);
  const whole = hullOf(forecasts[feed]?.slots ?? []);
  const span = intersect(whole, dynamicSpanOf(prices.profile?.feeds[feed]) ?? whole);
  const stored = { import: prices.slots("import", span), export: prices.slots("export", span) };
  const start = Math.max(span.start, hullOf(stored[feed]).end);
  if (start >= span.end) return [];
  const pricedAt = (edge: Edge) => {
    const usual = pricing.priced(direction, {
      import: continued(stored.import, forecasts.import, edge, span),
      export: continued(stored.export, forecasts.export, edge, span),
    });
    const slots = withEvents(usual, events, direction);
    return billedSlots({ slots, zone: prices.zone, options: settings.options });
  };
  const edges = [pricedAt("low"), pricedAt("high")];
  const slots: ForecastSlot[] = [];
  for (const slot of overlapping(pricedAt("price"), { start, end: span.end })) {
    const from = Math.max(start, slot.start);
    const pieces = edges.map((edge) => overlapping(edge, slot));
    if (from !== (slots.at(-1)?.end ?? start) || !pieces.every((some) => covers(some, slot))) break;
    // A tariff can turn the order round, as when support sets in above a threshold.
    const amounts = [slot, ...pieces.flat()].map(({ price }) => price);
    const [low, high] = [Math.min(...amounts), Math.max(...amounts)];
    slots.push({ start: from, end: slot.end, price: slot.price, low, high });
  }
  return slots;
}

/** Past hours of a direction's feed, real or forecast, under the tariff and without events. */
export function allInHours(home: Home, direction: Direction, hours: readonly PriceSlot[]) {
  const { prices, pricing } = home;
  const span = hullOf(hours);
  const known =
    feedFor(home, direction) === "import"
      ? { import: hours, export: [] }
      : { import: pricing.form ? prices.slots("import", span) : [], export: hours };
  return pricing.priced(direction, known);
}
