import type { Level, PriceSlot, StandingCharge } from "../core/prices/slot.ts";
import { newsIn } from "../core/prices/updates.ts";
import { HOUR, hullOf, joined, type Span } from "../core/time/span.ts";
import type { Database } from "./database.ts";

const SERIES_ID = "(SELECT id FROM series WHERE name = ?)";
const LONGEST_SLOT = HOUR;

const ROWS_A_STATEMENT = 48;

type PriceRow = [number, number, number, number | null, number | null, Level | null, number];

// Twenty digits carry every bit of a number, where SQLite's usual fifteen do not.
const exact = (column: string) => `iif(${column} IS NULL, 'null', printf('%!.20g', ${column}))`;
const ROW_AS_JSON = `printf('[%d,%d,%s,%s,%s,%s,%d]', start, end, ${exact("price")}, ${exact("energy")},
  ${exact("tax")}, ifnull(level, 'null'), estimate)`;

function rowOf({ start, end, price, energy, tax, level, estimate }: PriceSlot): PriceRow {
  return [start, end, price, energy ?? null, tax ?? null, level ?? null, estimate ? 1 : 0];
}

function slotOf([start, end, price, energy, tax, level, estimate]: PriceRow): PriceSlot {
  return {
    start,
    end,
    price,
    ...(energy !== null && { energy }),
    ...(tax !== null && { tax }),
    ...(level !== null && { level }),
    ...(estimate === 1 && { estimate: true }),
  };
}

/** Prices as their source gave them, by the name of their series. */
export class PriceStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** The slots that overlap `span`, in time order. */
  slots(series: string, span: Span): PriceSlot[] {
    // As one text, because handing rows over one by one takes libsql several times as long.
    const [found] = this.#database.all<{ json: string | null }>(
      `SELECT group_concat(${ROW_AS_JSON}) AS json FROM (SELECT * FROM prices
       WHERE series = ${SERIES_ID} AND start > ? AND start < ? AND end > ? ORDER BY start)`,
      [series, span.start - LONGEST_SLOT, span.end, span.start],
    );
    return JSON.parse(`[${found?.json ?? ""}]`).map(slotOf);
  }

  /** From the first stored slot to the last. */
  extent(series: string): Span | undefined {
    return this.#database.all<Span>(
      `SELECT min(start) AS start, max(end) AS end FROM prices
       WHERE series = ${SERIES_ID} GROUP BY series`,
      [series],
    )[0];
  }

  /** Stores what is new or corrected among the sorted slots, and says whether anything was. */
  saveSlots(series: string, slots: readonly PriceSlot[], now: number): boolean {
    const span = hullOf(slots);
    const news = newsIn(slots, this.slots(series, span), now);
    if (news.length === 0) return false;
    this.#database.transaction(() => {
      this.#register(series);
      for (const { start, end } of joined(news)) {
        this.#database.run(
          `DELETE FROM prices WHERE series = ${SERIES_ID} AND start > ? AND start < ? AND end > ?`,
          [series, start - LONGEST_SLOT, end, start],
        );
      }
      for (let from = 0; from < news.length; ) {
        const count = news.length - from >= ROWS_A_STATEMENT ? ROWS_A_STATEMENT : 1;
        const tuples = new Array(count).fill("(?, ?, ?, ?, ?, ?, ?)").join();
        const values = news.slice(from, from + count).flatMap(rowOf);
        const sql = `INSERT INTO prices SELECT ${SERIES_ID}, * FROM (VALUES ${tuples})`;
        this.#database.run(sql, [series, ...values]);
        from += count;
      }
    });
    return true;
  }

  standingCharges(series: string, span: Span): StandingCharge[] {
    return this.#database.all<StandingCharge>(
      `SELECT start, end, per_day AS perDay FROM standing_charges
       WHERE series = ${SERIES_ID} AND start < ? AND end > ? ORDER BY start`,
      [series, span.end, span.start],
    );
  }

  /** Each charge replaces what was stored for its time, and leaves the time around it alone. */
  saveStandingCharges(series: string, charges: readonly StandingCharge[]): void {
    const put = ({ start, end, perDay }: StandingCharge) =>
      this.#database.run(`INSERT INTO standing_charges VALUES (${SERIES_ID}, ?, ?, ?)`, [
        series,
        start,
        end,
        perDay,
      ]);
    this.#database.transaction(() => {
      this.#register(series);
      for (const open of charges) {
        const charge = { ...open, end: Math.min(open.end, Number.MAX_SAFE_INTEGER) };
        const replaced = this.standingCharges(series, charge);
        this.#database.run(
          `DELETE FROM standing_charges WHERE series = ${SERIES_ID} AND start < ? AND end > ?`,
          [series, charge.end, charge.start],
        );
        for (const old of replaced) {
          if (old.start < charge.start) put({ ...old, end: charge.start });
          if (old.end > charge.end) put({ ...old, start: charge.end });
        }
        put(charge);
      }
    });
  }

  #register(series: string): void {
    this.#database.run("INSERT OR IGNORE INTO series (name) VALUES (?)", [series]);
  }
}
