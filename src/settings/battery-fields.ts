import * as z from "zod";
import { numberIn, withoutBlanks } from "./fields.ts";
import { dottedIdField } from "./source-fields.ts";

export function rangeField(min: number, max: number, unit: string) {
  return numberIn(min, max, `must be from ${min} to ${max}, ${unit}`);
}

export const entityField = dottedIdField("an entity id, such as sensor.battery_level");
export const actionField = dottedIdField("an action, such as select.select_option");

/** A block in which a key with nothing after its colon, or an empty field of a form, is not set. */
export function block<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.preprocess(withoutBlanks, z.strictObject(shape));
}
