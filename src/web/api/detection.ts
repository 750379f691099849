import * as z from "zod";
import { CHARGER_PRESETS } from "../../core/cars/charger-settings.ts";
import { chargerProfile } from "../../features/car/chargers/profile.ts";
import { detectChargers } from "../../features/car/chargers/resolve.ts";
import type { FoundDevice } from "../../features/devices/presets/find.ts";
import { INVERTER_PRESETS } from "../../features/devices/presets/inverters/list.ts";
import { findInverters } from "../../features/devices/presets/inverters/resolve.ts";
import { type EnergySensors, energySensors } from "../../home/energy-sensors.ts";
import { entityRegistry, type RegistryEntry } from "../../home/registry.ts";
import type { InverterPresetName } from "../../settings/battery-inverter.ts";
import type { WebContext } from "../context.ts";
import { type DeviceEntity, deviceEntities } from "./battery-entities.ts";

const DeviceNames = z.array(
  z.object({ id: z.string(), name: z.string().nullish(), name_by_user: z.string().nullish() }),
);

export interface PresetView<Id extends string = string> {
  readonly id: Id;
  readonly title: string;
}

export interface FoundView {
  readonly preset: string;
  readonly title: string;
  /** What the settings' `device` takes to pick this one. */
  readonly device: string;
  readonly anchorId: string;
  readonly name: string;
  readonly mustEnable: readonly string[];
  /** Its integration lacks an entity that the preset needs. */
  readonly isIncomplete: boolean;
}

/** What is installed in Home Assistant; nothing while it does not answer. */
export interface Detected {
  readonly chargers: readonly FoundView[];
  readonly inverters: readonly FoundView[];
  readonly chargerPresets: readonly PresetView[];
  readonly inverterPresets: readonly PresetView<InverterPresetName>[];
  readonly energy: EnergySensors;
}

type Found = FoundDevice & Pick<FoundView, "preset" | "title" | "mustEnable">;

const INVERTER_NAMES = Object.keys(INVERTER_PRESETS) as InverterPresetName[];

/** Every disabled entity is named, since each costs a mode or a reading. */
function detectInverters(registry: readonly RegistryEntry[]): Found[] {
  return Object.entries(INVERTER_PRESETS).flatMap(([preset, known]) =>
    findInverters(known, registry).map((found) => ({
      ...found,
      preset,
      title: known.title,
      mustEnable: found.disabled.map(({ entityId }) => entityId),
    })),
  );
}

export async function detect({ core }: WebContext): Promise<Detected> {
  const hass = core?.hass;
  const [registry = [], devices, energy = {}] = await Promise.all([
    hass && entityRegistry(hass).catch(() => undefined),
    hass?.send({ type: "config/device_registry/list" }).catch(() => undefined),
    hass && energySensors(hass),
  ]);
  const names = DeviceNames.safeParse(devices).data ?? [];
  const viewOf = ({ preset, title, deviceId, anchorId, mustEnable, missing }: Found) => {
    const named = names.find(({ id }) => id === deviceId);
    const name = named?.name_by_user ?? named?.name ?? anchorId;
    const device = deviceId ?? anchorId;
    return { preset, title, device, anchorId, name, mustEnable, isIncomplete: missing.length > 0 };
  };
  return {
    chargers: detectChargers(registry).map(viewOf),
    inverters: detectInverters(registry).map(viewOf),
    chargerPresets: CHARGER_PRESETS.map((id) => ({
      id,
      title: chargerProfile({ preset: id }).title,
    })),
    inverterPresets: INVERTER_NAMES.map((id) => ({ id, title: INVERTER_PRESETS[id].title })),
    energy,
  };
}

/** Without Wattwhen's own entities and scripts, which no plan should switch. */
export async function switchableEntities(web: WebContext): Promise<DeviceEntity[]> {
  const hass = web.core?.hass;
  const [entities, registry = []] = await Promise.all([
    deviceEntities(web).catch(() => []),
    hass && entityRegistry(hass).catch(() => undefined),
  ]);
  const own = new Set(
    registry.filter((one) => one.unique_id.startsWith("wattwhen:")).map((one) => one.entity_id),
  );
  return entities.filter(({ id }) => !own.has(id) && !id.startsWith("script.wattwhen_"));
}
