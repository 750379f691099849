import { messageOf } from "../../core/errors.ts";
import { Memo } from "../../core/memo.ts";
import {
  CALIBRATION_DAYS,
  type Calibration,
  calibrate,
  calibrated,
  nearestPeriod,
  perPeriod,
  UNCALIBRATED,
} from "../../core/solar/calibration.ts";
import { SOLAR_HISTORY_DAYS } from "../../core/solar/estimate.ts";
import { cutTo, powerOf } from "../../core/solar/power.ts";
import {
  type Measured,
  measuredOf,
  SAMPLE_MS,
  type SolarArray,
  type SolarSample,
} from "../../core/solar/samples.ts";
import { bucketOn, type StatusThresholds } from "../../core/solar/status.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { calendarDay, type DayNumber, dateAt } from "../../core/time/days.ts";
import {
  contains,
  DAY,
  floorTo,
  HOUR,
  MINUTE,
  overlaps,
  SECOND,
  type Span,
} from "../../core/time/span.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import { arrayOf } from "../../sources/solar/create.ts";
import { hashOf } from "../../system/hash.ts";
import { daysAhead, ForecastFeed, type SolarSite } from "./feed.ts";
import { reportOf, type SolarReport } from "./report.ts";

/** Also how far back the accuracy report looks. */
const KEPT_DAYS = 30;
/** How long the battery waits for the first forecast, unless it has a recent one. */
const FIRST_FETCH_WAIT = 2 * MINUTE;
const RECENT_FORECAST = 12 * HOUR;
/** Short, because an action's caller is waiting. */
const ACTION_WAIT = 5 * SECOND;

export interface SolarState extends SolarArray {
  readonly provider: string;
  /** The provider gives only a status, and the powers are made up to match. */
  readonly standIn: boolean;
  readonly fetchedAt?: number;
  readonly error?: string;
  /** Calibrated mean kW before clipping, from today's midnight on. */
  readonly powerKw: Series;
  readonly calibration: Calibration;
}

interface Learnt {
  /** A hash of the deciding provider and the planes. The calibration is valid only for those. */
  readonly fingerprint: string;
  readonly since: number;
  readonly date: DayNumber;
  readonly calibration: Calibration;
}

interface Setup {
  readonly site: SolarSite;
  readonly array: SolarArray;
  readonly feeds: readonly ForecastFeed[];
  readonly since: number;
  learnt: Learnt;
}

const finite = (value: number | undefined) => (Number.isFinite(value) ? value : undefined);

/** A home's solar forecasts, and how they compare with what the roof then gave. */
export class SolarForecast implements Feature {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #state = new Memo<SolarState>();
  #setup: Setup | undefined;
  /** When the inverter held back solar power. A restart forgets it. */
  #curtailed: readonly Span[] = [];
  #prunedOn: number | undefined;

  constructor(home: Home, context: FeatureContext) {
    this.#home = home;
    this.#context = context;
  }

  get running(): Promise<unknown> | undefined {
    const running = (this.#setup?.feeds ?? []).flatMap(({ poller }) => poller.running ?? []);
    return running.length > 0 ? Promise.all(running) : undefined;
  }

  /** Of the period under way, or the nearest one. */
  get leadBuffer(): number {
    const period = nearestPeriod(this.#context.clock.now(), this.#home.prices.zone);
    return this.#calibration[period].leadBuffer;
  }

  /** The same object until it changes. Absent if the home has no solar. */
  state(): SolarState | undefined {
    const setup = this.#setup;
    const deciding = setup?.feeds[0];
    if (!deciding) return undefined;
    const days = daysAhead(this.#context.clock.now(), setup.site.zone);
    const { succeededAt, error } = deciding.poller.status;
    const calibration = this.#calibration;
    const rules = this.#home.settings.battery?.rules;
    return this.#state.get([setup, days.start, succeededAt, error, calibration, rules], () => ({
      ...setup.array,
      thresholds: this.#thresholds,
      provider: deciding.provider.title,
      standIn: deciding.provider.standIn ?? false,
      fetchedAt: succeededAt,
      error,
      powerKw: this.forecast(days),
      calibration,
    }));
  }

