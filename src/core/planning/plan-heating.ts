import { isRecord } from "../is-record.ts";
import { sum } from "../numbers.ts";
import { parseMinutes } from "../text/duration.ts";
import {
  DAY_MINUTES,
  intersect,
  lengthOf,
  overlapping,
  QUARTER_MINUTES,
  type Span,
} from "../time/span.ts";
import { type CurvePoint, type Plan, quartersIn } from "./plan.ts";

const MAX_POINTS = 20;
const CELSIUS = { min: -50, max: 30 };

/** The forecast outdoor temperature. */
export interface Temperature extends Span {
  readonly celsius: number;
}

function pointOf([degrees, duration]: readonly unknown[]): CurvePoint | undefined {
  const text = String(degrees).trim().replace("−", "-");
  const celsius = Number(/^([+-]?\d+(?:\.\d+)?)\s*(?:°?C)?$/i.exec(text)?.[1]);
  const minutes = /^\s*0\s*(h|min)?\s*$/.test(String(duration)) ? 0 : parseMinutes(duration);
  if (minutes === undefined || !(celsius >= CELSIUS.min && celsius <= CELSIUS.max))
    return undefined;
  // A bare 8 is eight minutes, which nobody means.
  const isAllowed = minutes === 0 || (minutes >= QUARTER_MINUTES && minutes <= DAY_MINUTES);
  const isAmbiguous = minutes > 0 && /^\s*[\d.]+\s*$/.test(String(duration));
  return isAllowed && !isAmbiguous ? { celsius, minutes } : undefined;
}

/** Reads `{ -10: 16h, 15: 2h }`, or the same as text without the braces. */
export function parseCurve(value: unknown): CurvePoint[] | undefined {
  const inText = (text: string) => text.split(",").map((item) => item.split(/:(.*)/s, 2));
  const pairs =
    typeof value === "string" ? inText(value) : isRecord(value) ? Object.entries(value) : [];
  if (pairs.length < 2 || pairs.length > MAX_POINTS) return undefined;
  const points = pairs.map(pointOf);
  if (!points.every((point) => point !== undefined)) return undefined;
  points.sort((a, b) => a.celsius - b.celsius);
  const falls = points.every(({ celsius, minutes }, index) => {
    const colder = points[index - 1];
    return !colder || (colder.celsius < celsius && colder.minutes >= minutes);
  });
  return falls ? points : undefined;
}

/** `-10: 16h, 15: 90min` */
export function formatCurve(curve: readonly CurvePoint[]): string {
  const text = (minutes: number) => (minutes % 60 === 0 ? `${minutes / 60}h` : `${minutes}min`);
  return curve.map(({ celsius, minutes }) => `${celsius}: ${text(minutes)}`).join(", ");
}

/** Without a curve of its own, `duration` is what the plan needs at freezing point. */
export function curveOf({ heating_curve, duration }: Pick<Plan, "heating_curve" | "duration">) {
  return (
    heating_curve ?? [
      { celsius: -15, minutes: Math.min(DAY_MINUTES, duration * 2) },
      { celsius: 0, minutes: duration },
      { celsius: 15, minutes: quartersIn(duration / 8) * QUARTER_MINUTES },
    ]
  );
}

/** On straight lines between the points, and level beyond them. */
function minutesAt(curve: readonly CurvePoint[], celsius: number): number | undefined {
  const colder = curve.findLast((point) => point.celsius <= celsius);
  const warmer = curve.find((point) => point.celsius > celsius);
  if (!colder || !warmer) return (colder ?? warmer)?.minutes;
  const share = (celsius - colder.celsius) / (warmer.celsius - colder.celsius);
  return Math.round(colder.minutes + share * (warmer.minutes - colder.minutes));
}

/** The mean over what the forecast covers of `window`. Undefined if it covers none. */
export function meanCelsius(forecast: readonly Temperature[], window: Span): number | undefined {
  const parts = overlapping(forecast, window).map((part) => ({
    celsius: part.celsius,
    ms: lengthOf(intersect(part, window)),
  }));
  const ms = sum(parts.map((part) => part.ms));
  return ms > 0 ? sum(parts.map((part) => part.celsius * part.ms)) / ms : undefined;
}

/** How many quarter hours the plan needs in `window`. */
export function quartersWanted(plan: Plan, window: Span, forecast: readonly Temperature[] = []) {
  const celsius = plan.weather_entity ? meanCelsius(forecast, window) : undefined;
  const minutes = celsius === undefined ? undefined : minutesAt(curveOf(plan), celsius);
  return quartersIn(minutes ?? plan.duration);
}
