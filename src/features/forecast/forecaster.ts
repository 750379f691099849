import type {
  DayError,
  ForecastSlot,
  ForecastState,
  NoForecastReason,
  PriceForecast,
  WeatherStatus,
} from "../../core/forecast/forecast.ts";
import { type BiddingZone, biddingZoneOf } from "../../core/forecast/zones.ts";
import { Memo, remember } from "../../core/memo.ts";
import { DIRECTIONS, type Direction } from "../../core/prices/slot.ts";
import { floorTo, HOUR } from "../../core/time/span.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { dynamicSpanOf } from "../../sources/source.ts";
import type { Store } from "../../store/store.ts";
import { allInForecast, allInHours, feedFor, type SourceForecasts } from "./all-in.ts";
import { Backfill } from "./backfill.ts";
import { type Outcome, SeriesForecaster } from "./series.ts";
import { Turns } from "./turns.ts";
import { ZoneWeather } from "./zone-weather.ts";

const NONE: ForecastState = { reason: "not_finite", weather: "off" };

/** Per kWh. The band of a flat history is narrower, and may be lost in rounding. */
const MIN_BAND = 1e-6;

type Outcomes = Readonly<Record<Direction, Outcome>>;

const turnsByStore = new WeakMap<Store, Turns>();

const forecastIn = (outcome: Outcome) => (typeof outcome === "string" ? undefined : outcome);

function forecastsIn(outcomes: Outcomes): SourceForecasts {
  return { import: forecastIn(outcomes.import), export: forecastIn(outcomes.export) };
}

function hasBand(slots: readonly ForecastSlot[], width: number): boolean {
  return slots.some(({ low, high }) => high - low > width);
}

/** Forecasts a home's prices for the week after the published ones. */
export class PriceForecaster implements Feature {
  readonly stateOnFault = NONE;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #series: Readonly<Record<Direction, SeriesForecaster>>;
  readonly #state = new Memo<ForecastState>();
  #weather: { readonly key: string; readonly zone: ZoneWeather } | undefined;
  #backfill: Backfill | undefined;
  /** What the series were last updated for. */
  #inputs: readonly unknown[] = [];
  readonly #use = new Memo<number>();
  readonly #errors = { import: new Memo<DayError[]>(), export: new Memo<DayError[]>() };
  #turn: Promise<void> | undefined;
  #weatherFetch: Promise<void> | undefined;
  #isStopped = false;

