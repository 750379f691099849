import * as z from "zod";
import { NO_TIMES, TIMETABLE_KEYS, WEEKDAYS, weekOf } from "../core/hdo/timetable.ts";
import { isRecord } from "../core/is-record.ts";
import { parseClockRanges } from "../core/time/clock-ranges.ts";
import { blockError, numberIn, withoutBlanks } from "./fields.ts";
import { codeField, freeTextField, originField, textField } from "./source-fields.ts";

const MAX_PRICE_CZK = 100;

/** YAML reads bare digits as a number, which loses leading zeros and the end of an EAN. */
function digitsField(pattern: RegExp, hint: string) {
  return z
    .unknown()
    .refine((value) => typeof value !== "number", { error: "must be put in quotes" })
    .pipe(codeField(pattern, hint));
}

const timesField = textField(
  `must look like 00:00-06:00, 13:30-15:30, or be "${NO_TIMES}"`,
  (text) => {
    if (text.toLowerCase() === NO_TIMES) return NO_TIMES;
    return parseClockRanges(text) && text;
  },
);

function withUsualKeys(value: unknown): unknown {
  if (typeof value === "string") return { daily: value };
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, text]) => [key.toLowerCase(), text]));
}

const timetableField = z.preprocess(
  withUsualKeys,
  z
    .partialRecord(z.enum(TIMETABLE_KEYS), timesField, {
      error: `takes low-tariff times under ${TIMETABLE_KEYS.join(", ")}`,
    })
    .superRefine((timetable, context) => {
      const day = WEEKDAYS[weekOf(timetable).indexOf("")];
      const message = `has no times for ${day}; give them, or write "${NO_TIMES}"`;
      if (day) context.addIssue({ code: "custom", message });
    }),
);

const priceError = `must be a number from 0 to ${MAX_PRICE_CZK}, in CZK per kWh, such as 3.45`;
const priceField = numberIn(0, MAX_PRICE_CZK, priceError);

const HDO_FIELDS = {
  ean: digitsField(
    /^8591824\d\d[4-8]\d{8}$/,
    "must be the 18 digits of a ČEZ Distribuce supply point, starting with 8591824",
  ).optional(),
  serial: digitsField(/^[A-Z\d-]{4,30}$/, "must be the serial number on the meter").optional(),
  place: digitsField(/^\d{4,20}$/, "must be the supply point's number, in digits").optional(),
  signal: freeTextField("must be a signal's name, such as a1b7dp05").optional(),
  timetable: timetableField.optional(),
};

export const HDO_SOURCE_FIELDS = { ...HDO_FIELDS, low_price: priceField, high_price: priceField };

const blockSchema = z.strictObject(
  { ...HDO_FIELDS, base_url: originField.optional() },
  { error: blockError(HDO_FIELDS, "must be a block with one of ean, serial, place and timetable") },
);

export type HdoSettings = z.output<typeof blockSchema>;

export function checkHdo(settings: HdoSettings, context: z.RefinementCtx): void {
  const { ean, serial, place, timetable, signal } = settings;
  if ([ean, serial, place, timetable].filter(Boolean).length !== 1) {
    const message = "needs exactly one of ean, serial, place and timetable";
    context.addIssue({ code: "custom", message });
  } else if (timetable && signal) {
    const message = "cannot go with a timetable; remove one of them";
    context.addIssue({ code: "custom", path: ["signal"], message });
  }
}

/** A home's `hdo`, beside a source of another type. */
export const hdoSchema = z.preprocess(withoutBlanks, blockSchema.superRefine(checkHdo));
