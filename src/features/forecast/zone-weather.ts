import type { WeatherHour } from "../../core/forecast/features.ts";
import { MAX_WEATHER_AGE_MS } from "../../core/forecast/forecast-prices.ts";
import { HISTORY_HOURS } from "../../core/forecast/rows.ts";
import { type BiddingZone, weatherPointsOf } from "../../core/forecast/zones.ts";
import { remember } from "../../core/memo.ts";
import { contains, DAY, floorTo, HOUR, MINUTE, type Span } from "../../core/time/span.ts";
import type { Services } from "../../home/services.ts";
import {
  fetchWeather,
  WEATHER_COMING_DAYS,
  WEATHER_PAST_DAYS,
  type WeatherRequest,
} from "../../sources/open-meteo.ts";
import { SourceError } from "../../sources/source.ts";
import type { Store } from "../../store/store.ts";
import type { StoredValue } from "../../store/values.ts";
import { hashOf } from "../../system/hash.ts";
import { Job, type JobState } from "../../system/job.ts";
import { retryDelayOf } from "./retry.ts";
import { WeatherStore } from "./weather-store.ts";

const REFRESH_MS = 6 * HOUR;
const LEAST_GAP_MS = 10 * MINUTE;
const RETRY = { firstMs: 30 * MINUTE, maxMs: REFRESH_MS };
const HISTORY_MS = HISTORY_HOURS * HOUR;

interface Progress {
  readonly job?: JobState;
  /** When the coming days were last fetched. */
  readonly fetchedAt?: number;
  /** The past that needs no further request. */
  readonly complete?: Span;
}

/** What the zones of one process share. */
interface Shared {
  readonly zones: Map<string, ZoneWeather>;
  /** Open-Meteo wants one request at a time. */
  queue: Promise<unknown>;
}

const sharedByStore = new WeakMap<Store, Shared>();

/** Fetches and stores the weather of one bidding zone, for all the homes in it. */
export class ZoneWeather {
  readonly #zone: BiddingZone;
  readonly #services: Services;
  readonly #origin: string | undefined;
  readonly #hours: WeatherStore;
  readonly #stored: StoredValue<Progress>;
  readonly #job: Job;
  readonly #users = new Set<unknown>();
  #progress: Progress;
  #losses: number;
  #version = {};

  /** The one for that zone. Call `leave` when `user` no longer needs it. */
  static join(user: unknown, zone: BiddingZone, origin: string | undefined, services: Services) {
    const name = origin ? `${zone}-${hashOf(origin).slice(0, 8)}` : zone;
    const { zones } = sharedOf(services.store);
    const create = () => new ZoneWeather(name, zone, origin, services);
    const weather = remember(zones, name, create);
    weather.#users.add(user);
    return weather;
  }

