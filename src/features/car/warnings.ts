import type { CarStatus } from "../../core/cars/car.ts";
import { round } from "../../core/numbers.ts";
import { type Language, translator } from "../../system/translate.ts";

/** One sentence for each of a car's warnings. */
export function warningTexts({ car, warnings }: CarStatus, language: Language): string[] {
  const translate = translator(language);
  const written = (kwh: number) => round(kwh, 1).toLocaleString(language);
  return warnings.map((warning) =>
    translate(`cars.warnings.${warning.kind === "short" ? warning.cause : warning.kind}`, {
      car: car.name,
      kwh: written(warning.kind === "short" ? warning.missingKwh : car.usual_kwh),
    }),
  );
}
