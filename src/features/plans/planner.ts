import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../core/errors.ts";
import type { ForecastState } from "../../core/forecast/forecast.ts";
import type { Demand } from "../../core/home-plan/model.ts";
import { Memo } from "../../core/memo.ts";
import { round } from "../../core/numbers.ts";
import {
  bookedRuns,
  type Plan,
  type PlanState,
  type PlanStatus,
} from "../../core/planning/plan.ts";
import { advancePlans, type PlanGroup, planDemands } from "../../core/planning/plan-group.ts";
import { shedWith } from "../../core/planning/plan-make-up.ts";
import { GRACE } from "../../core/planning/plan-needs.ts";
import { type OverrideKind, withOverride } from "../../core/planning/plan-override.ts";
import type { ConnectionLimit, Headroom } from "../../core/planning/plan-peak.ts";
import { withArming } from "../../core/planning/plan-renewal.ts";
import { floorTo, MINUTE, QUARTER, type Span } from "../../core/time/span.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { DEFAULT_BATTERY } from "../../settings/battery.ts";
import { Listeners } from "../../system/listeners.ts";
import { bookedKwAt, type GridBooking, type GridDevice, mostBookedKw } from "../grid/devices.ts";
import type { Grid, SlotLimits } from "../grid/grid.ts";
import type { PlannedDevices, Schedules } from "../home-plan/devices.ts";
import type { HomeWarning } from "../home-plan/state.ts";
import { OutdoorTemperatures } from "./outdoor-temperatures.ts";

interface Siblings {
  readonly homePlan: Schedules;
  readonly grid: Pick<Grid, "hasPeak" | "limitsIn" | "expectedLoad" | "bookings">;
  readonly forecast: { state(now: number): ForecastState };
}

function quarterAt(time: number): Span {
  const start = floorTo(time, QUARTER);
  return { start, end: start + QUARTER };
}

/** Leaves out what a status works out anew each time. */
function keptOf({ begun, next, isRenewed, deadline, override, shed }: PlanState): PlanState {
  return { begun, next, isRenewed, deadline, override, shed };
}

