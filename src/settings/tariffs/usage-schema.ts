import * as z from "zod";
import { WEEK_ANCHORS, YEAR_ANCHORS } from "../../core/meters/grouping.ts";
import { parseDate } from "../../core/tariffs/form/times.ts";
import { parseClock } from "../../core/time/format.ts";
import { flagSchema, zoneSchema } from "../fields.ts";
import { choice, listOf, text } from "./fields.ts";

const SUPPLIES = ["GRID_SUPPLY", "PW_SUPPLY", "SOLAR_SUPPLY"] as const;
export const USAGE_VARIABLES = [
  ...SUPPLIES,
  "GRID_EXPORT",
  "HOME_DEMAND",
  "SUPPLY_CHARGE",
  "GRID_TO_HOME",
  "PW_TO_HOME",
  "SOLAR_TO_HOME",
  "RESIDUAL_DEMAND_1",
  "RESIDUAL_DEMAND_2",
  "RESIDUAL_DEMAND_FINAL",
  "GRID_CHARGING",
  "SELF_PW_NET_OF_GRID",
  "SELF_SOLAR_PLUS_RES",
  "SELF_TOTAL",
] as const;
export type UsageVariable = (typeof USAGE_VARIABLES)[number];

const MAX_ENTRIES = 50;

const name = z.string("must be text").min(1, "must not be empty");
const variable = z.enum(USAGE_VARIABLES, "is not a variable of pwdusage, such as GRID_SUPPLY");
const object = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, `must hold ${Object.keys(shape).join(", ")}`);

function table<T>(value: z.ZodType<T>, keys?: { accepts(key: string): unknown; are: string }) {
  const error = `must hold from 1 to ${MAX_ENTRIES} entries`;
  return z.record(z.string(), value, error).superRefine((entries, context) => {
    const all = Object.keys(entries);
    if (all.length === 0 || all.length > MAX_ENTRIES) context.addIssue(error);
    const stray = keys && all.find((key) => keys.accepts(key) === undefined);
    if (stray !== undefined)
      context.addIssue({ code: "custom", path: [stray], message: `must be ${keys?.are}` });
  });
}

const dayError = "must be a day from 0, Monday, to 6";
const startOf = (key: string) => (parseClock(key) === 24 * 60 ? undefined : parseClock(key));

const schedule = object({
  schedule: name,
  days: listOf(z.int(dayError).min(0, dayError).max(6, dayError), 0, 7).optional(),
  periods: table(name, { accepts: startOf, are: "a clock time, such as 08:00" }).optional(),
});

const plan = object({
  name,
  agent: text((agent) => /^simple$/i.test(agent) || undefined, "must be Simple"),
  report: listOf(variable, 0, MAX_ENTRIES),
  seasons: table(listOf(schedule, 0, MAX_ENTRIES)),
});

const entry = object({
  plan: name.optional(),
  season: name.optional(),
  tariffs: table(
    z.partialRecord(variable, z.number("must be a number"), "must give variables their rates"),
  ).optional(),
});

/** The shape of pwdusage's usage.json. */
export const usageSchema = object({
  settings: object({
    influx_url: z.unknown().optional(),
    bucket: z.unknown().optional(),
    timezone: zoneSchema,
    supply_priority: z
      .array(choice(SUPPLIES), "must be a list")
      .refine(
        (list) => String(list.toSorted()) === String(SUPPLIES),
        `must name each of ${SUPPLIES.join(", ")} once`,
      )
      .default([...SUPPLIES]),
    cost_unit: name.default("$"),
    energy_unit: name.default("kWh"),
    rename: z.partialRecord(variable, name, "must give variables their labels").default({}),
    resample: flagSchema.default(true),
    week_anchor: choice(WEEK_ANCHORS).default("MONTH"),
    year_anchor: choice(YEAR_ANCHORS).default("JAN"),
  }).transform(({ influx_url: _url, bucket: _bucket, ...kept }) => kept),
  plans: listOf(plan, 1, MAX_ENTRIES),
  calendar: table(entry, { accepts: parseDate, are: "a date, such as 2026-04-05" }),
});

export type RawUsage = z.output<typeof usageSchema>;
