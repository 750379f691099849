import type { Car } from "../../core/cars/car.ts";
import { MINUTE } from "../../core/time/span.ts";
import { kilowattHoursOf, kilowattsOf } from "../../home/entity-units.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { EntityState, HomeAssistant } from "../../home/home-assistant.ts";
import type { Clock } from "../../system/clock.ts";

/** A sensor can be missing for a while after Home Assistant has started. */
const MISSING_SENSOR_WAIT = 2 * MINUTE;

const UNPLUGGED =
  /^(off|false|no|a|unplugged|available|(ev_)?disconnected|not_(connected|plugged_in)|no_ev_connected)$/;
const PLUGGED =
  /^(on|true|yes|b|c|plugged(_in)?|(ev_)?connected(_\w+)?|charging|(a?waiting|suspended)\w*|(ev_)?ready_to_charge|complete|completed|finished|finishing|paused|pending_approval|preparing|scheduled|starting|stopped|no_power|locked_car_connected)$/;

/** What is left out is unknown. */
export interface CarReading {
  readonly isPlugged?: boolean;
  readonly socPercent?: number;
  readonly powerKw?: number;
  /** The charger's own count, which may have begun before this stay. */
  readonly sessionKwh?: number;
  /** The charger says that the car wants no more. Some say so whenever they are stopped. */
  readonly isFinished?: boolean;
}

/** All that the planning sees of a real car. */
export interface CarObserver {
  read(): CarReading;
  /** What the user must mend, if anything. */
  fault(now: number): string | undefined;
  stop(): void;
}

function pluggedOf(entity: EntityState | undefined): boolean | undefined {
  const word = entity?.state.toLowerCase().replace(/\W+/g, "_") ?? "";
  if (UNPLUGGED.test(word)) return false;
  return PLUGGED.test(word) ? true : undefined;
}

function percentOf(entity: EntityState | undefined): number | undefined {
  const value = Number(entity?.state);
  const isPercent = (entity?.attributes.unit_of_measurement ?? "%") === "%";
  return isPercent && value >= 0 && value <= 100 ? value : undefined;
}

const SENSORS = [
  ["plugged_entity", pluggedOf, "must be on or off, or a charger's status such as disconnected"],
  ["soc_entity", percentOf, "must give a number from 0 to 100, in %"],
  ["power_entity", kilowattsOf, "must give a number in W or kW"],
  ["session_entity", kilowattHoursOf, "must give a number in Wh or kWh"],
] as const;

type CarEntities = Pick<Car, (typeof SENSORS)[number][0]>;

export function readsSame(a: Car, b: Car): boolean {
  const chargerOf = (car: Car) => JSON.stringify(car.charger && [car.charger, car.safe_current_a]);
  return (
    a.id === b.id && chargerOf(a) === chargerOf(b) && SENSORS.every(([key]) => a[key] === b[key])
  );
}

/** Reads a car from the entities that its settings name. */
export class EntityObserver implements CarObserver {
  readonly #ids: CarEntities;
  readonly #hass: HomeAssistant;
  readonly #entities: EntityWatcher;
  #missingSince: number | undefined;

  constructor(ids: CarEntities, hass: HomeAssistant, clock: Clock, onChange: () => void) {
    this.#ids = ids;
    this.#hass = hass;
    this.#entities = new EntityWatcher(
      SENSORS.flatMap(([key]) => ids[key] ?? []),
      hass,
      clock,
    );
    this.#entities.changes.add(onChange);
  }

  read(): CarReading {
    const powerKw = kilowattsOf(this.#entities.get(this.#ids.power_entity));
    return {
      isPlugged: pluggedOf(this.#entities.get(this.#ids.plugged_entity)),
      socPercent: percentOf(this.#entities.get(this.#ids.soc_entity)),
      powerKw: powerKw === undefined ? undefined : Math.max(0, powerKw),
      sessionKwh: kilowattHoursOf(this.#entities.get(this.#ids.session_entity)),
    };
  }

  fault(now: number): string | undefined {
    const missing = SENSORS.find(([key]) => {
      const id = this.#ids[key];
      return id && this.#hass.connected && !this.#entities.exists(id);
    })?.[0];
    this.#missingSince = missing && (this.#missingSince ?? now);
    if (missing && now - (this.#missingSince ?? now) >= MISSING_SENSOR_WAIT) {
      return `Home Assistant has no entity ${this.#ids[missing]}; check ${missing}`;
    }
    const unread = SENSORS.find(([key, read]) => {
      const entity = this.#entities.get(this.#ids[key]);
      return entity && read(entity) === undefined;
    });
    return unread && `${this.#ids[unread[0]]} ${unread[2]}`;
  }

  stop(): void {
    this.#entities.stop();
  }
}
