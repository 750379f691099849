import * as z from "zod";
import { MODES, type Mode } from "../core/battery/model.ts";
import {
  type Figure,
  mapValues,
  RULE_FIGURES,
  RULE_MODES,
  RULE_SWITCHES,
} from "../core/battery/rules/config.ts";
import { blankAs, flagSchema, unquoted } from "./fields.ts";

function figureSchema({ default: initial, min, max, step, unit }: Figure) {
  const isCount = step === 1 && unit === "";
  const error = `must be a ${isCount ? "whole " : ""}number from ${min} to ${max}${unit && ` (${unit})`}`;
  const fits = (value: number) =>
    min <= value && value <= max && (!isCount || Number.isInteger(value));
  return z.preprocess(unquoted, z.number({ error }).refine(fits, error)).prefault(initial);
}

function modeSchema(initial: Mode) {
  return z.enum(MODES, { error: `must be one of ${MODES.join(", ")}` }).prefault(initial);
}

const NOT_ABOVE = [
  ["amber_from_array_percent", "green_from_array_percent"],
  ["min_export_minutes", "max_export_minutes"],
] as const;

export const rulesSchema = blankAs(
  {},
  z
    .strictObject({
      ...mapValues(RULE_FIGURES, figureSchema),
      ...mapValues(RULE_SWITCHES, (initial) => flagSchema.prefault(initial)),
      ...mapValues(RULE_MODES, modeSchema),
    })
    .superRefine((rules, context) => {
      for (const [key, limit] of NOT_ABOVE.filter(([a, b]) => rules[a] > rules[b])) {
        const message = `must not be above ${limit} (${rules[limit]})`;
        context.addIssue({ code: "custom", path: [key], message });
      }
    }),
);
