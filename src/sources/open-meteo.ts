import * as z from "zod";
import type { WeatherHour } from "../core/forecast/features.ts";
import type { WeatherPoints } from "../core/forecast/zones.ts";
import { clamp, mean, round } from "../core/numbers.ts";
import type { DayNumber } from "../core/time/days.ts";
import { isoDate } from "../core/time/format.ts";
import { HOUR, SECOND } from "../core/time/span.ts";
import { type Http, type HttpReply, statusError } from "./http.ts";
import { attempt, jsonOf, validate } from "./reply.ts";
import { SourceError } from "./source.ts";

const SERVICE = "Open-Meteo";
const FORECAST_ORIGIN = "https://api.open-meteo.com";
const HISTORY_ORIGIN = "https://historical-forecast-api.open-meteo.com";
const EXPLAINED_STATUSES = [400, 429, 503];
const MAX_REASON_LENGTH = 200;
/** A turbine starts at 2 m/s, and gives its full power 12 m/s higher. */
const TURBINE = { startMs: 2, rangeMs: 12 };

export const WEATHER_PAST_DAYS = 2;
export const WEATHER_COMING_DAYS = 10;

const values = (min: number, max: number) => z.array(z.number().min(min).max(max).nullable());

const Place = z.object({
  hourly_units: z.object({
    wind_speed_100m: z.literal("m/s"),
    shortwave_radiation: z.literal("W/m²"),
    temperature_2m: z.literal("°C"),
  }),
  hourly: z
    .object({
      time: z.array(z.int().transform((seconds) => seconds * SECOND)),
      wind_speed_100m: values(0, 150),
      shortwave_radiation: values(-50, 2000),
      temperature_2m: values(-100, 70),
    })
    .refine((lists) => Object.values(lists).every(({ length }) => length === lists.time.length)),
});
type Hourly = z.output<typeof Place>["hourly"];

export interface WeatherRequest {
  readonly http: Http;
  readonly points: WeatherPoints;
  /** In place of both of the service's own. */
  readonly origin?: string | undefined;
  /** Past days of UTC, both included. Without them, the days around today. */
  readonly days?: { readonly first: DayNumber; readonly last: DayNumber };
}

function urlOf({ points, origin, days }: WeatherRequest): URL {
  const all = [...points.wind, ...points.towns];
  const query = [
    `latitude=${all.map(([latitude]) => latitude)}`,
    `longitude=${all.map(([, longitude]) => longitude)}`,
    "hourly=wind_speed_100m,shortwave_radiation,temperature_2m",
    // One model for both hosts keeps past and future alike.
    "models=ecmwf_ifs025&wind_speed_unit=ms&timeformat=unixtime&timezone=GMT",
    days
      ? `start_date=${isoDate(days.first)}&end_date=${isoDate(days.last)}`
      : `past_days=${WEATHER_PAST_DAYS}&forecast_days=${WEATHER_COMING_DAYS}`,
  ];
  const host = origin ?? (days ? HISTORY_ORIGIN : FORECAST_ORIGIN);
  return new URL(`/v1/forecast?${query.join("&")}`, host);
}

async function refusalOf(reply: HttpReply): Promise<SourceError> {
  const error = statusError(reply);
  const { value } = await attempt((async () => jsonOf(reply, z.object({ reason: z.string() })))());
  if (!value) return error;
  const reason = value.reason.replace(/\s+/g, " ").slice(0, MAX_REASON_LENGTH);
  return new SourceError("service", `${error.message}: ${reason}`, error.retryAfterMs);
}

function windPower(speed: number): number {
  const x = clamp((speed - TURBINE.startMs) / TURBINE.rangeMs, 0, 1);
  return x * x * (3 - 2 * x);
}

function hoursOf(wind: readonly Hourly[], towns: readonly Hourly[]): WeatherHour[] {
  const known = (places: readonly Hourly[], name: keyof Hourly, row: number) =>
    places.flatMap((place) => place[name][row] ?? []);
  // An hour's radiation is stamped at its end, so the last stamp begins no complete hour.
  return (wind[0]?.time ?? []).slice(0, -1).map((start, row) => ({
    start,
    wind: round(mean(known(wind, "wind_speed_100m", row).map(windPower)), 4),
    sun: round(mean(known(towns, "shortwave_radiation", row + 1)), 1),
    temp: round(mean(known(towns, "temperature_2m", row)), 2),
  }));
}

/** A zone's weather, for consecutive hours. Only the zone's fixed points are sent. */
export async function fetchWeather(request: WeatherRequest): Promise<WeatherHour[]> {
  const { http, points } = request;
  const reply = await http.send({
    service: SERVICE,
    url: urlOf(request),
    allow: EXPLAINED_STATUSES,
  });
  if (EXPLAINED_STATUSES.includes(reply.status)) throw await refusalOf(reply);
  // One point comes as an object. Coordinates are moved to the grid, so only the order tells them.
  const list = [jsonOf(reply, z.unknown())].flat();
  const count = points.wind.length + points.towns.length;
  const places = validate(SERVICE, z.array(Place).length(count), list).map(({ hourly }) => hourly);
  const { time: times = [] } = places[0] ?? {};
  const [first = 0] = times;
  const isHourly = ({ time }: Hourly) =>
    time.length === times.length && time.every((stamp, row) => stamp === first + row * HOUR);
  if (first % HOUR !== 0 || !places.every(isHourly)) {
    throw new SourceError("service", `${SERVICE} sent times that are not consecutive hours`);
  }
  return hoursOf(places.slice(0, points.wind.length), places.slice(points.wind.length));
}
