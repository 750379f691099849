import { InputError } from "../errors.ts";
import { readDecimals, readInstants } from "../text/columns.ts";
import { cellError, headerKey, parseTable, type Row } from "../text/table.ts";
import { dateAt } from "../time/days.ts";
import { MINUTE, QUARTER } from "../time/span.ts";
import {
  type Direction,
  LEVEL_NAMES,
  type Level,
  MAX_PRICE,
  type PriceSlot,
  parseLevel,
  SLOT_LENGTHS,
} from "./slot.ts";

const COLUMNS = ["start", "price", "level", "export_price"];

interface Entry {
  readonly row: Row;
  readonly start: number;
  readonly level: Level | undefined;
  readonly import: number | null;
  readonly export: number | null;
}

function splitAtHeader(rows: readonly Row[]): { keys: string[]; body: Row[] } {
  const at = rows.findIndex(({ cells }) => {
    const keys = cells.map(headerKey);
    return keys.includes("start") && keys.includes("price");
  });
  const header = rows[at];
  if (!header) throw new InputError('no row names the columns "start" and "price"');
  const keys = header.cells.map(headerKey);
  const twice = COLUMNS.find((key) => keys.indexOf(key) !== keys.lastIndexOf(key));
  if (twice) throw new InputError(`line ${header.line}: there are two "${twice}" columns`);
  const body = rows.slice(at + 1).filter((row) => row.cells.join() !== header.cells.join());
  const overlong = body.find((row) =>
    row.cells.some((cell, index) => cell && !keys[index] && index > 0),
  );
  if (overlong) {
    throw new InputError(
      `line ${overlong.line}: a value stands under no header; a decimal comma needs quotes or ";" between columns`,
    );
  }
  return { keys, body };
}

function readLevel(row: Row, column: number): Level | undefined {
  const text = row.cells[column];
  if (!text) return undefined;
  const level = parseLevel(text);
  if (level === undefined) throw cellError(row, column, `is none of ${LEVEL_NAMES.join(", ")}`);
  return level;
}

function readEntries(text: string, zone: string): Entry[] {
  const { keys, body } = splitAtHeader(parseTable(text));
  const starts = readInstants(body, keys.indexOf("start"), zone);
  const imports = readDecimals(body, keys.indexOf("price"));
  const exports = readDecimals(body, keys.indexOf("export_price"));
  const byStart = new Map<number, Entry>();
  body.forEach((row, index) => {
    const start = starts[index] ?? Number.NaN;
    if (start % QUARTER !== 0)
      throw cellError(row, keys.indexOf("start"), "is not on a quarter hour");
    const level = readLevel(row, keys.indexOf("level"));
    const entry = {
      row,
      start,
      level,
      import: imports[index] ?? null,
      export: exports[index] ?? null,
    };
    if ([entry.import, entry.export].some((price) => Math.abs(price ?? 0) > MAX_PRICE)) {
      throw new InputError(`line ${row.line}: a price is beyond the limit of ${MAX_PRICE} a kWh`);
    }
    const earlier = byStart.get(start);
    if (earlier && (earlier.import !== entry.import || earlier.export !== entry.export)) {
      throw new InputError(
        `line ${row.line}: line ${earlier.row.line} has another price for this time`,
      );
    }
    byStart.set(start, entry);
  });
  return [...byStart.values()].sort((a, b) => a.start - b.start);
}

/** The shortest step of each day, so that a missing row is a hole and not a longer slot. */
function slotLengthsByDate(entries: readonly Entry[], zone: string): Map<number, number> {
  const lengths = new Map<number, number>();
  entries.forEach(({ start }, index) => {
    const step = (entries[index + 1]?.start ?? Number.POSITIVE_INFINITY) - start;
    const date = dateAt(start, zone);
    if (SLOT_LENGTHS.includes(step)) lengths.set(date, Math.min(step, lengths.get(date) ?? step));
  });
  return lengths;
}

/** Reads CSV with the columns `start` and `price`, and optionally `level` and `export_price`. */
export function parsePriceFile(text: string, zone: string): Record<Direction, PriceSlot[]> {
  const entries = readEntries(text, zone);
  if (entries.every((entry) => entry.import === null)) throw new InputError("it holds no prices");
  const lengths = slotLengthsByDate(entries, zone);
  let [length] = lengths.values();
  if (length === undefined) {
    const steps = SLOT_LENGTHS.map((step) => step / MINUTE).join(", ");
    throw new InputError(`its rows must follow each other at one of ${steps} minutes`);
  }
  const slots: Record<Direction, PriceSlot[]> = { import: [], export: [] };
  for (const [index, entry] of entries.entries()) {
    const { start, level } = entry;
    length = lengths.get(dateAt(start, zone)) ?? length;
    const end = start + length;
    if (end > (entries[index + 1]?.start ?? end)) {
      throw new InputError(`line ${entry.row.line}: the next row starts before this slot ends`);
    }
    if (entry.import !== null) {
      slots.import.push({ start, end, price: entry.import, ...(level !== undefined && { level }) });
    }
    if (entry.export !== null) slots.export.push({ start, end, price: entry.export });
  }
  return slots;
}
