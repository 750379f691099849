import { messageOf } from "../../core/errors.ts";
import type { ForecastState } from "../../core/forecast/forecast.ts";
import type { Demand, Need, PowerRun } from "../../core/home-plan/model.ts";
import { Memo } from "../../core/memo.ts";
import { pricesOf } from "../../core/prices/aggregate.ts";
import { floorTo, MINUTE, QUARTER, SECOND } from "../../core/time/span.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { hashOf } from "../../system/hash.ts";
import type { PriceForecaster } from "../forecast/forecaster.ts";
import type { GridLimits, SolarOutlook } from "../grid/conditions.ts";
import { bookedKwAt } from "../grid/devices.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import type { PlannedBattery, PlannedDevices, Schedules } from "./devices.ts";
import { planOn, statedImportLimitKw } from "./problem.ts";
import { keyOf, NeedSchedules, pinned, roughlyAhead } from "./schedules.ts";
import { runInSlices, TooSlowError } from "./slices.ts";
import type { Caveat, HomePlanState } from "./state.ts";
import { outlookOf } from "./steps.ts";
import { caveatsOf, wordsFor } from "./warnings.ts";

const TIME_LIMIT = 10 * SECOND;
/** How long announced runs stand after a start, while the battery's charge is not yet known. */
const SENSOR_WAIT = 2 * MINUTE;

/** A charger at rest draws less. */
const RUNNING_KW = 0.5;

/** Keeps the entities in Home Assistant while the first plan is made. */
const NOT_YET: HomePlanState = { madeAt: 0, warnings: [] };

interface Siblings {
  readonly solar: SolarOutlook & Pick<SolarForecast, "isAwaited" | "firstFetch">;
  readonly forecast: Pick<PriceForecaster, "state" | "prepare">;
  readonly grid: GridLimits;
}

interface Connected {
  readonly devices: readonly PlannedDevices[];
  readonly battery?: PlannedBattery;
}

