import {
  CHARGER_PRESETS,
  type ChargerSettings,
  CURRENT_PLACEHOLDER,
  LEAST_CURRENT_A,
} from "../core/cars/charger-settings.ts";
import { block, rangeField } from "./battery-fields.ts";
import { actionsField } from "./device-actions.ts";
import { choiceField, dottedIdField, textField } from "./source-fields.ts";
import { fields } from "./tariffs/fields.ts";

function entityIn(domains: readonly string[], hint: string) {
  return dottedIdField(hint).refine(
    (id) => domains.some((domain) => id.startsWith(`${domain}.`)),
    `must be ${hint}`,
  );
}

const actions = actionsField(["current_a"]);

const chargerFields = fields(
  {
    preset: choiceField(CHARGER_PRESETS).optional(),
    device: textField("must be the charger's device id, or one of its entities", (text) =>
      /^[\w.-]{1,255}$/.test(text) ? text : undefined,
    ).optional(),
    switch_entity: entityIn(
      ["switch", "input_boolean"],
      "a switch, such as switch.charger",
    ).optional(),
    current_entity: entityIn(
      ["number", "input_number"],
      "a number in amperes, such as number.charger_current",
    ).optional(),
    modes: block({ charge: actions, stop: actions, safe: actions.optional() }).optional(),
    max_current_a: rangeField(LEAST_CURRENT_A, 80, "in amperes").optional(),
  },
  "{ preset: easee }",
);

export const carChargerSchema = chargerFields.transform((given, context): ChargerSettings => {
  const refuse = (message: string, ...path: string[]) =>
    context.addIssue({ code: "custom", path, message });
  const [first, second] = (["preset", "switch_entity", "modes"] as const).filter(
    (key) => given[key],
  );
  if (!first) refuse("needs a preset, a switch_entity or modes");
  if (second) refuse(`cannot go with ${first}`, second);
  if (given.device && !given.preset) refuse("needs a preset", "device");
  if (given.current_entity && !given.switch_entity) {
    refuse("needs a switch_entity", "current_entity");
  }
  if (JSON.stringify(given.modes?.stop ?? []).includes(CURRENT_PLACEHOLDER)) {
    refuse(`cannot use ${CURRENT_PLACEHOLDER}`, "modes", "stop");
  }
  return given;
});
