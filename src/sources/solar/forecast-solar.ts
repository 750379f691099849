import * as z from "zod";
import { round } from "../../core/numbers.ts";
import { interpolate, withDarkness } from "../../core/solar/power.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { HOUR } from "../../core/time/span.ts";
import { isZone } from "../../core/time/zone.ts";
import type { ForecastOf, Plane } from "../../settings/solar.ts";
import { type HttpReply, retryAfterMs } from "../http.ts";
import { instant, jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";
import { checkReach, pointsOf } from "./points.ts";
import {
  AllowanceSpent,
  daysOf,
  errorOf,
  type ForecastProvider,
  type ForecastRequest,
  inTurn,
  placeOf,
  power,
  refuseKey,
} from "./provider.ts";

const SERVICE = "Forecast.Solar";
const ORIGIN = "https://api.forecast.solar";
/** Of the 12 that an IP address has, some are left for Home Assistant's own integration. */
const CALLS_AN_HOUR = 8;

const Reply = z.object({
  result: z.object({ watts: z.record(z.string(), power) }),
  message: z.object({ info: z.object({ timezone: z.string().refine(isZone) }) }),
});
const Limited = z.object({ message: z.object({ ratelimit: z.object({ "retry-at": instant }) }) });

function checkStatus(reply: HttpReply, now: number): void {
  refuseKey(reply);
  if (reply.status === 429) {
    const retryAt = errorOf(reply, Limited)?.message.ratelimit["retry-at"];
    const waitMs = retryAt === undefined ? (retryAfterMs(reply) ?? HOUR) : retryAt - now;
    throw new AllowanceSpent(`${SERVICE} has no calls left for this hour`, waitMs);
  }
  if (reply.status >= 400) {
    throw new SourceError("settings", `${SERVICE} refused the site; check its place and planes`);
  }
}

async function fetchPlane(
  { api_key, base_url = ORIGIN }: ForecastOf<"forecast_solar">,
  { kwp, tilt, bearing }: Plane,
  request: ForecastRequest,
): Promise<Series> {
  const { latitude, longitude } = placeOf(request);
  const site = [round(latitude, 4), round(longitude, 4), round(tilt, 0), round(bearing - 180, 0)];
  const key = api_key ? `/${encodeURIComponent(api_key)}` : "";
  const reply = await request.http.send({
    service: SERVICE,
    url: new URL(`${key}/estimate/${site.join("/")}/${kwp}?time=utc`, base_url),
    headers: { accept: "application/json" },
    allow: [400, 401, 403, 422, 429],
  });
  checkStatus(reply, request.now);
  const { result, message } = jsonOf(reply, Reply);
  const points = pointsOf(SERVICE, result.watts, message.info.timezone);
  checkReach(SERVICE, { start: points[0]?.[0] ?? 0, end: points.at(-1)?.[0] ?? 0 });
  const daylight = interpolate(points.map(([time, watts]) => [time, watts / 1000]));
  return withDarkness(daylight, daysOf(daylight, request.zone));
}

export function forecastSolar(
  settings: ForecastOf<"forecast_solar">,
  planes: readonly Plane[],
): ForecastProvider {
  const account = `forecast_solar/${settings.api_key ?? ""}`;
  return {
    title: SERVICE,
    everyMinutes: 30,
    needs: "place",
    allowance: { account, limit: CALLS_AN_HOUR, per: "hour", calls: planes.length },
    fetch: (request) => inTurn(planes, (plane) => fetchPlane(settings, plane, request)),
  };
}
