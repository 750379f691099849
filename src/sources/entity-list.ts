import * as z from "zod";
import { type PriceSlot, SLOT_LENGTHS } from "../core/prices/slot.ts";
import { HOUR, QUARTER, type Span } from "../core/time/span.ts";
import { SourceError } from "./source.ts";

export type Attributes = Readonly<Record<string, unknown>>;

const MAX_ROWS = 5000;
const LONGEST_ROW = 48 * HOUR;

/** The first group that a sensor has is read, because many give the same prices in several. */
const LIST_GROUPS = [
  ["raw_today", "raw_tomorrow"],
  ["prices_today", "prices_tomorrow"],
  ["today", "tomorrow"],
  ["prices"],
  ["data"],
  ["rates"],
  ["all_rates"],
];
const START_KEYS = [
  ...["start", "start_time", "startsAt", "starts_at", "from", "valid_from"],
  ...["time", "hour", "datetime", "timestamp"],
];
const END_KEYS = ["end", "end_time", "till", "to", "valid_to"];
/** Where a row has several of these, they are one price in different units. */
const EXACT_PRICE_KEYS = [
  "value_inc_vat",
  "price_per_kwh",
  "price_ct_per_kwh",
  "price_pence_per_kwh",
  "price_eur_per_mwh",
  "price_gbp_per_mwh",
];
const PLAIN_PRICE_KEYS = ["value", "price", "total", "rate"];

const Rows = z.array(z.record(z.string(), z.unknown()));
// Python writes a space where ISO 8601 has a T.
const Time = z
  .string()
  .transform((text) => text.trim().replace(" ", "T"))
  .pipe(z.iso.datetime({ offset: true }))
  .transform(Date.parse);

/** One attribute's rows. */
interface PriceList {
  /** Names it in messages. */
  readonly place: string;
  readonly rows: readonly Attributes[];
}

function unreadable(place: string, problem: string): SourceError {
  return new SourceError("settings", `${place} ${problem}`);
}

const keyIn = (row: Attributes, keys: readonly string[]) => keys.find((key) => key in row);

/** The attributes that hold rows with a time. `names` replaces the usual ones. */
export function listsIn(entityId: string, attributes: Attributes, names?: readonly string[]) {
  const listOf = (name: string): PriceList[] => {
    const place = `the attribute ${name} of ${entityId}`;
    const value = attributes[name];
    if (Array.isArray(value) && value.length > MAX_ROWS) {
      throw unreadable(place, `has more than ${MAX_ROWS} rows`);
    }
    const rows = Rows.safeParse(value).data;
    return rows && (!rows[0] || keyIn(rows[0], START_KEYS)) ? [{ place, rows }] : [];
  };
  const groups = (names ? [names] : LIST_GROUPS).map((group) => group.flatMap(listOf));
  return groups.find((lists) => lists.some(({ rows }) => rows.length > 0)) ?? groups.flat();
}

/** The keys that could hold the price. More than one means that only the user can tell. */
function priceKeysOf(row: Attributes): string[] {
  const exact = keyIn(row, EXACT_PRICE_KEYS);
  return exact ? [exact] : PLAIN_PRICE_KEYS.filter((key) => key in row);
}

export function priceKeyOf({ place, rows: [row = {}] }: PriceList, wanted?: string): string {
  const [key, ...others] = wanted ? [wanted].filter((name) => name in row) : priceKeysOf(row);
  if (key && others.length === 0) return key;
  const choices = Object.keys(row).filter((name) => ![...START_KEYS, ...END_KEYS].includes(name));
  throw unreadable(
    place,
    `does not say which field is the price; set source.price_key to one of ${choices.join(", ")}`,
  );
}

function timeIn(place: string, row: Attributes, keys: readonly string[]): number | undefined {
  const value = row[keyIn(row, keys) ?? ""];
  if (value === undefined || value === null) return undefined;
  const time = Time.safeParse(value).data;
  if (time !== undefined) return time;
  throw unreadable(place, "has a time that is not like 2026-01-31T13:00:00+01:00, with its offset");
}

function priceIn(place: string, value: unknown): number | undefined {
  // Integrations list tomorrow's hours before they know the prices.
  if (value === null || value === undefined) return undefined;
  if (typeof value === "number") return value;
  if (typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value.trim())) return Number(value);
  throw unreadable(place, "has a price that is not a number");
}

function slotsWithin(place: string, { start, end }: Span, price: number): PriceSlot[] {
  const length = SLOT_LENGTHS.findLast((step) => (end - start) % step === 0);
  if (!length || start % QUARTER !== 0 || end <= start || end - start > LONGEST_ROW) {
    throw unreadable(place, "has a row that is not whole quarter hours, up to two days");
  }
  return Array.from({ length: (end - start) / length }, (_, index) => ({
    start: start + index * length,
    end: start + (index + 1) * length,
    price,
  }));
}

/** The list's slots, with prices as the sensor writes them. */
export function slotsOf({ place, rows }: PriceList, priceKey: string): PriceSlot[] {
  const entries = rows.map((row) => {
    const start = timeIn(place, row, START_KEYS);
    if (start === undefined) throw unreadable(place, "has a row without a start");
    return { start, end: timeIn(place, row, END_KEYS), price: priceIn(place, row[priceKey]) };
  });
  const starts = [...new Set(entries.map(({ start }) => start))].sort((a, b) => a - b);
  // The shortest step, so that a missing row stays a gap.
  const step = Math.min(...starts.map((start, index) => (starts[index + 1] ?? Infinity) - start));
  return entries.flatMap(({ start, end, price }) => {
    if (price === undefined) return [];
    if (end === undefined && !SLOT_LENGTHS.includes(step)) {
      throw unreadable(place, "has no end times, and its rows are not 15, 30 or 60 minutes apart");
    }
    return slotsWithin(place, { start, end: end ?? start + step }, price);
  });
}

/** Sorts the slots and drops repeats. */
export function joinSlots(entityId: string, slots: readonly PriceSlot[]): PriceSlot[] {
  return slots
    .toSorted((a, b) => a.start - b.start)
    .filter((slot, index, sorted) => {
      const before = sorted[index - 1];
      if (!before || before.end <= slot.start) return true;
      const { start, end, price } = before;
      if (start === slot.start && end === slot.end && price === slot.price) return false;
      throw unreadable(entityId, `lists two prices for ${new Date(slot.start).toISOString()}`);
    });
}

/** Whether an entity looks as if it could be a source, without reading all of its rows. */
export function holdsPrices(attributes: Attributes): boolean {
  return LIST_GROUPS.flat().some((name) => {
    const list = attributes[name];
    const row = Array.isArray(list) ? Rows.element.safeParse(list[0]).data : undefined;
    return row && keyIn(row, START_KEYS) && priceKeysOf(row).length > 0;
  });
}
