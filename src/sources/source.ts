import { ExpectedError } from "../core/errors.ts";
import type { BiddingZone } from "../core/forecast/zones.ts";
import type { DatedRate } from "../core/prices/exchange.ts";
import type { Direction, PriceSlot, StandingCharge } from "../core/prices/slot.ts";
import type { TariffForm } from "../core/tariffs/form/form.ts";
import type { DayNumber, PriceDay } from "../core/time/days.ts";
import type { Span } from "../core/time/span.ts";

/** Far above what any home draws or makes: a reading or forecast beyond it is damage. */
export const MAX_HOME_KW = 10_000;

/** When the prices of one direction appear. */
export interface Feed {
  /** Default: the home's calendar day. */
  readonly priceDay?: PriceDay;
  /** The clock time from which tomorrow's prices are worth asking for. Default: at any time. */
  readonly published?: { readonly zone: string; readonly clockMinutes: number };
  /** The least time between two requests while prices are due. */
  readonly pollMinutes: number;
  /** For prices that can change once complete: how often to ask again. */
  readonly recheckMinutes?: number;
  /** When its prices follow a market. Default: always if it has a `published` time, or else never. */
  readonly dynamic?: Span;
}

export const ALL_TIME: Span = { start: 0, end: Number.MAX_SAFE_INTEGER };

/** The time in which a feed's prices follow a market. Undefined for fixed and time-of-use prices. */
export function dynamicSpanOf(feed: Feed | undefined): Span | undefined {
  return feed?.dynamic ?? (feed?.published && ALL_TIME);
}

/** What a supplier knows about a home, by the suffix of the entity that shows it. */
export type HomeFacts = Readonly<Record<string, string | number | boolean | null>>;

/** How a supplier turns readings and prices into a bill. */
export interface BillingRules {
  /** How readings are rounded before they are priced, unless the home's tariff says otherwise. */
  readonly rounding?: TariffForm["rounding"];
  /** The bill shows amounts without VAT, and adds it last at the rate that each price carries. */
  readonly addsVatLast?: boolean;
}

/** What a source says about a home. Plain JSON without secrets: it is stored between starts. */
export interface SourceProfile extends BillingRules {
  /** Shown as the device's model: `Octopus Agile, region C`. */
  readonly title: string;
  readonly zone?: string;
  readonly biddingZone?: BiddingZone | undefined;
  /** Default: Home Assistant's. */
  readonly currency?: string;
  readonly feeds: { readonly import: Feed; readonly export?: Feed };
  /** Whether the prices hold VAT. Default: they do. */
  readonly vatIncluded?: boolean;
  readonly hasStandingCharge?: boolean;
  readonly facts?: HomeFacts;
  /** The prices are made up, and must be labelled so. */
  readonly generated?: boolean;
  /** The source's own notes for `fetchPrices`, such as an account's agreements. */
  readonly account?: unknown;
  /** The meter point that the prices are for, where the account can come to name another. */
  readonly meterPoint?: string | undefined;
}

/** Slots are sorted, disjoint and 15, 30 or 60 minutes long. What is not known yet is left out. */
export type SourcePrices = { readonly [D in Direction]?: readonly PriceSlot[] } & {
  readonly standingCharges?: readonly StandingCharge[];
  /** A part failed, while the rest is good to use. */
  readonly partFailure?: SourceError;
};

export interface PriceRequest {
  readonly span: Span;
  readonly profile: SourceProfile;
  /** The home's zone. */
  readonly zone: string;
  readonly now: number;
}

export interface RateRequest {
  /** The currency of the source's prices. */
  readonly from: string;
  readonly first: DayNumber;
  readonly last: DayNumber;
  readonly now: number;
}

/** How a source's prices become the home's currency. They are fetched and stored unconverted. */
export interface Exchange {
  readonly currency: string;
  readonly rate: number | "ecb";
  /** The first day that an edited `rate` holds for. Default: the day of the edit. */
  readonly since?: DayNumber | undefined;
  fetchRates(request: RateRequest): Promise<DatedRate[]>;
}

/** Fetches, validates and converts. Storing, retrying and scheduling are the coordinator's. */
export interface PriceSource {
  /** Names the series of prices, without secrets: equal for settings that give equal prices. */
  readonly identity: string;
  /** The fields of its profile that need no request. They are added to the stored profile. */
  readonly billing?: BillingRules;
  /** Where the settings tell it. It is added to a profile that was stored without one. */
  readonly biddingZone?: BiddingZone;
  /** Every fetch brings all that it has, so asking for the past adds nothing. */
  readonly ignoresSpan?: boolean;
  readonly exchange?: Exchange;
  /** How long a profile may be used before it is asked for again. */
  readonly profileMinutes: number;
  /** `zone` is the home's, as far as it is known without the source. */
  describe(now: number, zone: string): Promise<SourceProfile>;
  /** May return slots beyond the span. */
  fetchPrices(request: PriceRequest): Promise<SourcePrices>;
  /**
   * The time in which prices that were fetched under `before` no longer hold, as when an agreement
   * is backdated. Without `before`, it is not known what they were fetched under.
   */
  outdated?(before: SourceProfile | undefined, after: SourceProfile, direction: Direction): Span[];
  /** For a supplier that corrects past prices: the `days` to fetch again daily; if `whole`, all monthly. */
  readonly review?: { readonly days: number; readonly whole?: boolean };
}

export class SourceError extends ExpectedError {
  /** `settings`: only the user can mend it, and the message names the field and the fix. */
  readonly kind: "settings" | "service";
  readonly retryAfterMs: number | undefined;

  constructor(kind: SourceError["kind"], message: string, retryAfterMs?: number) {
    super(message);
    this.kind = kind;
    this.retryAfterMs = retryAfterMs;
  }
}

/** The service gave no answer, as opposed to an answer that cannot be used. */
export class UnreachableError extends SourceError {
  readonly timedOut: boolean;

  constructor(message: string, timedOut = false) {
    super("service", message);
    this.timedOut = timedOut;
  }
}
