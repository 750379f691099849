import { InputError } from "../../errors.ts";
import { isPlainNumber } from "../../text/decimals.ts";
import { parseStamp, parseTimeOfDay } from "../../text/stamps.ts";
import type { Row } from "../../text/table.ts";
import { DAY, MINUTE } from "../../time/span.ts";
import type { Channel } from "../reading.ts";
import { positionName } from "./columns.ts";
import type { Feed } from "./feed.ts";
import { quoted } from "./log.ts";
import * as words from "./words.ts";

const SLOTS_IN_A_DAY = [24, 48, 96, 144, 288];
const MIN_RISES_OF_A_REGISTER = 3;

interface Column {
  readonly field: string;
  readonly title: string;
  /** The words of the title. */
  readonly name: string;
  /** The cells below it that are not blank. */
  readonly cells: readonly string[];
}

function columnsOf(header: Row, body: readonly Row[]): Column[] {
  const rows = body.filter(({ cells }) => cells.filter(Boolean).length > 1);
  return header.cells.map((title, at) => ({
    field: positionName(at),
    title,
    name: words.wordsOf(title),
    cells: rows.map(({ cells }) => cells[at] ?? "").filter(Boolean),
  }));
}

const mostly = ({ cells }: Column, test: (cell: string) => unknown) =>
  cells.filter(test).length > cells.length / 2;
const named = (columns: readonly Column[], pattern: RegExp) =>
  columns.find(({ name }) => pattern.test(name));
const stampIn = (cell = "") => parseStamp(cell, "day_first") ?? parseStamp(cell, "month_first");

/** A meter number looks like an epoch time, so bare digits need a title that says time. */
const holdsDates = (column: Column) =>
  mostly(column, (cell) => stampIn(cell) && (!isPlainNumber(cell) || words.TIME.test(column.name)));
const holdsClocks = (column: Column) =>
  mostly(column, (cell) => cell.includes(":") && parseTimeOfDay(cell) !== undefined);

function commonFields(columns: readonly Column[], date: Column) {
  const status = named(columns, words.STATUS);
  const texts = columns.filter((column) => !mostly(column, isPlainNumber));
  return {
    reading_date_field: date.field,
    zone: /\b(utc|gmt)$/.test(date.name) ? "UTC" : undefined,
    mpan_mprn_field: named(columns, words.METER_ID)?.field,
    reading_status_fields: status && [status.field],
    units_field: texts.find((c) => mostly(c, (cell) => cell.length < 7 && words.unitIn(cell)))
      ?.field,
    direction_field: texts.find(
      (column) => !/name|site|address/.test(column.name) && mostly(column, words.channelIn),
    )?.field,
  };
}

/** Columns that cover a day in order, labelled by their start, their end or their number. */
function slotsOfDay(columns: readonly Column[]): Column[] | undefined {
  const timed = columns.filter(({ title }) => /\d:\d\d/.test(title));
  const times = timed.map(({ title }) => parseTimeOfDay(title.replace(/[[\]]/g, "")));
  const step = DAY / timed.length;
  const runsFrom = (first: number) =>
    times.every((time, at) => time !== undefined && time % DAY === (first + at * step) % DAY);
  if (SLOTS_IN_A_DAY.includes(timed.length) && (runsFrom(0) || runsFrom(step))) return timed;
  const numbering = /^(kwh|wh|hh|p|period|) ?0?1$/;
  const first = columns.findIndex(({ name }) => numbering.test(name));
  const prefix = numbering.exec(columns[first]?.name ?? "")?.[1];
  const numbered = columns
    .slice(first)
    .filter(({ name }, at) => name.replace(/ ?0*(\d+)$/, "$1") === `${prefix}${at + 1}`);
  return [...SLOTS_IN_A_DAY, 50, 100].includes(numbered.length) ? numbered : undefined;
}

/** A row for each day, as British suppliers and e-distribuzione write it. */
export function guessDayRows(header: Row, body: readonly Row[]): Feed | undefined {
  if (header.cells.length <= 24) return undefined;
  const columns = columnsOf(header, body);
  const slots = slotsOfDay(columns);
  const others = columns.filter((column) => !slots?.includes(column));
  const date = others.find(holdsDates);
  // A day whose values happen to count 1, 2, 3 is no header.
  if (!slots || !date || stampIn(date.title)) return undefined;
  const isItalian = date.name === "giorno";
  return {
    ...commonFields(others, date),
    ...(isItalian && { unit: "kWh", decimal_mark: "," }),
    identifier: isItalian ? "e_distribuzione" : "day_rows",
    date_format: "%d/%m/%Y",
    reading_fields: slots.map(({ field }) => field),
    interval_minutes: DAY / MINUTE / (slots.length - (slots.length % 24)),
  };
}

