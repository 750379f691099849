import type { Car, CarStatus, CarWarning } from "../../core/cars/car.ts";
import { round } from "../../core/numbers.ts";
import { type Language, type Translate, translator } from "../../system/translate.ts";

export function warningText(
  warning: CarWarning,
  car: Car,
  translate: Translate,
  language: Language,
): string {
  const kwh = warning.kind === "short" ? warning.missingKwh : car.usual_kwh;
  return translate(`cars.warnings.${warning.kind === "short" ? warning.cause : warning.kind}`, {
    car: car.name,
    kwh: round(kwh, 1).toLocaleString(language),
  });
}

/** One sentence for each of a car's warnings. */
export function warningTexts({ car, warnings }: CarStatus, language: Language): string[] {
  return warnings.map((warning) => warningText(warning, car, translator(language), language));
}
