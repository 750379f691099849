import { DAY, intersect, joined, MINUTE, outside, type Span } from "../core/time/span.ts";
import { attempt } from "../sources/reply.ts";
import type { PriceSource, SourceError } from "../sources/source.ts";
import type { StoredValue } from "../store/values.ts";
import { backoffMs } from "../system/backoff.ts";
import type { Job } from "../system/job.ts";

export const WHOLE_REVIEW_EVERY = 30 * DAY;
/** Short enough to store without a noticeable pause. */
const BATCH_MS = 60 * DAY;
const BATCHES_A_ROUND = 7;
/** A tariff that the supplier has dropped fails for good, and must not hold up the time before it. */
const MAX_FAILED_BATCHES = 14;
const PAUSE_MS = 5 * MINUTE;

/** When stored prices were last compared with the supplier's: the recent ones, and all. */
export interface Reviewed {
  readonly at: number;
  readonly wholeAt: number;
}

export interface ReviewState {
  readonly reviewed?: Reviewed;
  /** The time that is still to be fetched again, sorted. */
  readonly todo: readonly Span[];
  /** Rounds in a row in which a batch failed. */
  readonly failures: number;
  readonly ranAt: number;
}

type Policy = NonNullable<PriceSource["review"]>;

/** From when stored prices are due to be fetched again: the last `days` daily, and all monthly. */
export function dueReview(
  last: Reviewed | undefined,
  { days, whole }: Policy,
  now: number,
): { readonly from: number; readonly reviewed: Reviewed } | undefined {
  const { at = now, wholeAt = 0 } = last ?? {};
  if (whole && Math.abs(now - wholeAt) >= WHOLE_REVIEW_EVERY) {
    return { from: 0, reviewed: { at: now, wholeAt: now } };
  }
  if (last && Math.abs(now - at) < DAY) return undefined;
  return { from: Math.min(at, now) - days * DAY, reviewed: { at: now, wholeAt } };
}

/** A correction on the first day that was asked for may have begun earlier. */
export function reachesBack(correctedFrom: number | undefined, asked: Span): boolean {
  return correctedFrom !== undefined && correctedFrom < asked.start + DAY;
}

const without = (spans: readonly Span[], others: readonly Span[]) =>
  spans.flatMap((span) => outside(others, span));

/** Fetches a home's past prices again where the supplier may have changed them, across restarts. */
export class PriceReview {
  readonly #stored: StoredValue<ReviewState>;
  readonly #policy: Policy | undefined;
  readonly #job: Pick<Job, "stopped">;
  #state: ReviewState;

  /** It runs within `job`. A source without a policy offers no past prices. */
  constructor(
    stored: StoredValue<ReviewState>,
    policy: Policy | undefined,
    job: Pick<Job, "stopped">,
  ) {
    this.#job = job;
    this.#stored = stored;
    this.#policy = policy;
    this.#state = stored.read() ?? { todo: [], failures: 0, ranAt: 0 };
  }

  /** The policy asks for a full review, and none has been planned yet. */
  get isFirst(): boolean {
    return Boolean(this.#policy?.whole) && !this.#state.reviewed;
  }

  /** When the next round is due, after the source was last asked at `askedAt`. */
  dueAt(askedAt: number): number {
    if (this.#state.todo.length === 0) return Infinity;
    return Math.max(askedAt + PAUSE_MS, Math.min(this.#state.ranAt, askedAt) + this.#pause);
  }

  /** Adds the routine review, if one is due. `stored` is the past that has prices. */
  plan(stored: Span, now: number): void {
    // A clock that is before all stored prices is wrong. Noting it would later fetch them all again.
    if (stored.start >= stored.end && now < (this.#state.reviewed?.at ?? now)) return;
    const due = this.#policy && dueReview(this.#state.reviewed, this.#policy, now);
    if (!due) return;
    this.add({ start: due.from, end: now }, stored);
    this.#update({ reviewed: due.reviewed });
  }

  add(span: Span, stored: Span): void {
    const part = intersect(span, stored);
    if (!this.#policy || part.start >= part.end) return;
    this.#update({ todo: joined([...this.#state.todo, part]), ranAt: 0 });
  }

  /** Queues the days before `end`, where a correction may have begun. */
  addBefore(end: number, stored: Span): void {
    this.add({ start: end - (this.#policy?.days ?? 0) * DAY, end }, stored);
  }

  /** Fetches some batches, newest first. Gives a failure only if the supplier asks for a pause. */
  async run(
    fetchSpan: (span: Span) => Promise<SourceError | undefined>,
    now: number,
  ): Promise<SourceError | undefined> {
    if (this.#state.todo.length === 0) return undefined;
    if (Math.abs(now - this.#state.ranAt) < this.#pause) return undefined;
    const failed: Span[] = [];
    let refusal: SourceError | undefined;
    for (let done = 0; done < BATCHES_A_ROUND && failed.length < MAX_FAILED_BATCHES && !refusal; ) {
      const last = without(this.#state.todo, failed).at(-1);
      if (!last || this.#job.stopped) break;
      const batch = { start: Math.max(last.start, last.end - BATCH_MS), end: last.end };
      const { value, failure = value } = await attempt(fetchSpan(batch));
      if (failure) failed.push(batch);
      else {
        this.#update({ todo: without(this.#state.todo, [batch]) });
        done++;
      }
      if (failure?.retryAfterMs) refusal = failure;
    }
    this.#update({ ranAt: now, failures: failed.length > 0 ? this.#state.failures + 1 : 0 });
    return refusal;
  }

  /** For when the store has gone back to an earlier state. */
  startOver(): void {
    this.#state = { ...this.#state, reviewed: undefined };
  }

  get #pause(): number {
    return backoffMs({ firstMs: PAUSE_MS, maxMs: DAY }, this.#state.failures + 1);
  }

  #update(changes: Partial<ReviewState>): void {
    this.#state = { ...this.#state, ...changes };
    this.#stored.write(this.#state);
  }
}
