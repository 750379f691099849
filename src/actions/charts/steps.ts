import type { Snapshot } from "../../coordinator/snapshot.ts";
import { enrich, findPeriods } from "../../core/analysis.ts";
import { mean, median } from "../../core/numbers.ts";
import type { Period } from "../../core/periods/period.ts";
import { plainRating, windowDifference, windowLevel } from "../../core/prices/aggregate.ts";
import type { PeriodKind } from "../../core/prices/options.ts";
import type { Level, Quarter, Rating } from "../../core/prices/slot.ts";
import { floorTo, HOUR, hullOf, overlaps, type Span, startingIn } from "../../core/time/span.ts";
import { offsetAt } from "../../core/time/zone.ts";
import { ActionError } from "../action.ts";
import { forecastQuarters } from "../forecast.ts";
import { type ChartArguments, DAY_NAMES, type DayName, type PriceSource } from "./parameters.ts";

/** One flat stretch of a chart: a quarter, an hour or a period. Amounts are in the major unit. */
export interface ChartStep extends Span {
  /** Absent after tomorrow, and on the forecast. */
  readonly day?: DayName | undefined;
  readonly price: number;
  readonly level: Level | null;
  readonly rating: Rating | null;
  readonly average: number | null;
  readonly energy: number | null;
  readonly tax: number | null;
  /** Only a forecast has one. */
  readonly band?: { readonly low: number; readonly high: number };
}

export type Selection = Pick<ChartArguments, "day" | "resolution" | "price_source">;

function quartersOn(day: DayName, snapshot: Snapshot): Quarter[] {
  return startingIn(snapshot.import.quarters, snapshot.days[day]);
}

/** In time order. Without a choice, the last two days that have prices. */
export function daysOf({ day }: Pick<Selection, "day">, snapshot: Snapshot): DayName[] {
  if (day) return DAY_NAMES.filter((name) => day.includes(name));
  const knowsTomorrow = quartersOn("tomorrow", snapshot).length > 0;
  return knowsTomorrow ? ["today", "tomorrow"] : ["yesterday", "today"];
}

export function hasPrices(days: readonly DayName[], snapshot: Snapshot): boolean {
  return days.some((day) => quartersOn(day, snapshot).length > 0);
}

function amountsOf(quarters: readonly Quarter[], source: PriceSource): number[] {
  return quarters
    .map((quarter) => (source === "total" ? quarter.price : quarter.slot[source]))
    .filter((amount) => amount !== undefined);
}

export function refuseMissingSource(source: PriceSource, { import: known }: Snapshot): void {
  if (known.quarters.length === 0 || amountsOf(known.quarters, source).length > 0) return;
  const message = `price_source cannot be ${source}: this home's prices do not state that part`;
  throw new ActionError("price_source_unavailable", message);
}

function byHour<T extends Span>(quarters: readonly T[], zone: string): T[][] {
  const hours: T[][] = [];
  let last: number | undefined;
  for (const quarter of quarters) {
    const offset = offsetAt(quarter.start, zone);
    const hour = floorTo(quarter.start + offset, HOUR) - offset;
    if (hour === last) hours.at(-1)?.push(quarter);
    else hours.push([quarter]);
    last = hour;
  }
  return hours;
}

function classesOf(quarters: readonly Quarter[], { options }: Snapshot) {
  const difference = windowDifference(quarters);
  return {
    level: windowLevel(quarters),
    rating: difference === null ? null : plainRating(difference, options),
  };
}

function middleFor({ options }: Snapshot) {
  return options.average_sensor_display === "mean" ? mean : median;
}

