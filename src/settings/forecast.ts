import * as z from "zod";
import { BIDDING_ZONES, parseBiddingZone } from "../core/forecast/zones.ts";
import { blockError, flagSchema, withoutBlanksAt } from "./fields.ts";
import { originField, textField } from "./source-fields.ts";

const FIELDS = {
  weather: flagSchema.default(false),
  zone: textField(`must be one of ${BIDDING_ZONES.join(", ")}`, parseBiddingZone).optional(),
  base_url: originField.optional(),
};

export const forecastSchema = z.preprocess(
  (block) => withoutBlanksAt(block, (key) => Object.hasOwn(FIELDS, key)),
  z.strictObject(FIELDS, {
    error: blockError(FIELDS, 'must hold settings, such as "weather: true"'),
  }),
);
