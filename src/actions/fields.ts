import * as z from "zod";
import { parseMinutes } from "../core/text/duration.ts";
import { parseTime } from "../core/text/stamps.ts";
import { parseClock } from "../core/time/format.ts";
import { flagSchema, unquoted } from "../settings/fields.ts";

const MAX_TEXT_LENGTH = 500;

/** One parameter of an action. Templates retype values on the way here, so every kind coerces. */
export interface Field<T = unknown> {
  /** Completes "FIELD must be …", in messages and in the manual. */
  readonly expects: string;
  /** Home Assistant's selector for the editor. */
  readonly selector: Readonly<Record<string, unknown>>;
  /** `zone` is that of a time without an offset. */
  readonly schema: (zone: string) => z.ZodType<T>;
  /** It may be given as `domain.entity` or `domain.entity@attribute`. */
  readonly fromEntity?: "number" | "duration" | "datetime" | "clock";
  /** An entity's number in another unit is converted to this one. */
  readonly unit?: string | undefined;
  /** Its unit is that of the prices in the response. */
  readonly isPrice?: boolean;
  readonly required?: boolean;
  readonly default?: unknown;
  /** Few people need it, so the editor may tuck it away. */
  readonly advanced?: boolean;
}

export type Fields = Readonly<Record<string, Field>>;

export type ArgumentsOf<F extends Fields> = {
  readonly [Name in keyof F]: F[Name] extends Field<infer T>
    ? F[Name] extends { readonly required: true } | { readonly default: NonNullable<unknown> }
      ? T
      : T | undefined
    : never;
};

export function required<T>(field: Field<T>) {
  return { ...field, required: true } as const;
}

/** The default is written as a user would write it. */
export function withDefault<T>(field: Field<T>, value: NonNullable<unknown>) {
  return { ...field, default: value } as const;
}

export function advanced<F extends Field>(field: F): F {
  return { ...field, advanced: true };
}

interface NumberRange {
  readonly min: number;
  readonly max: number;
  readonly unit?: string;
  readonly whole?: boolean;
}

export function numberField({ min, max, unit, whole = false }: NumberRange): Field<number> {
  const range = z.number().min(min).max(max);
  const schema = z.preprocess(unquoted, whole ? range.int() : range);
  const step = whole ? 1 : "any";
  return {
    expects: `a ${whole ? "whole " : ""}number from ${min} to ${max}${unit ? ` (${unit})` : ""}`,
    selector: {
      number: { min, max, step, mode: "box", ...(unit && { unit_of_measurement: unit }) },
    },
    schema: () => schema,
    fromEntity: "number",
    unit,
  };
}

export const booleanField: Field<boolean> = {
  expects: "true or false",
  selector: { boolean: {} },
  schema: () => flagSchema,
};

const textSchema = z
  .union([z.string(), z.number()])
  .transform(String)
  .pipe(z.string().trim().min(1).max(MAX_TEXT_LENGTH));

export const textField: Field<string> = {
  expects: `text of at most ${MAX_TEXT_LENGTH} characters`,
  selector: { text: {} },
  schema: () => textSchema,
};

/** Of lower-case choices, given in any case. */
export function choiceField<const T extends string>(choices: readonly T[]): Field<T> {
  const schema = z.string().trim().toLowerCase().pipe(z.enum(choices));
  return {
    expects: `one of ${choices.join(", ")}`,
    selector: { select: { options: choices, mode: "dropdown" } },
    schema: () => schema,
  };
}

/** A list, one item alone, or text with commas between the items. */
export function listField<T>(item: Field<T>, most: number): Field<T[]> {
  const asList = (value: unknown) => {
    if (typeof value === "string") return value.replace(/^\[|\]$/g, "").split(",");
    return Array.isArray(value) ? value.slice(0, most + 1) : [value];
  };
  const { select } = item.selector;
  return {
    expects: `a list of 1 to ${most} items, each ${item.expects}`,
    selector:
      typeof select === "object" ? { select: { ...select, multiple: true } } : { object: {} },
    schema: (zone) => z.preprocess(asList, z.array(item.schema(zone)).min(1).max(most)),
  };
}

/** In minutes. */
export function durationField(minMinutes: number, maxMinutes: number): Field<number> {
  const schema = z.preprocess(parseMinutes, z.number().min(minMinutes).max(maxMinutes));
  return {
    expects: `a duration from ${minMinutes} min to ${maxMinutes / 60} h, such as "01:30:00" or 90`,
    selector: { duration: {} },
    schema: () => schema,
    fromEntity: "duration",
    unit: "min",
  };
}

/** In epoch milliseconds. */
export const datetimeField: Field<number> = {
  expects: 'a date and time, such as "2026-01-31 17:00"',
  selector: { datetime: {} },
  schema: (zone) => textSchema.transform((text) => parseTime(text, zone)).pipe(z.number()),
  fromEntity: "datetime",
};

/** In minutes past midnight. */
export const clockField: Field<number> = {
  expects: 'a clock time in quotes, such as "07:00"',
  selector: { time: {} },
  schema: () => z.string().transform(parseClock).pipe(z.number()),
  fromEntity: "clock",
};
