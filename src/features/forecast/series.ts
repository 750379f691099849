import { type EnergyPart, energyPartOf } from "../../core/forecast/energy-part.ts";
import type { DayError, ForecastSlot, NoForecastReason } from "../../core/forecast/forecast.ts";
import { forecastPrices, MAX_CUT_AGE_MS } from "../../core/forecast/forecast-prices.ts";
import { KEPT_DAYS, type KeptForecast } from "../../core/forecast/kept.ts";
import { HISTORY_HOURS, isPublished } from "../../core/forecast/rows.ts";
import { type ScoreInput, scoreForecasts } from "../../core/forecast/score.ts";
import { Memo } from "../../core/memo.ts";
import type { Direction, PriceSlot } from "../../core/prices/slot.ts";
import { DAY, HOUR, hullOf, intersect } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { dynamicSpanOf } from "../../sources/source.ts";
import type { Store } from "../../store/store.ts";
import { hashOf } from "../../system/hash.ts";
import type { ZoneWeather } from "./zone-weather.ts";

/** Estimates can follow the published prices for some days. */
const READ_MS = HISTORY_HOURS * HOUR + 10 * DAY;

/** In the source's prices, before any tariff. */
export interface SeriesForecast {
  readonly slots: readonly ForecastSlot[];
  readonly usesWeather: boolean;
  readonly isBandProvisional: boolean;
  readonly record: KeptForecast;
  readonly energyPart: EnergyPart | undefined;
}

export type Outcome = SeriesForecast | NoForecastReason;

type StoredForecast = KeptForecast & { readonly identity: string };

/** The forecast of one of a source's feeds. It holds no history in memory. */
export class SeriesForecaster {
  readonly #home: Home;
  readonly #store: Store;
  readonly #direction: Direction;
  readonly #outcome = new Memo<Outcome>();
  #identity: string | undefined;
  #kept: Outcome | undefined;

  constructor(home: Home, store: Store, direction: Direction) {
    this.#home = home;
    this.#store = store;
    this.#direction = direction;
  }

  /** The last outcome, as far as it still holds. */
  latest(now: number): Outcome {
    const { profile, identity } = this.#home.prices;
    if (!profile) return "short_history";
    if (!dynamicSpanOf(profile.feeds[this.#direction])) return "not_dynamic";
    const outcome = (identity === this.#identity && this.#outcome.peek()) || "short_history";
    if (typeof outcome === "string") return outcome;
    return now - hullOf(outcome.slots).start > MAX_CUT_AGE_MS ? "stale_prices" : outcome;
  }

  /** Reads the history, and runs the model if the published prices or the weather have changed. */
  update(now: number, weather: ZoneWeather | undefined): void {
    const { zone, identity } = this.#home.prices;
    const slots = this.#history();
    const isStale = now - hullOf(slots).end > MAX_CUT_AGE_MS;
    const inputs = [identity, zone, fingerprintOf(slots), isStale, weather?.versionAt(now)];
    this.#outcome.get(inputs, () => {
      if (slots.length === 0) return "short_history";
      const kept = this.#readKept();
      const made = forecastPrices({
        slots,
        timeZone: zone,
        now,
        kept,
        weather: weather?.read(now),
      });
      return "reason" in made ? made.reason : { ...made, energyPart: energyPartOf(slots) };
    });
    this.#identity = identity;
  }

  /** Stores the latest forecast as that of its day, in place of the one of 90 days before. */
  commit(now: number): void {
    const outcome = this.latest(now);
    if (typeof outcome === "string" || outcome === this.#kept) return;
    const { record } = outcome;
    this.#keptOn(record.day).write({ ...record, identity: this.#home.prices.identity });
    this.#kept = outcome;
  }

  /** `toAllIn` is given hours with their energy part. */
  score({ energyPart }: SeriesForecast, toAllIn: NonNullable<ScoreInput["toAllIn"]>): DayError[] {
    return scoreForecasts({
      kept: this.#readKept(),
      slots: this.#history(),
      timeZone: this.#home.prices.zone,
      toAllIn: (hours) =>
        toAllIn(hours.map((hour) => ({ ...hour, energy: energyPart?.(hour.start, hour.price) }))),
    });
  }

  #history(): PriceSlot[] {
    const { prices } = this.#home;
    const dynamic = dynamicSpanOf(prices.profile?.feeds[this.#direction]);
    const extent = dynamic && prices.extent(this.#direction);
    if (!extent) return [];
    const span = intersect({ start: extent.end - READ_MS, end: extent.end }, dynamic);
    const published = prices.slots(this.#direction, span).filter(isPublished);
    const oldest = hullOf(published).end - (HISTORY_HOURS + 1) * HOUR;
    return published.filter(({ end }) => end > oldest);
  }

  /** Those that are too old lie before the history, and so count for nothing. */
  #readKept(): KeptForecast[] {
    const { identity } = this.#home.prices;
    const stored = Array.from({ length: KEPT_DAYS }, (_, day) => this.#keptOn(day).read() ?? []);
    return stored.flat().filter((kept) => kept.identity === identity);
  }

  #keptOn(day: number) {
    const name = `${this.#home.id}/${this.#direction}/${day % KEPT_DAYS}`;
    return this.#store.value<StoredForecast>(`forecast/${name}`);
  }
}

function fingerprintOf(slots: readonly PriceSlot[]): string {
  return hashOf([hullOf(slots), slots.map(({ price }) => price)]);
}
