import * as z from "zod";
import type { Place } from "../../core/solar/sun.ts";
import type { Sample, Series } from "../../core/tariffs/series.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import type { Span } from "../../core/time/span.ts";
import type { Http, HttpReply } from "../http.ts";
import { jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";

/** What providers read of Home Assistant. */
export interface ForecastHost {
  stateOf(
    entityId: string,
  ): Promise<{ readonly attributes: Readonly<Record<string, unknown>> } | undefined>;
  send(message: { readonly type: string }): Promise<unknown>;
}

export interface ForecastRequest {
  readonly http: Http;
  readonly hass: ForecastHost | undefined;
  readonly place: Place | undefined;
  readonly now: number;
  readonly zone: string;
}

/** How many calls a service allows. All that ask under one `account` share them. */
export interface Allowance {
  readonly account: string;
  readonly limit: number;
  readonly per: "hour" | "utc_day";
  /** What one forecast takes. */
  readonly calls: number;
}

/** Fetches, validates and converts. Storing, counting and scheduling are the coordinator's. */
export interface ForecastProvider {
  readonly title: string;
  /** The least time between two forecasts. */
  readonly everyMinutes: number;
  readonly needs?: "place" | "home_assistant";
  readonly allowance?: Allowance;
  /** The clock minutes of the home's day in which to ask. Default: all day. */
  readonly hours?: Span;
  /** It gives only a status, and its powers are made up to match. */
  readonly standIn?: boolean;
  /** Mean kW, for each plane or site. */
  fetch(request: ForecastRequest): Promise<Series[]>;
}

/** The service says that no call is left, whatever was counted here. */
export class AllowanceSpent extends SourceError {
  constructor(message: string, retryAfterMs?: number) {
    super("service", message, retryAfterMs);
  }
}

/** Models give slightly negative power at dusk. */
export const power = z.number().transform((value) => Math.max(0, value));

export function placeOf({ place }: ForecastRequest): Place {
  if (place) return place;
  throw new SourceError("settings", "the place is unknown; give solar a latitude and a longitude");
}

export function refuseKey(reply: HttpReply): void {
  if (reply.status !== 401 && reply.status !== 403) return;
  throw new SourceError("settings", `${reply.service} refused the key; check its api_key`);
}

/** Sorted, and cut short where one would run into the next. */
export function inOrder(samples: readonly Sample[]): Series {
  return samples
    .toSorted((a, b) => a.start - b.start)
    .map((one, at, all) => ({ ...one, end: Math.min(one.end, all[at + 1]?.start ?? one.end) }))
    .filter(({ start, end }) => start < end);
}

/** The calendar days that a series reaches into. */
export function daysOf(series: Series, zone: string): Span {
  const [first, last] = [series[0], series.at(-1)];
  if (!first || !last) return { start: 0, end: 0 };
  return {
    start: calendarDay(dateAt(first.start, zone), zone).start,
    end: calendarDay(dateAt(last.end - 1, zone), zone).end,
  };
}

/** The details of a refusal, if it has any. */
export function errorOf<T>(reply: HttpReply, schema: z.ZodType<T>): T | undefined {
  try {
    return jsonOf(reply, schema);
  } catch {
    return undefined;
  }
}

/** One after the other, so that the first refusal spares the remaining calls. */
export async function inTurn<T>(
  parts: readonly T[],
  fetchOne: (part: T) => Promise<Series>,
): Promise<Series[]> {
  const all: Series[] = [];
  for (const part of parts) all.push(await fetchOne(part));
  return all;
}