  constructor(home: Home, context: FeatureContext) {
    this.#home = home;
    this.#context = context;
    this.#series = {
      import: new SeriesForecaster(home, context.store, "import"),
      export: new SeriesForecaster(home, context.store, "export"),
    };
  }

  get running(): Promise<void> | undefined {
    return this.#turn ?? this.#weatherFetch ?? this.#backfill?.running;
  }

  /** Why past prices or the weather could not be fetched, the last time that they were asked for. */
  get faults(): { readonly history?: string; readonly weather?: string } {
    return { history: this.#backfill?.error, weather: this.#weather?.zone.error };
  }

  configure(): void {
    this.#followWeather();
  }

  tick(now: number): void {
    this.#tickWeather(now);
    this.#currentBackfill()?.tick(now);
    this.#awaitTurn(now);
  }

  /** For a command, which is never ticked: fetches the history and the weather that are missing. */
  async prepare(now: number): Promise<void> {
    this.#tickWeather(now);
    await Promise.all([this.#weatherFetch, this.#currentBackfill()?.fillNow(now)]);
  }

  commit(now: number): void {
    this.#update(now);
    for (const direction of DIRECTIONS) this.#series[direction].commit(now);
  }

  /** The same object until a price is published, or the weather or the tariff changes. */
  state(now: number): ForecastState {
    this.#update(now);
    const { pricing, signals, events, prices } = this.#home;
    const imported = this.#series.import.latest(now);
    const exported = this.#series.export.latest(now);
    const outcomes = { import: imported, export: exported };
    const forecasts = forecastsIn(outcomes);
    const weather = this.#weatherStatus(forecasts, now);
    const inputs =
      (forecasts.import ?? forecasts.export)
        ? [pricing, prices.known(now), events, pricing.followsUse && this.#useAt(now)]
        : [];
    const versions = inputs.length > 0 ? signals.versions() : [];
    return this.#state.get([imported, exported, weather, ...inputs, ...versions], () => {
      const paid = this.#allIn("import", outcomes);
      const earned = pricing.profile?.feeds.export && this.#allIn("export", outcomes);
      return {
        ...(typeof paid === "string" ? { reason: paid } : { import: paid }),
        ...(typeof earned === "object" && { export: earned }),
        weather,
      };
    });
  }

  stop(): void {
    this.#isStopped = true;
    this.#backfill?.stop();
    this.#weather?.zone.leave(this);
  }

  get #isDynamic(): boolean {
    const { profile } = this.#home.prices;
    return DIRECTIONS.some((direction) => dynamicSpanOf(profile?.feeds[direction]));
  }

  get #biddingZone(): BiddingZone | undefined {
    return biddingZoneOf(this.#home.prices.profile, this.#home.settings.forecast);
  }

  #currentBackfill(): Backfill | undefined {
    const { prices, settings } = this.#home;
    const isWanted = this.#isDynamic && prices.hasArchive;
    if (isWanted && this.#backfill?.isFor(prices)) return this.#backfill;
    this.#backfill?.stop();
    this.#backfill = isWanted ? new Backfill(prices, settings, this.#context) : undefined;
    return this.#backfill;
  }

  /** The zone can come with the source's first answer, so the settings alone do not tell it. */
  #followWeather(): ZoneWeather | undefined {
    const { weather, base_url } = this.#home.settings.forecast ?? {};
    const zone = weather && this.#isDynamic ? this.#biddingZone : undefined;
    const key = zone && `${zone} ${base_url}`;
    if (key !== this.#weather?.key) {
      this.#weather?.zone.leave(this);
      this.#weather =
        zone && key
          ? { key, zone: ZoneWeather.join(this, zone, base_url, this.#context) }
          : undefined;
    }
    return this.#weather?.zone;
  }

  #tickWeather(now: number): void {
    const weather = this.#followWeather();
    weather?.tick(now);
    // Another home may have started the fetch.
    this.#weatherFetch ??= weather?.running?.then(() => {
      this.#weatherFetch = undefined;
      if (!this.#isStopped) this.#context.changed();
    });
  }

  #inputsAt(now: number): unknown[] {
    const { prices } = this.#home;
    const feeds = JSON.stringify(prices.profile?.feeds);
    return [prices.known(now), prices.zone, feeds, this.#weather?.zone.versionAt(now)];
  }

  #isCurrent(inputs: readonly unknown[]): boolean {
    return inputs.every((input, index) => input === this.#inputs[index]);
  }

  /** While it waits, the last forecast stands, cut off where prices have become known. */
  #awaitTurn(now: number): void {
    if (this.#turn || !this.#isDynamic || this.#isCurrent(this.#inputsAt(now))) return;
    // After a restart, a plan must not fix its run for want of a forecast that is a moment away.
    if (this.#inputs.length === 0 && this.#home.settings.plans.length > 0) return;
    const { store, clock, changed, log } = this.#context;
    this.#turn = remember(turnsByStore, store, () => new Turns())
      .take()
      ?.then(() => {
        this.#turn = undefined;
        if (this.#isStopped) return;
        this.#update(clock.now());
        changed();
      })
      .catch((error) => log.unexpected("The price forecast failed", error));
  }

  #update(now: number): void {
    if (this.#turn || !this.#isDynamic) return;
    const inputs = this.#inputsAt(now);
    if (this.#isCurrent(inputs)) return;
    for (const direction of DIRECTIONS) this.#series[direction].update(now, this.#weather?.zone);
    this.#inputs = inputs;
  }

  /** A tariff that counts a year's use is slow to price, so new readings count once an hour. */
  #useAt(now: number): number {
    return this.#use.get([floorTo(now, HOUR)], () => this.#home.meters.revision);
  }

  #weatherStatus(forecasts: SourceForecasts, now: number): WeatherStatus {
    const { settings, prices } = this.#home;
    if (!settings.forecast?.weather) return "off";
    if (!prices.profile) return "waiting";
    if (!this.#isDynamic) return "off";
    if (!this.#biddingZone) return "no_zone";
    const weather = this.#weather?.zone;
    if ((forecasts.import ?? forecasts.export)?.usesWeather && weather?.versionAt(now))
      return "used";
    return weather?.error === undefined ? "waiting" : "unavailable";
  }

  #allIn(direction: Direction, outcomes: Outcomes): PriceForecast | NoForecastReason {
    const home = this.#home;
    const feed = feedFor(home, direction);
    const forecast = outcomes[feed];
    if (typeof forecast === "string") return forecast;
    const slots = allInForecast(home, direction, forecastsIn(outcomes));
    if (slots.length === 0) return "not_finite";
    // The tariff ignores the market, as a fixed feed-in rate does.
    if (hasBand(forecast.slots, MIN_BAND) && !hasBand(slots, 0)) return "not_dynamic";
    // Pricing 90 forecasts takes longer than making one, and few readers want the result.
    const { pricing } = home;
    const errors = () =>
      this.#errors[direction].get([forecast, pricing], () =>
        this.#series[feed].score(forecast, (hours) => allInHours(home, direction, hours)),
      );
    return {
      slots,
      usesWeather: forecast.usesWeather,
      isBandProvisional: forecast.isBandProvisional,
      get errors() {
        return errors();
      },
    };
  }
}
