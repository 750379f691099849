import * as z from "zod";
import { type BiddingZone, parseBiddingZone } from "../../core/forecast/zones.ts";
import type { PriceSlot } from "../../core/prices/slot.ts";
import { contains, floorTo, HOUR, type Span, spanAt } from "../../core/time/span.ts";
import type { SettingsOf } from "../../settings/sources.ts";
import type { Http } from "../http.ts";
import { attempt } from "../reply.ts";
import {
  ALL_TIME,
  type PriceSource,
  SourceError,
  type SourcePrices,
  type SourceProfile,
} from "../source.ts";
import { tibberQuery } from "./api.ts";
import { chooseHome, listTibberHomes, type TibberHome } from "./homes.ts";
import { fetchDays, fetchRange, type HomeQuery } from "./prices.ts";

const PUBLISHED = { zone: "Europe/Berlin", clockMinutes: 13 * 60 };
// These prices are preliminary until the day's exchange rate is fixed.
const REVISED_CURRENCIES = ["NOK", "SEK"];

// In these countries, a home need not have a price area code.
const ONLY_ZONES: Readonly<Record<string, BiddingZone>> = {
  "Europe/Amsterdam": "NL",
  "Europe/Berlin": "DE-LU",
};

const Account = z.object({ homeId: z.string() });

export function homeIdOf(profile: SourceProfile | undefined): string {
  return Account.parse(profile?.account).homeId;
}

function profileOf({ id, zone, currency, facts }: TibberHome): SourceProfile {
  return {
    title: "Tibber",
    zone,
    biddingZone: parseBiddingZone(String(facts.price_area_code)) ?? ONLY_ZONES[zone ?? ""],
    currency,
    feeds: {
      import: {
        priceDay: zone === undefined ? undefined : { zone, startMinutes: 0 },
        published: PUBLISHED,
        pollMinutes: 15,
        recheckMinutes: REVISED_CURRENCIES.includes(currency ?? "") ? 3 * 60 : undefined,
      },
    },
    facts,
    account: { homeId: id },
  };
}

async function fetchCurrentDays(home: HomeQuery): Promise<PriceSlot[]> {
  const slots = await fetchDays(home);
  // Some Dutch contracts have hours only. After a mere outage, hours would replace stored quarters.
  const hasNoQuarters = slots?.length === 0 && home.resolution !== "HOURLY";
  return (hasNoQuarters ? await fetchDays({ ...home, resolution: "HOURLY" }) : slots) ?? [];
}

async function fetchSpan(home: HomeQuery, span: Span, now: number): Promise<SourcePrices> {
  const { value: days = [], failure: daysFailure } = await attempt(fetchCurrentDays(home));
  // Only the past can do without today's prices.
  const isRefusal = daysFailure?.kind === "settings" || daysFailure?.retryAfterMs !== undefined;
  if (daysFailure && (isRefusal || span.end > now)) throw daysFailure;
  const missing = {
    start: floorTo(span.start, HOUR),
    end: Math.min(span.end, days[0]?.start ?? span.end),
  };
  if (missing.start >= missing.end) return { import: days };

  const { slots: range, failure } = await fetchRange(home, missing);
  const slots = [...(range ?? []).filter(({ end }) => end <= (days[0]?.start ?? end)), ...days];
  const lacksPresent = contains(span, now) && !spanAt(slots, now);
  if (range && !failure && !lacksPresent) return { import: slots };
  const partFailure = failure ?? new SourceError("service", "Tibber left prices out of its reply");
  if (slots.length === 0) throw partFailure;
  return { import: slots, partFailure };
}

export function tibberSource(settings: SettingsOf<"tibber">, http: Http): PriceSource {
  const query = tibberQuery(settings, http);
  const resolution = settings.resolution === "hourly" ? "HOURLY" : "QUARTER_HOURLY";
  return {
    identity: `tibber:${settings.home_id ?? "only-home"}:${resolution.toLowerCase()}`,
    profileMinutes: 24 * 60,
    async describe() {
      return profileOf(chooseHome(await listTibberHomes(settings, http), settings.home_id));
    },
    // A price that was stored while preliminary may have been fixed while we were off.
    review: { days: 2 },
    // After a move abroad, the amounts that were stored would be read in the wrong currency.
    outdated: (before, { currency }) =>
      before?.currency && currency && before.currency !== currency ? [ALL_TIME] : [],
    async fetchPrices({ span, profile, zone, now }) {
      return fetchSpan({ query, id: homeIdOf(profile), zone, resolution }, span, now);
    },
  };
}
