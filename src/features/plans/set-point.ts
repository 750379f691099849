import { round } from "../../core/numbers.ts";
import type { Plan } from "../../core/planning/plan.ts";
import { domainOf, offsetsOf } from "../../core/planning/plan-device.ts";
import type { EntityState } from "../../home/home-assistant.ts";
import type { Write } from "../devices/adapter.ts";
import type { SetPoint, SwitchMode, SwitchSetup } from "./switch-setup.ts";

const FAHRENHEIT_PER_CELSIUS = 1.8;
/** In any other mode, a thermostat's target is not a heating target. */
const HEATING_MODES = ["heat", "heat_cool", "auto"];

function numberOf(value: unknown): number | undefined {
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

export function isHeating(device: string, { state }: EntityState): boolean {
  return domainOf(device) === "climate" ? HEATING_MODES.includes(state) : state !== "off";
}

export function setPointOf({ attributes }: EntityState): SetPoint | undefined {
  const [low, high] = [numberOf(attributes.target_temp_low), numberOf(attributes.target_temp_high)];
  const single = numberOf(attributes.temperature);
  if (single !== undefined) return { value: single };
  return low !== undefined && high !== undefined ? { value: low, high } : undefined;
}

/** The target that a mode sets. */
export function targetIn({ writes }: SwitchSetup, mode: SwitchMode): number | undefined {
  return numberOf(writes[mode]?.[0]?.expected?.state);
}

function writeFor(entityId: string, { value, high }: SetPoint): Write[] {
  const attribute = high === undefined ? "temperature" : "target_temp_low";
  const data = { [attribute]: value, ...(high !== undefined && { target_temp_high: high }) };
  return [
    {
      action: `${domainOf(entityId)}.set_temperature`,
      data: { entity_id: entityId, ...data },
      expected: { entityId, attribute, state: value },
    },
  ];
}

/** Every mode writes an absolute value, so writing one twice changes nothing. */
export function offsetSetup(
  plan: Plan & { readonly device: string },
  normal: SetPoint,
  { attributes }: EntityState,
  isFahrenheit: boolean,
): SwitchSetup {
  const { device } = plan;
  const { raise, lower } = offsetsOf(plan);
  const usualStep = isFahrenheit || domainOf(device) === "water_heater" ? 1 : 0.5;
  const step = numberOf(attributes.target_temp_step) || usualStep;
  const inSteps = (celsius: number) => {
    const degrees = celsius * (isFahrenheit ? FAHRENHEIT_PER_CELSIUS : 1);
    return degrees === 0 ? 0 : Math.max(1, Math.round(degrees / step)) * step;
  };
  const { value, high = Infinity } = normal;
  const most = Math.min(numberOf(attributes.max_temp) ?? Infinity, high - step);
  const least = numberOf(attributes.min_temp) ?? -Infinity;
  const raised = Math.max(value, Math.min(most, value + inSteps(raise)));
  const lowered = Math.min(value, Math.max(least, value - inSteps(lower)));
  const write = (target: number) => writeFor(device, { ...normal, value: round(target, 2) });
  const writes = { normal: write(value), raised: write(raised), lowered: write(lowered) };
  return { device, safeMode: "normal", normal, writes };
}
