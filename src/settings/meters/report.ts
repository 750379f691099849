import * as z from "zod";
import { WEEK_ANCHORS, YEAR_ANCHORS } from "../../core/meters/grouping.ts";
import { choice } from "../tariffs/fields.ts";

const pathError = "must be the path of a usage.json";

/** How costs are grouped, and what Grafana is given. */
export const reportSchema = z.strictObject(
  {
    usage_file: z.string(pathError).trim().min(1, pathError).optional(),
    week_anchor: choice(WEEK_ANCHORS).optional(),
    year_anchor: choice(YEAR_ANCHORS).optional(),
  },
  { error: "must be a block, such as { usage_file: usage.json }" },
);