/** Plans a home's plans, cars and battery together, and hands each need its runs. */
export class HomePlanner implements Feature, Schedules {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #prices = new Memo<string>();
  readonly #sun = new Memo<string>();
  #connected: Connected = { devices: [] };
  #state: HomePlanState | undefined;
  #schedules: NeedSchedules | undefined;
  /** What the latest plan was started for. */
  #inputs: readonly unknown[] = [];
  #running: Promise<void> | undefined;
  #isAwaited = false;
  #startedAt: number | undefined;
  #hasFailed = false;
  #isStopped = false;
  #bookingsKey = "";

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
  }

  /** Called once, by whoever builds the devices. */
  connect(connected: Connected): void {
    this.#connected = connected;
  }

  get running(): Promise<void> | undefined {
    return this.#running;
  }

  get version(): unknown {
    return this.#schedules;
  }

  /** A need has no runs until the plan under way ends, so nothing should be fixed or shown yet. */
  get isAwaited(): boolean {
    return this.#isAwaited;
  }

  state(): HomePlanState | undefined {
    return this.#hasDevices ? (this.#state ?? NOT_YET) : undefined;
  }

  scheduleOf(need: Need, now: number): readonly PowerRun[] | undefined {
    return this.#schedules?.of(need, now);
  }

  tick(now: number): void {
    this.#isAwaited = false;
    if (this.#isStopped) return;
    this.#startedAt ??= now;
    if (!this.#hasDevices || !this.#home.prices.profile) {
      this.#inputs = [];
      this.#adopt([], undefined);
      return;
    }
    const demands = this.#demands(now);
    const isUnmet = this.#isUnmet(demands, now);
    if (!this.#running) this.#startIfDue(demands, isUnmet, now);
    this.#isAwaited = this.#running !== undefined && isUnmet;
  }

  /** Whether fixing the devices' runs now would fix runs by price that a plan might move. */
  lacksPlan(now: number): boolean {
    return !this.#state && this.#hasDevices && this.#isUnmet(this.#demands(now), now);
  }

  /** A quarter hour has just begun, and some need goes by price until its plan is made. */
  isRenewing(now: number): boolean {
    const start = floorTo(now, QUARTER);
    if (now - start >= TIME_LIMIT || (this.#state?.madeAt ?? now) >= start) return false;
    try {
      return this.#isUnmet(this.#demands(now), now);
    } catch {
      // The snapshot reports a device's fault, and the battery must still be looked after.
      return false;
    }
  }

  /** Changes with what the devices have booked, but not with runs by price that are about to move. */
  bookingsKey(now: number): string {
    const { grid } = this.#siblings;
    try {
      if (this.#isUnmet(this.#demands(now), now)) return this.#bookingsKey;
      const cars = grid.bookings("car", now).filter(({ isWatched }) => !isWatched);
      const keys = [cars, grid.bookings("plans", now)].map((booked) => [
        bookedKwAt(booked, now) > RUNNING_KW,
        roughlyAhead(booked, now),
      ]);
      this.#bookingsKey = JSON.stringify(keys);
    } catch {
      // The snapshot reports a device's fault, and the battery must still be looked after.
    }
    return this.#bookingsKey;
  }

  /** For a command, which is never ticked: fetches the forecasts that a plan needs. */
  async prepare(now: number): Promise<void> {
    if (!this.#hasDevices) return;
    const { plans, cars } = this.#home.settings;
    const usesForecast = cars.length > 0 || plans.some((plan) => plan.use_forecast);
    const { solar, forecast } = this.#siblings;
    await Promise.all([solar.firstFetch(), usesForecast && forecast.prepare(now)]);
  }

  /** A plan for this moment, which no device follows. */
  async preview(now: number, socPercent?: number): Promise<HomePlanState | undefined> {
    await this.#siblings.solar.firstFetch();
    return this.#plan(this.#demands(now), now, socPercent);
  }

  stop(): void {
    this.#isStopped = true;
    this.#context.problems.clear(this.#problemId);
  }

  get #hasDevices(): boolean {
    const { plans, cars, battery } = this.#home.settings;
    return plans.length > 0 || cars.length > 0 || battery !== undefined;
  }

  get #problemId(): string {
    return `deadline_${this.#home.id}`;
  }

  get #words() {
    return wordsFor(this.#home, this.#context.hassConfig().language, this.#context.clock.now());
  }

  #demands(now: number): Demand[] {
    return this.#connected.devices.flatMap((devices) => devices.demands(now));
  }

  /** In a home where only the price matters, a plan by price is what the need would get. */
  #isUnmet(demands: readonly Demand[], now: number): boolean {
    if (this.#hasFailed) return false;
    const { solar, battery, grid } = this.#home.settings;
    const isJoint = Boolean(solar ?? battery ?? grid ?? this.#home.meters.extent("solar"));
    return demands.some(({ needs }) =>
      needs.some((need) => (isJoint || !need.byPrice) && !this.scheduleOf(need, now)),
    );
  }

  #socPercent(now: number): number | undefined {
    return this.#connected.battery?.effective(now)?.socPercent;
  }

  /** After a start, the sun and the battery's charge are known a moment later than the prices. */
  #isWarmingUp(now: number): boolean {
    if (this.#siblings.solar.isAwaited(now)) return true;
    const { battery } = this.#home.settings;
    if (!battery || !this.#context.hass) return false;
    if (!battery.sensors.soc && !battery.inverter?.preset) return false;
    const isEarly = Math.abs(now - (this.#startedAt ?? now)) < SENSOR_WAIT;
    return isEarly && this.#socPercent(now) === undefined;
  }

  #forecast(now: number): ForecastState | undefined {
    try {
      return this.#siblings.forecast.state(now);
    } catch {
      // The snapshot reports the forecast's fault, and deadlines must still be met.
      return undefined;
    }
  }

  /** A fetch that brings the same prices makes no new plan. */
  #priceKey(now: number): string {
    const prices = this.#home.priceSnapshot(now);
    const forecast = this.#forecast(now);
    return this.#prices.get([prices, forecast], () => {
      const series = [prices.import, prices.export, forecast?.import, forecast?.export];
      return hashOf(series.map((one) => pricesOf(one?.slots ?? [])));
    });
  }

  /** Nor does one that brings the same solar forecast. */
  #sunKey(): string {
    const state = this.#siblings.solar.state();
    return this.#sun.get([state], () => hashOf({ ...state, fetchedAt: !state?.fetchedAt }));
  }

  #startIfDue(demands: readonly Demand[], isUnmet: boolean, now: number): void {
    const { grid } = this.#siblings;
    const isWarmingUp = this.#isWarmingUp(now);
    const watched = grid.bookings("car", now).filter(({ isWatched }) => isWatched);
    const inputs = [
      floorTo(now, QUARTER),
      keyOf(demands, now),
      this.#home.settings,
      this.#priceKey(now),
      this.#sunKey(),
      this.#home.meters.revision,
      Math.round(bookedKwAt(watched, now)),
      this.#socPercent(now) === undefined,
      this.#connected.battery?.effective(now)?.site.reservePercent,
      isWarmingUp,
    ];
    const isSame = inputs.every((input, index) => input === this.#inputs[index]);
    // An unmet need is planned for once at each moment, so that the update after a plan ends it.
    if (isSame && (!isUnmet || now - (this.#state?.madeAt ?? -Infinity) < TIME_LIMIT)) return;
    this.#inputs = inputs;
    this.#running = this.#plan(isWarmingUp ? demands.map(pinned) : demands, now)
      .then((state) => {
        this.#running = undefined;
        if (!state || this.#isStopped) return;
        this.#adopt(demands, state);
        this.#context.changed();
      })
      .catch((error) => this.#context.log.unexpected("The home's plan was not shown", error));
  }

  #adopt(demands: readonly Demand[], state: HomePlanState | undefined): void {
    if (state === this.#state) return;
    const { problems } = this.#context;
    this.#state = state;
    this.#schedules = state?.plan && new NeedSchedules(demands, state.plan.schedules);
    this.#hasFailed = state !== undefined && !state.plan;
    const notice = this.#words.notice(state?.plan?.concessions ?? []);
    if (notice) problems.report(this.#problemId, `${this.#home.settings.name}: ${notice}`);
    else problems.clear(this.#problemId);
  }

  /** Never rejects. Undefined once the home is stopped. */
  async #plan(demands: readonly Demand[], now: number, socPercent?: number) {
    try {
      const slices = this.#slices(demands, now, socPercent ?? this.#socPercent(now));
      return await runInSlices(slices, TIME_LIMIT, () => !this.#isStopped);
    } catch (error) {
      const isSlow = error instanceof TooSlowError;
      const text = `${this.#home.settings.name}: devices go by price, as the home's plan failed: ${messageOf(error)}`;
      this.#context.log[this.#hasFailed ? "debug" : "warning"](text, isSlow ? undefined : error);
      return this.#byPrice(isSlow ? "too_slow" : "failed", now);
    }
  }

  #byPrice(caveat: Caveat, now: number): HomePlanState {
    const importLimitKw = statedImportLimitKw(this.#home.settings);
    return { madeAt: now, importLimitKw, warnings: [this.#words.caveat(caveat)] };
  }

  *#slices(
    demands: readonly Demand[],
    now: number,
    socPercent: number | undefined,
  ): Generator<void, HomePlanState> {
    const home = this.#home;
    const outlook = yield* outlookOf(
      { ...this.#siblings, home },
      this.#forecast(now),
      demands,
      now,
    );
    if (!outlook) return this.#byPrice("no_prices", now);
    const { battery } = home.settings;
    const situation =
      battery && socPercent !== undefined
        ? this.#connected.battery?.situation(now, { socPercent })
        : undefined;
    yield;
    const plan = yield* planOn(home, outlook, { demands, situation }, now);
    if (!Number.isFinite(plan.cost)) throw new Error("its cost is not a number");
    const caveats = caveatsOf(home, outlook, now);
    if (battery && !situation) caveats.unshift("soc_unknown");
    const words = this.#words;
    return {
      madeAt: now,
      plan,
      importLimitKw: statedImportLimitKw(home.settings),
      warnings: [
        ...plan.concessions.map(words.concession),
        ...this.#connected.devices.flatMap((devices) => devices.warnings?.(now) ?? []),
        ...caveats.map(words.caveat),
      ],
    };
  }
}
