import type { RegistryEntry } from "../../../home/registry.ts";

/** How to tell an entity in the registry, whatever it has been renamed to or translated as. */
export interface EntityMatch {
  readonly domain: string;
  /** Either of them is enough. */
  readonly translationKey?: string;
  readonly uniqueId?: RegExp;
  /** The preset works without it, though it may lose a mode. */
  readonly isOptional?: boolean;
}

/** The part of a preset that finds its device. */
export interface PresetEntities<Role extends string = string> {
  /** The integrations, by their domain. */
  readonly platforms: readonly string[];
  /** Each device has exactly one such entity. */
  readonly anchor: Role;
  readonly entities: Readonly<Record<Role, EntityMatch>>;
}

export interface FoundDevice<Role extends string = string> {
  /** The anchor's. An integration that is set up in YAML has none. */
  readonly deviceId: string | undefined;
  /** The anchor's entity id, which tells several such devices apart. */
  readonly anchorId: string;
  /** Only the enabled ones. */
  readonly entityIds: Readonly<Partial<Record<Role, string>>>;
  /** The entities that the user has yet to enable. */
  readonly disabled: readonly { readonly role: Role; readonly entityId: string }[];
  /** Needed, and not registered at all. */
  readonly missing: readonly Role[];
}

function matches(entry: RegistryEntry, { domain, translationKey, uniqueId }: EntityMatch): boolean {
  if (!entry.entity_id.startsWith(`${domain}.`)) return false;
  const hasKey = translationKey !== undefined && entry.translation_key === translationKey;
  return hasKey || (uniqueId?.test(entry.unique_id) ?? false);
}

/** On the anchor's device, or else on another of its installation that is no such device itself. */
function nearest(
  candidates: readonly RegistryEntry[],
  anchor: RegistryEntry,
  anchors: readonly RegistryEntry[],
) {
  const installed = candidates.filter((entry) => entry.config_entry_id === anchor.config_entry_id);
  const own = installed.filter((entry) => entry.device_id === anchor.device_id);
  const shared = installed.filter((entry) =>
    anchors.every((one) => one.device_id !== entry.device_id),
  );
  const found = own.length > 0 ? own : shared;
  return found.find((entry) => !entry.disabled_by) ?? found[0];
}

export function findDevices<Role extends string>(
  { platforms, anchor, entities }: PresetEntities<Role>,
  registry: readonly RegistryEntry[],
): FoundDevice<Role>[] {
  const own = registry.filter(({ platform }) => platforms.includes(platform));
  const matching = (role: Role) => own.filter((entry) => matches(entry, entities[role]));
  const anchors = matching(anchor);
  return anchors.map((first) => {
    const entityIds: Partial<Record<Role, string>> = {};
    const disabled: { role: Role; entityId: string }[] = [];
    const missing: Role[] = [];
    for (const role in entities) {
      const entry = role === anchor ? first : nearest(matching(role), first, anchors);
      if (entry?.disabled_by) disabled.push({ role, entityId: entry.entity_id });
      else if (entry) entityIds[role] = entry.entity_id;
      else if (!entities[role].isOptional) missing.push(role);
    }
    return {
      deviceId: first.device_id ?? undefined,
      anchorId: first.entity_id,
      entityIds,
      disabled,
      missing,
    };
  });
}
