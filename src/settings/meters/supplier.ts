import * as z from "zod";
import { type Per, parseMoney } from "../../core/tariffs/form/amounts.ts";
import { blankAs, numberIn } from "../fields.ts";
import { textField } from "../source-fields.ts";

/** In MJ/m³. The value on a bill lies between 37.5 and 43. */
export const DEFAULT_CALORIFIC_VALUE = 40;

const UNITS = new Map<string, "m3" | "kwh">([
  ["m3", "m3"],
  ["kwh", "kwh"],
]);
const unitField = textField("must be m3 or kwh", (text) =>
  UNITS.get(text.normalize("NFKC").toLowerCase()),
);

function priceField(per: Per, example: string) {
  const field = textField(`must be a price with its unit, such as ${example}`, (text) =>
    parseMoney(text)?.per === per ? text : undefined,
  );
  return blankAs(undefined, field.optional());
}

const calorificValue = numberIn(30, 50, "must be the number on your gas bill, between 30 and 50");

export const gasSchema = z
  .strictObject({
    /** By the meter's serial number, because Octopus does not say what a meter counts. */
    units: blankAs(
      undefined,
      z
        .record(z.string(), unitField, { error: "must look like { G4A00000000001: m3 }" })
        .optional(),
    ),
    calorific_value: blankAs(undefined, calorificValue.optional()),
    rate: priceField("kWh", "6.2 p/kWh"),
    standing_charge: priceField("day", "31 p/day"),
  })
  .refine(({ rate, standing_charge }) => rate || !standing_charge, {
    path: ["rate"],
    error: "is missing; a standing charge goes with a rate",
  });

export type GasSettings = z.output<typeof gasSchema>;
export type GasUnit = z.output<typeof unitField>;
