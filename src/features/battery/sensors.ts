import { sum } from "../../core/numbers.ts";
import { MINUTE } from "../../core/time/span.ts";
import { kilowattsOf } from "../../home/entity-units.ts";
import type { EntityWatcher } from "../../home/entity-watcher.ts";
import { powerSensorsIn, type SensorSettings } from "../../settings/battery.ts";
import type { Measured } from "./state.ts";

export function sensorIdsIn(sensors: SensorSettings): string[] {
  return [...(sensors.soc ? [sensors.soc] : []), ...powerSensorsIn(sensors)];
}

function freshSoc(sensors: SensorSettings, states: EntityWatcher, now: number): number | undefined {
  const soc = states.get(sensors.soc);
  const percent = Number(soc?.state);
  const unit = soc?.attributes.unit_of_measurement ?? "%";
  if (unit !== "%" || !(percent >= 0 && percent <= 100)) return undefined;
  if (powerSensorsIn(sensors).length === 0) return percent;
  // A steady state of charge keeps its old time, so any sensor's change counts as a sign of life.
  const times = sensorIdsIn(sensors).map((id) => states.get(id)?.updatedAt ?? -Infinity);
  const isRecent = (time: number) => Math.abs(now - time) <= sensors.stale_minutes * MINUTE;
  return times.some(isRecent) ? percent : undefined;
}

export function measure(sensors: SensorSettings, states: EntityWatcher, now: number): Measured {
  const power = (entityId: string | undefined, isReversed = false) => {
    const kw = kilowattsOf(states.get(entityId));
    return kw !== undefined && isReversed ? 0 - kw : kw;
  };
  // A part that is not known makes the sum unknown.
  const parts = [sensors.solar_power, ...(sensors.more_solar_power ?? [])];
  const solarKw = sum(parts.map((entityId) => power(entityId) ?? NaN));
  const leastSolarKw = parts.length > 1 ? 0 : -Infinity;
  return {
    socPercent: freshSoc(sensors, states, now),
    solarKw: Number.isNaN(solarKw) ? undefined : Math.max(leastSolarKw, solarKw),
    batteryKw: power(sensors.battery_power, sensors.battery_positive === "discharging"),
    gridKw: power(sensors.grid_power, sensors.grid_positive === "export"),
    loadKw: power(sensors.load_power),
  };
}

/** Names a sensor whose unit keeps it from being read. */
export function unitFault(sensors: SensorSettings, states: EntityWatcher): string | undefined {
  const unread = powerSensorsIn(sensors).find(
    (id) => states.get(id) && kilowattsOf(states.get(id)) === undefined,
  );
  if (unread) return `${unread} must give a number in W or kW`;
  const socUnit = states.get(sensors.soc)?.attributes.unit_of_measurement ?? "%";
  return socUnit === "%" ? undefined : `${sensors.soc} must give a number in %`;
}