function publishedSteps(
  quarters: readonly Quarter[],
  day: DayName | undefined,
  { price_source: source, resolution }: Selection,
  snapshot: Snapshot,
): ChartStep[] {
  const average = day ? mean(amountsOf(quarters, source)) : null;
  const ofQuarter = ({ start, end, price, slot, level, rating }: Quarter) => {
    const { energy = null, tax = null } = slot;
    const amount = source === "total" ? price : (slot[source] ?? null);
    return { start, end, day, price: amount, level, rating, average, energy, tax };
  };
  const ofHour = (hour: readonly Quarter[]) => {
    const [price = null, energy = null, tax = null] = ([source, "energy", "tax"] as const).map(
      (part) => middleFor(snapshot)(amountsOf(hour, part)),
    );
    return { ...hullOf(hour), day, price, ...classesOf(hour, snapshot), average, energy, tax };
  };
  const all =
    resolution === "hourly" ? byHour(quarters, snapshot.zone).map(ofHour) : quarters.map(ofQuarter);
  return all.filter((step): step is typeof step & { price: number } => step.price !== null);
}

export function stepsOf(selection: Selection, snapshot: Snapshot): ChartStep[] {
  return daysOf(selection, snapshot).flatMap((day) =>
    publishedSteps(quartersOn(day, snapshot), day, selection, snapshot),
  );
}

const UNCLASSED = { level: null, rating: null, average: null, energy: null, tax: null } as const;

/** What follows `stepsOf`: the forecast for the chosen days or, without a choice, all that is ahead. */
export function stepsAhead(selection: Selection, snapshot: Snapshot): ChartStep[] {
  const { day: chosen, resolution } = selection;
  const quarters = forecastQuarters(snapshot, "import").filter(
    (quarter) => !chosen || chosen.some((day) => overlaps(quarter, snapshot.days[day])),
  );
  const groups =
    resolution === "hourly" ? byHour(quarters, snapshot.zone) : quarters.map((one) => [one]);
  const expected = groups.flatMap((group) => {
    const [price, low, high] = (["price", "low", "high"] as const).map(
      (part) => middleFor(snapshot)(group.map((quarter) => quarter[part])) ?? undefined,
    );
    if (price === undefined || low === undefined || high === undefined) return [];
    return { ...hullOf(group), ...UNCLASSED, price, band: { low, high } };
  });
  if (chosen) return expected;
  const later = snapshot.import.quarters.filter(({ start }) => start >= snapshot.days.tomorrow.end);
  return [...publishedSteps(later, undefined, selection, snapshot), ...expected];
}

/** A snapshot keeps only the periods that end after today began. */
function yesterdaysPeriods(kind: PeriodKind, snapshot: Snapshot): Period[] {
  const { days, zone, priceDay, options } = snapshot;
  const context = { zone, priceDay, options, now: days.today.start, from: days.yesterday.start };
  const { periods } = findPeriods(enrich(snapshot.import.slots, context), kind, context);
  return periods.filter(({ end }) => end <= days.today.start);
}

/** The periods, cut off where the days begin and end, each at its median total price. */
export function periodStepsOf(kind: PeriodKind, days: DayName[], snapshot: Snapshot): ChartStep[] {
  const earlier = days.includes("yesterday") ? yesterdaysPeriods(kind, snapshot) : [];
  const steps: ChartStep[] = [];
  for (const period of [...earlier, ...snapshot.import[kind].periods]) {
    const middleOf = (source: PriceSource) => median(amountsOf(period.quarters, source));
    for (const day of days.filter((name) => overlaps(period, snapshot.days[name]))) {
      const start = Math.max(period.start, snapshot.days[day].start);
      const end = Math.min(period.end, snapshot.days[day].end);
      const beforeMidnight = start > period.start && steps.at(-1)?.end === start && steps.pop();
      steps.push({
        start,
        day,
        price: middleOf("total") ?? 0,
        ...classesOf(period.quarters, snapshot),
        average: mean(amountsOf(quartersOn(day, snapshot), "total")),
        energy: middleOf("energy"),
        tax: middleOf("tax"),
        ...beforeMidnight,
        end,
      });
    }
  }
  return steps;
}
