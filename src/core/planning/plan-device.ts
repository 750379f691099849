import type { Plan } from "./plan.ts";

const SWITCH_DOMAINS = ["switch", "input_boolean"];
/** These can start something, but not stop it. */
const STARTER_DOMAINS = ["script", "button", "input_button"];
export const THERMOSTAT_DOMAINS = ["climate", "water_heater"];

/** The domains of the entities that a plan of each kind can switch, the likeliest first. */
export const DEVICE_DOMAINS: Readonly<Record<Plan["kind"], readonly string[]>> = {
  appliance: [...SWITCH_DOMAINS, ...STARTER_DOMAINS],
  hot_water: ["water_heater", ...SWITCH_DOMAINS, "climate", ...STARTER_DOMAINS],
  heating: ["climate", ...SWITCH_DOMAINS, "water_heater", ...STARTER_DOMAINS],
};

export function domainOf(entityId: string | undefined): string {
  return entityId?.split(".")[0] ?? "";
}

export function fitsKind(entityId: string, kind: Plan["kind"]): boolean {
  return DEVICE_DOMAINS[kind].includes(domainOf(entityId));
}

export function switchesDevice({ device, on_actions }: Plan): boolean {
  return (device ?? on_actions) !== undefined;
}

/** A thermostat is no appliance, whatever the plan's `kind` says. */
export function isHeater({ kind, device }: Pick<Plan, "kind" | "device">): boolean {
  return kind !== "appliance" || THERMOSTAT_DOMAINS.includes(domainOf(device));
}

/** A dishwasher's programme must not be cut short. */
export function isProgramme(plan: Pick<Plan, "kind" | "device" | "mode">): boolean {
  return !isHeater(plan) && plan.mode === "continuous";
}

export function canSwitchOff({
  device,
  off_actions,
}: Pick<Plan, "device" | "off_actions">): boolean {
  return device ? !STARTER_DOMAINS.includes(domainOf(device)) : off_actions !== undefined;
}

export function usesOffset({ device, switch_by }: Pick<Plan, "device" | "switch_by">): boolean {
  return THERMOSTAT_DOMAINS.includes(domainOf(device)) && switch_by !== "on_off";
}

/** In °C. Water is not made hotter than the user set it, unless the plan says so. */
export function offsetsOf({
  device,
  raise_by,
  lower_by,
}: Pick<Plan, "device" | "raise_by" | "lower_by">) {
  const isWater = domainOf(device) === "water_heater";
  return { raise: raise_by ?? (isWater ? 0 : 1), lower: lower_by ?? (isWater ? 10 : 1) };
}
