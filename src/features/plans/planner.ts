import type { ForecastState } from "../../core/forecast/forecast.ts";
import { Memo } from "../../core/memo.ts";
import { round } from "../../core/numbers.ts";
import {
  bookedRuns,
  type Plan,
  type PlanState,
  type PlanStatus,
} from "../../core/planning/plan.ts";
import { advancePlans, type PlanGroup } from "../../core/planning/plan-group.ts";
import type { ConnectionLimit, Headroom } from "../../core/planning/plan-peak.ts";
import { floorTo, MINUTE, QUARTER, type Span } from "../../core/time/span.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { DEFAULT_BATTERY } from "../../settings/battery.ts";
import { bookedKwAt, type GridBooking, type GridDevice, mostBookedKw } from "../grid/devices.ts";
import type { Grid, SlotLimits } from "../grid/grid.ts";

interface Siblings {
  readonly grid: Pick<Grid, "hasPeak" | "limitsIn" | "expectedLoad" | "bookings">;
  readonly forecast: { state(now: number): ForecastState };
}

function quarterAt(time: number): Span {
  const start = floorTo(time, QUARTER);
  return { start, end: start + QUARTER };
}

/** Keeps one home's plans up to date, and remembers them across a restart. */
export class Planner implements Feature, GridDevice {
  readonly stateOnFault: readonly PlanStatus[] = [];
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #statuses = new Memo<readonly PlanStatus[]>();
  #committed: readonly PlanStatus[] = [];

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
  }

  /** In the order of the settings. Nothing is stored until `commit`. */
  state(now: number): readonly PlanStatus[] {
    const { grid } = this.#siblings;
    const { plans } = this.#home.settings;
    const isLimited = Object.values(this.#limitsFor(plans)).includes(true);
    const inputs = [
      plans,
      this.#home.priceSnapshot(now),
      this.#forecastFor(plans, now),
      isLimited && grid.expectedLoad(now),
      // Rounded, as a charger's power never stands still.
      isLimited && round(bookedKwAt(grid.bookings("car", now), now), 1),
      ...plans.map((plan) => floorTo(now - plan.offset_minutes * MINUTE, QUARTER)),
    ];
    return this.#statuses.get(inputs, () => {
      const before = plans.map((plan) => ({ plan, ...this.#stateOf(plan) }));
      return advancePlans(before, this.#groupOf(plans, now));
    });
  }

  /** What `plan` would do, in place of the plan with its id or else as the last. Nothing is stored. */
  preview(plan: Plan, now: number): PlanStatus {
    const current = this.state(now);
    const index = current.findIndex((status) => status.plan.id === plan.id);
    const before =
      index < 0 ? [...current, { plan }] : current.with(index, { ...current[index], plan });
    const plans = before.map((status) => status.plan);
    return advancePlans(before, this.#groupOf(plans, now)).at(index) ?? { plan };
  }

  bookings(now: number): GridBooking[] {
    return this.state(now)
      .filter(({ plan }) => plan.direction === "import")
      .flatMap(({ plan, ...state }) =>
        bookedRuns(state).map(({ start, end }) => ({
          start,
          end,
          kw: plan.power_kw,
        })),
      );
  }

  /** Stores the state at `now`, so that a run that has begun no longer moves. */
  commit(now: number): void {
    const statuses = this.state(now);
    if (statuses === this.#committed) return;
    // Otherwise a new plan would take over the run of a removed one of the same name.
    for (const { plan } of this.#committed) {
      if (!statuses.some((status) => status.plan.id === plan.id)) this.#storedFor(plan).write({});
    }
    for (const { plan, begun, next } of statuses) {
      this.#storedFor(plan).write({ begun: begun ?? this.#stateOf(plan).begun, next });
    }
    this.#committed = statuses;
  }

  /** Which of the grid's limits bind any of the plans. */
  #limitsFor(plans: readonly Plan[]) {
    const { grid: settings } = this.#home.settings;
    const wantsPeak = plans.some((plan) => plan.keep_under_peak || settings?.keep_under_peak);
    return {
      peak: wantsPeak && this.#siblings.grid.hasPeak,
      connection: plans.length > 0 && settings?.import_limit_kw !== undefined,
    };
  }

  #forecastFor(plans: readonly Plan[], now: number): ForecastState | undefined {
    if (!plans.some((plan) => plan.use_forecast)) return undefined;
    try {
      return this.#siblings.forecast.state(now);
    } catch {
      // The snapshot reports the forecast's fault, and plans must still meet their deadlines.
      return undefined;
    }
  }

  #groupOf(plans: readonly Plan[], now: number): PlanGroup {
    const prices = this.#home.priceSnapshot(now);
    const { peak, connection } = this.#limitsFor(plans);
    const forecast = this.#forecastFor(plans, now);
    return {
      forecastOf: ({ direction }) => forecast?.[direction]?.slots,
      quartersOf: ({ direction }) => prices[direction]?.quarters ?? [],
      zone: prices.zone,
      now,
      peak: peak ? this.#headroom(now, (limits) => limits.peak.kw) : undefined,
      connection: connection ? this.#connectionLimit(now) : undefined,
      allUnderPeak: this.#home.settings.grid?.keep_under_peak,
    };
  }

  #connectionLimit(now: number): ConnectionLimit {
    const load = this.#siblings.grid.expectedLoad(now);
    return {
      headroom: this.#headroom(now, (limits) => limits.connectionKw),
      recurringKw: (time) => load.recurringKw(quarterAt(time)),
    };
  }

  /** What the home's base load and its car leave under a limit. */
  #headroom(now: number, limitOf: (limits: SlotLimits) => number): Headroom {
    const { grid } = this.#siblings;
    const load = grid.expectedLoad(now);
    const car = grid.bookings("car", now);
    const fallbackKw = (this.#home.settings.battery ?? DEFAULT_BATTERY).load_kw;
    return (time) => {
      const quarter = quarterAt(time);
      const takenKw = (load.baseImportKw(quarter) ?? fallbackKw) + mostBookedKw(car, quarter);
      return limitOf(grid.limitsIn(quarter)) - takenKw;
    };
  }

  #storedFor({ id }: Plan) {
    return this.#context.store.value<PlanState>(`plan/${this.#home.id}/${id}`);
  }

  #stateOf(plan: Plan): PlanState {
    const stored = this.#storedFor(plan).read();
    const committed = this.#committed.find((status) => status.plan.id === plan.id);
    // A clock that is wrong after a boot hides a begun run, but must not erase it.
    return { begun: committed?.begun ?? stored?.begun, next: (committed ?? stored)?.next };
  }
}
