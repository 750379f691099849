import type { Direction } from "../../core/prices/slot.ts";
import {
  ceilTo,
  contains,
  DAY,
  floorTo,
  HALF_HOUR,
  intersect,
  joined,
  type Span,
  spanAt,
} from "../../core/time/span.ts";
import type { SettingsOf } from "../../settings/sources.ts";
import { AGILE_PRICE_DAY, UK_ZONE } from "../britain.ts";
import type { Http } from "../http.ts";
import { attempt } from "../reply.ts";
import {
  ALL_TIME,
  type Feed,
  type PriceRequest,
  type PriceSource,
  SourceError,
  type SourcePrices,
  type SourceProfile,
} from "../source.ts";
import {
  type Agreement,
  Agreements,
  chooseAgreements,
  fetchSupplies,
  noTariffError,
  Property,
  spansOf,
  tariffAt,
  unfinished,
} from "./account.ts";
import { changedTime } from "./agreement-changes.ts";
import { type OctopusApi, octopusApi } from "./api.ts";
import { OCTOPUS_BILLING } from "./billing.ts";
import { agileEstimator } from "./estimates.ts";
import { fetchProduct, isAgile, isDynamic, parseTariff } from "./products.ts";
import {
  disjointWithin,
  fetchStandingCharges,
  fetchUnitRates,
  RATE_REVIEW,
  type RateRequest,
} from "./rates.ts";

type Settings = SettingsOf<"octopus">;

interface Connection {
  readonly api: OctopusApi;
  readonly settings: Settings;
}

const AGILE_FEED: Feed = {
  priceDay: AGILE_PRICE_DAY,
  published: { zone: UK_ZONE, clockMinutes: 16 * 60 },
  pollMinutes: 15,
};

// These rates have no hour of publication, and one "until further notice" can be ended.
const OTHER_FEED: Feed = {
  priceDay: { zone: UK_ZONE, startMinutes: 0 },
  pollMinutes: 60,
  recheckMinutes: 6 * 60,
};

const ENDED_FEED: Feed = { ...OTHER_FEED, pollMinutes: 6 * 60 };

const TARIFF_FIELDS = { import: "tariff_code", export: "export_tariff_code" } as const;

function scheduleOf(agreements: readonly Agreement[], now: number, { estimates }: Settings): Feed {
  if (unfinished(agreements, now).length === 0) return ENDED_FEED;
  // On the eve of a switch to Agile, tomorrow already ends at 23:00.
  const near = unfinished(agreements, now).filter(({ start }) => start < now + 2 * DAY);
  if (!near.some(({ tariff }) => isAgile(tariff))) return OTHER_FEED;
  // Estimates come hours before the prices are due.
  return estimates ? { ...AGILE_FEED, recheckMinutes: 60 } : AGILE_FEED;
}

/** Prices under an earlier or later tariff of another kind say nothing about the present one. */
function feedOf(agreements: readonly Agreement[], now: number, settings: Settings): Feed {
  const feed = scheduleOf(agreements, now, settings);
  const kind = isAgile(tariffAt(agreements, now) ?? "");
  const alike = spansOf(agreements).filter(
    ({ tariff }) => isDynamic(tariff) && isAgile(tariff) === kind,
  );
  const current = spanAt(joined(alike), now);
  if (!current) return feed.published ? { ...feed, dynamic: { start: 0, end: 0 } } : feed;
  return { ...feed, dynamic: intersect(current, ALL_TIME) };
}

async function findAgreements({ api, settings }: Connection, now: number) {
  const { account, api_key, mpan, tariff_code, export_tariff_code } = settings;
  const always = (tariff?: string) => (tariff ? [{ tariff, start: 0, end: null }] : []);
  const found =
    account && api_key
      ? chooseAgreements(
          await fetchSupplies({ api, apiKey: api_key }, account, Property, now),
          mpan,
          now,
        )
      : { import: always(tariff_code), export: [], mpan: undefined };
  return export_tariff_code ? { ...found, export: always(export_tariff_code) } : found;
}

