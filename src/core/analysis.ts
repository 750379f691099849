import { explainQuarters, type QuarterExplanation } from "./periods/explain.ts";
import type { Announced, PeriodSearch } from "./periods/period.ts";
import { findPeriods, resultsStart, type SearchContext } from "./periods/search.ts";
import { hourlyMeans } from "./prices/hourly.ts";
import type { PeriodKind } from "./prices/options.ts";
import { enrich } from "./prices/quarters.ts";
import type { PriceSlot, Quarter } from "./prices/slot.ts";
import { calendarDay, dateAt } from "./time/days.ts";
import { firstIndexFrom } from "./time/span.ts";

export { enrich, findPeriods };

/** Calendar days before today whose prices can still change a result. */
export const HISTORY_DAYS = 6;

export interface AnalysisInput extends SearchContext {
  /** Sorted and disjoint, from `HISTORY_DAYS` before today, as far as known. */
  readonly slots: readonly PriceSlot[];
}

export interface Analysis {
  /** The slots that were analysed: hourly means with `hourly_prices`. */
  readonly slots: readonly PriceSlot[];
  /** From the day before yesterday on. */
  readonly quarters: readonly Quarter[];
  /** Periods that end after the start of today. */
  readonly best: PeriodSearch;
  readonly peak: PeriodSearch;
  /** What the periods had to hold. */
  readonly announced?: Announced;
}

export function analyse(input: AnalysisInput): Analysis {
  const slots = billedSlots(input);
  const quarters = enrich(slots, input);
  const { start } = calendarDay(dateAt(resultsStart(input), input.zone) - 2, input.zone);
  return {
    slots,
    quarters: quarters.slice(firstIndexFrom(quarters, start)),
    best: findPeriods(quarters, "best", input),
    peak: findPeriods(quarters, "peak", input),
    announced: input.announced,
  };
}

/** Why each quarter from the start of today on is, or is not, in a period. */
export function explainPeriods(input: AnalysisInput, kind: PeriodKind): QuarterExplanation[] {
  return explainQuarters(enrich(billedSlots(input), input), kind, input);
}

/** The slots as the home pays them. */
export function billedSlots({
  slots,
  zone,
  options,
}: Pick<AnalysisInput, "slots" | "zone" | "options">): readonly PriceSlot[] {
  return options.hourly_prices ? hourlyMeans(slots, zone) : slots;
}
