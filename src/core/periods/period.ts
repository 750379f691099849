import type { PriceStats } from "../prices/aggregate.ts";
import type { PeriodKind } from "../prices/options.ts";
import type { Quarter } from "../prices/slot.ts";
import type { Volatility } from "../prices/volatility.ts";
import type { Span } from "../time/span.ts";

export interface Relaxation {
  /** `price_diff_18.0%`, `price_diff_24.0%+level_any` or `anchor` */
  readonly label: string;
  readonly originalFlexPercent: number;
  readonly appliedFlexPercent: number;
}

export interface Period extends Span {
  readonly kind: PeriodKind;
  readonly quarters: readonly Quarter[];
  /** The price day in which the period starts. */
  readonly day: Pick<PriceStats, "min" | "max" | "mean"> & { readonly volatility: Volatility };
  readonly smoothedCount: number;
  readonly levelGapCount: number;
  readonly relaxation?: Relaxation;
}

/** Sorted, disjoint time that stays in periods of its kind, whatever the prices now suggest. */
export type Announced = Readonly<Record<PeriodKind, readonly Span[]>>;

export interface PeriodSearch {
  /** In time order. */
  readonly periods: readonly Period[];
  /** The period that ended just as today began, and so is not among them. */
  readonly endedAtMidnight?: Period;
  /** Relaxation was on, and today or tomorrow still has fewer periods than wanted. */
  readonly relaxationIncomplete: boolean;
}
