import * as z from "zod";
import { dottedIdField } from "./source-fields.ts";
import { fields } from "./tariffs/fields.ts";

/** The domains that `homeassistant.turn_on` can switch on. */
const SWITCHABLE =
  /^(switch|input_boolean|script|scene|light|climate|water_heater|fan|siren|remote|group)\./;

/** How to turn the heater on. When to do so is among the battery's rules. */
export const immersionSchema = fields(
  {
    entity_id: dottedIdField("an entity id, such as switch.immersion").optional(),
    action: dottedIdField("an action, such as button.press").optional(),
    data: z.record(z.string(), z.json(), { error: "must hold the action's fields" }).optional(),
  },
  "{ entity_id: switch.immersion }",
).superRefine(({ entity_id, action, data }, context) => {
  const refuse = (key: string, message: string) =>
    context.addIssue({ code: "custom", path: [key], message });
  if (action) return;
  if (!entity_id) refuse("entity_id", "is missing; name the heater's switch, or give an action");
  else if (!SWITCHABLE.test(entity_id)) refuse("action", `is missing; ${entity_id} is no switch`);
  else if (data) refuse("data", "needs an action");
});

export type ImmersionSettings = z.output<typeof immersionSchema>;