  /** The deciding provider's mean kW, calibrated and before clipping. Unknown time is left out. */
  forecast(span: Span): Series {
    if (!this.#setup) return [];
    const { feeds, array, site } = this.#setup;
    const rawKw = cutTo(feeds[0]?.raw(span) ?? [], span);
    return calibrated(rawKw, this.#calibration, { ...array, zone: site.zone });
  }

  /** Mean kW as sampled or metered, also for a home without a `solar` block. */
  measured(span: Span, { withoutCurtailed = false } = {}): Measured[] {
    const samples = this.#context.store.solar.samples(this.#home.id, span);
    const inverterKw = this.#setup?.array.inverterKw ?? Infinity;
    const all = measuredOf(samples, this.#home.meters.read("solar", span), inverterKw);
    const left = withoutCurtailed ? this.#curtailed : [];
    return all.filter((one) => !left.some((curtailed) => overlaps(curtailed, one)));
  }

  /** Whether the first forecast is still to be waited for. */
  isAwaited(now: number): boolean {
    const setup = this.#setup;
    if (!setup || Math.abs(now - setup.since) >= FIRST_FETCH_WAIT) return false;
    const { succeededAt = -Infinity, error } = setup.feeds[0]?.poller.status ?? {};
    return error === undefined && now - succeededAt > RECENT_FORECAST;
  }

  /** Waits a little for the first forecast. A command has no ticks, so it is started here too. */
  async firstFetch(): Promise<void> {
    const { clock } = this.#context;
    this.#setup?.feeds[0]?.tick(clock.now());
    const running = this.#setup?.feeds[0]?.poller.running;
    if (!running || !this.isAwaited(clock.now())) return;
    await new Promise<void>((resolve) => {
      running.then(clock.after(ACTION_WAIT, resolve)).then(resolve);
    });
  }

  /** The inverter is holding back solar power in this five-minute interval. */
  recordCurtailed(time: number): void {
    const start = floorTo(time, SAMPLE_MS);
    const kept = this.#curtailed.filter(({ end }) => end > time - SOLAR_HISTORY_DAYS * DAY);
    const begun = kept.find(({ end }) => end >= start);
    const span = { start: begun?.start ?? start, end: start + SAMPLE_MS };
    this.#curtailed = [...kept.filter((one) => one !== begun), span];
  }

  /** Records a sample for the five-minute interval that contains its time. Never throws. */
  record({ time, solarKw, socPercent, gridKw, promoted }: SolarSample): void {
    if (!Number.isFinite(solarKw)) return;
    if (!this.#setup) this.#pruneDaily(time);
    const sample = {
      time: floorTo(time, SAMPLE_MS),
      solarKw: Math.max(0, solarKw),
      socPercent: finite(socPercent),
      gridKw: finite(gridKw),
      promoted,
    };
    this.#write(() => this.#context.store.solar.saveSample(this.#home.id, sample));
  }

  /** Absent if the home has no solar. */
  report(now: number): SolarReport | undefined {
    if (!this.#setup) return undefined;
    const { site, feeds } = this.#setup;
    const array = { ...this.#setup.array, thresholds: this.#thresholds };
    const span = { start: now - KEPT_DAYS * DAY, end: now + DAY };
    const metered = (channel: "import" | "export") =>
      powerOf(this.#home.meters.read(channel, span));
    return reportOf({
      measurements: {
        solar: this.measured(span),
        importKw: metered("import"),
        exportKw: metered("export"),
        array,
        zone: site.zone,
      },
      feeds: feeds.map((feed) => ({
        feed,
        outlooks: this.#context.store.solar.outlooks(feed.key, span),
      })),
      calibration: this.#calibration,
      now,
    });
  }

  configure({ id, name, solar }: HomeSettings): void {
    const site = solar && {
      homeId: id,
      name,
      zone: this.#home.prices.zone,
      place: this.#home.place,
      settings: solar,
    };
    if (JSON.stringify(site) === JSON.stringify(this.#setup?.site)) return;
    this.stop();
    this.#setup = site && {
      site,
      array: arrayOf(site.settings),
      feeds: site.settings.forecasts.map((one) => new ForecastFeed(one, site, this.#context)),
      since: this.#context.clock.now(),
      learnt: this.#learntFor(site),
    };
  }

  tick(now: number): void {
    if (!this.#setup) return;
    // The zone and Home Assistant's place can arrive, or change, without a change of settings.
    this.configure(this.#home.settings);
    const setup = this.#setup;
    if (dateAt(now, setup.site.zone) !== setup.learnt.date) this.#beginDay(setup, now);
    for (const feed of setup.feeds) feed.tick(now);
  }

  stop(): void {
    for (const feed of this.#setup?.feeds ?? []) feed.stop();
    this.#setup = undefined;
  }

  get #calibration(): Calibration {
    return this.#setup?.site.settings.calibrate ? this.#setup.learnt.calibration : UNCALIBRATED;
  }

  get #thresholds(): StatusThresholds | undefined {
    const rules = this.#home.settings.battery?.rules;
    return (
      rules && {
        amberPercent: rules.amber_from_array_percent,
        greenPercent: rules.green_from_array_percent,
      }
    );
  }

  get #stored() {
    return this.#context.store.value<Learnt>(`solar/calibration/${this.#home.id}`);
  }

  #learntFor({ settings, zone }: SolarSite): Learnt {
    const fingerprint = hashOf([settings.forecasts[0]?.type, settings.planes]);
    const stored = this.#stored.read();
    if (stored?.fingerprint === fingerprint) return stored;
    const since = this.#context.clock.now();
    const learnt = { fingerprint, since, date: dateAt(since, zone), calibration: UNCALIBRATED };
    this.#stored.write(learnt);
    return learnt;
  }

  /** One step of calibration, however many days have passed. */
  #beginDay(setup: Setup, now: number): void {
    const { site, feeds, learnt } = setup;
    const { zone } = site;
    const date = dateAt(now, zone);
    const since = Math.min(learnt.since, now);
    const week = {
      start: Math.max(since, calendarDay(date - CALIBRATION_DAYS, zone).start),
      end: calendarDay(date, zone).start,
    };
    const measured = date > learnt.date ? this.measured(week, { withoutCurtailed: true }) : [];
    const rawKw = feeds[0] && !feeds[0].provider.standIn ? feeds[0].raw(week) : [];
    const calibration = perPeriod((period) => {
      const own = measured.filter(({ start }) =>
        contains(bucketOn(dateAt(start, zone), period, zone), start),
      );
      return calibrate(learnt.calibration[period], own, rawKw);
    });
    setup.learnt = { ...learnt, since, date, calibration };
    this.#stored.write(setup.learnt);
    // No further than a day on from last time, so that a clock that has jumped ahead erases nothing.
    const before = calendarDay(Math.min(date, learnt.date + 1) - KEPT_DAYS, zone).start;
    this.#write(() => this.#context.store.solar.prune(site.homeId, before));
  }

  /** For a home without a `solar` block, whose days begin with no calibration. */
  #pruneDaily(now: number): void {
    const day = floorTo(now, DAY);
    if (day === this.#prunedOn) return;
    this.#prunedOn = day;
    this.#write(() => this.#context.store.solar.prune(this.#home.id, day - KEPT_DAYS * DAY));
  }

  /** A full disk must not stop the battery's control, which calls in here. */
  #write(work: () => void): void {
    const { problems } = this.#context;
    const id = `solar_store_${this.#home.id}`;
    try {
      work();
      problems.clear(id);
    } catch (error) {
      const { name } = this.#home.settings;
      problems.report(id, `${name}: solar samples cannot be stored: ${messageOf(error)}`, error);
    }
  }
}
