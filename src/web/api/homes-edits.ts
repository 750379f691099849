import { isSeq } from "yaml";
import { InputError } from "../../core/errors.ts";
import type { TariffForm } from "../../core/tariffs/form/form.ts";
import { slugOf } from "../../core/text/slug.ts";
import { type SettingsFile, setInDocument } from "../../settings/file.ts";
import { type HomeSettings, OWN_ID } from "../../settings/schema.ts";
import { SECRET_FIELDS, type SourceSettings } from "../../settings/sources.ts";
import { readingSupplier } from "../../sources/supplier-account.ts";
import type { WeatherChoice } from "./weather-switch.ts";

/** Actions find a home by its name. */
function refuseTakenName(others: readonly HomeSettings[], name: string): void {
  if (others.some((other) => other.name.toLowerCase() === name.toLowerCase())) {
    throw new InputError(`There is a home called "${name}" already; choose another name`);
  }
}

function freeId(homes: readonly HomeSettings[], name: string): string {
  const taken = new Set([OWN_ID, ...homes.map(({ id }) => id)]);
  const slug = slugOf(name) || "home";
  let id = slug;
  for (let count = 2; taken.has(id); count++) id = `${slug}_${count}`;
  return id;
}

interface NewHome {
  readonly name: string;
  readonly source: SourceSettings;
  readonly tariff?: TariffForm;
  readonly forecast?: WeatherChoice;
  readonly drop_demo: boolean;
}

/** Gives the new home's id. */
export function addHome(file: SettingsFile, wanted: NewHome): string {
  const { name, source, tariff, forecast, drop_demo } = wanted;
  let id = "";
  file.edit((document, { homes }) => {
    const dropped = homes.filter((home) => drop_demo && home.source.type === "demo");
    const kept = homes.filter((home) => !dropped.includes(home));
    refuseTakenName(kept, name);
    id = freeId(kept, name);
    for (const home of dropped.toReversed())
      setInDocument(document, ["homes", homes.indexOf(home)], undefined);
    const meters = readingSupplier(source) && { supplier: true };
    setInDocument(document, ["homes", kept.length], { name, id, source, tariff, forecast, meters });
    const list = document.get("homes");
    // A list that was empty is written [], and would otherwise stay on one line.
    if (isSeq(list)) list.flow = false;
  });
  return id;
}

export function renameHome(file: SettingsFile, id: string, name: string): void {
  refuseTakenName(file.current?.homes.filter((home) => home.id !== id) ?? [], name);
  file.setInHome(id, ["name"], name);
}

/** Sets or removes each of the fields, and leaves the rest of the source as it was written. */
export function setSourceFields(
  file: SettingsFile,
  id: string,
  fields: Readonly<Record<string, unknown>>,
): void {
  file.edit((document, { homes }) => {
    const index = homes.findIndex((home) => home.id === id);
    if (index < 0) throw new InputError("This home is no longer in the settings");
    for (const [key, value] of Object.entries(fields)) {
      setInDocument(document, ["homes", index, "source", key], value);
    }
  });
}

export function removeHome(file: SettingsFile, id: string): void {
  file.setInHome(id, [], undefined);
}

interface StoredKey {
  /** Below the home's `source`. */
  readonly path: readonly string[];
  readonly value: string;
  /** Tells apart the services that a key may be for. */
  readonly service: string;
}

function keyIn(block: { type: string; base_url?: string }, place: string[]): StoredKey | undefined {
  const [field, value] = Object.entries(block).find(([name]) => SECRET_FIELDS.includes(name)) ?? [];
  if (!field || !value) return undefined;
  return { path: [...place, field], value, service: `${block.type} ${block.base_url}` };
}

/** The source's own, or else its fallback's. Only one market needs a key, so it is never both. */
export function keyOf(source: SourceSettings): StoredKey | undefined {
  const fallback = "fallback" in source ? source.fallback : undefined;
  return keyIn(source, []) ?? (fallback && keyIn(fallback, ["fallback"]));
}

/** A key expires for all the homes that use it at the same service, so it is replaced in all. */
export function replaceKey(file: SettingsFile, old: StoredKey, value: string): void {
  file.edit((document, { homes }) => {
    homes.forEach(({ source }, index) => {
      const key = keyOf(source);
      if (key?.value !== old.value || key.service !== old.service) return;
      setInDocument(document, ["homes", index, "source", ...key.path], value);
    });
  });
}