/** Keeps one home's plans up to date, and remembers them across a restart. */
export class Planner implements Feature, GridDevice, PlannedDevices {
  readonly stateOnFault: readonly PlanStatus[] = [];
  readonly overrides = new Listeners<[plan: Plan, kind: OverrideKind, now: number]>();
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #statuses = new Memo<readonly PlanStatus[]>();
  readonly #demands = new Memo<readonly Demand[]>();
  readonly #weather: OutdoorTemperatures;
  #committed: readonly PlanStatus[] = [];

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.#weather = new OutdoorTemperatures(home, context);
  }

  get running(): Promise<unknown> | undefined {
    return this.#weather.running;
  }

  tick(now: number): void {
    this.#weather.tick(now);
  }

  stop(): void {
    this.#weather.stop();
  }

  /** In the order of the settings. Nothing is stored until `commit`. */
  state(now: number): readonly PlanStatus[] {
    const { plans } = this.#home.settings;
    const inputs = [plans.length > 0 && this.#siblings.homePlan.version, ...this.#inputsAt(now)];
    return this.#statuses.get(inputs, () => advancePlans(this.#before, this.#groupOf(plans, now)));
  }

  demands(now: number): readonly Demand[] {
    const { plans } = this.#home.settings;
    const inputs = [this.#committed, ...this.#inputsAt(now), ...this.#quartersAt(now - GRACE)];
    return this.#demands.get(inputs, () => {
      const demands = planDemands(this.#before, this.#groupOf(plans, now));
      const last = this.#demands.peek();
      return last && JSON.stringify(last) === JSON.stringify(demands) ? last : demands;
    });
  }

  warnings(now: number): HomeWarning[] {
    const followsWeather = this.#home.settings.plans.some((plan) => plan.weather_entity);
    return followsWeather ? this.#weather.warningsFor(this.state(now)) : [];
  }

  /** What `plan` would do, in place of the plan with its id or else as the last. Nothing is stored. */
  preview(plan: Plan, now: number): PlanStatus {
    const current = this.state(now);
    const index = current.findIndex((status) => status.plan.id === plan.id);
    const own = { ...current[index], plan, ...(plan.once && { isRenewed: true }) };
    const before = index < 0 ? [...current, own] : current.with(index, own);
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
    for (const { plan, begun, ...rest } of statuses) {
      this.#storedFor(plan).write(keptOf({ ...rest, begun: begun ?? this.#stateOf(plan).begun }));
    }
    this.#committed = statuses;
    this.#weather.warnOf(statuses.filter((status) => status.lacksWeather).map(({ plan }) => plan));
  }

  /** Arms a plan for once only, or disarms it. Throws an InputError for any other plan. */
  arm(planId: string, armed: boolean): void {
    const plan = this.#planOf(planId);
    if (!plan.once) {
      throw new InputError(`${plan.name} runs in every window; give it once: true to arm it`);
    }
    const before = this.#stateOf(plan);
    const override = before.override?.kind === "pause" ? before.override : undefined;
    this.#replace(plan, { ...withArming(before, armed, this.#context.clock.now()), override });
    this.#context.changed();
  }

  /** Throws an InputError if there is no such plan, or it cannot do that now. */
  override(planId: string, kind: OverrideKind, now: number): void {
    const plan = this.#planOf(planId);
    const status = this.state(now).find((one) => one.plan.id === planId);
    const begun = status?.begun ?? this.#stateOf(plan).begun;
    this.#replace(plan, withOverride({ ...status, plan, begun }, kind, now));
    this.overrides.emit(plan, kind, now);
    this.#context.changed();
  }

  /** Notes a time in which the live guard keeps the plan's device off, so that it is made up. */
  noteShed(planId: string, span: Span): void {
    const plan = this.#home.settings.plans.find(({ id }) => id === planId);
    if (!plan) return;
    const state = this.#stateOf(plan);
    const shed = shedWith(state, span);
    if (!isDeepStrictEqual(shed, state.shed)) this.#replace(plan, { ...state, shed });
  }

  #planOf(planId: string): Plan {
    const plan = this.#home.settings.plans.find(({ id }) => id === planId);
    if (!plan) throw new InputError(`There is no plan "${planId}"`);
    return plan;
  }

  #replace(plan: Plan, changed: PlanState): void {
    const state = keptOf(changed);
    this.#storedFor(plan).write(state);
    this.#committed = this.#committed.map((status) =>
      status.plan.id === plan.id ? { plan, ...state } : status,
    );
    this.#statuses.clear();
    this.#demands.clear();
  }

  get #hasSun(): boolean {
    return (this.#home.settings.solar ?? this.#home.meters.extent("solar")) !== undefined;
  }

  /** Whether anything but the price bears on the plans. */
  get #isJoint(): boolean {
    const { battery, grid } = this.#home.settings;
    return this.#hasSun || (battery ?? grid?.import_limit_kw) !== undefined;
  }

  #inputsAt(now: number): unknown[] {
    const { grid } = this.#siblings;
    const { plans } = this.#home.settings;
    const isLimited = Object.values(this.#limitsFor(plans)).includes(true);
    return [
      this.#home.settings,
      this.#home.priceSnapshot(now),
      this.#forecastFor(plans, now),
      this.#weather.version,
      isLimited && grid.expectedLoad(now),
      // Rounded, as a charger's power never stands still.
      isLimited && round(bookedKwAt(grid.bookings("car", now), now), 1),
      ...this.#quartersAt(now),
      // An override ends at any minute.
      this.#committed.some(({ override }) => now >= (override?.until ?? Infinity)),
    ];
  }

  #quartersAt(now: number): number[] {
    return this.#home.settings.plans.map((plan) =>
      floorTo(now - plan.offset_minutes * MINUTE, QUARTER),
    );
  }

  get #before(): PlanStatus[] {
    return this.#home.settings.plans.map((plan) => ({ plan, ...this.#stateOf(plan) }));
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
      quartersOf: ({ direction }) => this.#home.quartersToPlanOn(direction, now),
      horizonOf: ({ direction }) => prices[direction]?.quarters.at(-1)?.end,
      zone: prices.zone,
      now,
      peak: peak ? this.#headroom(now, (limits) => limits.peak.kw) : undefined,
      connection: connection ? this.#connectionLimit(now) : undefined,
      allUnderPeak: this.#home.settings.grid?.keep_under_peak,
      exportQuarters:
        prices.export && plans.length > 0 ? this.#home.quartersToPlanOn("export", now) : undefined,
      temperaturesOf: (plan) => this.#weather.forecastFor(plan),
      joint: this.#isJoint
        ? {
            scheduleOf: (need) => this.#siblings.homePlan.scheduleOf(need, now),
            hasSun: this.#hasSun,
          }
        : undefined,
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
    return keptOf({ ...(committed ?? stored), begun: committed?.begun ?? stored?.begun });
  }
}
