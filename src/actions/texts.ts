import * as z from "zod";
import type { Translate } from "../system/translate.ts";
import type { Action } from "./action.ts";
import { ACTIONS } from "./catalogue.ts";
import { type Field, textField } from "./fields.ts";

/** Where the label of a choice is sought, by its value. Most have one for another purpose. */
const CHOICE_LABELS = [
  "actions.choices",
  "states.level",
  "states.rating",
  "panel.days",
  "charts.labels",
  "cost_actions.choices",
  "panel_costs.groups",
  "panel_control.override",
  "battery_control.modes",
];

const Select = z.looseObject({ options: z.array(z.string()) });
const ItemList = z.looseObject({ fields: z.record(z.string(), z.looseObject({})) });

interface Caption {
  readonly name: string;
  readonly description: string;
}

export interface DescribedField extends Caption {
  readonly key: string;
  readonly field: Field;
  /** The field's selector with translated labels. Its values stay English. */
  readonly selector: Field["selector"];
}

export function describeAction({ area, name }: Action, translate: Translate): Caption {
  return captionAt([`${area}.actions.${name}`], translate);
}

/** Every field, `entry_id` too, with those that few people need last. */
export function describeFields(action: Action, translate: Translate): DescribedField[] {
  const areas = new Set([action.area, "actions", ...ACTIONS.map(({ area }) => area)]);
  const fields = Object.entries<Field>({ ...action.fields, entry_id: textField });
  const rank = ({ required, advanced }: Field) => (required ? 0 : 1) + (advanced ? 1 : 0);
  return fields
    .toSorted(([, a], [, b]) => rank(a) - rank(b))
    .map(([key, field]) => {
      const own = `${action.area}.actions.${action.name}.fields.${key}`;
      const shared = [...areas].map((area) => `${area}.fields.${key}`);
      const selector = labelled(field.selector, translate);
      return { key, field, selector, ...captionAt([own, ...shared], translate) };
    });
}

function labelled(selector: Field["selector"], translate: Translate): Field["selector"] {
  const select = Select.safeParse(selector.select).data;
  if (select) {
    const options = select.options.map((value) => ({
      value,
      label: firstText(CHOICE_LABELS, value, translate),
    }));
    return { select: { ...select, options } };
  }
  const list = ItemList.safeParse(selector.object).data;
  if (!list) return selector;
  const fields = Object.entries(list.fields).map(([key, field]) => [
    key,
    { label: translate(`actions.item_fields.${key}`), ...field },
  ]);
  return { object: { ...list, fields: Object.fromEntries(fields) } };
}

function captionAt(places: readonly string[], translate: Translate): Caption {
  return {
    name: firstText(places, "name", translate),
    description: firstText(places, "description", translate),
  };
}

function firstText(places: readonly string[], name: string, translate: Translate): string {
  const keys = places.map((place) => `${place}.${name}`);
  return translate(keys.find((key) => translate(key) !== key) ?? keys[0] ?? name);
}
