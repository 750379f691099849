import { billedSlots, enrich, HISTORY_DAYS } from "../core/analysis.ts";
import { Memo } from "../core/memo.ts";
import { type PriceEvent, withEvents } from "../core/prices/events.ts";
import type { AnalysisOptions } from "../core/prices/options.ts";
import { DIRECTIONS, type Direction, type PriceSlot, type Quarter } from "../core/prices/slot.ts";
import type { Place } from "../core/solar/sun.ts";
import { priceDateAt } from "../core/time/days.ts";
import { DAY, HOUR, overlaps, type Span, startingIn } from "../core/time/span.ts";
import type { HomeSettings } from "../settings/schema.ts";
import { hashOf } from "../system/hash.ts";
import { Announcements } from "./announcements.ts";
import type { FeatureContext } from "./feature.ts";
import { priceDayOf } from "./fetch-schedule.ts";
import { History } from "./history.ts";
import { Meters } from "./meters.ts";
import { PriceFetcher } from "./price-fetcher.ts";
import { NO_SIGNALS, type PriceSignals } from "./price-signals.ts";
import { analysePrices, type PriceSnapshot } from "./price-snapshot.ts";
import { pricesAhead } from "./prices-ahead.ts";
import { ownPricing, type Pricing } from "./pricing.ts";

const NO_EVENTS: readonly PriceEvent[] = [];
/** The sources whose rates hold until further notice, unless they follow a market. */
const TARIFF_SOURCES: readonly HomeSettings["source"]["type"][] = ["tariff", "hdo", "octopus"];

function fingerprintOf({ id, source, zone }: HomeSettings): string {
  return hashOf([id, source, zone]);
}

