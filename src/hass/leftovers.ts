import * as z from "zod";
import { ACTIONS } from "../actions/catalogue.ts";
import { ExpectedError } from "../core/errors.ts";
import { isRefusal } from "../features/meters/statistics-recorder.ts";
import { entityRegistry, type RegistryEntry } from "../home/registry.ts";
import { OWN_STATISTICS } from "../settings/meters/statistics.ts";
import type { Store } from "../store/store.ts";
import { findBlueprints, savedBlueprints } from "./blueprints.ts";
import type { CoreEditor, EditableKind } from "./core-editor.ts";
import type { CoreLink } from "./core-link.ts";
import { FAILSAFE_PREFIX } from "./failsafe.ts";
import { intactFingerprintOf, isSigned } from "./fingerprint.ts";
import type { Installer } from "./installer.ts";
import { pollUntilFound } from "./loading.ts";
import { scriptKey } from "./scripts.ts";
import { PREFIX } from "./topics.ts";

const Devices = z.array(
  z.object({
    id: z.string(),
    manufacturer: z.string().nullish(),
    identifiers: z.array(z.array(z.unknown())),
    config_entries: z.array(z.string()).default([]),
  }),
);
const Statistics = z.array(z.object({ statistic_id: z.string() }));

/** What we have added to Home Assistant and can remove. */
export interface Leftovers {
  readonly entities: readonly string[];
  readonly scripts: readonly string[];
  readonly automations: readonly string[];
  readonly blueprints: readonly string[];
  readonly statistics: readonly string[];
  /** These stay, because the user has changed them. */
  readonly edited: readonly string[];
  /** These blueprints stay, because the user's automations are made from them. */
  readonly inUse: readonly { readonly path: string; readonly usedBy: readonly string[] }[];
}

export interface SearchSetup {
  readonly link: CoreLink;
  readonly editor: CoreEditor;
  readonly installer: Installer;
  readonly store: Store;
}

function entitiesIn(registry: readonly RegistryEntry[]): string[] {
  return registry
    .filter(({ platform, unique_id }) => platform === "mqtt" && unique_id.startsWith(`${PREFIX}:`))
    .map(({ entity_id }) => entity_id);
}

async function sortByOwner(editor: CoreEditor, kind: EditableKind, keys: readonly string[]) {
  const found = { intact: [] as string[], edited: [] as string[] };
  for (const key of new Set(keys)) {
    const config = await editor.read(kind, key);
    if (intactFingerprintOf(config)) found.intact.push(key);
    else if (isSigned(config)) found.edited.push(key);
  }
  return found;
}

async function statisticsOf(link: CoreLink, entities: readonly string[]): Promise<string[]> {
  const all = await link
    .send({ type: "recorder/get_statistics_metadata" }, Statistics)
    .catch((error) => {
      // An installation may have no recorder.
      if (isRefusal(error, "unknown_command")) return [];
      throw error;
    });
  return all
    .map(({ statistic_id }) => statistic_id)
    .filter((id) => id.startsWith(`${OWN_STATISTICS}:`) || entities.includes(id));
}

/** Read-only. `controlledHomes` may have a failsafe that Home Assistant has not loaded. */
export async function findLeftovers(
  { link, editor, installer, store }: SearchSetup,
  controlledHomes: readonly string[],
): Promise<Leftovers> {
  const registry = await entityRegistry(link);
  const registered = (kind: EditableKind, prefix: string) =>
    registry
      .filter(({ platform, unique_id }) => platform === kind && unique_id.startsWith(prefix))
      .map(({ unique_id }) => unique_id);
  const scripts = await sortByOwner(editor, "script", [
    ...(installer.hasConsent ? ACTIONS.map(scriptKey) : []),
    ...registered("script", `${PREFIX}_`),
  ]);
  const automations = await sortByOwner(editor, "automation", [
    ...controlledHomes.map((id) => FAILSAFE_PREFIX + id),
    ...registered("automation", FAILSAFE_PREFIX),
  ]);
  const blueprints = await findBlueprints(link, savedBlueprints(store).read() ?? {});
  const intact = blueprints.filter(({ isEdited }) => !isEdited);
  const entities = entitiesIn(registry);
  return {
    entities,
    scripts: scripts.intact,
    automations: automations.intact,
    blueprints: intact.filter(({ usedBy }) => usedBy.length === 0).map(({ path }) => path),
    statistics: await statisticsOf(link, entities),
    edited: [
      ...scripts.edited,
      ...automations.edited,
      ...blueprints.filter(({ isEdited }) => isEdited).map(({ path }) => path),
    ],
    inUse: intact
      .filter(({ usedBy }) => usedBy.length > 0)
      .map(({ path, usedBy }) => ({ path, usedBy })),
  };
}

async function removeDevice(link: CoreLink, device: z.output<typeof Devices>[number]) {
  const { id: device_id, config_entries } = device;
  await link.send({ type: "config/device_registry/remove", device_id }).catch((error) => {
    if (!isRefusal(error, "unknown_command")) throw error;
    // Older versions of Home Assistant have only this command.
    const type = "config/device_registry/remove_config_entry";
    return link.send({ type, device_id, config_entry_id: config_entries[0] });
  });
}

/** Clearing a discovery topic misses the devices whose message the broker had already lost. */
export async function clearRegistries(link: CoreLink): Promise<void> {
  const isOurs = ([domain, id]: unknown[]) => domain === "mqtt" && `${id}`.startsWith(`${PREFIX}_`);
  const ourDevices = async () =>
    (await link.send({ type: "config/device_registry/list" }, Devices)).filter(
      (device) => device.manufacturer === "Wattwhen" && device.identifiers.some(isOurs),
    );
  // Home Assistant is removing the same items, so errors are ignored and the result is checked.
  const ignore = () => {};
  const isClear = await pollUntilFound(async () => {
    const devices = await ourDevices();
    for (const device of devices) await removeDevice(link, device).catch(ignore);
    const entities = entitiesIn(await entityRegistry(link));
    for (const entity_id of entities) {
      await link.send({ type: "config/entity_registry/remove", entity_id }).catch(ignore);
    }
    return devices.length + entities.length === 0 || undefined;
  });
  if (!isClear)
    throw new ExpectedError("Home Assistant keeps some of Wattwhen's devices or entities");
}
