import * as z from "zod";
import { blankAs, flagSchema } from "../fields.ts";
import { feedsSchema, meterIdsSchema } from "./files.ts";
import { glowmarktSchema } from "./glowmarkt.ts";
import { reportSchema } from "./report.ts";
import { statisticsSchema } from "./statistics.ts";
import { gasSchema } from "./supplier.ts";

/** Where a home's readings come from. */
export const metersSchema = z.strictObject(
  {
    supplier: blankAs(undefined, flagSchema.optional()),
    gas: blankAs(undefined, gasSchema.optional()),
    glowmarkt: blankAs(undefined, glowmarktSchema.optional()),
    home_assistant: blankAs(undefined, statisticsSchema.optional()),
    feeds: blankAs(undefined, feedsSchema.optional()),
    meter_ids: blankAs(undefined, meterIdsSchema.optional()),
    report: blankAs(undefined, reportSchema.optional()),
  },
  { error: "must be a block, such as { supplier: true }" },
);
