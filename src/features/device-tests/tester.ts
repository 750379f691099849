import { LEAST_CURRENT_A } from "../../core/cars/charger-settings.ts";
import { currentRangeOf } from "../../core/cars/current.ts";
import { InputError } from "../../core/errors.ts";
import { floorTo, QUARTER, SECOND } from "../../core/time/span.ts";
import { kilowattsOf } from "../../home/entity-units.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { Cancel } from "../../system/clock.ts";
import type { BatteryController } from "../battery/controller.ts";
import { chargerProfile } from "../car/chargers/profile.ts";
import { chargerSensorIds, readCharger } from "../car/chargers/reader.ts";
import { loadCharger } from "../car/chargers/resolve.ts";
import { BATTERY_ID } from "../devices/device-log.ts";
import type { Devices } from "../devices/devices.ts";
import { chargerScript } from "../devices/testing/charger-steps.ts";
import { inverterScript } from "../devices/testing/inverter-steps.ts";
import type { Headroom, TestScript } from "../devices/testing/steps.ts";
import { type TestReport, TestRun } from "../devices/testing/test-run.ts";
import type { Grid } from "../grid/grid.ts";

const INTERVAL = 2.5 * SECOND;

interface Siblings {
  readonly devices: Pick<Devices, "canControl" | "controlOf">;
  readonly grid: Pick<Grid, "powerKw" | "limitsIn">;
  readonly battery: Pick<BatteryController, "testSetup" | "effective" | "measured">;
}

interface Prepared {
  readonly setup: unknown;
  readonly script: TestScript;
  readonly sensors?: EntityWatcher;
}

interface Active extends Prepared {
  readonly id: string;
  readonly run: TestRun<unknown, string>;
}

const carOf = (home: HomeSettings | undefined, id: string) =>
  home?.cars.find((car) => `car_${car.id}` === id);

