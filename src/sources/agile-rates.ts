import * as z from "zod";
import { parseMpan } from "../core/meters/mpan.ts";
import type { Region } from "../core/meters/regions.ts";
import { median, round } from "../core/numbers.ts";
import type { PriceSlot } from "../core/prices/slot.ts";
import { HALF_HOUR } from "../core/time/span.ts";
import { regionField } from "../settings/source-fields.ts";
import type { SettingsOf } from "../settings/sources.ts";
import { AGILE_PRICE_DAY, poundsOf, UK_ZONE } from "./britain.ts";
import type { Http } from "./http.ts";
import { octopusApi } from "./octopus/api.ts";
import { OCTOPUS_BILLING } from "./octopus/billing.ts";
import { regionOfMpan, regionOfPostcode } from "./octopus/region.ts";
import { instant, jsonOf, validate } from "./reply.ts";
import { ALL_TIME, type Feed, type PriceSource, SourceError, type SourcePrices } from "./source.ts";

const SERVICE = "Agile Rates";
const ORIGIN = "https://agilerates.uk";
const HALF_HOURLY_AUCTION = "GB_30-call-GB";
const WITH_VAT = 1.05;

// The morning's estimates give way to the afternoon's auction.
const FEED: Feed = {
  priceDay: AGILE_PRICE_DAY,
  published: { zone: UK_ZONE, clockMinutes: 10 * 60 },
  pollMinutes: 60,
  recheckMinutes: 60,
};

const Rate = z
  .object({
    result: z.object({ rate: z.number().nullish(), prediction: z.boolean().nullish() }).nullish(),
  })
  .nullish();

const Row = z.object({
  deliveryStart: instant,
  deliveryEnd: instant,
  epexSpot: z.record(z.string(), z.number().nullable()).catch({}),
  agileRate: Rate,
  agileOutgoingRate: Rate,
});

const Reply = z.object({
  regionInfo: z.object({ M: z.number(), B: z.number() }).optional().catch(undefined),
  rates: z.array(Row.refine((row) => row.deliveryEnd - row.deliveryStart === HALF_HOUR)),
});
type Reply = z.output<typeof Reply>;

const Account = z.object({ region: regionField });

/**
 * The feed adds VAT to export rates, which Octopus does not pay. In case it stops, its rates are
 * held against the off-peak export formula; the median passes over the few peak hours.
 */
function exportVatFactor({ regionInfo, rates }: Reply): number {
  const ratios = rates.flatMap(({ epexSpot, agileOutgoingRate }) => {
    const poundsPerMwh = epexSpot[HALF_HOURLY_AUCTION];
    const pence = agileOutgoingRate?.result?.rate;
    if (!regionInfo || !pence || typeof poundsPerMwh !== "number") return [];
    return pence / ((regionInfo.M * poundsPerMwh) / 10 + regionInfo.B);
  });
  return Math.abs((median(ratios) ?? WITH_VAT) - 1) < 0.02 ? 1 : WITH_VAT;
}

function toSlots({ rates }: Reply, field: "agileRate" | "agileOutgoingRate", divisor: number) {
  const slots = new Map<number, PriceSlot>();
  for (const { deliveryStart: start, deliveryEnd: end, [field]: entry } of rates) {
    const { rate, prediction } = entry?.result ?? {};
    if (typeof rate !== "number") continue;
    const price = poundsOf(round(rate / divisor, 2));
    slots.set(start, { start, end, price, ...(prediction && { estimate: true }) });
  }
  return [...slots.values()].sort((a, b) => a.start - b.start);
}

async function fetchRegion(http: Http, origin: string, region: Region): Promise<SourcePrices> {
  const url = new URL(`/api/agile_rates_region_${region}.json`, origin);
  const body = jsonOf(await http.send({ service: SERVICE, url }), z.looseObject({}));
  if (body.result !== "ok") throw new SourceError("service", `${SERVICE} reported an error`);
  const reply = validate(SERVICE, Reply, body);
  const imported = toSlots(reply, "agileRate", 1);
  if (imported.length === 0) throw new SourceError("service", `${SERVICE} lists no rates`);
  return { import: imported, export: toSlots(reply, "agileOutgoingRate", exportVatFactor(reply)) };
}

export function agileRatesSource(settings: SettingsOf<"agile_rates">, http: Http): PriceSource {
  const { postcode, mpan = "", base_url } = settings;
  const octopus = octopusApi(http, base_url);
  return {
    identity: `agile_rates:${settings.region ?? postcode ?? parseMpan(mpan).region ?? mpan}`,
    // Its prices do not carry their VAT, so only the rounding applies.
    billing: { rounding: OCTOPUS_BILLING.rounding },
    biddingZone: "GB",
    ignoresSpan: true,
    profileMinutes: 30 * 24 * 60,
    async describe() {
      const region =
        settings.region ??
        (await (postcode ? regionOfPostcode(octopus, postcode) : regionOfMpan(octopus, mpan)));
      return {
        title: `Agile Rates, region ${region}`,
        zone: UK_ZONE,
        biddingZone: "GB",
        currency: "GBP",
        feeds: { import: FEED, export: FEED },
        account: { region },
      };
    },
    outdated(before, after) {
      const [was, is] = [before, after].map((one) => Account.safeParse(one?.account).data?.region);
      return was && was !== is ? [ALL_TIME] : [];
    },
    async fetchPrices({ profile }) {
      return fetchRegion(http, base_url ?? ORIGIN, Account.parse(profile.account).region);
    },
  };
}
