import type { InverterSettings } from "../../../settings/battery-inverter.ts";
import type { BatteryDraft } from "../../api/battery-settings.ts";
import type { Detected } from "../../api/detection.ts";

export const USUAL_PREFIX = "sigen_plant";

export function presetSettings(id: string, detected: Detected): InverterSettings | undefined {
  const preset = detected.inverterPresets.find((one) => one.id === id)?.id;
  return preset && { preset, prefix: USUAL_PREFIX };
}

/** A new battery, with the one inverter that was found and the sensors of the Energy settings. */
export function withDetected(battery: BatteryDraft, detected: Detected): BatteryDraft {
  const { inverters, energy } = detected;
  const [preset, second] = new Set(inverters.map((one) => one.preset));
  return {
    ...battery,
    capacity_kwh: energy.capacityKwh ?? battery.capacity_kwh,
    inverter: preset && !second ? presetSettings(preset, detected) : undefined,
    sensors: {
      ...battery.sensors,
      soc: energy.soc,
      solar_power: energy.solarPower,
      grid_power: energy.gridPower,
      load_power: energy.homePower,
      battery_power: energy.batteryPower,
      ...(energy.batteryPower && { battery_positive: "discharging" }),
    },
  };
}

type Sensors = BatteryDraft["sensors"];

/** The Energy settings' battery sensor counts discharge as positive, so the sign comes and goes with it. */
export function withSign(before: Sensors, after: Sensors, { energy }: Detected): Sensors {
  const isEnergy = ({ battery_power }: Sensors) =>
    battery_power !== undefined && battery_power === energy.batteryPower;
  if (isEnergy(before) === isEnergy(after)) return after;
  return { ...after, battery_positive: isEnergy(after) ? "discharging" : "charging" };
}