/** A home's settings, prices and meter readings. Features build on it, and it knows none of them. */
export class Home {
  readonly meters: Meters;
  readonly #context: FeatureContext;
  readonly #analysed = new Memo<ReturnType<typeof analysePrices>>();
  readonly #pricing = new Memo<Pricing>();
  readonly #planned = {
    import: new Memo<readonly Quarter[]>(),
    export: new Memo<readonly Quarter[]>(),
  };
  #announced: PriceSnapshot | undefined;
  #signals = NO_SIGNALS;
  #events = () => NO_EVENTS;
  #settings: HomeSettings;
  #prices: PriceFetcher;
  #history: History;

  constructor(settings: HomeSettings, context: FeatureContext) {
    this.#context = context;
    this.meters = new Meters(settings.id, context.store);
    this.#settings = settings;
    this.#prices = this.#fetcherFor(settings);
    this.#history = new History(this.#prices, context.log);
  }

  get id(): string {
    return this.#settings.id;
  }

  get settings(): HomeSettings {
    return this.#settings;
  }

  get prices(): PriceFetcher {
    return this.#prices;
  }

  /** Throws an InputError if the home's tariff does not fit its source. */
  get pricing(): Pricing {
    const hassConfig = this.#context.hassConfig();
    return this.#pricing.get([this.#settings, this.#prices.profile, hassConfig], () =>
      ownPricing(this, hassConfig.currency),
    );
  }

  /** From the solar settings, or else Home Assistant's. */
  get place(): Place | undefined {
    const { latitude, longitude } = this.#settings.solar ?? {};
    if (latitude === undefined || longitude === undefined) return this.#context.hassConfig().place;
    return { latitude, longitude };
  }

  get signals(): PriceSignals {
    return this.#signals;
  }

  /** Called once, by whoever builds the features that supply them. */
  useSignals(signals: PriceSignals): void {
    this.#signals = signals;
  }

  /** One-off prices, of which the first wins where two overlap. The same array until it changes. */
  get events(): readonly PriceEvent[] {
    return this.#events();
  }

  /** Called once, by whoever builds the feature that supplies them. */
  useEvents(events: () => readonly PriceEvent[]): void {
    this.#events = events;
  }

  configure(settings: HomeSettings): void {
    if (fingerprintOf(settings) !== fingerprintOf(this.#settings)) {
      const replacement = this.#fetcherFor(settings);
      this.#prices.stop();
      this.#prices = replacement;
      this.#history = new History(replacement, this.#context.log);
    }
    this.#settings = settings;
  }

  /** Starts a fetch if one is due. Never rejects. */
  fetchIfDue(now: number): Promise<void> | undefined {
    const prices = this.#prices;
    if (!prices.running && prices.nextFetchAt(now) <= now)
      void prices.fetch().then(this.#context.changed);
    return prices.running;
  }

  /** Fetches the account and the prices now, or as soon as the least delay and any `Retry-After` allow. */
  async refresh(): Promise<void> {
    const prices = this.#prices;
    prices.requestRefresh();
    const fetch = this.fetchIfDue(this.#context.clock.now());
    this.#context.changed();
    await fetch;
  }

  /** The stored prices that overlap `span`, as plans see them: with every price event. */
  slots(
    direction: Direction,
    span: Span,
    options: AnalysisOptions = this.#settings.options,
  ): readonly PriceSlot[] {
    return this.#slotsUnder(this.events, direction, span, options);
  }

  /** As `slots`, with only the events that are billed. */
  paidSlots(direction: Direction, span: Span): readonly PriceSlot[] {
    const billed = this.events.filter((event) => event.billed);
    return this.#slotsUnder(billed, direction, span);
  }

  /** As `slots`, without any event. */
  usualSlots(direction: Direction, span: Span): readonly PriceSlot[] {
    return this.#slotsUnder(NO_EVENTS, direction, span);
  }

  /** Fetches what the store lacks of a span in the past. Never rejects. */
  fillHistory(direction: Direction, span: Span): Promise<void> {
    const stored = this.#prices.profile?.feeds[direction] ? direction : "import";
    return this.#history.fill(stored, span, this.#context.clock.now());
  }

  /** Why the past prices of a span could not be fetched, if they could not. */
  historyFault(span: Span): string | undefined {
    const { clock, secrets } = this.#context;
    const fault = this.#history.faultIn(span, clock.now());
    return fault && secrets.mask(fault);
  }

  /** The analysed quarters that start in `span`, which may reach further back than a snapshot. */
  async quarters(direction: Direction, span: Span): Promise<Quarter[]> {
    const snapshot = this.priceSnapshot(this.#context.clock.now());
    const { profile, zone, options, days } = snapshot;
    if (span.start >= days.yesterday.start) {
      return startingIn(snapshot[direction]?.quarters ?? [], span);
    }
    const withLeadIn = { start: span.start - HISTORY_DAYS * DAY, end: span.end + DAY };
    await this.fillHistory(direction, withLeadIn);
    const priceDay = priceDayOf(profile?.feeds[direction], zone);
    return startingIn(enrich(this.slots(direction, withLeadIn), { priceDay, options }), span);
  }

  /** The snapshot's quarters, and after them those that a fixed or time-of-use tariff tells. */
  quartersToPlanOn(direction: Direction, now: number): readonly Quarter[] {
    const snapshot = this.priceSnapshot(now);
    return this.#planned[direction].get([snapshot], () => {
      const { zone, options, priceDay } = snapshot;
      const quarters = snapshot[direction]?.quarters ?? [];
      if (!TARIFF_SOURCES.includes(this.#settings.source.type)) return quarters;
      const ahead = pricesAhead(this.pricing, direction, this.#prices.known(now), now);
      if (ahead.length === 0 || ahead[0]?.start !== quarters.at(-1)?.end) return quarters;
      const slots = withEvents(ahead, this.events, direction);
      return [...quarters, ...enrich(billedSlots({ slots, zone, options }), { priceDay, options })];
    });
  }

  /** Cache keys: an entry changes whenever a price that the home pays may have. */
  priceVersions(now: number): readonly unknown[] {
    const { pricing } = this;
    return [
      pricing,
      this.#prices.known(now),
      this.#prices.status(now).lastSuccessAt,
      ...this.#signals.versions(),
      this.events,
      pricing.followsUse && this.meters.revision,
    ];
  }

  /** The same object until the prices, the settings or the price day change. */
  priceSnapshot(now: number): PriceSnapshot {
    return this.#analyse(now).snapshot;
  }

  /** Stores the periods that are about to be published, so that later prices cannot move them. */
  commit(now: number): void {
    const { snapshot, announce } = this.#analyse(now);
    if (snapshot !== this.#announced) announce();
    this.#announced = snapshot;
  }

  #slotsUnder(
    events: readonly PriceEvent[],
    direction: Direction,
    span: Span,
    options: AnalysisOptions = this.#settings.options,
  ): readonly PriceSlot[] {
    const { zone } = this.#prices;
    const wholeHours = { start: span.start - HOUR, end: span.end + HOUR };
    const slots = withEvents(this.pricing.slots(direction, wholeHours), events, direction);
    return billedSlots({ slots, zone, options }).filter((slot) => overlaps(slot, span));
  }

  #analyse(now: number) {
    const { pricing, settings } = this;
    const { store, hassConfig } = this.#context;
    const dates = DIRECTIONS.map((direction) =>
      priceDateAt(now, priceDayOf(pricing.profile?.feeds[direction], pricing.context.zone)),
    );
    return this.#analysed.get([...this.priceVersions(now), ...dates], () =>
      analysePrices({
        settings,
        pricing,
        known: this.#prices.known(now),
        events: this.events,
        language: hassConfig().language,
        announcements: (direction) =>
          new Announcements(store.value(`periods/${this.id}/${direction}`)),
        now,
      }),
    );
  }

  #fetcherFor(settings: HomeSettings): PriceFetcher {
    const { store, clock, secrets, createSource, hassConfig } = this.#context;
    return new PriceFetcher({
      log: this.#context.log,
      homeId: settings.id,
      source: createSource(settings.source),
      fingerprint: fingerprintOf(settings),
      zoneFor: (profile) => settings.zone ?? profile?.zone ?? hassConfig().zone,
      store,
      clock,
      secrets,
    });
  }
}
