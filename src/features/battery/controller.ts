import { isDeepStrictEqual } from "node:util";
import type { Mode, Site, Situation } from "../../core/battery/model.ts";
import { withRaisedReserve } from "../../core/battery/reserve.ts";
import { InputError } from "../../core/errors.ts";
import { dateAt } from "../../core/time/days.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import {
  type BatterySettings,
  DEFAULT_BATTERY,
  sensorsOf,
  siteOf,
} from "../../settings/battery.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import { Listeners } from "../../system/listeners.ts";
import { Waker } from "../../system/waker.ts";
import type { Control } from "../devices/control.ts";
import type { Devices } from "../devices/devices.ts";
import type { InverterSetup } from "../devices/inverter.ts";
import { WriteBudget } from "../devices/write-budget.ts";
import type { GridLimits, SolarOutlook } from "../grid/conditions.ts";
import type { GridBooking, GridDevice } from "../grid/devices.ts";
import type { Grid } from "../grid/grid.ts";
import type { Guard } from "../grid/guard.ts";
import { withGridSettings } from "../grid/limits.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import { Checker } from "./checker.ts";
import { desiredStateOf, inverterOf } from "./desired-state.ts";
import { InverterLink } from "./inverter-link.ts";
import { recordChange } from "./journal.ts";
import type { OverrideChange, OverrideState } from "./override.ts";
import { Reserve, type ReserveChange, type ReserveState } from "./reserve.ts";
import { measure, sensorIdsIn, unitFault } from "./sensors.ts";
import { type SituationOverrides, situationOf } from "./situation.ts";
import {
  type BatteryState,
  batteryStateOf,
  type Check,
  gridChargingOf,
  type Measured,
  type Outcome,
  type Verdict,
} from "./state.ts";
import { Steering } from "./steering.ts";

interface Siblings {
  readonly solar: SolarOutlook & Pick<SolarForecast, "isAwaited" | "record" | "recordCurtailed">;
  readonly grid: GridLimits & Pick<Grid, "powerKw">;
  readonly guard: Pick<Guard, "ask" | "sensePoll" | "isCarDrawing">;
  readonly devices: Pick<Devices, "open" | "canControl">;
  readonly homePlan: { bookingsKey(now: number): string; isRenewing(now: number): boolean };
}

