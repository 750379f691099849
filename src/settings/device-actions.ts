import * as z from "zod";
import { actionField, block, entityField } from "./battery-fields.ts";

const MAX_ACTIONS = 12;
export const MAX_VALUE_LENGTH = 200;

/** A list of Home Assistant actions, whose data may hold the named placeholders in braces. */
export function actionsField(placeholders: readonly string[]) {
  const placeholder = new RegExp(`\\{(${placeholders.join("|")})\\}`, "g");
  const hint = `must be a number or a short text; the only braces allowed are ${placeholders.map((name) => `"{${name}}"`).join(", ")}, in quotes`;
  // An automation would run a template and a direct call would not, so there are none.
  const value = z
    .union([z.number(), z.boolean(), z.string().max(MAX_VALUE_LENGTH)], { error: hint })
    .refine((given) => !/[{}]/.test(String(given).replace(placeholder, "")), hint);
  const entry = block({
    action: actionField,
    entity_id: entityField.optional(),
    target: block({ entity_id: entityField }).optional(),
    data: z.record(z.string().regex(/^\w+$/), value).default({}),
  }).transform(({ action, entity_id, target, data }) => {
    const entityId = entity_id ?? target?.entity_id;
    return { action, data: entityId ? { ...data, entity_id: entityId } : data };
  });
  return z
    .array(entry, { error: 'must be a list, each entry starting with "- action:"' })
    .min(1, { error: "must hold an action" })
    .max(MAX_ACTIONS, { error: `must hold at most ${MAX_ACTIONS} actions` });
}