/** Runs the Test button's test, for one device at a time. Ids are those of the controls. */
export class DeviceTester implements Feature {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #reports = new Map<string, TestReport>();
  #active: Active | undefined;
  #isPreparing = false;
  #isStopped = false;
  #cancelTimer: Cancel | undefined;
  #settings: HomeSettings | undefined;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
  }

  /** Of the latest test since the device's settings were changed. */
  report(id: string): TestReport | undefined {
    return this.#active?.id === id ? this.#active.run.report : this.#reports.get(id);
  }

  /** Rejects with an InputError that says why the device cannot be tested. */
  async start(id: string): Promise<void> {
    const { hass, clock } = this.#context;
    const { devices } = this.#siblings;
    if (!hass?.connected || !devices.canControl)
      throw new InputError("A test needs Home Assistant");
    if (this.#active || this.#isPreparing) throw new InputError("Another test is still running");
    this.#isPreparing = true;
    try {
      const prepared = id === BATTERY_ID ? await this.#inverter() : await this.#charger(id, hass);
      const control = devices.controlOf(id);
      if (!control || this.#isStopped) {
        prepared.sensors?.stop();
        throw new InputError("The device is not ready yet; try again shortly");
      }
      this.#active = { ...prepared, id, run: new TestRun({ ...prepared, control }, clock.now()) };
      this.#advance();
    } finally {
      this.#isPreparing = false;
    }
  }

  cancel(id: string): void {
    if (this.#active?.id === id) this.#active.run.cancel(this.#context.clock.now());
  }

  /** A test of settings that have been replaced, or paused, must not go on. */
  configure(settings: HomeSettings): void {
    const before = this.#settings;
    this.#settings = settings;
    const of = (home: HomeSettings | undefined, id: string) =>
      JSON.stringify(id === BATTERY_ID ? home?.battery : carOf(home, id));
    const hasChanged = (id: string) => of(before, id) !== of(settings, id);
    for (const id of this.#reports.keys()) if (hasChanged(id)) this.#reports.delete(id);
    if (this.#active && hasChanged(this.#active.id)) this.cancel(this.#active.id);
  }

  /** The device's owner stops its control, which restores it. */
  stop(): void {
    this.#isStopped = true;
    this.#cancelTimer?.();
    this.#active?.sensors?.stop();
    this.#active = undefined;
  }

  readonly #advance = (): void => {
    const active = this.#active;
    if (!active) return;
    const { clock, log, changed } = this.#context;
    try {
      if (!this.#siblings.devices.canControl) active.run.cancel(clock.now());
      active.run.tick(clock.now());
    } catch (error) {
      log.unexpected(`${this.#home.settings.name}: testing a device failed`, error);
      active.run.abort();
    }
    if (active.run.report.phase !== "ended") {
      this.#cancelTimer = clock.after(INTERVAL, this.#advance);
      return;
    }
    active.sensors?.stop();
    this.#reports.set(active.id, active.run.report);
    this.#active = undefined;
    changed();
  };

  /** Without a stated limit or a billed peak, no grid sensor is needed. */
  #headroom(): Headroom {
    const now = this.#context.clock.now();
    const { grid, battery } = this.#home.settings;
    const start = floorTo(now, QUARTER);
    const { peak } = this.#siblings.grid.limitsIn({ start, end: start + QUARTER });
    const gridKw = this.#siblings.grid.powerKw(now);
    const under = (sign: number, ...limits: (number | undefined)[]) => {
      const limitKw = Math.min(...limits.map((kw) => kw ?? Infinity));
      if (limitKw === Infinity) return limitKw;
      return gridKw === undefined ? undefined : limitKw - sign * gridKw;
    };
    const peakKw = peak.isProvisional ? undefined : peak.kw;
    return {
      importKw: under(1, grid?.import_limit_kw, battery?.import_limit_kw, peakKw),
      exportKw: under(-1, grid?.export_limit_kw, battery?.export_limit_kw),
    };
  }

  async #inverter(): Promise<Prepared> {
    const { clock } = this.#context;
    const { battery } = this.#siblings;
    const setup = await battery.testSetup();
    const site = battery.effective(clock.now())?.site;
    if (!site || battery.measured(clock.now()).batteryKw === undefined) {
      throw new InputError("A test needs a reading from the battery's power sensor");
    }
    const read = () => ({
      ...battery.measured(clock.now()),
      ...this.#headroom(),
      site: battery.effective(clock.now())?.site ?? site,
    });
    return { setup, script: inverterScript(read) };
  }

  async #charger(id: string, hass: HomeAssistant): Promise<Prepared> {
    const car = carOf(this.#home.settings, id);
    if (!car?.charger) throw new InputError("Choose a charger for the car first");
    const { setup: found, fault } = await loadCharger(hass, car.charger, car.safe_current_a);
    if (!found) throw new InputError(fault.message);
    const powerId = car.power_entity ?? found.entityIds.power;
    if (!powerId || kilowattsOf(await hass.stateOf(powerId)) === undefined) {
      throw new InputError("A test needs a reading from the charger's power sensor");
    }
    // A charger that is only simulated gets back the current that it had.
    const currentId = car.control ? undefined : found.entityIds.current;
    const hadA = Number(currentId && (await hass.stateOf(currentId))?.state);
    const setup = hadA >= LEAST_CURRENT_A ? { ...found, safeCurrentA: hadA } : found;
    const ids = [...new Set([powerId, ...chargerSensorIds(setup)])];
    const sensors = new EntityWatcher(ids, hass, this.#context.clock);
    const range = currentRangeOf(car, { ...chargerProfile(setup), ...setup });
    const read = () => ({
      isPlugged: readCharger(setup, (entityId) => sensors.get(entityId)).isPlugged,
      powerKw: kilowattsOf(sensors.get(powerId)),
      importKw: this.#headroom().importKw,
    });
    return { setup, sensors, script: chargerScript(range, read) };
  }
}
