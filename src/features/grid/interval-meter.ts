import { type LiveQuarter, quartersIn, restKwOf, withPower } from "../../core/guard/interval.ts";
import { Memo } from "../../core/memo.ts";
import { round, sum } from "../../core/numbers.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { floorTo, hoursOf, lengthOf, MINUTE, QUARTER, type Span } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { Store } from "../../store/store.ts";
import type { Grid } from "./grid.ts";

/** The share of the peak that is aimed for, as sensors lag and differ from the meter. */
const AIM = 0.97;
/** A longer time between two samples is a jump of the clock. */
const LONGEST_STEP = 5 * MINUTE;
const SAVE_INTERVAL = 2 * MINUTE;

/** The present billing interval of one demand charge. */
interface Interval extends Span {
  readonly limitKw: number;
}

export type PeakSource = Pick<Grid, "hasPeak" | "peaksAt" | "livePeaks">;

/** Adds up live power over the billing intervals, and notes those that set a new peak. */
export class IntervalMeter {
  readonly #home: Home;
  readonly #store: Store;
  readonly #grid: PeakSource;
  readonly #cache = new Memo<Interval[]>();
  #intervals: readonly Interval[] = [];
  #quarters: readonly LiveQuarter[] | undefined;
  #last: { readonly at: number; readonly kw: number | undefined } | undefined;
  #savedAt = -Infinity;

  constructor(home: Home, store: Store, grid: PeakSource) {
    this.#home = home;
    this.#store = store;
    this.#grid = grid;
  }

  /** Takes `kw` to last until the next sample. Returns the limits of a `Supply`. */
  sample(kw: number | undefined, now: number): { peakKw: number; restKw: number } {
    const quarters = this.#countUntil(now);
    this.#last = { at: now, kw };
    for (const ended of this.#intervals) if (ended.end <= now) this.#notePeak(quarters, ended);
    this.#intervals = this.#intervalsAt(now);
    // A period's first interval has no peak to keep under.
    const limited = this.#intervals.filter(({ limitKw }) => limitKw > 0);
    const peakKw = Math.min(...limited.map(({ limitKw }) => limitKw * AIM));
    const restKw = Math.min(
      ...limited.map((one) => restKwOf(quarters, one, one.limitKw * AIM, now)),
    );
    // After a restart, unmeasured time counts at the limit, so only use above it must be stored.
    if (restKw < peakKw * AIM && Math.abs(now - this.#savedAt) >= SAVE_INTERVAL) this.save(now);
    return { peakKw, restKw };
  }

  save(now: number): void {
    if (!this.#quarters) return;
    this.#savedAt = now;
    this.#stored.write(this.#quarters);
  }

  #countUntil(now: number): readonly LiveQuarter[] {
    this.#quarters ??= this.#stored.read() ?? [];
    const { at = now, kw } = this.#last ?? {};
    if (now < at) this.#quarters = [];
    else if (kw !== undefined && now > at && now - at <= LONGEST_STEP) {
      this.#quarters = withPower(this.#quarters, { start: at, end: now }, kw);
    }
    return this.#quarters;
  }

  #notePeak(quarters: readonly LiveQuarter[], interval: Interval): void {
    const within = quartersIn(quarters, interval);
    const isWhole = sum(within.map(({ measuredMs }) => measuredMs)) >= lengthOf(interval) * AIM;
    const meanKw = sum(within.map(({ kwh }) => kwh)) / hoursOf(interval);
    if (meanKw <= interval.limitKw || (interval.limitKw <= 0 && !isWhole)) return;
    this.#grid.livePeaks.add(
      within.map(({ start, end, kwh }) => ({ start, end, value: round(kwh, 4) })),
    );
  }

  #intervalsAt(now: number): Interval[] {
    const { pricing, meters } = this.#grid.livePeaks;
    return this.#cache.get([floorTo(now, QUARTER), pricing, meters.revision], () => {
      if (!this.#grid.hasPeak) return [];
      const { zone } = pricing.context;
      const midnight = calendarDay(dateAt(now, zone), zone).start;
      return this.#grid.peaksAt(now).map((standing) => {
        const length = standing.rule.intervalMinutes * MINUTE;
        const start = midnight + floorTo(now - midnight, length);
        return { start, end: start + length, limitKw: standing.sustainedLimitKw(start) };
      });
    });
  }

  get #stored() {
    return this.#store.value<readonly LiveQuarter[]>(`grid/${this.#home.id}/interval`);
  }
}
