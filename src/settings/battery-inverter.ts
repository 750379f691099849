import * as z from "zod";
import { MODES } from "../core/battery/model.ts";
import { SLUG } from "../core/text/slug.ts";
import { block, entityField, rangeField } from "./battery-fields.ts";
import { actionList, actionShape, MAX_VALUE_LENGTH, plainAction } from "./device-actions.ts";
import { flagSchema } from "./fields.ts";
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
export type InverterPresetName = (typeof PRESETS)[number];
export const DEFAULT_PREFIX = "sigen_plant";
const MAX_READ_BACKS = 12;
const CURTAIL_STATES = ["export", "solar", "off"] as const;
export const PLACEHOLDERS = [
  "power_kw",
  "power_w",
  "target_percent",
  "soc_percent",
  "negative_power_kw",
  "negative_power_w",
  "current_a",
  "minutes",
  "reserve_percent",
  "own_value",
] as const;

const actionSchema = block({
  ...actionShape(PLACEHOLDERS),
  keep_alive: flagSchema.optional(),
}).transform(({ keep_alive, ...given }) => ({
  ...plainAction(given),
  ...(keep_alive && { keep_alive }),
}));
const actionsSchema = actionList(actionSchema);

const stateSchema = z
  .union([z.string().max(MAX_VALUE_LENGTH), z.number()], { error: "must be the entity's state" })
  .transform(String);

const readBackSchema = block({
  entity_id: entityField,
  states: z.partialRecord(z.enum(MODES), stateSchema).default({}),
  curtail: z.partialRecord(z.enum(CURTAIL_STATES), stateSchema).optional(),
});

const inverterFields = block({
  preset: choiceField(PRESETS).optional(),
  prefix: textField("must be the start of the entity names, such as sigen_plant", (text) =>
    SLUG.test(text) ? text : undefined,
  ).default(DEFAULT_PREFIX),
  device: textField("must be the id of the inverter's device, or of one of its entities", (text) =>
    /^[\w.]{1,255}$/.test(text) ? text : undefined,
  ).optional(),
  modes: z.partialRecord(z.enum(MODES), actionsSchema).optional(),
  read_back: readBackSchema.optional(),
  also_read_back: z
    .array(readBackSchema)
    .max(MAX_READ_BACKS, { error: `must hold at most ${MAX_READ_BACKS} entities` })
    .optional(),
  curtail: z.partialRecord(z.enum(CURTAIL_STATES), actionsSchema).optional(),
  battery_volts: z
    .union([rangeField(10, 1500, "in volts"), entityField], {
      error: "must be the battery's voltage from 10 to 1500, or its sensor",
    })
    .optional(),
  keep_alive_seconds: rangeField(30, 3600, "in seconds").optional(),
  count_keep_alive: flagSchema.optional(),
});

export const inverterSchema = inverterFields.superRefine(
  ({ preset, device, modes, read_back, also_read_back, curtail, battery_volts }, context) => {
    const refuse = (message: string, ...path: string[]) =>
      context.addIssue({ code: "custom", path, message });
    const actions = [...Object.values(modes ?? {}), ...Object.values(curtail ?? {})].flat();
    const using = (name: string) => actions.filter((one) => JSON.stringify(one).includes(name));
    if (device && !preset) refuse("needs a preset", "device");
    if (curtail && !(curtail.off && curtail.export)) {
      refuse("needs the actions for export, and those for off that undo them", "curtail");
    }
    if (using("{current_a}").length > 0 && battery_volts === undefined) {
      refuse("is missing; {current_a} needs it", "battery_volts");
    }
    if (using("{own_value}").some(({ data }) => !data.entity_id)) {
      refuse("can use {own_value} only in an action with an entity_id", "modes");
    }
    if (preset) {
      if (also_read_back || curtail) refuse("cannot go with also_read_back or curtail", "preset");
      if (modes || read_back) refuse("cannot go with modes or read_back", "preset");
    } else if (!modes?.self_consumption) {
      refuse("needs the actions for self_consumption, unless there is a preset", "modes");
    } else if (!read_back) {
      refuse("is missing; it names the entity that shows the mode, and its states", "read_back");
    } else {
      const unread = MODES.find((mode) => modes[mode] && read_back.states[mode] === undefined);
      if (unread) refuse(`needs the state that stands for ${unread}`, "read_back", "states");
      if (JSON.stringify([modes.self_consumption, curtail?.off]).includes("{soc_percent}")) {
        const message = "cannot use {soc_percent}: it must also work when that is not known";
        refuse(message, "modes", "self_consumption");
      }
    }
  },
);

export type InverterSettings = z.output<typeof inverterSchema>;
export type InverterAction = z.output<typeof actionSchema>;
