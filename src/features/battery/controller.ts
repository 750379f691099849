import { isDeepStrictEqual } from "node:util";
import { CHECK_INTERVAL, type Mode, type Site, type Situation } from "../../core/battery/model.ts";
import { keepingReserve, withRaisedReserve } from "../../core/battery/reserve.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import { dateAt } from "../../core/time/days.ts";
import { floorTo } from "../../core/time/span.ts";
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
import type { Control } from "../devices/control.ts";
import type { Devices } from "../devices/devices.ts";
import type { InverterSetup } from "../devices/inverter.ts";
import { WriteBudget } from "../devices/write-budget.ts";
import type { GridLimits, SolarOutlook } from "../grid/conditions.ts";
import type { GridBooking, GridDevice } from "../grid/devices.ts";
import type { Grid } from "../grid/grid.ts";
import { withGridSettings } from "../grid/limits.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import { decide } from "./decide.ts";
import { desiredStateOf, inverterOf } from "./desired-state.ts";
import { recordChange } from "./journal.ts";
import { Reserve, type ReserveChange, type ReserveState } from "./reserve.ts";
import { measure, sensorIdsIn, unitFault } from "./sensors.ts";
import { type SituationOverrides, situationOf } from "./situation.ts";
import {
  type BatteryState,
  batteryStateOf,
  type Check,
  fallback,
  gridChargingOf,
  type Measured,
  type Outcome,
  type Verdict,
} from "./state.ts";

interface Siblings {
  readonly solar: SolarOutlook & Pick<SolarForecast, "isAwaited" | "record">;
  readonly grid: GridLimits & Pick<Grid, "powerKw">;
  readonly devices: Pick<Devices, "open" | "canControl">;
  readonly homePlan: { bookingsKey(now: number): string };
}

