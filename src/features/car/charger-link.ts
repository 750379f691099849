import type { Car } from "../../core/cars/car.ts";
import type { ChargerSettings } from "../../core/cars/charger-settings.ts";
import { type CurrentRange, currentRangeOf } from "../../core/cars/current.ts";
import { messageOf } from "../../core/errors.ts";
import { MINUTE, SECOND } from "../../core/time/span.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";
import type { Clock } from "../../system/clock.ts";
import { chargerProfile } from "./chargers/profile.ts";
import { chargerSensorIds, readCharger } from "./chargers/reader.ts";
import { loadCharger } from "./chargers/resolve.ts";
import type { ChargerSetup } from "./chargers/setup.ts";
import { type CarObserver, type CarReading, EntityObserver } from "./observer.ts";

const RETRY = MINUTE;
const STATES_WAIT = 10 * SECOND;
/** Integrations load for a while after Home Assistant has started. */
const QUIET_TIME = 2 * MINUTE;

/** Finds a car's charger and reads it. A sensor that the car's settings name goes first. */
export class ChargerLink implements CarObserver {
  running: Promise<void> | undefined;
  readonly #car: Car & { readonly charger: ChargerSettings };
  readonly #hass: HomeAssistant;
  readonly #clock: Clock;
  readonly #onChange: (isNewSetup: boolean) => void;
  readonly #own: EntityObserver;
  #setup: ChargerSetup | undefined;
  #sensors: EntityWatcher | undefined;
  #stuckKw: number | undefined;
  #foundAt = -Infinity;
  #triedAt = -Infinity;
  #failure: { readonly since: number; readonly message: string } | undefined;
  #isStopped = false;

  constructor(
    car: Car & { readonly charger: ChargerSettings },
    hass: HomeAssistant,
    clock: Clock,
    onChange: (isNewSetup: boolean) => void,
  ) {
    this.#car = car;
    this.#hass = hass;
    this.#clock = clock;
    this.#onChange = onChange;
    this.#own = new EntityObserver(car, hass, clock, () => onChange(false));
  }

  get setup(): ChargerSetup | undefined {
    return this.#setup;
  }

  /** The first search is still under way, or the states of what it found have yet to arrive. */
  isStarting(now: number): boolean {
    if (!this.#setup) return this.#failure === undefined;
    const isAwaited = Object.values(this.#setup.entityIds).some((id) => !this.#sensors?.exists(id));
    return isAwaited && Math.abs(now - this.#foundAt) < STATES_WAIT;
  }

  /** Takes the power for unknown until its sensor moves again. */
  distrustPower(): void {
    this.#stuckKw = this.read().powerKw;
  }

  /** A plug or power sensor that it has gives no value. */
  get isBlind(): boolean {
    const { isPlugged, powerKw } = this.read();
    const { status, power } = this.#setup?.entityIds ?? {};
    const lacksPlug = isPlugged === undefined && !!(this.#car.plugged_entity ?? status);
    return lacksPlug || (powerKw === undefined && !!(this.#car.power_entity ?? power));
  }

  rangeOf(car: Car): CurrentRange | undefined {
    const setup = this.#setup;
    return setup && currentRangeOf(car, { ...setup, ...chargerProfile(setup) });
  }

  /** Searches until it is found, and again if one of its entities is gone, as after a renaming. */
  find(now: number): void {
    const ids = Object.values(this.#setup?.entityIds ?? {});
    const isFound = this.#setup && ids.every((id) => this.#sensors?.exists(id));
    if (isFound || this.running || !this.#hass.connected) return;
    if (Math.abs(now - this.#triedAt) < RETRY) return;
    this.#triedAt = now;
    this.running = this.#load(now).then(() => {
      this.running = undefined;
      if (!this.#isStopped) this.#onChange(true);
    });
  }

  read(): CarReading {
    const [setup, sensors, own] = [this.#setup, this.#sensors, this.#own.read()];
    const found = setup && sensors ? readCharger(setup, (id) => sensors.get(id)) : {};
    const powerKw = own.powerKw ?? found.powerKw;
    if (powerKw !== this.#stuckKw) this.#stuckKw = undefined;
    return {
      isPlugged: this.#car.plugged_entity ? own.isPlugged : found.isPlugged,
      socPercent: own.socPercent ?? found.socPercent,
      powerKw: this.#stuckKw === undefined ? powerKw : undefined,
      sessionKwh: setup?.entityIds.session ? found.sessionKwh : setup && own.sessionKwh,
      isFinished: found.isFinished,
    };
  }

  fault(now: number): string | undefined {
    const failure = this.#failure;
    return failure && now - failure.since >= QUIET_TIME ? failure.message : this.#own.fault(now);
  }

  stop(): void {
    this.#isStopped = true;
    this.#own.stop();
    this.#sensors?.stop();
  }

  async #load(now: number): Promise<void> {
    const { charger, safe_current_a } = this.#car;
    const { setup, fault } = await loadCharger(this.#hass, charger, safe_current_a).catch(
      (error) => ({ setup: undefined, fault: { message: messageOf(error) } }),
    );
    this.#failure = fault && { since: this.#failure?.since ?? now, message: fault.message };
    if (!setup || this.#isStopped) return;
    if (JSON.stringify(setup) === JSON.stringify(this.#setup)) return;
    this.#setup = setup;
    this.#foundAt = now;
    this.#sensors?.stop();
    const ids = new Set([...chargerSensorIds(setup), ...Object.values(setup.entityIds)]);
    this.#sensors = new EntityWatcher([...ids], this.#hass, this.#clock);
    this.#sensors.changes.add(() => this.#onChange(false));
  }
}
