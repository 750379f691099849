import * as z from "zod";
import { validateYaml, type YamlFile } from "../yaml.ts";
import { importedForm } from "./imported.ts";
import type { TariffForm } from "./schema.ts";

const SHORT_NAME = 60;
const NOTE = "Imported from Engrate, whose files say nothing of VAT; set vat and includes_vat.";

const listError = "must be a list of components";
// What else stands here, such as eligibility, says who may have the tariff and not what it costs.
const tariff = z.object({
  name: z.string("must be the tariff's name"),
  tariff_components: z.array(z.unknown(), listError).min(1, listError),
});
const one = z
  .array(z.unknown(), "must be a list")
  .length(1, "must hold exactly one tariff; save the one you have by itself")
  .pipe(z.tuple([tariff]))
  .transform(([only]) => only);
const reply = z.object({ tariffs: one }).transform(({ tariffs }) => tariffs);

/** One tariff, a list with one, or the service's reply that holds such a list. */
export function engrateForm(file: YamlFile, data: object): TariffForm {
  const schema = Array.isArray(data) ? one : "tariffs" in data ? reply : tariff;
  const { name: title, tariff_components: components } = validateYaml(file, schema);
  const name = title.replace(/\s+/g, " ").slice(0, SHORT_NAME);
  return importedForm({
    name,
    note: NOTE,
    vat: "0 %",
    includes_vat: false,
    charges: [{ name, type: "pipeline", components }],
  });
}
