import { InputError } from "../core/errors.ts";
import { Memo } from "../core/memo.ts";
import type { Plan } from "../core/planning/plan.ts";
import type { OverrideKind } from "../core/planning/plan-override.ts";
import type { OverrideChange } from "../features/battery/override.ts";
import type { ReserveChange } from "../features/battery/reserve.ts";
import type { CarControls } from "../features/car/cars.ts";
import type { Failsafe } from "../features/devices/failsafe.ts";
import type { Feature } from "../home/feature.ts";
import { Home } from "../home/home.ts";
import type { Services } from "../home/services.ts";
import type { OptionKey } from "../settings/options.ts";
import type { HomeSettings } from "../settings/schema.ts";
import { FeatureFaults } from "./feature-faults.ts";
import { createFeatures, type Features } from "./features.ts";
import type { FeatureStates, Snapshot } from "./snapshot.ts";

/** A command may never make the home's plan, and must then not store runs by price as begun. */
const FOLLOW_THE_PLAN = ["grid", "plans", "cars"];

export interface HomeServices extends Services {
  /** Without it, no device is controlled. */
  readonly failsafe?: Failsafe;
}

export interface HomeContext extends HomeServices {
  /** Called when the home's state has changed and should be published. */
  readonly onChange: (home: ManagedHome) => void;
}

/** What a user can do to a home. */
export interface HomeControls {
  /** Throws an InputError if the value is not allowed. */
  setOption(key: OptionKey, value: unknown): void;
  /** Throws an InputError if the value is not allowed. */
  setPlanField(planId: string, field: keyof Plan, value: unknown): void;
  /** Throws an InputError unless the plan is for once only. */
  armPlan(planId: string, armed: boolean): void;
  /** Throws an InputError if the plan cannot do that now. */
  overridePlan(planId: string, kind: OverrideKind): void;
  pauseBattery(paused: boolean): void;
  /** Throws an InputError if the change cannot be kept. */
  setBatteryReserve(change: ReserveChange): void;
  /** Throws an InputError if it cannot be carried out. */
  overrideBattery(change: OverrideChange): void;
  refresh(): Promise<void>;
  readonly cars: CarControls;
}

/** A home with its features: builds them, ticks them, and takes the snapshot. */
export class ManagedHome extends Home implements HomeControls {
  readonly features: Features;
  readonly #context: HomeContext;
  readonly #named: readonly (readonly [name: string, feature: Feature])[];
  readonly #faults: FeatureFaults;
  readonly #snapshot = new Memo<Snapshot>();

  constructor(settings: HomeSettings, context: HomeContext) {
    const featureContext = { ...context, changed: () => context.onChange(this) };
    super(settings, featureContext);
    this.#context = context;
    this.#faults = new FeatureFaults(context.problems, () => this.settings);
    this.features = createFeatures(this, featureContext, context.failsafe);
    this.#named = Object.entries(this.features);
    for (const [name, feature] of this.#named) this.#configureFeature(name, feature);
  }

  get cars(): CarControls {
    return this.features.cars;
  }

  override configure(settings: HomeSettings): void {
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    super.configure(settings);
    for (const [name, feature] of this.#named) this.#configureFeature(name, feature);
  }

  /** Starts the work that is due, without waiting for it. */
  tick(now: number): void {
    void this.fetchIfDue(now);
    for (const [name, feature] of this.#named) {
      if (this.#faults.isFailing(name, "configure")) this.#configureFeature(name, feature);
      this.#faults.guard(name, "tick", () => feature.tick?.(now));
    }
  }

  /** Stores the periods and plans about to be published, so that later updates respect them. */
  override commit(now: number): void {
    super.commit(now);
    const isUnplanned = this.#faults.guard("homePlan", "commit", () =>
      this.features.homePlan.lacksPlan(now),
    );
    for (const [name, feature] of this.#named) {
      if (isUnplanned && FOLLOW_THE_PLAN.includes(name)) continue;
      this.#faults.guard(name, "commit", () => feature.commit?.(now));
    }
  }

  /** Has no side effects on periods or plans. Returns the same object until an input changes. */
  snapshot(now: number): Snapshot {
    const prices = this.priceSnapshot(now);
    const status = this.prices.status(now);
    const states = this.#named.flatMap(([name, feature]) => {
      if (!feature.state) return [];
      const state = this.#faults.guard(name, "state", () => feature.state?.(now));
      return [[name, state ?? feature.stateOnFault] as const];
    });
    const inputs = [prices, ...states.map(([, state]) => state), ...Object.values(status)];
    return this.#snapshot.get(inputs, () => ({
      ...prices,
      ...(Object.fromEntries(states) as FeatureStates),
      status,
    }));
  }

  /** Resolves once no background job is running. */
  async idle(): Promise<void> {
    const running = () =>
      [this.prices, ...this.#named.map(([, feature]) => feature)].flatMap(
        (job) => job.running ?? [],
      );
    while (running().length > 0) await Promise.all(running());
  }

  async stop(): Promise<void> {
    this.prices.stop();
    this.#faults.clearAll();
    await Promise.all(this.#named.map(async ([, feature]) => feature.stop?.()));
  }

  setOption(key: OptionKey, value: unknown): void {
    this.#context.saveSetting(this.id, ["options", key], value);
  }

  setPlanField(planId: string, field: keyof Plan, value: unknown): void {
    const index = this.settings.plans.findIndex(({ id }) => id === planId);
    if (index < 0) throw new InputError(`There is no plan "${planId}"`);
    this.#context.saveSetting(this.id, ["plans", index, field], value);
  }

  overrideBattery(change: OverrideChange): void {
    this.features.battery.override(change);
  }

  setBatteryReserve(change: ReserveChange): void {
    this.features.battery.setReserve(change);
  }

  armPlan(planId: string, armed: boolean): void {
    this.features.plans.arm(planId, armed);
  }

  overridePlan(planId: string, kind: OverrideKind): void {
    this.features.plans.override(planId, kind, this.#context.clock.now());
  }

  pauseBattery(paused: boolean): void {
    if (!this.settings.battery) throw new InputError("This home has no battery");
    this.#context.saveSetting(this.id, ["battery", "paused"], paused);
  }

  #configureFeature(name: string, feature: Feature): void {
    this.#faults.guard(name, "configure", () => feature.configure?.(this.settings));
  }
}
