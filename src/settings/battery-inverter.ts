import * as z from "zod";
import { MODES } from "../core/battery/model.ts";
import { SLUG } from "../core/text/slug.ts";
import { actionField, block, entityField, rangeField } from "./battery-fields.ts";
import { choiceField, textField } from "./source-fields.ts";

const PRESETS = [
  "sigenergy",
  "huawei",
  "solaredge",
  "solax",
  "fox",
  "sungrow",
  "goodwe",
  "deye",
  "givenergy",
] as const;
const MAX_ACTIONS = 12;
const MAX_VALUE_LENGTH = 200;
export const PLACEHOLDERS = ["power_kw", "power_w", "target_percent", "soc_percent"] as const;
const PLACEHOLDER = new RegExp(`\\{(${PLACEHOLDERS.join("|")})\\}`, "g");
const VALUE_HINT = `must be a number or a short text; the only braces allowed are ${PLACEHOLDERS.map((name) => `"{${name}}"`).join(", ")}, in quotes`;

// An automation would run a template and a direct call would not, so there are none.
const valueSchema = z
  .union([z.number(), z.boolean(), z.string().max(MAX_VALUE_LENGTH)], { error: VALUE_HINT })
  .refine((value) => !/[{}]/.test(String(value).replace(PLACEHOLDER, "")), VALUE_HINT);

const actionSchema = block({
  action: actionField,
  entity_id: entityField.optional(),
  target: block({ entity_id: entityField }).optional(),
  data: z.record(z.string().regex(/^\w+$/), valueSchema).default({}),
}).transform(({ action, entity_id, target, data }) => {
  const entityId = entity_id ?? target?.entity_id;
  return { action, data: entityId ? { ...data, entity_id: entityId } : data };
});

export const actionsSchema = z
  .array(actionSchema, { error: 'must be a list, each entry starting with "- action:"' })
  .min(1, { error: "must hold an action" })
  .max(MAX_ACTIONS, { error: `must hold at most ${MAX_ACTIONS} actions` });

const stateSchema = z
  .union([z.string().max(MAX_VALUE_LENGTH), z.number()], { error: "must be the entity's state" })
  .transform(String);

const inverterFields = block({
  preset: choiceField(PRESETS).optional(),
  prefix: textField("must be the start of the entity names, such as sigen_plant", (text) =>
    SLUG.test(text) ? text : undefined,
  ).default("sigen_plant"),
  modes: z.partialRecord(z.enum(MODES), actionsSchema).optional(),
  read_back: block({
    entity_id: entityField,
    states: z.partialRecord(z.enum(MODES), stateSchema),
  }).optional(),
  keep_alive_seconds: rangeField(30, 3600, "in seconds").optional(),
});

export const inverterSchema = inverterFields.superRefine(
  ({ preset, modes, read_back }, context) => {
    const refuse = (message: string, ...path: string[]) =>
      context.addIssue({ code: "custom", path, message });
    if (preset) {
      if (modes || read_back) refuse("cannot go with modes or read_back", "preset");
    } else if (!modes?.self_consumption) {
      refuse("needs the actions for self_consumption, unless there is a preset", "modes");
    } else if (!read_back) {
      refuse("is missing; it names the entity that shows the mode, and its states", "read_back");
    } else {
      const unread = MODES.find((mode) => modes[mode] && read_back.states[mode] === undefined);
      if (unread) refuse(`needs the state that stands for ${unread}`, "read_back", "states");
      if (JSON.stringify(modes.self_consumption).includes("{soc_percent}")) {
        const message = "cannot use {soc_percent}: it must also work when that is not known";
        refuse(message, "modes", "self_consumption");
      }
    }
  },
);

export type InverterSettings = z.output<typeof inverterSchema>;
export type InverterAction = z.output<typeof actionSchema>;
