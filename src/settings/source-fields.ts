import * as z from "zod";
import { parseMpan } from "../core/meters/mpan.ts";
import { parseRegion, REGION_HINT } from "../core/meters/regions.ts";
import { parseClockRanges } from "../core/time/clock-ranges.ts";

// No message here repeats the value, which may be a secret pasted into the wrong field.

const MAX_TEXT_LENGTH = 2000;

/** Trimmed text that `read` turns into its usual form, or refuses with undefined. */
export function textField<T>(hint: string, read: (text: string) => T | undefined) {
  return z
    .string({ error: ({ input }) => (input === undefined ? `is missing; it ${hint}` : hint) })
    .transform((text, context) => {
      const value = text.length > MAX_TEXT_LENGTH ? undefined : read(text.trim());
      if (value !== undefined) return value;
      context.addIssue({ code: "custom", message: hint });
      return z.NEVER;
    });
}

export function freeTextField(hint: string) {
  return textField(hint, (text) => text || undefined);
}

function matching(pattern: RegExp, text: string): string | undefined {
  return pattern.test(text) ? text : undefined;
}

/** A code in capitals, however it was typed. */
export function codeField(pattern: RegExp, hint: string) {
  return textField(hint, (text) => matching(pattern, text.replace(/\s/g, "").toUpperCase()));
}

export function choiceField<const T extends string>(choices: readonly T[]) {
  return textField(`must be ${choices.join(" or ")}`, (text) => {
    const wanted = text.toLowerCase().replace(/[ -]/g, "_");
    return choices.find((choice) => choice === wanted);
  });
}

/** The id of an entity or an action of Home Assistant. */
export function dottedIdField(what: string) {
  return textField(`must be ${what}`, (text) => matching(/^\w+\.\w+$/, text.toLowerCase()));
}

/** Only what an HTTP header can carry. */
export function secretField(origin: string) {
  return textField(`must be ${origin}, in one piece without spaces`, (text) =>
    matching(/^[!-~]+$/, text.replace(/^Bearer\s+/i, "")),
  );
}

export const uuidField = textField(
  "must look like 12345678-90ab-cdef-1234-567890abcdef; leave it out to see the account's homes",
  (text) => matching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/, text.toLowerCase()),
);

export const originField = textField(
  "must look like https://example.org or http://localhost:8080, with no path or password",
  (text) => {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    const bare = url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`;
    return bare ? url.origin : undefined;
  },
);

export const regionField = textField(REGION_HINT, parseRegion);

export const postcodeField = codeField(
  /^[A-Z]{1,2}\d[A-Z\d]?\d[A-Z]{2}$/,
  "must be a whole British postcode, such as SW1A 1AA",
);

export const halfHourRangesField = textField(
  "must look like 00:30-07:30, on the hour or half hour, with commas between several ranges",
  (text) => {
    const ranges = parseClockRanges(text);
    return ranges?.every(({ from, to }) => from % 30 === 0 && to % 30 === 0) ? text : undefined;
  },
);

/** Gives the core. YAML reads bare digits as a number, which cannot hold all 21. */
export const mpanField = z
  .union([z.string(), z.number()], { error: "must be the 13 digits printed on the bill" })
  .transform((value, context) => {
    const { core, problem } = parseMpan(String(value));
    const lostDigits = typeof value === "number" && value > Number.MAX_SAFE_INTEGER;
    const message = lostDigits ? "must be put in quotes, or cut to its last 13 digits" : problem;
    if (message === null && core !== null) return core;
    context.addIssue({ code: "custom", message: message ?? undefined });
    return z.NEVER;
  });
