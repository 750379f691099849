import * as z from "zod";
import {
  type AreaName,
  areasOf,
  MARKET_TYPES,
  type MarketType,
  marketArea,
  marketCurrency,
  NORDPOOL_CURRENCIES,
  parseArea,
} from "../core/prices/market-areas.ts";
import { source, typeError, withUsualType } from "./source-block.ts";
import { secretField, textField } from "./source-fields.ts";

function areaField(type: MarketType) {
  const areas = areasOf(type);
  return textField(`must be one of ${areas.join(", ")}`, (text) =>
    areas.find((area) => area === parseArea(text)),
  );
}

const currency = textField(`must be one of ${NORDPOOL_CURRENCIES.join(", ")}`, (text) =>
  NORDPOOL_CURRENCIES.find((code) => code === text.toUpperCase()),
).optional();
const token = secretField("the security token of your account at transparency.entsoe.eu");

const fallbackSchema = z.preprocess(
  withUsualType,
  z.discriminatedUnion(
    "type",
    [
      source("nordpool", { area: areaField("nordpool").optional(), currency }),
      source("energy_charts", { area: areaField("energy_charts").optional() }),
      source("awattar", { area: areaField("awattar").optional() }),
      source("entsoe", { area: areaField("entsoe").optional(), token }),
    ],
    { error: typeError(MARKET_TYPES) },
  ),
);
const fallback = fallbackSchema.optional();

interface Pair {
  readonly type: MarketType;
  readonly area: AreaName;
  readonly currency?: string;
  readonly base_url?: string;
  readonly fallback?: z.output<typeof fallbackSchema>;
}

function fallbackFault(first: Pair): string | undefined {
  const { type, area, fallback: second } = first;
  if (!second) return undefined;
  if (second.type === type && second.base_url === first.base_url) {
    return "must be another service than the source itself";
  }
  if ((second.area ?? area) !== area) return `must have the same area as the source, ${area}`;
  if (!marketArea(area)[second.type]) return `cannot be ${second.type}, which lacks area ${area}`;
  const own = marketCurrency(type, area, first.currency);
  const other = second.type === "nordpool" ? (second.currency ?? own) : "EUR";
  if (other === own) return undefined;
  const fix = second.type === "nordpool" ? "remove its currency" : "give the source currency: EUR";
  return `has prices in ${other}, but the source in ${own}; ${fix}`;
}

function checkFallback(first: Pair, context: z.RefinementCtx): void {
  const message = fallbackFault(first);
  if (message) context.addIssue({ code: "custom", path: ["fallback"], message });
}

// An area that was refused cannot be compared.
const ONCE_VALID = { when: ({ issues }: z.core.ParsePayload) => issues.length === 0 };

export const MARKET_SOURCES = [
  source("nordpool", { area: areaField("nordpool"), currency, fallback }).superRefine(
    checkFallback,
    ONCE_VALID,
  ),
  source("energy_charts", { area: areaField("energy_charts"), fallback }).superRefine(
    checkFallback,
    ONCE_VALID,
  ),
  source("awattar", { area: areaField("awattar"), fallback }).superRefine(
    checkFallback,
    ONCE_VALID,
  ),
  source("entsoe", { area: areaField("entsoe"), token, fallback }).superRefine(
    checkFallback,
    ONCE_VALID,
  ),
] as const;

export type MarketSettings = z.output<(typeof MARKET_SOURCES)[number]>;
export type MarketSettingsOf<Type extends MarketType> = Extract<MarketSettings, { type: Type }>;

/** The fallback as a source of its own, with the area and currency that it inherits. */
export function fallbackOf({ type, area, currency, fallback }: Pair): MarketSettings | undefined {
  if (fallback?.type !== "nordpool") return fallback && { ...fallback, area };
  const inherited = marketCurrency(type, area, currency);
  return { ...fallback, area, currency: NORDPOOL_CURRENCIES.find((code) => code === inherited) };
}
