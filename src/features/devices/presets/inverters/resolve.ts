import { isDeepStrictEqual } from "node:util";
import type { RegistryEntry } from "../../../../home/registry.ts";
import type { BatterySettings, SensorSettings } from "../../../../settings/battery.ts";
import { DEFAULT_PREFIX, type InverterSettings } from "../../../../settings/battery-inverter.ts";
import type { InverterMapping } from "../../inverter.ts";
import { entitiesOf } from "../../sigenergy.ts";
import { type FoundDevice, findDevices } from "../find.ts";
import { INVERTER_PRESETS } from "./list.ts";
import { type Lookup, mappingOf, rolesIn } from "./mapping.ts";
import type { InverterPreset } from "./preset.ts";

/** A battery's settings, with its preset's sensors and actions filled in. */
export type ResolvedBattery = BatterySettings & { readonly inverter?: InverterMapping };

export interface Resolution {
  readonly battery: ResolvedBattery;
  /** Why the inverter cannot be controlled. */
  readonly fault?: string;
}

/** The entities without which it cannot be controlled at all. */
export function neededRoles({ modes }: InverterPreset): string[] {
  return modes ? rolesIn(modes.self_consumption) : Object.keys(entitiesOf(DEFAULT_PREFIX));
}

/**
 * Each inverter of that make. Its entities are spread over several devices or none, and some keys
 * end in others, so they are told by their whole unique id.
 */
export function findInverters(preset: InverterPreset, registry: readonly RegistryEntry[]) {
  const { platforms, anchor } = preset;
  const needed = neededRoles(preset);
  return registry.flatMap(({ entity_id, platform, unique_id }): FoundDevice[] => {
    const match = platforms.includes(platform) && anchor.uniqueId.exec(unique_id);
    if (!match) return [];
    const [, before = "", after = ""] = match;
    const entities = Object.entries(preset.entities).map(([role, name]) => {
      const [domain = "", key = ""] = name.split(".");
      const uniqueId = new RegExp(`^${`${before}${key}${after}`.replace(/\W/g, "\\$&")}$`);
      return [role, { domain, uniqueId, isOptional: !needed.includes(role) }] as const;
    });
    const wanted = { platforms, anchor: anchor.role, entities: Object.fromEntries(entities) };
    return findDevices(wanted, registry).filter(({ anchorId }) => anchorId === entity_id);
  });
}

function sensorsWith(own: SensorSettings, preset: InverterPreset, found: FoundDevice) {
  const { soc, solar, battery, grid, load } = found.entityIds;
  const more = preset.moreSolar && found.entityIds[preset.moreSolar];
  // Half of a sum would be a wrong figure.
  const hasSolar = !own.solar_power && solar && (more || !preset.moreSolar);
  const signs = preset.signs ?? own;
  return {
    ...own,
    soc: own.soc ?? soc,
    load_power: own.load_power ?? load,
    ...(hasSolar && { solar_power: solar }),
    ...(hasSolar && more && { more_solar_power: [more, ...(own.more_solar_power ?? [])] }),
    ...(!own.battery_power && { battery_power: battery, battery_positive: signs.battery_positive }),
    ...(!own.grid_power && { grid_power: grid, grid_positive: signs.grid_positive }),
  } satisfies SensorSettings;
}

function faultOf(preset: InverterPreset, found: FoundDevice, sensors: SensorSettings) {
  const { role: sign = "", models } = preset.unsupported ?? {};
  if (found.entityIds[sign] || found.disabled.some(({ role }) => role === sign)) {
    return `${models} ${preset.title} inverters cannot be controlled safely`;
  }
  const needed = [...neededRoles(preset), ...(sensors.soc ? [] : ["soc"])];
  const disabled = found.disabled.filter(({ role }) => needed.includes(role));
  if (disabled.length > 0) {
    return `enable ${disabled.map(({ entityId }) => entityId).join(", ")} in Home Assistant`;
  }
  const [missing] = found.missing;
  if (missing) {
    return `the ${preset.title} inverter lacks ${preset.entities[missing]}; it needs ${preset.integration}`;
  }
  return sensors.soc ? undefined : "no state of charge was found; name it in sensors.soc";
}

function candidatesFor(inverter: InverterSettings, all: readonly FoundDevice[]) {
  const { device, preset, prefix } = inverter;
  const having = (ids: readonly string[]) =>
    all.filter(({ deviceId, anchorId, entityIds }) =>
      [deviceId, anchorId, ...Object.values(entityIds)].some((id) => id && ids.includes(id)),
    );
  if (device) return having([device]);
  if (preset !== "sigenergy") return all;
  const named = having(Object.values(entitiesOf(prefix)));
  return named.length > 0 || prefix !== DEFAULT_PREFIX ? named : all;
}

function withMapping(battery: BatterySettings, lookup: Lookup): ResolvedBattery {
  const { inverter } = battery;
  const preset = inverter?.preset && INVERTER_PRESETS[inverter.preset];
  if (!inverter || !preset?.modes) return battery;
  const mapping = mappingOf(preset, lookup, battery.curtailment);
  const keep_alive_seconds = inverter.keep_alive_seconds ?? mapping.keep_alive_seconds;
  return { ...battery, inverter: { ...inverter, ...mapping, keep_alive_seconds } };
}

/** For planning without the registry: as if all of the preset's entities had been found. */
export function withPresetModes(battery: BatterySettings): BatterySettings {
  return withMapping(battery, (role) => ({ entityId: role }));
}

export function resolveInverter(
  battery: BatterySettings,
  registry: readonly RegistryEntry[],
): Resolution {
  const { inverter } = battery;
  if (!inverter?.preset) return { battery };
  const preset = INVERTER_PRESETS[inverter.preset];
  const failed = (fault: string) => ({ battery: withPresetModes(battery), fault });
  const candidates = candidatesFor(inverter, findInverters(preset, registry));
  const [found] = candidates;
  if (candidates.length > 1) {
    const ids = candidates.map(({ anchorId }) => anchorId).join(", ");
    return failed(`there are several ${preset.title} inverters; set device to one of ${ids}`);
  }
  if (!found) {
    if (inverter.device) return failed(`${inverter.device} is no ${preset.title} inverter`);
    // Sigenergy's entities are then taken by their prefix.
    if (!preset.modes) return { battery };
    return failed(`no ${preset.title} inverter was found; it needs ${preset.integration}`);
  }
  const sensors = sensorsWith(battery.sensors, preset, found);
  const fault = faultOf(preset, found, sensors);
  if (fault) return { battery: withPresetModes({ ...battery, sensors }), fault };
  if (!preset.modes) {
    const entities = Object.fromEntries(neededRoles(preset).map((r) => [r, found.entityIds[r]]));
    const isRenamed = !isDeepStrictEqual(entities, entitiesOf(inverter.prefix));
    return {
      battery: { ...battery, sensors, inverter: { ...inverter, ...(isRenamed && { entities }) } },
    };
  }
  const lookup: Lookup = (role) => {
    const entry = registry.find(({ entity_id }) => entity_id === found.entityIds[role]);
    return entry && { entityId: entry.entity_id, deviceId: entry.device_id ?? undefined };
  };
  return { battery: withMapping({ ...battery, sensors }, lookup) };
}
