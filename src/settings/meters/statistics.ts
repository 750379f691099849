import * as z from "zod";
import { blankAs, numberIn } from "../fields.ts";

/** The part before the colon in the ids of the statistics that Wattwhen writes. */
export const OWN_STATISTICS = "wattwhen";
const MAX_IDS = 20;

const idError = "must be the id of a statistic, such as sensor.grid_import";
const idSchema = z
  .string({ error: idError })
  .trim()
  .toLowerCase()
  .max(255, { error: idError })
  .regex(/^[a-z0-9_]+[.:][a-z0-9_]+$/, { error: idError })
  .refine((id) => !id.startsWith(`${OWN_STATISTICS}:`), "is written by Wattwhen; name its source");

const idsSchema = z.preprocess(
  (value) => (typeof value === "string" ? [value] : (value ?? [])),
  z
    .array(idSchema, { error: "must be a list of statistics, such as [sensor.grid_import]" })
    .max(MAX_IDS, { error: `must hold at most ${MAX_IDS} statistics` })
    .refine((ids) => new Set(ids).size === ids.length, "names a statistic twice"),
);

export const statisticIdsSchema = z.strictObject(
  {
    import: idsSchema,
    export: idsSchema,
    solar: idsSchema,
    battery: idsSchema,
    battery_charge: idsSchema,
    gas: idsSchema,
  },
  { error: "must be a block, such as { import: [sensor.grid_import] }" },
);

const gasSchema = numberIn(5, 40, "must be the kWh in a cubic metre of gas, from 5 to 40");

/** The statistics of Home Assistant that add up to each channel. */
export const statisticsSchema = statisticIdsSchema.extend({
  gas_kwh_per_m3: blankAs(undefined, gasSchema.optional()),
});

export const STATISTIC_CHANNELS = statisticIdsSchema.keyof().options;
export type StatisticIds = z.output<typeof statisticIdsSchema>;
export type StatisticChannel = keyof StatisticIds;
export type StatisticsSettings = z.output<typeof statisticsSchema>;
