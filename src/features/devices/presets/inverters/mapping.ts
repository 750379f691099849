import type { InverterAction } from "../../../../settings/battery-inverter.ts";
import type { InverterMapping } from "../../inverter.ts";
import type { InverterPreset, Step } from "./preset.ts";

/** An enabled entity of the preset, by the name that the preset has for it. */
export type Lookup = (role: string) => { entityId: string; deviceId?: string } | undefined;

const roleOf = ({ data }: Step) => String(data.entity_id ?? data.device_id);

/** The entities without which the steps cannot be taken. */
export function rolesIn(steps: readonly Step[] = []): string[] {
  const roles = steps.filter((step) => !step.isOptional).map(roleOf);
  return JSON.stringify(steps).includes("{current_a}") ? [...roles, "volts"] : roles;
}

function actionsOf(steps: readonly Step[], lookup: Lookup): InverterAction[] {
  return steps.flatMap((step) => {
    const { isOptional: _, ...action } = step;
    const found = lookup(roleOf(step));
    if (!found) return [];
    const target: Step["data"] =
      "device_id" in step.data
        ? { device_id: found.deviceId ?? "" }
        : { entity_id: found.entityId };
    return { ...action, data: { ...step.data, ...target } };
  });
}

function possible(table: Readonly<Record<string, readonly Step[]>>, lookup: Lookup) {
  const entries = Object.entries(table).filter(([, steps]) => rolesIn(steps).every(lookup));
  return Object.fromEntries(entries.map(([name, steps]) => [name, actionsOf(steps, lookup)]));
}

/** The preset as a mapping like a user's own, with the modes whose entities were found. */
export function mappingOf(preset: InverterPreset, lookup: Lookup, curtails: boolean) {
  const curtail = possible(curtails ? (preset.curtail ?? {}) : {}, lookup);
  const curtailRoles = rolesIn(preset.curtail?.off);
  const used = (role: string) =>
    curtail.off || !curtailRoles.includes(role) ? lookup(role)?.entityId : undefined;
  const requires = { ...preset.requires, ...(curtail.off && preset.curtailRequires) };
  return {
    modes: possible(preset.modes ?? {}, lookup),
    curtail: curtail.off && curtail,
    also_read_back: (preset.readBacks ?? []).flatMap((readBack) => {
      const entity_id = used(readBack.entity_id);
      return entity_id ? { ...readBack, entity_id } : [];
    }),
    requires: Object.entries(requires).flatMap(([role, states]) => {
      const entityId = used(role);
      return entityId ? { entityId, states } : [];
    }),
    battery_volts: preset.entities.volts && lookup("volts")?.entityId,
    keep_alive_seconds: preset.keepAliveSeconds,
    minutes: preset.minutes,
  } satisfies Partial<InverterMapping>;
}
