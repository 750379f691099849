import { Memo } from "../core/memo.ts";
import { DIRECTIONS, type Direction, type PriceSlot } from "../core/prices/slot.ts";
import { dateAt, priceDateAt, priceDayOn } from "../core/time/days.ts";
import { covers, intersect, MINUTE, overlaps, type Span } from "../core/time/span.ts";
import { publishedCurrency } from "../sources/exchange.ts";
import { attempt } from "../sources/reply.ts";
import {
  type BillingRules,
  type PriceSource,
  SourceError,
  type SourcePrices,
  type SourceProfile,
} from "../sources/source.ts";
import type { Store } from "../store/store.ts";
import type { StoredValue } from "../store/values.ts";
import type { Clock } from "../system/clock.ts";
import { Job } from "../system/job.ts";
import type { Log } from "../system/log.ts";
import type { Secrets } from "../system/secrets.ts";
import { ConvertedPrices } from "./converted-prices.ts";
import type { RatesState } from "./daily-rates.ts";
import {
  isPublished,
  type KnownSlots,
  lacksOnlyExtras,
  priceDayOf,
  type Situation,
  spanToFetch,
} from "./fetch-schedule.ts";
import {
  type FetchFailure,
  type FetchState,
  type FetchStatus,
  fetchFailureOf,
  missedCharges,
  nextFetchAt,
} from "./fetch-state.ts";
import { PriceReview, reachesBack } from "./price-review.ts";
import { StoredPrices } from "./stored-prices.ts";

export interface PriceFetcherSetup {
  readonly homeId: string;
  readonly source: PriceSource;
  /** A hash of the source's settings. A new one, as after replacing a key, is tried at once. */
  readonly fingerprint: string;
  readonly zoneFor: (profile: SourceProfile | undefined) => string;
  readonly store: Store;
  readonly clock: Clock;
  readonly secrets: Secrets;
  readonly log: Log;
}

/** Keeps the store supplied with one home's prices, and gives them in the home's currency. */
export class PriceFetcher {
  /** Stored prices or standing charges have changed from that time on. */
  readonly changes: StoredPrices["changes"];
  readonly #setup: PriceFetcherSetup;
  readonly #prices: StoredPrices;
  readonly #review: PriceReview;
  readonly #job: Job;
  readonly #stored: StoredValue<FetchState>;
  readonly #profile = new Memo<SourceProfile | undefined>();
  readonly #conversion = new Memo<ConvertedPrices>();
  #state: FetchState;
  #withdrawals = 0;
  #isRefreshWanted = false;

  constructor(setup: PriceFetcherSetup) {
    const { store, homeId, source } = setup;
    const key = `${homeId}/${source.identity}`;
    this.#setup = setup;
    this.#stored = store.value(`source/${key}`);
    this.#state = this.#stored.read() ?? {};
    this.#prices = new StoredPrices(store, key, (cached) => this.#recoverFromLoss(cached));
    this.changes = this.#prices.changes;
    this.#job = new Job(setup, { restored: { failures: this.failure?.count } });
    this.#review = new PriceReview(
      { read: () => this.#state.review, write: (review) => this.#update({ review }) },
      source.review,
      this.#job,
    );
  }

  /** Names the series of prices: equal for settings that give equal prices. */
  get identity(): string {
    return `${this.#setup.source.identity}/${this.profile?.currency ?? ""}`;
  }

  /** Whether `fetchSpan` can bring prices that the usual fetch does not. */
  get hasArchive(): boolean {
    return !this.#setup.source.ignoresSpan;
  }

  /** Rises whenever stored prices become invalid, as after a backdated agreement. */
  get withdrawals(): number {
    return this.#withdrawals;
  }

