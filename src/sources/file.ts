import { InputError } from "../core/errors.ts";
import { openSheet } from "../core/meters/files/sheet.ts";
import { type PriceFile, type PriceFileOptions, pricesInRows } from "../core/prices/price-file.ts";
import type { PriceUnit } from "../core/prices/price-units.ts";
import type { PriceDay } from "../core/time/days.ts";
import { parseClock } from "../core/time/format.ts";
import { readUserFile, withFileName } from "../system/files.ts";
import { ALL_TIME, type PriceSource, SourceError } from "./source.ts";

const MAX_PRICE_FILE_MEGABYTES = 32;
const NOON = 12 * 60;
const REREAD_MINUTES = 5;

interface FileSettings {
  readonly path: string;
  readonly currency?: string | undefined;
  readonly unit?: PriceUnit | undefined;
  readonly column?: string | undefined;
  readonly includes_vat?: boolean | undefined;
  readonly day_start?: string | undefined;
}

/** The price day that begins at a clock time such as `23:00`. Default: midnight. */
export function priceDayFrom(clock: string | undefined, zone: string): PriceDay {
  const minutes = parseClock(clock ?? "") ?? 0;
  // A day carries the date on which most of it lies.
  return { zone, startMinutes: minutes > NOON ? minutes - 24 * 60 : minutes };
}

/** Throws an InputError that names the file. */
export async function readPriceFile(path: string, options: PriceFileOptions): Promise<PriceFile> {
  try {
    const sheet = await openSheet(readUserFile(path, MAX_PRICE_FILE_MEGABYTES));
    return pricesInRows([...sheet.rows()], options);
  } catch (error) {
    return withFileName(`price file ${path}`, () => {
      throw error;
    });
  }
}

export function fileSource(settings: FileSettings, defaultCurrency?: () => string): PriceSource {
  const { path, currency, unit, column, day_start, includes_vat } = settings;

  async function read(zone: string) {
    const names = { unitSetting: "source.unit", columnSetting: "source.column" };
    const options = { zone, currency, unit, column, defaultCurrency: defaultCurrency?.() };
    try {
      return await readPriceFile(path, { ...options, ...names });
    } catch (error) {
      throw error instanceof InputError ? new SourceError("settings", error.message) : error;
    }
  }

  return {
    identity: [`file:${path}:${currency ?? ""}`, unit, column].filter(Boolean).join(":"),
    ignoresSpan: true,
    profileMinutes: REREAD_MINUTES,
    async describe(_now, zone) {
      const file = await read(zone);
      const hasExport = file.export.length > 0;
      const pace = { pollMinutes: REREAD_MINUTES, recheckMinutes: REREAD_MINUTES };
      const feed = { priceDay: priceDayFrom(day_start, zone), ...pace, dynamic: ALL_TIME };
      const feeds = { import: feed, ...(hasExport && { export: feed }) };
      return {
        title: "Price file",
        currency: currency ?? file.currency,
        feeds,
        vatIncluded: includes_vat ?? file.includesVat,
      };
    },
    async fetchPrices({ zone }) {
      const file = await read(zone);
      return { import: file.import, export: file.export };
    },
  };
}
