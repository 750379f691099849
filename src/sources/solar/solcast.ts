import * as z from "zod";
import type { Series } from "../../core/tariffs/series.ts";
import { MINUTE } from "../../core/time/span.ts";
import type { ForecastOf } from "../../settings/solar.ts";
import { type Http, statusError } from "../http.ts";
import { instant, jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";
import {
  AllowanceSpent,
  errorOf,
  type ForecastProvider,
  inOrder,
  inTurn,
  power,
  refuseKey,
} from "./provider.ts";

const SERVICE = "Solcast";
const ORIGIN = "https://api.solcast.com.au";

const lengthMs = z
  .string()
  .regex(/^PT([1-9]\d?M|1H)$/)
  .transform((text) => (text === "PT1H" ? 60 : Number(text.slice(2, -1))) * MINUTE);

const Reply = z.object({
  forecasts: z.array(z.object({ period_end: instant, period: lengthMs, pv_estimate: power })),
});
// Any other 429 only means that the service is busy.
const Spent = z.object({ response_status: z.object({ error_code: z.literal("TooManyRequests") }) });

async function fetchSite(
  { api_key, base_url = ORIGIN }: ForecastOf<"solcast">,
  site: string,
  http: Http,
): Promise<Series> {
  const reply = await http.send({
    service: SERVICE,
    url: new URL(`/rooftop_sites/${site}/forecasts?format=json&hours=72`, base_url),
    headers: { authorization: `Bearer ${api_key}` },
    allow: [401, 403, 404, 429],
  });
  refuseKey(reply);
  if (reply.status === 404) {
    throw new SourceError("settings", `${SERVICE} has no site ${site}; check its sites`);
  }
  if (reply.status === 429) {
    if (!errorOf(reply, Spent)) throw statusError(reply);
    throw new AllowanceSpent(`${SERVICE} has no calls left until 00:00 UTC`);
  }
  return inOrder(
    jsonOf(reply, Reply).forecasts.map(({ period_end, period, pv_estimate }) => ({
      start: period_end - period,
      end: period_end,
      value: pv_estimate,
    })),
  );
}

/** The planes are those of the sites in the user's account, so no azimuth is sent. */
export function solcast(settings: ForecastOf<"solcast">): ForecastProvider {
  const { api_key, sites, daily_limit } = settings;
  return {
    title: SERVICE,
    everyMinutes: 100,
    hours: { start: 3 * 60, end: 20 * 60 },
    allowance: {
      account: `solcast/${api_key}`,
      limit: daily_limit,
      per: "utc_day",
      calls: sites.length,
    },
    fetch: ({ http }) => inTurn(sites, (site) => fetchSite(settings, site, http)),
  };
}