  /** The billing rules come from the source, so they also hold for a profile stored without them. */
  get profile(): SourceProfile | undefined {
    const { exchange } = this.#setup.source;
    return this.#profile.get([this.#state.profile], () => {
      const profile = this.#published;
      return profile && exchange ? { ...profile, currency: exchange.currency } : profile;
    });
  }

  /** The profile with the currency of the stored prices. */
  get #published(): SourceProfile | undefined {
    const { profile } = this.#state;
    const { billing, biddingZone } = this.#setup.source;
    return profile && { ...billing, ...(biddingZone && { biddingZone }), ...profile };
  }

  /** Absent unless the source has an exchange rate and has answered. */
  get #converted(): ConvertedPrices | undefined {
    const { source, store, homeId, clock } = this.#setup;
    const { exchange } = source;
    const { profile } = this.#state;
    if (!exchange || !profile) return undefined;
    const from = publishedCurrency(profile);
    const priceDay = priceDayOf(profile.feeds.import, this.zone);
    return this.#conversion.get([from, priceDay.zone, priceDay.startMinutes], () => {
      const value = store.value<RatesState>(`rates/${homeId}/${from}-${exchange.currency}`);
      const write = (state: RatesState) => this.#job.stopped || value.write(state);
      const stored = { read: value.read, write };
      const setup = { exchange, from, priceDay, prices: this.#prices, stored };
      return new ConvertedPrices(setup, clock.now());
    });
  }

  /** Those of the profile, and known even before the source has answered. */
  get billing(): BillingRules {
    return this.profile ?? this.#setup.source.billing ?? {};
  }

  get zone(): string {
    return this.#setup.zoneFor(this.profile);
  }

  get failure(): FetchFailure | undefined {
    return this.#state.fingerprint === this.#setup.fingerprint ? this.#state.failure : undefined;
  }

  /** Settles when the fetch under way has ended. */
  get running(): Promise<void> | undefined {
    return this.#job.running;
  }

  slots(direction: Direction, span: Span): PriceSlot[] {
    const slots = this.#prices.slots(direction, span);
    return this.#converted?.convert(slots) ?? slots;
  }

  extent(direction: Direction = "import"): Span | undefined {
    return this.#converted?.isUsable === false ? undefined : this.#prices.extent(direction);
  }

  standingCharges(span: Span) {
    return this.#prices.standingCharges(span);
  }

  /** A failed request has left part of `span` without standing charges. */
  lacksCharges(span: Span): boolean {
    const missed = this.#state.chargesMissed;
    if (!missed || !overlaps(missed, span)) return false;
    const part = intersect(missed, span);
    return !covers(this.standingCharges(part), part);
  }

  /** The slots that analysis needs: the same object until they change. */
  known(now: number): KnownSlots {
    const known = this.#prices.known(now, this.zone);
    return this.#converted?.known(known) ?? known;
  }

  status(now: number): FetchStatus {
    const { succeededAt, updates, tomorrowArrivedAt } = this.#state;
    return {
      fetching: this.#job.running !== undefined,
      lastSuccessAt: succeededAt,
      nextFetchAt: this.nextFetchAt(now),
      error: this.failure?.message,
      updatesToday: updates?.date === dateAt(now, this.zone) ? updates.count : 0,
      tomorrowArrivedAt,
    };
  }

  nextFetchAt(now: number): number {
    const { fingerprint, source } = this.#setup;
    const scheduling = {
      fingerprint,
      profileMinutes: source.profileMinutes,
      stagger: Number.parseInt(fingerprint.slice(0, 4), 16) / 0x10000,
      hasTried: this.#job.state.attemptedAt !== undefined,
      isRefreshWanted: this.#isRefreshWanted,
      review: this.#review,
      situation: () => this.#situation(now),
    };
    return nextFetchAt(this.#state, scheduling, now);
  }

  requestRefresh(): void {
    if (!this.#job.running) this.#isRefreshWanted = true;
  }

  /** Never rejects: what went wrong is in `failure`. */
  fetch(): Promise<void> {
    const { homeId, clock, fingerprint, log } = this.#setup;
    const now = clock.now();
    const title = `Fetching the prices of ${homeId} failed`;
    const outcome = { fingerprint, attemptedAt: now, importWorks: false };
    return this.#job.run(now, {
      title,
      work: async () => {
        const { value, failure: outage } = await attempt(this.#attempt(now));
        // Stored prices need their rates even while their source is down.
        const rateFailure = await this.#converted?.settle(now);
        outcome.importWorks = value?.importWorks ?? false;
        const failure = outage ?? value?.failure ?? rateFailure;
        if (failure) throw failure;
        this.#update({ ...outcome, failure: undefined });
      },
      // The coordinator reports `failure` to the user.
      report: (failure) => {
        log.unexpected(title, failure.error);
        this.#update({ ...outcome, failure: fetchFailureOf(failure) });
        return true;
      },
    });
  }

  /** Fetches a span outside the usual window, such as history. Rejects if the source fails. */
  async fetchSpan(span: Span): Promise<SourcePrices["partFailure"]> {
    const { zone, withdrawals } = this;
    const profile = this.#published;
    if (!profile) return undefined;
    const now = this.#setup.clock.now();
    const prices = await this.#setup.source.fetchPrices({ span, profile, zone, now });
    if (withdrawals !== this.#withdrawals) return this.fetchSpan(span);
    this.#save(prices, now, span);
    const rateFailure = await this.#converted?.settle(now);
    return prices.partFailure ?? rateFailure;
  }

  stop(): void {
    this.#job.stop();
  }

  /** Returns a partial failure, and rejects on a total one. */
  async #attempt(now: number): Promise<{ importWorks: boolean; failure?: SourceError }> {
    const { source, fingerprint } = this.#setup;
    const before = this.#state;
    const age = now - (before.describedAt ?? 0);
    const isStale = age < 0 || age >= source.profileMinutes * MINUTE;
    const isSuspect = before.fingerprint !== fingerprint || before.failure?.kind === "settings";
    const renew = this.#isRefreshWanted || isStale || isSuspect || this.#review.isFirst;
    this.#isRefreshWanted = false;
    const profileFailure = renew ? await this.#describe(now) : undefined;
    if (renew && !profileFailure) this.#planReview(now);
    const prices = await this.#fetchPrices(now, renew ? 0 : (before.succeededAt ?? 0));
    const importWorks = !prices?.partFailure || lacksOnlyExtras(prices, this.profile, now);
    let failure = prices?.partFailure ?? profileFailure;
    if (!failure?.retryAfterMs) {
      failure = (await this.#review.run((span) => this.fetchSpan(span), now)) ?? failure;
    }
    return { importWorks, failure };
  }

  /** Reviews are planned when the profile is renewed, so they need no schedule of their own. */
  #planReview(now: number): void {
    const { profile } = this;
    if (!profile) return;
    this.#setup.store.transaction(() => {
      // Earlier versions kept prices through a change of agreement.
      if (this.#review.isFirst) this.#withdraw(undefined, profile, now);
      this.#review.plan(this.#prices.past(now, this.zone), now);
    });
  }

  /** Deletes the prices that the new profile invalidates, and queues them to be fetched again. */
  #withdraw(before: SourceProfile | undefined, after: SourceProfile, now: number): void {
    const { source } = this.#setup;
    const stored = this.#prices.past(now, this.zone);
    for (const direction of this.#job.stopped ? [] : DIRECTIONS) {
      for (const span of source.outdated?.(before, after, direction) ?? []) {
        this.#withdrawals++;
        this.#review.add(span, stored);
        this.#prices.remove(direction, span);
      }
    }
  }

  /** Renews the profile. A temporary failure is returned, as the old profile still gets prices. */
  async #describe(now: number): Promise<SourceError | undefined> {
    try {
      const profile = await this.#setup.source.describe(now, this.#setup.zoneFor(undefined));
      const before = this.#published;
      this.#setup.store.transaction(() => {
        if (before) this.#withdraw(before, profile, now);
        this.#update({ profile, describedAt: now });
      });
      return undefined;
    } catch (error) {
      const isTemporary = error instanceof SourceError && error.kind === "service";
      if (isTemporary && this.profile && error.retryAfterMs === undefined) return error;
      throw error;
    }
  }

  async #fetchPrices(now: number, since: number): Promise<SourcePrices | undefined> {
    const situation = this.#situation(now);
    if (!situation || this.#job.stopped) return undefined;
    const { profile, zone, known } = situation;
    const span = spanToFetch(situation, since);
    const prices = await this.#setup.source.fetchPrices({ span, profile, zone, now });
    this.#save(prices, now, span);
    if (this.#job.stopped) return undefined;

    const priceDay = priceDayOf(profile.feeds.import, zone);
    const nextDay = priceDayOn(priceDateAt(now, priceDay) + 1, priceDay);
    const arrived =
      !isPublished(known.import, nextDay) &&
      isPublished(this.#prices.known(now, zone).import, nextDay);
    const isFirst = this.#state.succeededAt === undefined;
    this.#update({
      succeededAt: now,
      updates: { date: dateAt(now, zone), count: this.status(now).updatesToday + 1 },
      ...(arrived && !isFirst && { tomorrowArrivedAt: now }),
    });
    return prices;
  }

  #save(prices: SourcePrices, now: number, asked?: Span): void {
    if (this.#job.stopped) return;
    this.#setup.store.transaction(() => {
      for (const direction of DIRECTIONS) {
        const correctedFrom = this.#prices.save(direction, prices, now);
        if (asked && reachesBack(correctedFrom, asked)) {
          this.#review.addBefore(asked.start, this.#prices.past(now, this.zone));
        }
      }
    });
    const chargesMissed = missedCharges(this.#state, prices);
    if (chargesMissed) this.#update({ chargesMissed });
  }

  /** After damage to the database: stores the cached prices again, and fetches the rest. */
  #recoverFromLoss(cached: KnownSlots | undefined): void {
    if (cached) this.#save(cached, this.#setup.clock.now());
    this.#review.startOver();
    this.#isRefreshWanted = true;
  }

  #update(changes: FetchState): void {
    this.#state = { ...this.#state, ...changes };
    if (!this.#job.stopped) this.#stored.write(this.#state);
  }

  #situation(now: number): Situation | undefined {
    const [profile, zone] = [this.#published, this.zone];
    return profile && { now, zone, profile, known: this.#prices.known(now, zone) };
  }
}
