export const MARKET_TYPES = ["nordpool", "energy_charts", "awattar", "entsoe"] as const;
export type MarketType = (typeof MARKET_TYPES)[number];

export const NORDPOOL_CURRENCIES = ["EUR", "DKK", "NOK", "PLN", "RON", "SEK"] as const;

/** The zone whose calendar day is the delivery day of the coupled European market. */
export const MARKET_ZONE = "Europe/Berlin";

/** A bidding zone, with its code at each service that lists it. */
export interface MarketArea extends Readonly<Partial<Record<MarketType, string>>> {
  readonly zone: string;
  /** Where it is not the euro, and Nord Pool converts to it. */
  readonly currency?: string;
}

function listed(code: string, zone: string, entsoe: string, currency?: string): MarketArea {
  return { zone, currency, nordpool: code, energy_charts: code, entsoe };
}

const MARKET_AREAS = {
  AT: { ...listed("AT", "Europe/Vienna", "10YAT-APG------L"), awattar: "at" },
  BE: listed("BE", "Europe/Brussels", "10YBE----------2"),
  BG: { zone: "Europe/Sofia", nordpool: "BG" },
  CH: { zone: "Europe/Zurich", energy_charts: "CH", entsoe: "10YCH-SWISSGRIDZ" },
  CZ: { zone: "Europe/Prague", energy_charts: "CZ", entsoe: "10YCZ-CEPS-----N" },
  "DE-LU": { ...listed("DE-LU", MARKET_ZONE, "10Y1001A1001A82H"), nordpool: "GER", awattar: "de" },
  DK1: listed("DK1", "Europe/Copenhagen", "10YDK-1--------W", "DKK"),
  DK2: listed("DK2", "Europe/Copenhagen", "10YDK-2--------M", "DKK"),
  EE: listed("EE", "Europe/Tallinn", "10Y1001A1001A39I"),
  ES: { zone: "Europe/Madrid", energy_charts: "ES", entsoe: "10YES-REE------0" },
  FI: listed("FI", "Europe/Helsinki", "10YFI-1--------U"),
  FR: listed("FR", "Europe/Paris", "10YFR-RTE------C"),
  HU: { zone: "Europe/Budapest", energy_charts: "HU" },
  "IT-NORTH": { zone: "Europe/Rome", energy_charts: "IT-North" },
  LT: { zone: "Europe/Vilnius", nordpool: "LT", energy_charts: "LT" },
  LV: { zone: "Europe/Riga", nordpool: "LV", energy_charts: "LV" },
  NL: listed("NL", "Europe/Amsterdam", "10YNL----------L"),
  NO1: listed("NO1", "Europe/Oslo", "10YNO-1--------2", "NOK"),
  NO2: listed("NO2", "Europe/Oslo", "10YNO-2--------T", "NOK"),
  NO3: listed("NO3", "Europe/Oslo", "10YNO-3--------J", "NOK"),
  NO4: listed("NO4", "Europe/Oslo", "10YNO-4--------9", "NOK"),
  NO5: listed("NO5", "Europe/Oslo", "10Y1001A1001A48H", "NOK"),
  PL: listed("PL", "Europe/Warsaw", "10YPL-AREA-----S", "PLN"),
  PT: { zone: "Europe/Lisbon", energy_charts: "PT", entsoe: "10YPT-REN------W" },
  RO: { zone: "Europe/Bucharest", currency: "RON", nordpool: "TEL", energy_charts: "RO" },
  SE1: listed("SE1", "Europe/Stockholm", "10Y1001A1001A44P", "SEK"),
  SE2: listed("SE2", "Europe/Stockholm", "10Y1001A1001A45N", "SEK"),
  SE3: listed("SE3", "Europe/Stockholm", "10Y1001A1001A46L", "SEK"),
  SE4: listed("SE4", "Europe/Stockholm", "10Y1001A1001A47J", "SEK"),
  SI: { zone: "Europe/Ljubljana", energy_charts: "SI" },
  SK: { zone: "Europe/Bratislava", energy_charts: "SK" },
  SYS: { zone: "Europe/Oslo", nordpool: "SYS" },
} satisfies Record<string, MarketArea>;

export type AreaName = keyof typeof MARKET_AREAS;

export const marketArea = (name: AreaName): MarketArea => MARKET_AREAS[name];

const isAreaName = (name: string): name is AreaName => Object.hasOwn(MARKET_AREAS, name);
const areaNames = () => Object.keys(MARKET_AREAS).filter(isAreaName);

export function areasOf(type: MarketType): AreaName[] {
  return areaNames().filter((name) => marketArea(name)[type]);
}

/** Reads `se 3`, `DE_LU`, or an area's code at any of the services. */
export function parseArea(text: string): AreaName | undefined {
  const plain = (code: string) => code.replace(/[\s_-]/g, "").toUpperCase();
  const wanted = plain(text);
  return areaNames().find((name) =>
    [name, ...MARKET_TYPES.flatMap((type) => marketArea(name)[type] ?? [])].some(
      (code) => plain(code) === wanted,
    ),
  );
}

/** Only Nord Pool quotes anything but euros. */
export function marketCurrency(type: MarketType, area: AreaName, chosen?: string): string {
  return type === "nordpool" ? (chosen ?? marketArea(area).currency ?? "EUR") : "EUR";
}
