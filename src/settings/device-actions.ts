import * as z from "zod";
import { actionField, block, entityField } from "./battery-fields.ts";

const MAX_ACTIONS = 40;
export const MAX_VALUE_LENGTH = 200;

/** The keys of a Home Assistant action, whose data may hold the named placeholders in braces. */
export function actionShape(placeholders: readonly string[]) {
  const placeholder = new RegExp(`\\{(${placeholders.join("|")})\\}`, "g");
  const allowed = placeholders.map((name) => `"{${name}}"`).join(", ");
  const braces = allowed
    ? `; the only braces allowed are ${allowed}, in quotes`
    : " without braces";
  const hint = `must be a number or a short text${braces}`;
  // An automation would run a template and a direct call would not, so there are none.
  const value = z
    .union([z.number(), z.boolean(), z.string().max(MAX_VALUE_LENGTH)], { error: hint })
    .refine((given) => !/[{}]/.test(String(given).replace(placeholder, "")), hint);
  return {
    action: actionField,
    entity_id: entityField.optional(),
    target: block({ entity_id: entityField }).optional(),
    data: z.record(z.string().regex(/^\w+$/), value).default({}),
  };
}

type GivenAction = z.output<z.ZodObject<ReturnType<typeof actionShape>>>;

/** With its entity, wherever that was given, in its data. */
export function plainAction({ action, entity_id, target, data }: GivenAction) {
  const entityId = entity_id ?? target?.entity_id;
  const all: typeof data = entityId ? { ...data, entity_id: entityId } : data;
  return { action, data: all };
}

export function actionList<Action extends z.ZodType>(action: Action) {
  return z
    .array(action, { error: 'must be a list, each entry starting with "- action:"' })
    .min(1, { error: "must hold an action" })
    .max(MAX_ACTIONS, { error: `must hold at most ${MAX_ACTIONS} actions` });
}

/** A list of actions with no keys of their own. */
export function actionsField(placeholders: readonly string[]) {
  return actionList(block(actionShape(placeholders)).transform(plainAction));
}
