import { parseDecimal } from "../../text/decimals.ts";
import { parseStamp } from "../../text/stamps.ts";
import type { Row } from "../../text/table.ts";
import { DAY, HOUR, MINUTE } from "../../time/span.ts";
import type { Channel } from "../reading.ts";
import type { Feed } from "./feed.ts";
import { quoted } from "./log.ts";
import type { Job, RowReader } from "./rows.ts";
import type { Sheet } from "./sheet.ts";
import { isTooLarge, type Sample, type Track } from "./tracks.ts";
import { unitIn } from "./words.ts";

/** The Australian market keeps standard time all year, in every state. */
const MARKET_OFFSET = 10 * HOUR;
const CHANNEL_OF_SUFFIX: Readonly<Record<string, Channel>> = { E: "import", B: "export" };
const INTERVAL_MINUTES = [1, 5, 10, 15, 30, 60];

/** Its records have no columns in common, so it needs a reader of its own. */
export const NEM12: Feed = {
  identifier: "nem12",
  note: "times were taken as Australian market time, UTC+10",
  reading_date_field: "#2",
  reading_fields: [],
};

export function isNem12({ head }: Sheet): boolean {
  return head.some(({ cells }, at) => cells[0] === "200" && head[at + 1]?.cells[0] === "300");
}

type Block = { readonly track: Track; readonly length: number } | string;

function blockOf({ cells }: Row, { tracks }: Job): Block {
  const [, meterId = "", , , suffix = "", , , unitText = "", minutes] = cells;
  const channel = CHANNEL_OF_SUFFIX[suffix.charAt(0).toUpperCase()];
  const unit = unitIn(unitText);
  if (!channel) return `the channel ${quoted(suffix)} is neither import nor export`;
  if (!unit || unit === "other") return `${quoted(unitText)} cannot be turned into kWh`;
  if (!INTERVAL_MINUTES.includes(Number(minutes))) return `${quoted(minutes)} is not an interval`;
  const track = tracks.named({ meterId, channel, register: suffix, unit });
  return { track, length: Number(minutes) * MINUTE };
}

/** A is actual and N is no data; E, F and S are estimates and substitutes. */
function withQuality(sample: Sample, quality = ""): Sample {
  const value = /^N/i.test(quality) ? null : sample.value;
  return { ...sample, value, estimated: /^[EFS]/i.test(quality) };
}

function samplesOf(
  { line, cells }: Row,
  length: number,
  values: readonly (number | null | undefined)[],
): Sample[] {
  const date = parseStamp(cells[1] ?? "");
  if (!date) return [];
  return Array.from({ length: DAY / length }, (_, slot) => {
    const time = date.wallClock - MARKET_OFFSET + slot * length;
    return { line, time, isLocal: false, value: values[slot] ?? null, length, estimated: false };
  });
}

function dayOf(row: Row, length: number): Sample[] | string {
  const { cells } = row;
  if (!parseStamp(cells[1] ?? "")) return `${quoted(cells[1])} is not a date`;
  const count = DAY / length;
  const quality = cells[2 + count] ?? "";
  const values = cells
    .slice(2, 2 + count)
    .map((text) => parseDecimal(text, text.includes(",") ? "," : "."));
  if (
    !/^[A-Z]/i.test(quality) ||
    values.some((value) => value === undefined || Number(value) < 0 || isTooLarge(Number(value)))
  ) {
    return `it does not hold ${count} numbers and then their quality`;
  }
  return samplesOf(row, length, values).map((sample) => withQuality(sample, quality));
}

export function nem12Reader(job: Job): RowReader {
  let block: Block = "no 200 record comes before it";
  let daySize = 0;
  return (row) => {
    const [record, first, last, quality] = row.cells;
    if (record === "200") [block, daySize] = [blockOf(row, job), 0];
    if (typeof block === "string") return record === "300" ? block : undefined;
    const { samples } = block.track;
    if (record === "300") {
      const day = dayOf(row, block.length);
      daySize = typeof day === "string" ? 0 : day.length;
      const own = typeof day === "string" ? samplesOf(row, block.length, []) : day;
      for (const sample of own) job.tracks.add(block.track, sample);
      if (typeof day === "string") {
        block.track.unreadable.add(row.line);
        return day;
      }
    }
    if (record !== "400") return undefined;
    for (let slot = Math.max(1, Number(first)); slot <= Math.min(Number(last), daySize); slot++) {
      const at = samples.length - daySize + slot - 1;
      const sample = samples[at];
      if (sample) samples[at] = withQuality(sample, quality);
    }
    return undefined;
  };
}
