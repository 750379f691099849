import * as z from "zod";
import { blankAs, flagSchema, nameSchema, unquoted } from "./fields.ts";
import { codeField, regionField } from "./source-fields.ts";
import { TARIFF_CODE } from "./sources.ts";
import { dateSchema } from "./tariffs/fields.ts";
import { tariffSchema } from "./tariffs/schema.ts";

const MAX_TARIFFS = 20;
const MAX_PREDICTIONS = 10;

const codeSchema = codeField(TARIFF_CODE, "must look like E-1R-AGILE-24-10-01-C");

/** A tariff that the home could be on. */
export const offerSchema = z
  .strictObject(
    {
      name: nameSchema,
      tariff: tariffSchema.optional(),
      /** The source's prices are added, as they are to the home's own tariff. */
      on_top: flagSchema.optional(),
      /** An Octopus tariff, whose prices then stand in for the source's. */
      octopus: codeSchema.optional(),
      octopus_export: codeSchema.optional(),
    },
    { error: "must hold a name and a tariff" },
  )
  .refine(({ tariff, on_top, octopus }) => tariff ?? octopus ?? on_top, {
    path: ["tariff"],
    error: "is missing",
  })
  .refine(({ octopus, octopus_export }) => octopus ?? !octopus_export, {
    path: ["octopus"],
    error: "is missing; octopus_export goes with it",
  });

const predictionSchema = z.strictObject(
  {
    date: dateSchema,
    saving_per_year: z.preprocess(unquoted, z.number({ error: "must be an amount, such as 120" })),
    chosen: offerSchema,
    instead_of: offerSchema,
    /** The type of the home's source on that date. */
    source: z.string().optional(),
  },
  { error: "must hold date, saving_per_year, chosen and instead_of" },
);

function listOf<T extends z.ZodType>(item: T, max: number) {
  return z.array(item, { error: "must be a list" }).max(max, { error: `must hold at most ${max}` });
}

const tariffsSchema = listOf(offerSchema, MAX_TARIFFS).refine(
  (offers) => new Set(offers.map(({ name }) => name)).size === offers.length,
  { error: "must each have a name of their own" },
);

export const compareSchema = z.strictObject(
  {
    /** For a British home whose source does not tell it. */
    region: blankAs(undefined, regionField.optional()),
    tariffs: blankAs([], tariffsSchema),
    predictions: blankAs([], listOf(predictionSchema, MAX_PREDICTIONS)),
  },
  { error: "must be a block with tariffs, predictions or region" },
);

export type Offer = z.output<typeof offerSchema>;
export type Prediction = z.output<typeof predictionSchema>;
export type CompareSettings = z.output<typeof compareSchema>;
