import {
  CHARGER_PRESETS,
  type ChargerPresetId,
  type ChargerSettings,
  LEAST_CURRENT_A,
} from "../../../core/cars/charger-settings.ts";
import type { EntityState, HomeAssistant } from "../../../home/home-assistant.ts";
import { entityRegistry, type RegistryEntry } from "../../../home/registry.ts";
import { type FoundDevice, findDevices } from "../../devices/presets/find.ts";
import { ROLES } from "./preset.ts";
import { PRESETS } from "./presets.ts";
import type { ChargerSetup } from "./setup.ts";

export interface ChargerFault {
  readonly kind: "not_found" | "several" | "disabled" | "unavailable" | "unfit";
  readonly message: string;
  /** Those to enable, or to choose from. */
  readonly entityIds: readonly string[];
}

export type Resolved =
  | { readonly setup: ChargerSetup; readonly fault?: undefined }
  | { readonly setup?: undefined; readonly fault: ChargerFault };

export interface FoundCharger extends FoundDevice {
  readonly preset: ChargerPresetId;
  readonly title: string;
  /** The disabled entities that the preset cannot do without. */
  readonly mustEnable: readonly string[];
}

type StateOf = (entityId: string) => EntityState | undefined;

function fault(kind: ChargerFault["kind"], message: string, ...entityIds: string[]): Resolved {
  return { fault: { kind, message, entityIds } };
}

function chargersOf(preset: ChargerPresetId, registry: readonly RegistryEntry[]): FoundCharger[] {
  const { title, platforms, entities } = PRESETS[preset];
  const isNeeded = (role: string) =>
    ROLES.some((one) => one === role && !entities[one]?.isOptional);
  return findDevices<string>({ platforms, anchor: "status", entities }, registry).map((found) => ({
    ...found,
    preset,
    title,
    mustEnable: found.disabled.filter(({ role }) => isNeeded(role)).map(({ entityId }) => entityId),
  }));
}

/** Every charger and car in Home Assistant that has a preset. */
export function detectChargers(registry: readonly RegistryEntry[]): FoundCharger[] {
  return CHARGER_PRESETS.flatMap((preset) => chargersOf(preset, registry));
}

function fromPreset(
  preset: ChargerPresetId,
  device: string | undefined,
  safeCurrentA: number,
  registry: readonly RegistryEntry[],
): Resolved {
  const { title, address } = PRESETS[preset];
  const all = chargersOf(preset, registry);
  const deviceId = registry.find((entry) => entry.entity_id === device)?.device_id ?? device;
  const [found, other] = all.filter(
    (one) => !device || one.deviceId === deviceId || Object.values(one.entityIds).includes(device),
  );
  const anchors = all.map(({ anchorId }) => anchorId);
  const advice = `set the charger's device to ${anchors.join(" or ")}`;
  if (all.length === 0) {
    return fault("not_found", `Home Assistant has no ${title}; set up its integration first`);
  }
  if (!found) return fault("not_found", `${device} is no ${title}; ${advice}`, ...anchors);
  if (other) return fault("several", `There is more than one ${title}; ${advice}`, ...anchors);
  if (found.mustEnable.length > 0) {
    const message = `Enable ${found.mustEnable.join(" and ")} in Home Assistant`;
    return fault("disabled", message, ...found.mustEnable);
  }
  if (found.missing.length > 0) {
    const message = `The ${title} of ${found.anchorId} has no entity for its ${found.missing.join(" or ")}; update its integration, or map the charger yourself`;
    return fault("not_found", message);
  }
  const uniqueId = registry.find((entry) => entry.entity_id === found.anchorId)?.unique_id ?? "";
  const named = { deviceId: found.deviceId, address: address?.(uniqueId) };
  return { setup: { preset, ...named, entityIds: found.entityIds, safeCurrentA } };
}

function locate(
  { preset, device, switch_entity, current_entity, modes }: ChargerSettings,
  safeCurrentA: number,
  registry: readonly RegistryEntry[],
): Resolved {
  if (preset) return fromPreset(preset, device, safeCurrentA, registry);
  const entityIds = { control: switch_entity, current: current_entity };
  const off = registry.find(
    (entry) => entry.disabled_by && Object.values(entityIds).includes(entry.entity_id),
  )?.entity_id;
  if (off) return fault("disabled", `Enable ${off} in Home Assistant`, off);
  return { setup: { entityIds, modes, safeCurrentA } };
}

function withLimit(setup: ChargerSetup, settings: ChargerSettings, stateOf: StateOf): Resolved {
  const { control, current, limit } = setup.entityIds;
  const absent = setup.preset ? undefined : [control, current].find((id) => id && !stateOf(id));
  if (absent) return fault("not_found", `Home Assistant has no entity ${absent}`, absent);
  const rated = setup.preset && PRESETS[setup.preset].maxCurrentA;
  const limits = [settings.max_current_a ?? Infinity, rated ?? Infinity];
  // A number's own value is no limit: it may be the safe current that we left behind.
  if (current && /^(input_)?number\./.test(current)) {
    const { min, max, unit_of_measurement: unit = "A" } = stateOf(current)?.attributes ?? {};
    if (unit !== "A") return fault("unfit", `${current} must be in A, not ${unit}`, current);
    if (typeof max !== "number") {
      return fault("unavailable", `${current} does not show its range yet`, current);
    }
    if (typeof min === "number" && min > LEAST_CURRENT_A) {
      return fault("unfit", `${current} must go down to ${LEAST_CURRENT_A} A`, current);
    }
    limits.push(max);
  }
  if (limit) {
    const value = Number(stateOf(limit)?.state || undefined);
    if (Number.isNaN(value)) return fault("unavailable", `${limit} has no value yet`, limit);
    limits.push(value);
  }
  const most = Math.floor(Math.min(...limits));
  if (most < LEAST_CURRENT_A) {
    const message = `The charger is limited to ${most} A, and a car needs ${LEAST_CURRENT_A} A`;
    return fault("unfit", message, ...[limit ?? current ?? []].flat());
  }
  const maxCurrentA = Number.isFinite(most) ? most : undefined;
  const safeCurrentA = Math.min(setup.safeCurrentA, most);
  // Without undefined keys, it equals its stored copy.
  return { setup: JSON.parse(JSON.stringify({ ...setup, maxCurrentA, safeCurrentA })) };
}

export function resolveCharger(
  settings: ChargerSettings,
  safeCurrentA: number,
  registry: readonly RegistryEntry[],
  stateOf: StateOf,
): Resolved {
  const located = locate(settings, safeCurrentA, registry);
  return located.setup ? withLimit(located.setup, settings, stateOf) : located;
}

/** Asks Home Assistant for what `resolveCharger` needs. Rejects while it is disconnected. */
export async function loadCharger(
  hass: Pick<HomeAssistant, "send" | "stateOf">,
  settings: ChargerSettings,
  safeCurrentA: number,
): Promise<Resolved> {
  const located = locate(settings, safeCurrentA, await entityRegistry(hass));
  if (!located.setup) return located;
  const { control, current, limit } = located.setup.entityIds;
  const states = new Map<string, EntityState | undefined>();
  for (const id of [control, current, limit]) if (id) states.set(id, await hass.stateOf(id));
  return withLimit(located.setup, settings, (id) => states.get(id));
}
