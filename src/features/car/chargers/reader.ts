import { kilowattHoursOf, kilowattsOf } from "../../../home/entity-units.ts";
import type { EntityState } from "../../../home/home-assistant.ts";
import { isShown } from "../../devices/adapter.ts";
import type { Role } from "./preset.ts";
import { PRESETS } from "./presets.ts";
import type { ChargerSetup } from "./setup.ts";

const READ: readonly Role[] = ["status", "power", "session", "soc", "location"];

/** What is left out is unknown. A mapping reads nothing: the car's own sensors do that. */
export interface ChargerReading {
  readonly isPlugged?: boolean;
  /** The car is plugged in and wants no more. Not every charger can tell. */
  readonly isFinished?: boolean;
  readonly powerKw?: number;
  readonly sessionKwh?: number;
  readonly socPercent?: number;
}

/** The entities that `readCharger` needs. */
export function chargerSensorIds({ preset, entityIds }: ChargerSetup): string[] {
  const finished = (preset && PRESETS[preset].finished) ?? [];
  const roles = new Set([...READ, ...finished.map(({ role }) => role)]);
  return [...roles].flatMap((role) => entityIds[role] ?? []);
}

/** `get` gives an entity only while it has a value, as `EntityWatcher.get` does. */
export function readCharger(
  { preset, entityIds }: ChargerSetup,
  get: (entityId: string) => EntityState | undefined,
): ChargerReading {
  if (!preset) return {};
  const { states, finished } = PRESETS[preset];
  const of = (role: Role) => (entityIds[role] === undefined ? undefined : get(entityIds[role]));
  const soc = Number(of("soc")?.state);
  const socPercent = soc >= 0 && soc <= 100 ? soc : undefined;
  const status = of("status")?.state ?? "";
  const isUnplugged = states.unplugged.includes(status);
  if (entityIds.location && !isUnplugged) {
    // A car also reports what it takes from other people's chargers.
    const place = of("location")?.state;
    if (place === undefined) return { socPercent };
    if (place !== "home") return { isPlugged: false, isFinished: false, powerKw: 0, socPercent };
  }
  const isFinished = finished?.every(({ role, ...condition }) => {
    const entityId = entityIds[role];
    return entityId !== undefined && isShown({ entityId, ...condition }, (id) => get(id)?.state);
  });
  const isKnown = isUnplugged || states.plugged.includes(status);
  const powerKw = kilowattsOf(of("power"));
  return {
    isPlugged: isKnown ? !isUnplugged : undefined,
    isFinished: isKnown ? !isUnplugged && isFinished === true : undefined,
    powerKw: powerKw === undefined ? undefined : Math.max(0, powerKw),
    sessionKwh: kilowattHoursOf(of("session")),
    socPercent,
  };
}
