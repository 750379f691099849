import * as z from "zod";
import { feedSchema } from "./feeds.ts";

const MAX_ENTRIES = 50;
const TOO_MANY = { error: `must have at most ${MAX_ENTRIES} entries` };

export const feedsSchema = z
  .array(feedSchema, { error: "must be a list" })
  .max(MAX_ENTRIES, TOO_MANY)
  .refine((feeds) => new Set(feeds.map(({ identifier }) => identifier)).size === feeds.length, {
    error: "must not use an identifier twice",
  });

/** YAML rounds an unquoted number as long as an EAN, so only a safe integer is taken. */
const meterId = z.preprocess(
  (value) => (Number.isSafeInteger(value) ? String(value) : value),
  z.string({ error: "must be a meter's number, in quotes" }).trim().min(1).max(200),
);

export const meterIdsSchema = z
  .array(meterId, { error: "must be a list" })
  .max(MAX_ENTRIES, TOO_MANY);
