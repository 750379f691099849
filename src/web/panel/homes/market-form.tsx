import type { BiddingZone } from "../../../core/forecast/zones.ts";
import {
  type AreaName,
  areasOf,
  MARKET_TYPES,
  type MarketType,
  marketArea,
  marketCurrency,
} from "../../../core/prices/market-areas.ts";
import { SelectField, TextField } from "../parts/fields.tsx";
import { locale, t } from "../texts.ts";
import type { SourceBlock, Supplier, SupplierFormProps } from "./supplier-types.ts";

interface Choices {
  readonly area?: AreaName;
  readonly currency?: string;
  /** Converted prices are fetched in euros. */
  readonly converts?: boolean;
  readonly fallback?: MarketType;
  readonly fallbackToken?: string;
}

const labels = (field: string) => ({
  label: t(`panel_markets.${field}.label`),
  help: t(`panel_markets.${field}.help`),
});

export function areaChoices(zones: readonly BiddingZone[]) {
  const countries = new Intl.DisplayNames(locale(), { type: "region" });
  const nameOf = (area: BiddingZone) =>
    area === "SYS" ? t("panel_markets.area.system") : countries.of(area.slice(0, 2));
  const areas = zones
    .map((area) => ({ value: area, label: `${nameOf(area)} (${area})` }))
    .sort((a, b) => a.label.localeCompare(b.label, locale()));
  return [{ value: "", label: t("panel_markets.area.choose") }, ...areas];
}

function fallbacksFor(type: MarketType, { area, currency, converts }: Choices): MarketType[] {
  if (!area || (!converts && marketCurrency(type, area, currency) !== "EUR")) return [];
  return MARKET_TYPES.filter((other) => other !== type && marketArea(area)[other]);
}

function choicesOf(
  type: MarketType,
  { area, currency, fallback, exchange_rate }: SourceBlock,
): Choices {
  const second = new Map(Object.entries(fallback ?? {}));
  return {
    area: areasOf(type).find((name) => name === area),
    currency: typeof currency === "string" ? currency : undefined,
    converts: exchange_rate !== undefined,
    fallback: MARKET_TYPES.find((other) => other === second.get("type")),
    fallbackToken: String(second.get("token") ?? ""),
  };
}

/** A fallback that no longer fits the area or the currency is dropped. */
function fieldsOf(type: MarketType, choices: Choices) {
  const { area, currency, fallbackToken } = choices;
  const second = fallbacksFor(type, choices).find((other) => other === choices.fallback);
  const token = second === "entsoe" ? fallbackToken : undefined;
  return { area, currency, fallback: second && { type: second, token } };
}

function MarketForm({ type, source, onChange }: SupplierFormProps & { type: MarketType }) {
  const choices = choicesOf(type, source);
  const { area, currency, fallback, fallbackToken = "" } = choices;
  const change = (changes: Choices) =>
    onChange({ ...source, ...fieldsOf(type, { ...choices, ...changes }) });
  const own = area ? marketCurrency(type, area) : "EUR";
  const fallbacks = fallbacksFor(type, choices);
  return (
    <>
      <SelectField
        {...labels("area")}
        required
        choices={areaChoices(areasOf(type))}
        value={area ?? ""}
        onChange={(name) =>
          change({ area: areasOf(type).find((one) => one === name), currency: undefined })
        }
      />
      {own !== "EUR" && !choices.converts && (
        <SelectField
          {...labels("currency")}
          choices={[own, "EUR"].map((code) => ({ value: code, label: code }))}
          value={currency ?? own}
          onChange={(code) => change({ currency: code })}
        />
      )}
      {fallbacks.length > 0 && (
        <SelectField
          {...labels("fallback")}
          choices={[
            { value: "", label: t("panel_markets.fallback.none") },
            ...fallbacks.map((other) => ({
              value: other,
              label: t(`panel_markets.${other}.title`),
            })),
          ]}
          value={fallback ?? ""}
          onChange={(name) => change({ fallback: fallbacks.find((other) => other === name) })}
        />
      )}
      {fallback === "entsoe" && (
        <TextField
          {...labels("fallback_token")}
          type="password"
          required
          value={fallbackToken}
          onChange={(token) => change({ fallbackToken: token })}
        />
      )}
      <p class="help">{t("panel_markets.wholesale")}</p>
    </>
  );
}

const TOKEN = { key: "token", secret: true, link: "https://transparency.entsoe.eu/" };

export const MARKET_SUPPLIERS: readonly Supplier[] = MARKET_TYPES.map((type) => ({
  id: type,
  type,
  texts: `panel_markets.${type}`,
  fields: type === "entsoe" ? [TOKEN] : [],
  Form: (props) => <MarketForm type={type} {...props} />,
}));