async function describe(connection: Connection, now: number): Promise<SourceProfile> {
  const { mpan, ...agreements } = await findAgreements(connection, now);
  const current = unfinished(agreements.import, now)[0] ?? agreements.import.at(-1);
  const tariff = parseTariff(current?.tariff ?? "");
  // The product gives only the name here, which is not worth failing for.
  const { value: product } = await attempt(fetchProduct(connection.api, tariff.product));
  return {
    title: `${product?.display_name ?? `Octopus ${tariff.product}`}, region ${tariff.region}`,
    zone: UK_ZONE,
    biddingZone: "GB",
    currency: "GBP",
    feeds: {
      import: feedOf(agreements.import, now, connection.settings),
      ...(agreements.export.length > 0 && {
        export: feedOf(agreements.export, now, connection.settings),
      }),
    },
    vatIncluded: true,
    hasStandingCharge: true,
    account: agreements,
    meterPoint: mpan,
  };
}

/** Fetches each agreement's part of the span. One that fails is added to `failures`. */
async function fetchEach<T>(
  { api, settings }: Connection,
  { agreements, span }: { readonly agreements: readonly Agreement[]; readonly span: Span },
  failures: SourceError[],
  fetchPart: (request: RateRequest) => Promise<T[]>,
): Promise<T[] | undefined> {
  const whole = { start: floorTo(span.start, HALF_HOUR), end: ceilTo(span.end, HALF_HOUR) };
  const parts = disjointWithin(spansOf(agreements), whole);
  const found: T[][] = [];
  for (const { tariff, ...part } of parts) {
    if (failures.some(asksForPause)) break;
    const ask = async () =>
      fetchPart({ api, tariff: parseTariff(tariff), span: part, terms: settings });
    const { value, failure } = await attempt(ask());
    if (value) found.push(value);
    if (failure) failures.push(failure);
  }
  return found.length === 0 && parts.length > 0 ? undefined : found.flat();
}

const asksForPause = ({ retryAfterMs }: SourceError) => retryAfterMs !== undefined;

function noRatesError(settings: Settings, direction: Direction, code: string, known: boolean) {
  const field = TARIFF_FIELDS[direction];
  if (known || !settings[field]) {
    return new SourceError("service", `Octopus lists no rates for the tariff ${code}`);
  }
  const message = `Octopus does not know the tariff ${code}; check source.${field}`;
  return new SourceError("settings", message);
}

async function fetchPrices(
  connection: Connection,
  { span, profile, now }: PriceRequest,
): Promise<SourcePrices> {
  const agreements = Agreements.parse(profile.account);
  const failures: SourceError[] = [];
  const fetchDirection = (direction: Direction) =>
    fetchEach(
      connection,
      { agreements: agreements[direction], span },
      failures,
      async (request) => {
        const found = await fetchUnitRates(request);
        // No rates is normal before a tariff began and before a day is published, but not now.
        if (found && (found.length > 0 || !contains(request.span, now))) return found;
        throw noRatesError(connection.settings, direction, request.tariff.code, Boolean(found));
      },
    );

  const imported = await fetchDirection("import");
  const exported = profile.feeds.export && (await fetchDirection("export"));
  if (!imported && !exported?.length && failures[0]) throw failures[0];
  const charged = { agreements: agreements.import, span };
  const standingCharges = await fetchEach(connection, charged, failures, fetchStandingCharges);
  const hasEnded = span.end > now && unfinished(agreements.import, now).length === 0;
  return {
    import: imported ?? [],
    export: exported,
    standingCharges,
    partFailure: failures.find(asksForPause) ?? (hasEnded ? noTariffError() : failures[0]),
  };
}

export function octopusSource(settings: Settings, http: Http): PriceSource {
  const connection = { api: octopusApi(http, settings.base_url), settings };
  const addEstimates = agileEstimator(http, settings.base_url);
  const identity = [
    "octopus",
    settings.account ?? settings.tariff_code,
    settings.mpan,
    settings.export_tariff_code,
    settings.payment_method ?? "direct_debit",
    settings.night_hours,
    settings.night_clock,
  ];
  return {
    identity: identity.filter(Boolean).join(":"),
    billing: OCTOPUS_BILLING,
    biddingZone: "GB",
    profileMinutes: 6 * 60,
    describe: (now) => describe(connection, now),
    review: RATE_REVIEW,
    outdated: changedTime,
    async fetchPrices(request) {
      const prices = await fetchPrices(connection, request);
      return settings.estimates ? addEstimates(prices, request) : prices;
    },
  };
}
