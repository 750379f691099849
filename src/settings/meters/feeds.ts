import * as z from "zod";
import { type Feed, UNITS } from "../../core/meters/files/feed.ts";
import { CHANNELS } from "../../core/meters/reading.ts";
import { isDatePattern } from "../../core/text/date-pattern.ts";
import { isEncoding } from "../../core/text/decode.ts";
import { DAY_MINUTES } from "../../core/time/span.ts";
import { flagSchema, nameSchema, wholeNumberIn, zoneSchema } from "../fields.ts";

const MAX_COLUMNS = 1440;

const text = (max = 200) =>
  z.preprocess(
    (value) => (typeof value === "number" ? String(value) : value),
    z
      .string({ error: "must be text" })
      .trim()
      .min(1, { error: "must not be empty" })
      .max(max, { error: `must be at most ${max} characters` }),
  );

const oneOf = <const Values extends readonly string[]>(values: Values) =>
  z.enum(values, { error: `must be one of ${values.map((value) => `"${value}"`).join(", ")}` });

const texts = z.preprocess(
  (value) => (typeof value === "string" ? [value] : value),
  z
    .array(text(), { error: "must be a list" })
    .min(1, { error: "must not be empty" })
    .max(MAX_COLUMNS, { error: `must have at most ${MAX_COLUMNS} entries` }),
);

/** A repeated group, or many repeats, can take for ever to fail on one cell. */
function isQuickPattern(pattern: string): boolean {
  const bare = pattern.replace(/\\./g, "x").replace(/\[[^\]]*\]/g, "x");
  try {
    new RegExp(pattern);
  } catch {
    return false;
  }
  return !/\)[*+{]/.test(bare) && (bare.match(/[*+{]/g)?.length ?? 0) <= 3;
}

const directions = z.record(z.string(), oneOf(CHANNELS), { error: "must be a block" });

const optionalFields = z
  .object({
    description: text(),
    note: text(),
    encoding: text().refine(isEncoding, "must be an encoding, such as utf-8 or windows-1250"),
    column_separator: z.string().regex(/^[^"\n\r]$/, { error: "must be one character" }),
    decimal_mark: oneOf([".", ","]),
    header_example: text(20_000),
    number_of_header_rows: wholeNumberIn(0, 1000),
    mpan_mprn_field: text(),
    msn_field: text(),
    lookup_by_serial_number: flagSchema,
    numeric_meter_id: flagSchema,
    date_format: text(60).refine(isDatePattern, "must be a pattern such as %d/%m/%Y %H:%M"),
    zone: zoneSchema,
    reading_time_field: text(),
    period_field: text(),
    positional_index: flagSchema,
    end_field: text(),
    row_per_reading: flagSchema,
    half_hourly_labelling: oneOf(["start", "end"]),
    interval_minutes: wholeNumberIn(1, DAY_MINUTES).refine(
      (minutes) => DAY_MINUTES % minutes === 0,
      "must divide a day evenly, as 15, 30 and 60 do",
    ),
    handle_off_by_one: flagSchema,
    delayed_reading: flagSchema,
    missing_readings_limit: wholeNumberIn(0, MAX_COLUMNS),
    allow_merging: flagSchema,
    missing_reading_window: wholeNumberIn(1, 366),
    unit: oneOf(UNITS),
    units_field: text(),
    expected_units: text(),
    direction: oneOf(CHANNELS),
    column_directions: directions,
    direction_field: text(),
    row_directions: directions,
    add_registers: flagSchema,
    cumulative: flagSchema,
    hourly_statistics: flagSchema,
    reading_status_fields: texts,
    estimate_flags: texts,
    column_row_filters: z.record(
      z.string(),
      text().refine(
        isQuickPattern,
        "must be a regular expression with no repeated group and at most three repeats",
      ),
      { error: "must be a block" },
    ),
  })
  .partial();

/** Each field that contradicts another, with what is wrong. */
function conflictsIn(feed: Feed): Partial<Record<keyof Feed, string | false | undefined>> {
  const count = feed.reading_fields.length;
  const slots = DAY_MINUTES / (feed.interval_minutes ?? DAY_MINUTES / count);
  const fillsDay = DAY_MINUTES % slots === 0 && count >= slots && count <= (slots * 25) / 24 + 0.01;
  const stranger = Object.keys(feed.column_directions ?? {}).find(
    (name) => !feed.reading_fields.includes(name),
  );
  return {
    reading_fields:
      !feed.row_per_reading &&
      !fillsDay &&
      "must have a column for each interval of a day, unless row_per_reading is true",
    column_directions: stranger && `names "${stranger}", which is not in reading_fields`,
    msn_field: feed.lookup_by_serial_number && !feed.msn_field && "is needed to look up by serial",
    direction_field: feed.row_directions && !feed.direction_field && "is needed for row_directions",
    positional_index:
      feed.positional_index &&
      !(feed.period_field ?? feed.reading_time_field) &&
      "needs period_field or reading_time_field",
    row_per_reading:
      !feed.row_per_reading &&
      (feed.period_field ?? feed.reading_time_field) !== undefined &&
      "must be true with period_field or reading_time_field",
  };
}

/** A layout of meter files that a user has saved. */
export const feedSchema = z
  .strictObject(
    {
      identifier: nameSchema,
      reading_date_field: text(),
      reading_fields: texts,
      ...optionalFields.shape,
    },
    { error: "must be a block with identifier, reading_date_field and reading_fields" },
  )
  .superRefine((feed, context) => {
    for (const [field, message] of Object.entries(conflictsIn(feed))) {
      if (message) context.addIssue({ code: "custom", path: [field], message });
    }
  });
