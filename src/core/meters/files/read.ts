import { InputError } from "../../errors.ts";
import type { Row } from "../../text/table.ts";
import { MINUTE } from "../../time/span.ts";
import { bodyOf, headerFor, type Mapping, mappingFor } from "./columns.ts";
import type { Feed } from "./feed.ts";
import { commonest } from "./intervals.ts";
import { ReadLog } from "./log.ts";
import type { MeterFile, MeterSeries, ReadOptions } from "./meter-file.ts";
import { isNem12, NEM12, nem12Reader } from "./nem12.ts";
import { recognise } from "./recognise.ts";
import { rowReader } from "./rows.ts";
import { seriesOf } from "./series.ts";
import { openSheet, type Sheet } from "./sheet.ts";
import { Tracks } from "./tracks.ts";

const PREVIEW_ROWS = 20;
const CELLS_BETWEEN_REPORTS = 20_000;
const SHARE_OF_READING_ROWS = 0.9;

/** The first rows that are not blank, for someone to say what the columns hold. */
export async function previewTable(bytes: Uint8Array): Promise<Row[]> {
  return (await openSheet(bytes)).head.slice(0, PREVIEW_ROWS);
}

/** A saved feed with its own encoding or separator shows its header only when opened with them. */
async function chosenFeed(bytes: Uint8Array, { feed, feeds = [] }: ReadOptions) {
  if (feed) return feed;
  for (const saved of feeds.filter((one) => one.encoding ?? one.column_separator)) {
    const sheet = await openSheet(bytes, saved).catch(() => undefined);
    if (sheet?.isWorkbook) break;
    if (sheet && (headerFor(saved, sheet)?.cells.length ?? 0) > 1) return saved;
  }
  return undefined;
}

function mappingOf(sheet: Sheet, feed: Feed | undefined, feeds: readonly Feed[] = []): Mapping {
  if (feed) return mappingFor(feed, sheet);
  if (isNem12(sheet)) return { feed: NEM12, header: [], headerLine: 0 };
  const mapping = recognise(sheet, feeds);
  if (mapping) return mapping;
  throw new InputError(
    "no header names a column of dates and one of energy; add one, or map the columns in a feed",
  );
}

function minutesIn(series: readonly MeterSeries[]): number[] {
  const minutes: number[] = [];
  for (const { readings } of series) {
    for (const { start, end } of readings) minutes.push(Math.round((end - start) / MINUTE));
  }
  return minutes;
}

/** Reads a CSV or XLSX file of meter readings. Throws an InputError that names what is wrong. */
export async function readMeterFile(bytes: Uint8Array, options: ReadOptions): Promise<MeterFile> {
  const chosen = await chosenFeed(bytes, options);
  const sheet = await openSheet(bytes, chosen);
  const mapping = mappingOf(sheet, chosen, options.feeds);
  const { feed } = mapping;
  const log = new ReadLog();
  for (const warning of [sheet.warning, feed.note]) if (warning) log.warn(warning);
  const zone = feed.zone ?? options.zone;
  const job = { sheet, options: { ...options, zone }, log, tracks: new Tracks() };
  const read = feed === NEM12 ? nem12Reader(job) : rowReader(job, mapping);
  let cells = 0;
  for (const row of bodyOf(sheet, mapping)) {
    const reason = read(row);
    if (reason) log.drop(row.line, reason);
    cells += row.cells.length;
    if (cells < CELLS_BETWEEN_REPORTS) continue;
    cells = 0;
    await options.onProgress?.((SHARE_OF_READING_ROWS * row.line) / sheet.lineCount);
  }
  const series = await seriesOf(job, feed, () => options.onProgress?.(SHARE_OF_READING_ROWS));
  const intervalMinutes = commonest(minutesIn(series));
  const summary = log.summary();
  if (intervalMinutes === undefined) {
    const [first] = summary.dropped;
    throw new InputError(
      `it holds no readings${first ? ` (line ${first.line}: ${first.reason})` : ""}`,
    );
  }
  await options.onProgress?.(1);
  return { layout: feed.identifier, intervalMinutes, series, ...summary };
}