function valueColumns(columns: readonly Column[]): Column[] {
  const numeric = columns.filter(
    (column) =>
      column.name !== "" &&
      mostly(column, isPlainNumber) &&
      !holdsDates(column) &&
      !words.NOT_ENERGY.test(column.name) &&
      !words.METER_ID.test(column.name) &&
      !/[€£$]|\/ ?[km]wh/i.test(column.title) &&
      words.unitIn(column.title) !== "other" &&
      (words.channelIn(column.title) !== "gas" || words.unitIn(column.title)),
  );
  const energy = numeric.filter(({ title }) => words.unitIn(title)?.endsWith("h"));
  const directed = numeric.filter((c) => words.channelIn(c.title) && !words.unitIn(c.title));
  const telling = numeric.filter((column) => energy.includes(column) || directed.includes(column));
  return telling.length > 0 ? telling : numeric;
}

/** Two columns of one direction are added only if their titles show them to be registers. */
function directionsOf(values: readonly Column[]): Record<string, Channel> {
  const directions: Record<string, Channel> = {};
  for (const column of values) {
    const channel = words.channelIn(column.title);
    const alike = values.filter(({ title }) => words.channelIn(title) === channel);
    const areRegisters = alike.every(({ name }) => words.REGISTER.test(name));
    if (values.length > 1 && (!channel || (alike.length > 1 && !areRegisters))) {
      const titles = values.slice(0, 4).map(({ title }) => quoted(title));
      throw new InputError(
        `it is not clear what each of ${titles.join(", ")} holds; map the columns in a feed`,
      );
    }
    if (channel) directions[column.field] = channel;
  }
  return directions;
}

/** A register moves one way only, and by little beside its size. */
function looksCumulative({ name, cells }: Column): boolean {
  const numbers = cells.filter(isPlainNumber).map((cell) => Number(cell.replace(",", ".")));
  const steps = numbers.slice(1).map((number, at) => number - (numbers[at] ?? 0));
  const moves = steps.filter((step) => step !== 0);
  const isOneWay = moves.every((step) => step > 0) || moves.every((step) => step < 0);
  const isSlow = moves.every((step) => Math.abs(step) < Math.max(...numbers) / 20);
  const isLong = moves.length >= 24;
  const rises = isOneWay && (isLong || (isSlow && moves.length >= MIN_RISES_OF_A_REGISTER));
  return rises || words.CUMULATIVE.test(name);
}

/** Whole days stamped at their ends begin just after midnight. */
function seemsStampedAtEnds({ cells }: Column): boolean {
  const timeIn = (cell = "") => (stampIn(cell)?.wallClock ?? parseTimeOfDay(cell) ?? 0) % DAY;
  const [first = 0, second = 0] = [...new Set(cells)].map(timeIn);
  return (first > 0 && second === 2 * first) || cells.some((cell) => /\b24:00/.test(cell));
}

function timeFields(dates: readonly Column[], clocks: readonly Column[], date: Column) {
  const isEnd = ({ name }: Column) => words.END.test(name) && !words.START.test(name);
  const clock = clocks.find((column) => !isEnd(column)) ?? clocks[0];
  const stamp = clock ?? date;
  const isStated = isEnd(stamp) || words.START.test(stamp.name);
  const end = isEnd(stamp) ? undefined : (clock ? clocks : dates).find(isEnd);
  const isRange = /\d:\d\d ?[-–] ?\d+:/.test(clock?.cells[0] ?? "");
  const isKnown = isStated || isRange || end !== undefined;
  const labelling = (isKnown ? isEnd(stamp) : seemsStampedAtEnds(stamp)) ? "end" : "start";
  return {
    reading_time_field: clock?.field,
    end_field: end?.field,
    half_hourly_labelling: labelling,
    note: isKnown
      ? undefined
      : `the file does not say whether a time starts or ends its interval; taken as the ${labelling}`,
  } as const;
}

/** A row for each reading, going by the titles of the columns and what stands under them. */
export function guessReadingRows(header: Row, body: readonly Row[]): Feed | undefined {
  const titles = header.cells.filter(Boolean);
  if (titles.length < 2 || titles.some((cell) => stampIn(cell) || isPlainNumber(cell))) return;
  const columns = columnsOf(header, body);
  const dates = columns.filter((column) => column.name !== "" && holdsDates(column));
  const date = named(dates, words.START) ?? dates[0];
  const values = valueColumns(columns);
  if (!date || values.length === 0) return undefined;
  const common = commonFields(columns, date);
  const directions = directionsOf(values);
  const cumulative = values.some(looksCumulative);
  return {
    ...common,
    ...timeFields(dates, columns.filter(holdsClocks), date),
    ...(cumulative && { note: "the values were taken as those of a register that counts up" }),
    ...(values.length > 1
      ? { column_directions: directions, direction_field: undefined }
      : { direction: Object.values(directions)[0] }),
    identifier: "columns",
    row_per_reading: true,
    reading_fields: values.map(({ field }) => field),
    cumulative,
  };
}