  private constructor(
    name: string,
    zone: BiddingZone,
    origin: string | undefined,
    services: Services,
  ) {
    const { store } = services;
    this.#zone = zone;
    this.#origin = origin;
    this.#services = services;
    this.#hours = new WeatherStore(store, name);
    this.#stored = store.value<Progress>(`weather-progress/${name}`);
    this.#progress = this.#stored.read() ?? {};
    this.#losses = store.losses();
    this.#job = new Job(services, {
      intervalMs: LEAST_GAP_MS,
      retryMs: retryDelayOf(RETRY),
      restored: this.#progress.job,
      save: (job) => this.#update({ job }),
    });
  }

  get running(): Promise<void> | undefined {
    return this.#job.running;
  }

  /** Why the last attempt failed, if it did. */
  get error(): string | undefined {
    return this.#job.state.error;
  }

  /** A cache key that changes with each update. Undefined while there is no fresh weather. */
  versionAt(now: number): unknown {
    const { fetchedAt = Number.NaN } = this.#progress;
    return Math.abs(now - fetchedAt) <= MAX_WEATHER_AGE_MS ? this.#version : undefined;
  }

  read(now: number): { hours: WeatherHour[]; fetchedAt: number } | undefined {
    const { fetchedAt } = this.#progress;
    if (fetchedAt === undefined || !this.versionAt(now)) return undefined;
    const span = { start: fetchedAt - HISTORY_MS - 2 * DAY, end: daysAround(fetchedAt).end };
    return { hours: this.#hours.read(span), fetchedAt };
  }

  /** Starts a fetch if one is due. */
  tick(now: number): void {
    const losses = this.#services.store.losses();
    // After damage, the store may hold less weather than we remember.
    if (losses !== this.#losses) this.#progress = this.#stored.read() ?? {};
    this.#losses = losses;
    if (!this.#job.isDue(now) || !(this.#isOld(now) || this.#missingPast())) return;
    const title = `The weather for ${this.#zone}`;
    void this.#job.run(now, {
      title,
      work: () => this.#fetch(now),
      ignores: () => this.#users.size === 0,
      recovery: `${title} can be fetched again.`,
    });
  }

  leave(user: unknown): void {
    this.#users.delete(user);
  }

  #isOld(now: number): boolean {
    const { fetchedAt = Number.NaN } = this.#progress;
    return !(fetchedAt <= now && now < fetchedAt + REFRESH_MS);
  }

  /** The days before those that the last fetch brought, as far as they are not stored. */
  #missingPast(): Span | undefined {
    const { fetchedAt, complete } = this.#progress;
    if (fetchedAt === undefined) return undefined;
    const oldest = floorTo(fetchedAt - HISTORY_MS, DAY);
    const start = complete && contains(complete, oldest) ? floorTo(complete.end, DAY) : oldest;
    const end = daysAround(fetchedAt).start;
    return start < end ? { start, end } : undefined;
  }

  async #fetch(now: number): Promise<void> {
    const before = this.#progress;
    try {
      if (this.#isOld(now)) {
        const span = daysAround(now);
        const hours = await this.#ask({ start: now, end: span.end });
        this.#save(span, hours, { fetchedAt: now });
      }
      const past = this.#missingPast();
      if (past) {
        // The day after is asked for too, since it holds the radiation of the last hour.
        const hours = await this.#ask(past, { first: past.start / DAY, last: past.end / DAY });
        this.#save(past, hours, {});
      }
      const end = this.#progress.fetchedAt ?? now;
      this.#update({ complete: { start: floorTo(end - HISTORY_MS, DAY), end } });
    } finally {
      // Once for both requests, so that one update makes one forecast.
      const { fetchedAt, complete } = this.#progress;
      if (fetchedAt !== before.fetchedAt || complete !== before.complete) this.#version = {};
    }
  }

  /** Rejects unless the reply says something about `needed`. */
  async #ask(needed: Span, days?: WeatherRequest["days"]): Promise<WeatherHour[]> {
    const { http, store } = this.#services;
    const shared = sharedOf(store);
    const request = { http, points: weatherPointsOf(this.#zone), origin: this.#origin, days };
    // A home that was switched off while it waited sends nothing.
    const asked = shared.queue.then(() => (this.#users.size > 0 ? fetchWeather(request) : []));
    shared.queue = asked.then(
      () => {},
      () => {},
    );
    const hours = await asked;
    const isUsable = ({ start, wind, sun, temp }: WeatherHour) =>
      contains(needed, start) && wind !== null && sun !== null && temp !== null;
    if (this.#users.size > 0 && hours.some(isUsable)) return hours;
    throw new SourceError("service", "Open-Meteo sent no weather for the days asked for");
  }

  #save(span: Span, hours: readonly WeatherHour[], progress: Progress): void {
    this.#services.store.transaction(() => {
      this.#hours.write(span, hours);
      this.#update(progress);
    });
  }

  #update(changes: Progress): void {
    this.#progress = { ...this.#progress, ...changes };
    // Without users, the process may be ending and the store closed.
    if (this.#users.size > 0) this.#stored.write(this.#progress);
  }
}

function sharedOf(store: Store): Shared {
  return remember(sharedByStore, store, () => ({ zones: new Map(), queue: Promise.resolve() }));
}

/** The days of UTC that a request at `time` brings. */
function daysAround(time: number): Span {
  const today = floorTo(time, DAY);
  return { start: today - WEATHER_PAST_DAYS * DAY, end: today + WEATHER_COMING_DAYS * DAY };
}