/** Decides the battery's mode every five minutes, and simulates it or has it carried out. */
export class BatteryController implements Feature, GridDevice {
  /** Called from within `tick`, after each decision. */
  readonly checks = new Listeners<[check: Check]>();
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #checker: Checker;
  readonly #steering: Steering;
  readonly #inverter: InverterLink;
  #battery: BatterySettings | undefined;
  #notify: string | undefined;
  #sensors: EntityWatcher | undefined;
  #control: Control<InverterSetup, Mode> | undefined;
  #budget: WriteBudget | undefined;
  #storedReserve: Reserve | undefined;
  /** The latest check, with the order that came of it at the latest tick. */
  #outcome: Outcome | undefined;
  #state: BatteryState | undefined;
  readonly #waker = new Waker(() => {
    if (!this.#isStopped) this.#context.changed();
  });
  #isStopped = false;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#siblings = siblings;
    this.#home = home;
    this.#context = context;
    this.#inverter = new InverterLink(context, () => {
      this.#adopt(home.id);
      this.#wake();
    });
    this.#checker = new Checker(home, context, { ...siblings, battery: this });
    this.#steering = new Steering(home, context, { ...siblings, battery: this });
  }

  /** The same object until it changes. Undefined for a home without a battery. */
  state(): BatteryState | undefined {
    return this.#state;
  }

  get running(): Promise<unknown> | undefined {
    return this.#waker.running ?? this.#inverter.running ?? this.#control?.running;
  }

  /** What the sensors say at this moment. */
  measured(now: number): Measured {
    const own = this.#read(now);
    if (!this.#home.settings.grid?.power_entity) return own;
    return { ...own, gridKw: this.#siblings.grid.powerKw(now) };
  }

  get hasGridSensor(): boolean {
    return this.#battery !== undefined && sensorsOf(this.#battery).grid_power !== undefined;
  }

  gridKw(now: number): number | undefined {
    return this.#read(now).gridKw;
  }

  bookings(): GridBooking[] {
    return gridChargingOf(this.#state);
  }

  /** Throws an InputError if the change cannot be kept. */
  setReserve(change: ReserveChange): ReserveState {
    const battery = this.#battery;
    if (!battery) throw new InputError("This home has no battery set up");
    const now = this.#context.clock.now();
    this.#reserve.change(battery, change, now);
    // The running plan was made for another reserve.
    this.#context.store.value(`battery/${this.#home.id}/optimal`).write(null);
    this.#updateState(now);
    this.#wake();
    return this.#reserve.state(battery, now);
  }

  /** Throws an InputError if it cannot be carried out. */
  override(change: OverrideChange): OverrideState {
    const now = this.#context.clock.now();
    const effective = this.effective(now);
    if (!effective) throw new InputError("This home has no battery set up");
    const { override } = this.#steering;
    override.change({ ...effective, isPaused: this.#status === "paused" }, change, now);
    this.#updateState(now);
    this.#wake();
    return override.state(now);
  }

  /** The battery within the grid's limits and with the reserve in force, and its charge if known. */
  effective(now: number): { site: Site; socPercent: number | undefined } | undefined {
    if (!this.#battery) return undefined;
    const usual = siteOf(withGridSettings(this.#battery, this.#home.settings.grid));
    const site = withRaisedReserve(usual, this.#reserve.raisedAt(now));
    return { site, socPercent: this.measured(now).socPercent };
  }

  /** Undefined without a price or a state of charge. Without a battery, the defaults stand in. */
  situation(now: number, overrides: SituationOverrides = {}): Situation | undefined {
    const socPercent = overrides.socPercent ?? this.measured(now).socPercent;
    if (socPercent === undefined) return undefined;
    const { reservePercent, usualReserve } = this.effective(now)?.site ?? {};
    return situationOf({ ...this.#siblings, home: this.#home }, now, {
      ...overrides,
      site: { ...(usualReserve && { reservePercent, usualReserve }), ...overrides.site },
      socPercent,
      mode: overrides.mode ?? this.#modeInForce,
      battery: this.#battery ?? DEFAULT_BATTERY,
      recentSolarKw: this.#checker.recentSolarKw,
    });
  }

  /** What a test takes the inverter over with. Rejects with an InputError that says what is lacking. */
  async testSetup(): Promise<InverterSetup> {
    const battery = this.#battery && { ...this.#battery, control: true, paused: false };
    const { setup } = desiredStateOf(battery, this.#outcome);
    if (!setup) throw new InputError("Choose an inverter in the set-up first");
    const held = this.#context.store.value<InverterSetup | null>(this.#heldKey);
    return this.#inverter.completeNow(setup, held.read());
  }

  /** Newest first. */
  log(limit: number): ModeChange[] {
    return this.#context.store.batteryLog.latest(this.#home.id, limit);
  }

  configure({ id, battery }: HomeSettings): void {
    this.#inverter.configure(battery);
    this.#adopt(id);
  }

  /** Takes up the settings, with what has been found of the inverter. */
  #adopt(id: string): void {
    const { battery } = this.#inverter;
    const { store, hass, clock } = this.#context;
    const idsOf = (settings?: BatterySettings) =>
      settings ? sensorIdsIn(sensorsOf(settings)) : [];
    if (idsOf(battery).join() !== idsOf(this.#battery).join()) {
      this.#sensors?.stop();
      this.#sensors = hass && new EntityWatcher(idsOf(battery), hass, clock);
      this.#sensors?.changes.add(this.#onSensorChange);
    }
    this.#battery = battery;
    // The notice that a removed battery was handed back still has to go somewhere.
    if (battery) this.#notify = battery.notify;
    this.#budget ??= new WriteBudget(store.value(`battery/${id}/writes`), (time) =>
      dateAt(time, this.#home.prices.zone),
    );
    this.#budget.cap = battery?.writes_per_day ?? 0;
    this.#outcome = undefined;
    this.#checker.reset();
    this.#updateState(clock.now());
  }

  tick(now: number): void {
    if (this.#isStopped) return;
    this.#control ??= this.#openControl();
    this.#inverter.tick(now);
    const battery = this.#battery;
    const checked = battery && this.#decide(battery, now);
    const controllable = this.#context.isRemoved?.() ? undefined : battery;
    const held = this.#context.store.value<InverterSetup | null>(this.#heldKey);
    const decided = this.#outcome && { ...this.#outcome, measured: this.measured(now) };
    const desired = desiredStateOf(controllable, decided);
    this.#control?.tick(this.#inverter.complete(desired, held, now), now);
    this.#updateState(now);
    this.#reportFault(this.#fault);
    if (checked) this.checks.emit(checked);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#inverter.stop();
    this.#sensors?.stop();
    this.#reportFault(undefined);
    await this.#control?.stop();
  }

  #read(now: number): Measured {
    const battery = this.#battery;
    return battery && this.#sensors ? measure(sensorsOf(battery), this.#sensors, now) : {};
  }

  get #status(): BatteryState["status"] {
    if (this.#battery?.paused) return "paused";
    return this.#battery?.control && this.#siblings.devices.canControl
      ? "controlling"
      : "simulating";
  }

  get #reserve(): Reserve {
    this.#storedReserve ??= new Reserve(
      this.#context.store.value(`battery/${this.#home.id}/reserve`),
    );
    return this.#storedReserve;
  }

  get #heldKey(): string {
    return `battery/${this.#home.id}/held`;
  }

  get #simulated() {
    return this.#context.store.value<Mode>(`battery/${this.#home.id}/simulated`);
  }

  get #modeInForce(): Mode | undefined {
    if (this.#status === "controlling") return this.#control?.mode;
    return this.#simulated.read() ?? "self_consumption";
  }

  get #fault(): string | undefined {
    const battery = this.#battery;
    const unit = battery && this.#sensors && unitFault(sensorsOf(battery), this.#sensors);
    const fault = this.#inverter.fault ?? this.#control?.fault ?? this.#outcome?.fault ?? unit;
    return fault && this.#context.secrets.mask(fault);
  }

  #openControl(): Control<InverterSetup, Mode> | undefined {
    if (!this.#budget) return undefined;
    return this.#siblings.devices.open({
      id: "battery",
      noun: "the inverter",
      heldKey: this.#heldKey,
      adapterOf: inverterOf,
      budget: this.#budget,
      report: (change) => this.#record(change),
      wake: this.#wake,
    });
  }

  /** Returns the check, if one was due. */
  #decide(battery: BatterySettings, now: number): Outcome | undefined {
    const present = { battery, status: this.#status, mode: this.#modeInForce };
    const { outcome, isNew } = this.#checker.latest(present, this.#reserve.raisedAt(now), now);
    const verdict = this.#steering.order(outcome, present, now);
    this.#outcome = { ...outcome, verdict };
    if (present.status !== "controlling") this.#simulate(verdict, now);
    return isNew ? this.#outcome : undefined;
  }

  #simulate({ mode, reason, values }: Verdict, at: number): void {
    const previous = this.#modeInForce;
    if (mode === previous) return;
    this.#simulated.write(mode);
    this.#record({ at, previous, mode, reason, values, simulated: true, success: true, writes: 0 });
  }

  #record(change: ModeChange): void {
    const { id, name } = this.#home.settings;
    recordChange(change, { id, name, notify: this.#notify }, this.#context);
  }

  #reportFault(fault: string | undefined): void {
    const { id, name } = this.#home.settings;
    const { problems } = this.#context;
    if (fault) problems.report(`battery_${id}`, `${name}, battery: ${fault}`);
    else problems.clear(`battery_${id}`);
  }

  #updateState(now: number): void {
    const battery = this.#battery;
    if (!battery) {
      this.#state = undefined;
      return;
    }
    const control = this.#status === "controlling" ? this.#control : undefined;
    const state = batteryStateOf(battery, this.#outcome, control, {
      status: this.#status,
      writesToday: this.#outcome ? (this.#budget?.today(now).count ?? 0) : 0,
      fault: this.#fault,
      reserve: this.#reserve.state(battery, now),
      override: this.#steering.override.state(now),
    });
    if (!isDeepStrictEqual(state, this.#state)) this.#state = state;
  }

  /** Power sensors change every few seconds, so only a lost or regained charge reading wakes the home. */
  readonly #onSensorChange = (): void => {
    this.#siblings.guard.sensePoll();
    if (!this.#outcome) return;
    const isKnown = this.measured(this.#context.clock.now()).socPercent !== undefined;
    if (isKnown !== (this.#outcome.measured.socPercent !== undefined)) this.#wake();
  };

  readonly #wake = (): void => this.#waker.wake();
}