/** Decides the battery's mode every five minutes, and simulates it or has it carried out. */
export class BatteryController implements Feature, GridDevice {
  /** Called from within `tick`, after each decision. */
  readonly checks = new Listeners<[check: Check]>();
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  #battery: BatterySettings | undefined;
  #notify: string | undefined;
  #sensors: EntityWatcher | undefined;
  #control: Control<InverterSetup, Mode> | undefined;
  #budget: WriteBudget | undefined;
  #storedReserve: Reserve | undefined;
  #outcome: Outcome | undefined;
  #state: BatteryState | undefined;
  #recentSolarKw: readonly number[] = [];
  /** A change in any of these triggers a new decision at once. */
  #decisionInputs: readonly unknown[] = [];
  #waking: Promise<void> | undefined;
  #isStopped = false;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#siblings = siblings;
    this.#home = home;
    this.#context = context;
  }

  /** The same object until it changes. Undefined for a home without a battery. */
  state(): BatteryState | undefined {
    return this.#state;
  }

  get running(): Promise<unknown> | undefined {
    return this.#waking ?? this.#control?.running;
  }

  /** What the sensors say at this moment. */
  measured(now: number): Measured {
    const own = this.#read(now);
    if (!this.#home.settings.grid?.power_entity) return own;
    return { ...own, gridKw: this.#siblings.grid.powerKw(now) };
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
      recentSolarKw: this.#recentSolarKw,
    });
  }

  /** Newest first. */
  log(limit: number): ModeChange[] {
    return this.#context.store.batteryLog.latest(this.#home.id, limit);
  }

  configure({ id, battery }: HomeSettings): void {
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
    this.#updateState(clock.now());
  }

  tick(now: number): void {
    if (this.#isStopped) return;
    this.#control ??= this.#openControl();
    const battery = this.#battery;
    const isChecked = battery !== undefined && this.#checkIfDue(battery, now);
    const controllable = this.#context.isRemoved?.() ? undefined : battery;
    this.#control?.tick(desiredStateOf(controllable, this.#outcome), now);
    this.#updateState(now);
    this.#reportFault(this.#fault);
    if (isChecked && this.#outcome) this.checks.emit(this.#outcome);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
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
    const fault = this.#control?.fault ?? this.#outcome?.fault ?? unit;
    return fault && this.#context.secrets.mask(fault);
  }

  #openControl(): Control<InverterSetup, Mode> | undefined {
    if (!this.#budget) return undefined;
    return this.#siblings.devices.open({
      id: "battery",
      noun: "the inverter",
      heldKey: `battery/${this.#home.id}/held`,
      adapterOf: inverterOf,
      budget: this.#budget,
      report: (change) => this.#record(change),
      wake: this.#wake,
    });
  }

  #checkIfDue(battery: BatterySettings, now: number): boolean {
    const measured = this.measured(now);
    const interval = floorTo(now, CHECK_INTERVAL);
    const inputs = [
      interval,
      measured.socPercent === undefined,
      this.#home.prices.status(now).lastSuccessAt,
      this.#home.events,
      this.#siblings.homePlan.bookingsKey(now),
      this.#reserve.raisedAt(now),
      this.#siblings.solar.state()?.fetchedAt,
      this.#siblings.solar.isAwaited(now),
      this.#status === "controlling" && this.#modeInForce === undefined,
    ];
    if (this.#outcome && inputs.every((one, index) => one === this.#decisionInputs[index]))
      return false;
    const isNewInterval = interval !== this.#decisionInputs[0];
    this.#decisionInputs = inputs;
    const { solarKw, socPercent, gridKw } = measured;
    if (solarKw === undefined) this.#recentSolarKw = [];
    else if (isNewInterval)
      this.#recentSolarKw = [...this.#recentSolarKw, solarKw].slice(-battery.rules.solar_readings);
    this.#outcome = this.#withReserve(battery, this.#check(battery, measured, now));
    const { mode, reason, values } = this.#outcome.verdict;
    if (solarKw !== undefined) {
      const promoted = values.clipping === "yes";
      this.#siblings.solar.record({ time: now, solarKw, socPercent, gridKw, promoted });
    }
    const figures = JSON.stringify({ ...measured, ...values });
    this.#context.log.debug(`${this.#home.settings.name}: battery ${mode}, ${reason} ${figures}`);
    if (this.#status !== "controlling") this.#simulate(this.#outcome.verdict, now);
    return true;
  }

  #check(battery: BatterySettings, measured: Measured, now: number): Outcome {
    const check = { now, measured, status: this.#status };
    try {
      const situation = this.situation(now);
      if (battery.paused) return { ...check, situation, verdict: fallback("paused") };
      if (measured.socPercent === undefined) return { ...check, verdict: fallback("no_soc") };
      if (!situation) {
        const { plan, reason } = this.#outcome?.verdict ?? {};
        const hasEnded = plan !== undefined || reason === "plan_ended";
        return { ...check, verdict: fallback(hasEnded ? "plan_ended" : "no_prices") };
      }
      if (this.#siblings.solar.isAwaited(now)) {
        return { ...check, situation, verdict: fallback("awaiting_solar_forecast") };
      }
      const home = { id: this.#home.id, battery, place: this.#home.place };
      return { ...check, situation, verdict: decide(situation, home, this.#context.store) };
    } catch (error) {
      this.#context.log.unexpected(
        `${this.#home.settings.name}: the battery's strategy failed`,
        error,
      );
      const fault = `no decision could be made: ${messageOf(error)}`;
      return { ...check, verdict: fallback("strategy_fault"), fault };
    }
  }

  /** A raised reserve is also kept without prices or a forecast, which a storm may well cut off. */
  #withReserve(battery: BatterySettings, outcome: Outcome): Outcome {
    const { now, situation, measured } = outcome;
    const { site, socPercent } = this.effective(now) ?? {};
    if (!site || socPercent === undefined || battery.paused) return outcome;
    const loadKw = measured.loadKw ?? battery.load_kw;
    const known = situation?.ahead[0] ?? { buy: 0, sell: 0, solarKw: 0, loadKw };
    const slot = { ...known, start: now, end: now + CHECK_INTERVAL };
    const present = { site, socPercent, mode: this.#modeInForce };
    return { ...outcome, verdict: keepingReserve(outcome.verdict, present, slot) };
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
    });
    if (!isDeepStrictEqual(state, this.#state)) this.#state = state;
  }

  /** Power sensors change every few seconds, so only a lost or regained charge reading wakes the home. */
  readonly #onSensorChange = (): void => {
    if (!this.#outcome) return;
    const isKnown = this.measured(this.#context.clock.now()).socPercent !== undefined;
    if (isKnown !== (this.#outcome.measured.socPercent !== undefined)) this.#wake();
  };

  readonly #wake = (): void => {
    this.#waking ??= Promise.resolve().then(() => {
      this.#waking = undefined;
      if (!this.#isStopped) this.#context.changed();
    });
  };
}
