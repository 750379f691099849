import { round, sum } from "../numbers.ts";
import type { Series } from "../tariffs/series.ts";
import { calendarDay, type DayNumber } from "../time/days.ts";
import { isoDate } from "../time/format.ts";
import { hoursOf, type Span, startingIn } from "../time/span.ts";
import { perPeriod } from "./calibration.ts";
import { type Energy, energyIn } from "./power.ts";
import { clippedHours, type Measured, measuredStatus, type SolarArray } from "./samples.ts";
import { bucketOn, type SolarPeriod, type Status } from "./status.ts";

/** With less of a period known, its mean says more about the gap than about the weather. */
export const MIN_COVERAGE = 0.75;

interface PeriodFigures {
  readonly yieldKwh: number | null;
  readonly coveragePercent: number;
  /** As measured; null until enough of the period is known. */
  readonly status: Status | null;
  readonly promoted: boolean;
  readonly clippedMinutes: number;
}

/** Null is not measured. Daytime is the three periods; night is the rest of the calendar day. */
export interface DayFigures {
  readonly date: string;
  readonly periods: Readonly<Record<SolarPeriod, PeriodFigures>>;
  readonly yieldKwh: number | null;
  readonly promotions: number;
  readonly clippedMinutes: number;
  readonly dayImportKwh: number | null;
  readonly dayExportKwh: number | null;
  readonly nightExportKwh: number | null;
}

export interface Measurements {
  readonly solar: readonly Measured[];
  /** From the meter, in kW. */
  readonly importKw: Series;
  readonly exportKw: Series;
  readonly array: SolarArray;
  readonly zone: string;
}

/** Undefined unless enough of the span was measured. */
export function actualIn(solar: readonly Measured[], span: Span, array: SolarArray) {
  const { kwh, hours } = energyIn(solar, span);
  if (hours < MIN_COVERAGE * hoursOf(span)) return undefined;
  const actualKw = kwh / hours;
  return { actualKw, actualStatus: measuredStatus(startingIn(solar, span), actualKw, array) };
}

const kwhOf = ({ kwh, hours }: Energy) => (hours > 0 ? round(kwh, 2) : null);
const clippedMinutes = (measured: readonly Measured[]) => Math.round(60 * clippedHours(measured));

function periodFigures(span: Span, { solar, array }: Measurements): PeriodFigures {
  const energy = energyIn(solar, span);
  const own = startingIn(solar, span);
  return {
    yieldKwh: kwhOf(energy),
    coveragePercent: Math.round((100 * energy.hours) / hoursOf(span)),
    status: actualIn(solar, span, array)?.actualStatus ?? null,
    promoted: own.some(({ promoted }) => promoted),
    clippedMinutes: clippedMinutes(own),
  };
}

/** From the meter, unless the samples cover more: a supplier's readings come a day late. */
function gridKwh(spans: readonly Span[], meteredKw: Series, sampledKw: Series): number | null {
  const total = (powerKw: Series) => {
    const parts = spans.map((span) => energyIn(powerKw, span));
    return { kwh: sum(parts.map(({ kwh }) => kwh)), hours: sum(parts.map(({ hours }) => hours)) };
  };
  const [metered, sampled] = [total(meteredKw), total(sampledKw)];
  return kwhOf(sampled.hours > metered.hours ? sampled : metered);
}

export function dayFigures(date: DayNumber, measurements: Measurements): DayFigures {
  const { solar, importKw, exportKw, zone } = measurements;
  const day = calendarDay(date, zone);
  const buckets = perPeriod((period) => bucketOn(date, period, zone));
  const periods = perPeriod((period) => periodFigures(buckets[period], measurements));
  const daytime = { start: buckets.morning.start, end: buckets.evening.end };
  const night = [
    { start: day.start, end: daytime.start },
    { start: daytime.end, end: day.end },
  ];
  const own = startingIn(solar, day);
  const sampled = (sign: number) =>
    own.flatMap(({ start, end, gridKw }) =>
      gridKw === undefined ? [] : { start, end, value: Math.max(0, sign * gridKw) },
    );
  return {
    date: isoDate(date),
    periods,
    yieldKwh: kwhOf(energyIn(solar, day)),
    promotions: Object.values(periods).filter(({ promoted }) => promoted).length,
    clippedMinutes: clippedMinutes(own),
    dayImportKwh: gridKwh([daytime], importKw, sampled(1)),
    dayExportKwh: gridKwh([daytime], exportKw, sampled(-1)),
    nightExportKwh: gridKwh(night, exportKw, sampled(-1)),
  };
}
