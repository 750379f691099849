import { mean, round, sum } from "../numbers.ts";
import { dateAt } from "../time/days.ts";
import { isoDate } from "../time/format.ts";
import { contains, hoursOf, type Span, spanAt } from "../time/span.ts";
import type { Tariff } from "./algebra.ts";
import { readDataset } from "./evaluate.ts";
import type { DemandDescription } from "./form/demand.ts";
import { Grid, longestPeriod } from "./grid.ts";
import { INPUTS, type Sample, type Series } from "./series.ts";
import { prepare } from "./workspace.ts";

/** Keeps a peak below a limit that itself belongs to the higher step. */
const MARGIN_KW = 0.001;
const DECIMALS = 9;

const valuesOf = (series: Series) => series.map(({ value }) => value);

/** The period that holds `time`, and the time that its billed peak looks back over. */
export function peakPeriodAt(rule: DemandDescription, zone: string, time: number) {
  const reach = (rule.rollingMonths - 1) * longestPeriod(rule.period.resolution);
  const { edges } = new Grid(rule.period, { start: time - reach, end: time + 1 }, zone);
  const [start = time, end = time] = edges.slice(-2);
  return { start, end, lookBack: { start: edges.at(-1 - rule.rollingMonths) ?? start, end } };
}

export function isInForce({ from, until }: DemandDescription, zone: string, time: number): boolean {
  const date = isoDate(dateAt(time, zone));
  return (from ?? date) <= date && date <= (until ?? date);
}

interface PeakSetup {
  readonly tariff: Tariff;
  readonly rule: DemandDescription;
  readonly zone: string;
  readonly period: ReturnType<typeof peakPeriodAt>;
  /** Import over the period's `lookBack`. */
  readonly readings: Series;
}

/** Where one period of a demand charge stands, and how much more each interval may take. */
export class PeakStanding {
  readonly rule: DemandDescription;
  readonly period: Span;
  /** The intervals that make the period's own peak, highest first, in kW as they count. */
  readonly top: Series;
  readonly #zone: string;
  /** The period's intervals that have readings, highest first. */
  readonly #ranked: Series;
  readonly #weights: Series;
  /** The floored peaks of the earlier periods in the rolling mean. */
  readonly #earlier: readonly number[];

  constructor({ tariff, rule, zone, period, readings }: PeakSetup) {
    const { component } = rule;
    const read = (id: string, span: Span, series: Series) =>
      readDataset(tariff, prepare(span, { [INPUTS.import]: series }), { component, id });
    const before = { start: period.lookBack.start, end: period.start };
    const oneKw = { ...period, value: hoursOf(period) };
    const peaks = before.start < before.end ? read(rule.peakDataset, before, readings) : [];
    const counted = read(rule.countedDataset, period, readings);
    this.rule = rule;
    this.period = { start: period.start, end: period.end };
    this.#zone = zone;
    this.#ranked = counted.toSorted((a, b) => b.value - a.value);
    this.#weights = read(rule.countedDataset, period, [oneKw]);
    this.#earlier = peaks.map(({ value }) => Math.max(value, rule.floorKw));
    this.top = this.#highest(rule.top, () => true);
  }

  /** The period's own peak so far, before floor and rolling mean. */
  get peakKw(): number | undefined {
    return mean(valuesOf(this.top)) ?? undefined;
  }

  get billedKw(): number | undefined {
    const own = this.peakKw === undefined ? [] : [Math.max(this.peakKw, this.rule.floorKw)];
    return mean([...this.#earlier, ...own]) ?? undefined;
  }

  /** The highest mean power in the interval at `time` that leaves the charge as it is. */
  limitKw(time: number): number {
    const weight = round(spanAt(this.#weights, time)?.value ?? 0, DECIMALS);
    if (weight === 0) return Infinity;
    // While there are fewer peaks than the rule takes, an interval just begun lowers their mean.
    const settled = this.#highest(this.rule.top, (interval) => !contains(interval, time));
    const reached = Math.max(this.peakKw ?? 0, mean(valuesOf(settled)) ?? 0, this.rule.floorKw);
    const group = this.#groupOf(spanAt(this.#weights, time)?.start ?? time);
    const rivals = this.#highest(this.rule.top - 1, ({ start }) => this.#groupOf(start) !== group);
    const counted = this.#freePeak(reached) * (rivals.length + 1) - sum(valuesOf(rivals));
    return Number.isFinite(counted) ? round(counted / weight, DECIMALS) : counted;
  }

  /** How high the period's own peak may go at no further cost. */
  #freePeak(reached: number): number {
    const { limitsKw, freeUpToLimit } = this.rule;
    if (!freeUpToLimit) return reached;
    const [earlier, count] = [sum(this.#earlier), this.#earlier.length + 1];
    const billed = round((earlier + reached) / count, DECIMALS);
    const ceilings = limitsKw.map((kw) => (freeUpToLimit === "below_step" ? kw - MARGIN_KW : kw));
    const at = limitsKw.findIndex((kw) =>
      freeUpToLimit === "below_step" ? billed < kw : billed <= kw,
    );
    const ceiling = ceilings[at] ?? (freeUpToLimit === "subscription" ? billed : Infinity);
    return Math.max(reached, ceiling * count - earlier);
  }

  /** Of the intervals in one group, only the highest counts. */
  #groupOf(start: number): number {
    return this.rule.differentDays ? dateAt(start, this.#zone) : start;
  }

  #highest(count: number, isAllowed: (interval: Sample) => boolean): Sample[] {
    const found = new Map<number, Sample>();
    for (const interval of this.#ranked) {
      if (found.size >= count) break;
      const group = this.#groupOf(interval.start);
      if (!found.has(group) && isAllowed(interval)) found.set(group, interval);
    }
    return [...found.values()];
  }
}
