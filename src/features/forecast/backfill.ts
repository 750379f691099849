import { HISTORY_HOURS } from "../../core/forecast/rows.ts";
import { remember } from "../../core/memo.ts";
import { DIRECTIONS } from "../../core/prices/slot.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import {
  DAY,
  HOUR,
  intersect,
  joined,
  MINUTE,
  outside,
  overlaps,
  SECOND,
  type Span,
} from "../../core/time/span.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { PriceFetcher } from "../../home/price-fetcher.ts";
import { dynamicSpanOf } from "../../sources/source.ts";
import type { Store } from "../../store/store.ts";
import type { StoredValue } from "../../store/values.ts";
import { Job, type JobState } from "../../system/job.ts";
import { RateLimit } from "../../system/rate-limit.ts";
import { retryDelayOf } from "./retry.ts";

const HISTORY_DAYS = (HISTORY_HOURS * HOUR) / DAY;
/** The first batch is enough for a forecast with weather. */
const BATCH_DAYS = 30;
const BATCH_GAP_MS = HOUR;
const RETRY = { firstMs: BATCH_GAP_MS, maxMs: DAY };
/** Longer than the minute by which the strictest service counts requests. */
const QUIET_MS = 70 * SECOND;
/** Current prices go first. */
const RIGHT_OF_WAY_MS = MINUTE;

interface Progress {
  /** Of the prices that it is about. */
  readonly identity: string;
  readonly job?: JobState;
  /** What the source has answered for. It is not asked again for prices that it lacks. */
  readonly asked?: readonly Span[];
  /** When nothing was found missing. */
  readonly completeAt?: number;
}

/** The homes of one process take turns at each service. */
const turnsByStore = new WeakMap<Store, Map<string, RateLimit>>();

/** Fetches the past prices that a forecast learns from: newest first, a batch an hour. */
export class Backfill {
  readonly #prices: PriceFetcher;
  readonly #title: string;
  readonly #turns: RateLimit;
  readonly #stored: StoredValue<Progress>;
  readonly #job: Job;
  #progress: Progress;
  #firstTickAt: number | undefined;

  constructor(
    prices: PriceFetcher,
    home: { readonly id: string; readonly source: { readonly type: string } },
    context: FeatureContext,
  ) {
    const { store } = context;
    const { identity } = prices;
    this.#prices = prices;
    this.#title = `Fetching past prices for the forecast of ${home.id} failed`;
    this.#turns = remember(
      remember(turnsByStore, store, () => new Map<string, RateLimit>()),
      home.source.type,
      () => new RateLimit([{ limit: 1, windowMs: QUIET_MS }]),
    );
    this.#stored = store.value<Progress>(`backfill/${home.id}`);
    const stored = this.#stored.read();
    this.#progress = stored?.identity === identity ? stored : { identity };
    this.#job = new Job(context, {
      intervalMs: BATCH_GAP_MS,
      retryMs: retryDelayOf(RETRY),
      restored: this.#progress.job,
      save: (job) => this.#update({ job }),
      onEnd: context.changed,
    });
  }

  get running(): Promise<void> | undefined {
    return this.#job.running;
  }

  /** Why the last batch failed, if it did. */
  get error(): string | undefined {
    return this.#job.state.error;
  }

  isFor(prices: PriceFetcher): boolean {
    return prices === this.#prices && prices.identity === this.#progress.identity;
  }

  tick(now: number): void {
    this.#firstTickAt ??= now;
    const { completeAt = Number.NEGATIVE_INFINITY } = this.#progress;
    if (Math.abs(now - completeAt) < DAY || !this.#job.isDue(now)) return;
    if (Math.abs(now - this.#firstTickAt) < QUIET_MS || !this.#isSourceFree(now)) return;
    if (this.#turns.waitMs(now) > 0) return;
    const batch = this.#nextBatch(now);
    if (!batch) {
      this.#update({ completeAt: now });
      return;
    }
    this.#turns.count(now);
    void this.#fetch(batch, now);
  }

  /** For a command, which has no later: fetches all that is missing, and stops at a failure. */
  async fillNow(now: number): Promise<void> {
    for (let batch = this.#nextBatch(now); batch; batch = this.#nextBatch(now)) {
      if (this.#prices.failure?.holdMs) return;
      await this.#fetch(batch, now);
      if (this.error !== undefined || this.#job.stopped) return;
    }
  }

  stop(): void {
    this.#job.stop();
  }

  #isSourceFree(now: number): boolean {
    const { failure } = this.#prices;
    const { fetching, lastSuccessAt, nextFetchAt = now } = this.#prices.status(now);
    if (fetching || lastSuccessAt === undefined || failure?.holdMs) return false;
    const quietFor = now - lastSuccessAt;
    // A failure that keeps only a part away, such as the export prices, does not hold history up.
    if (failure && quietFor > HOUR) return false;
    return quietFor >= QUIET_MS && nextFetchAt - now >= RIGHT_OF_WAY_MS;
  }

  #window(now: number): Span {
    const { zone } = this.#prices;
    const today = dateAt(now, zone);
    const { start } = calendarDay(today - HISTORY_DAYS, zone);
    return { start, end: calendarDay(today, zone).start };
  }

  /** What lies ahead was asked for under a wrong clock. */
  #askedIn(window: Span): Span[] {
    return (this.#progress.asked ?? []).filter(
      ({ end }) => window.start < end && end <= window.end,
    );
  }

  #nextBatch(now: number): Span | undefined {
    const window = this.#window(now);
    const asked = this.#askedIn(window);
    const gaps = joined(
      DIRECTIONS.flatMap((direction) => {
        const dynamic = dynamicSpanOf(this.#prices.profile?.feeds[direction]);
        if (!dynamic || !overlaps(dynamic, window)) return [];
        return outside(asked, intersect(window, dynamic)).flatMap((span) =>
          outside(this.#prices.slots(direction, span), span),
        );
      }),
    );
    const end = gaps.at(-1)?.end;
    if (end === undefined) return undefined;
    const reach = { start: end - BATCH_DAYS * DAY, end };
    return intersect(reach, { start: gaps.find((gap) => overlaps(gap, reach))?.start ?? end, end });
  }

  #fetch(batch: Span, now: number): Promise<void> {
    const prices = this.#prices;
    const work = async () => {
      const failure = await prices.fetchSpan(batch);
      if (this.#job.stopped) return;
      if (failure) throw failure;
      const window = this.#window(now);
      // A source that has nothing for a whole batch has nothing older either.
      const isAtEnd =
        batch.end - batch.start === BATCH_DAYS * DAY &&
        DIRECTIONS.every((direction) => prices.slots(direction, batch).length === 0);
      const answered = isAtEnd ? { start: window.start, end: batch.end } : batch;
      this.#update({ asked: joined([...this.#askedIn(window), answered]) });
    };
    return this.#job.run(now, { title: this.#title, work });
  }

  #update(changes: Partial<Progress>): void {
    this.#progress = { ...this.#progress, ...changes };
    this.#stored.write(this.#progress);
  }
}
