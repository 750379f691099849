import { isDeepStrictEqual } from "node:util";
import { type Document, isSeq } from "yaml";
import type * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { isRecord } from "../../core/is-record.ts";
import { round } from "../../core/numbers.ts";
import type { PriceDisplay } from "../../core/prices/display.ts";
import { type SettingsPath, setInDocument } from "../../settings/file.ts";
import { firstFault } from "../../settings/yaml.ts";

/** A plan or a car, as the settings file spells it. */
export type Fields = Readonly<Record<string, unknown>>;

/** What is wrong with each field, by a key such as `name` or `departures.0.at`. */
export type Faults = Readonly<Partial<Record<string, string>>>;

/** Enough to keep whatever was typed, and to drop what scaling by 100 adds. */
const PRICE_DECIMALS = 10;

export function scaled<T>(price: T, factor: number): T | number {
  return typeof price === "number" ? round(price * factor, PRICE_DECIMALS) : price;
}

export function inMajorUnit(price: unknown, { factor }: PriceDisplay): unknown {
  // The schema would take a price in quotes, and read it in the major unit.
  return typeof price === "string" && price !== "" ? Number.NaN : scaled(price, 1 / factor);
}

/** Of a list of devices. What concerns no single field gets the key `whole`. */
export function faultsOf(error: z.ZodError, whole: string): Faults {
  const faults = error.issues.map(({ path: [, ...field], message }) =>
    field.length === 0
      ? [whole, firstFault(error, "A home").message.replace(/^\[\d+\]\.?/, "")]
      : [field.join("."), message],
  );
  return Object.fromEntries(faults.reverse());
}

export function refusalOf(faults: Faults, whole: string): InputError {
  const causes = Object.entries(faults).map(([key, fault]) =>
    key === whole ? fault : `${key} ${fault}`,
  );
  return new InputError(causes.join("; "));
}

/** Plans and cars share one set of ids. */
export function takenId(id: string, devices: readonly { id: string }[]): Faults | undefined {
  if (!devices.some((device) => device.id === id)) return undefined;
  return { name: `gives the id "${id}", which a plan or a car has already; choose another` };
}

/** Appends to the list at `path`, without the fields that are at their default. */
export function addFields(
  document: Document,
  path: SettingsPath,
  index: number,
  fields: Fields,
  defaults: Fields,
): void {
  const stated = Object.entries(fields).filter(
    ([key, value]) => !isDeepStrictEqual(value, defaults[key]),
  );
  setInDocument(document, [...path, index], Object.fromEntries(stated));
  const list = document.getIn(path, true);
  // An empty list is written as [], and would keep every item on that one line.
  if (index === 0 && isSeq(list)) list.flow = false;
}

const isRows = (value: unknown): value is Fields[] => Array.isArray(value) && value.every(isRecord);

/** Removes a row itself rather than moving the later values up, so comments stay with their rows. */
function changeRows(document: Document, path: SettingsPath, before: Fields[], rows: Fields[]) {
  const held = [...before];
  const remove = (index: number, count: number) => {
    for (const _ of held.splice(index, count)) setInDocument(document, [...path, index], undefined);
  };
  rows.forEach((row, index) => {
    const skipped = held.slice(index).findIndex((old) => isDeepStrictEqual(old, row));
    remove(index, skipped);
    const old = held[index];
    if (old) changeFields(document, [...path, index], old, row);
    else setInDocument(document, [...path, index], row);
  });
  remove(rows.length, held.length);
}

/** Touches only the fields that differ, so that the others keep their spelling and comments. */
export function changeFields(document: Document, path: SettingsPath, old: Fields, fields: Fields) {
  for (const key of Object.keys({ ...old, ...fields })) {
    const [before, value, at] = [old[key], fields[key], [...path, key]];
    if (isDeepStrictEqual(value, before)) continue;
    const node = document.getIn(at, true);
    // A list with an anchor may be another device's too, so it is replaced whole.
    if (isSeq(node) && !node.anchor && isRows(before) && isRows(value)) {
      changeRows(document, at, before, value);
    } else {
      // A field that comes through an alias or a merge key can only be overridden.
      setInDocument(document, at, value ?? (node ? undefined : null));
    }
  }
}
