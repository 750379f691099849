import { Memo, remember } from "../../core/memo.ts";
import { compileTariff, describeDemand } from "../../core/tariffs/form/compile.ts";
import { isInForce, PeakStanding, peakPeriodAt } from "../../core/tariffs/peaks.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { floorTo, QUARTER, type Span } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";

/** Bounds the caches of a home that gets no new readings, which would otherwise clear them. */
const MAX_STANDINGS = 32;
const MAX_QUARTERS = 2000;

export interface PeakLimit {
  /** Infinite where any power is free, and for a home without readings. */
  readonly kw: number;
  /** Its billing period has no peak yet, so the home's own use will set one. */
  readonly isProvisional: boolean;
}

/** A home, or a replay of one with readings of its own. */
export interface Metered {
  readonly pricing: Home["pricing"];
  readonly meters: Pick<Home["meters"], "extent" | "revision"> & {
    read(channel: "import", span: Span): Series;
  };
}

const NO_LIMIT: PeakLimit = { kw: Infinity, isProvisional: false };

/** Where a home's demand charges stand, as far as its readings go. */
export class Peaks {
  readonly #home: Metered;
  readonly #cache = new Memo<{
    standings: Map<string, PeakStanding>;
    limits: Map<number, PeakLimit>;
  }>();

  constructor(home: Metered) {
    this.#home = home;
  }

  /** The home has a demand charge, and readings to tell its peak from. */
  get areKnown(): boolean {
    const { pricing, meters } = this.#home;
    const hasDemand = pricing.form?.charges.some(({ type }) => type === "demand") ?? false;
    return hasDemand && meters.extent("import") !== undefined;
  }

  /** One for each charge that is in force at `time`. */
  standingsAt(time: number): PeakStanding[] {
    const { pricing, meters } = this.#home;
    const { form, context, profile } = pricing;
    if (!form || !profile) return [];
    const { zone } = context;
    const { standings } = this.#cached();
    if (standings.size > MAX_STANDINGS) standings.clear();
    return form.charges.flatMap((charge, index) => {
      // Compiled by itself, because dated versions of a charge share its name.
      const alone = { ...form, charges: [charge] };
      const [rule] = describeDemand(alone);
      if (!rule || !isInForce(rule, zone, time)) return [];
      const period = peakPeriodAt(rule, zone, time);
      return remember(standings, `${index} ${period.start}`, () => {
        const tariff = compileTariff(alone, { ...context, source: undefined });
        const readings = meters.read("import", period.history);
        return new PeakStanding({ tariff, rule, zone, period, readings });
      });
    });
  }

  /** The import that devices may plan for in the quarter hour of `time` without raising a charge. */
  limitAt(time: number): PeakLimit {
    if (!this.areKnown) return NO_LIMIT;
    const { limits } = this.#cached();
    if (limits.size > MAX_QUARTERS) limits.clear();
    const start = floorTo(time, QUARTER);
    return remember(limits, start, () =>
      this.standingsAt(start).reduce((lowest, standing) => {
        const kw = standing.sustainedLimitKw(start);
        return kw < lowest.kw ? { kw, isProvisional: standing.peakKw === undefined } : lowest;
      }, NO_LIMIT),
    );
  }

  #cached() {
    const { pricing, meters } = this.#home;
    return this.#cache.get([pricing, meters.revision], () => ({
      standings: new Map(),
      limits: new Map(),
    }));
  }
}
