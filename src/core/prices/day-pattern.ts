import { round } from "../numbers.ts";
import { pricesOf } from "./aggregate.ts";
import { type DayCurve, kneeBetween } from "./day-curve.ts";
import { coefficientOfVariation } from "./volatility.ts";
import { extremeOf } from "./windows.ts";

export const PATTERN_NAMES = [
  "valley",
  "peak",
  "double_dip",
  "duck_curve",
  "flat",
  "rising",
  "falling",
  "mixed",
] as const;
type PatternName = (typeof PATTERN_NAMES)[number];

/** Where a valley or a peak sets in and eases off. A straight flank has no such point. */
interface Knees {
  readonly start?: number;
  readonly end?: number;
}

interface Shape {
  readonly name: PatternName;
  /** From 0 to 1. */
  readonly confidence: number;
}

interface Landmarks {
  readonly extremeAt?: number;
  readonly valley?: Knees;
  readonly peak?: Knees;
}

export interface DayPattern extends Shape, Landmarks {
  /** Of the day as a whole population, not as a sample. */
  readonly cvPercent: number;
}

const FLAT_CV_PERCENT = 10;
const MIN_DRIFT_SHARE = 0.05;

const shape = (name: PatternName, confidence: number): Shape => ({ name, confidence });

function drift(first: number, last: number): Shape {
  const share = Math.abs(last - first) / ((first + last) / 2);
  if (first <= 0 || last <= 0 || share <= MIN_DRIFT_SHARE) return shape("mixed", 0.4);
  return shape(last > first ? "rising" : "falling", Math.min(0.65, 0.4 + share));
}

function shapeOf({ smoothed, turns }: DayCurve): Shape {
  const [first = 0] = smoothed;
  const last = smoothed.at(-1) ?? first;
  const [turn] = turns;
  if (!turn) return drift(first, last);
  const dips = turn.kind === "min";
  if (turns.length > 3) return shape("mixed", 0.5);
  if (turns.length === 3) return shape(dips ? "double_dip" : "duck_curve", 0.75);
  if (turns.length === 2) {
    const returns = [first, last].every(
      (end) => end > 0 && (dips ? end > turn.price : end < turn.price),
    );
    if (returns) return shape(dips ? "valley" : "peak", 0.65);
    return shape(dips ? "rising" : "falling", 0.7);
  }
  const position = turn.index / (smoothed.length - 1);
  const centrality = 1 - 0.8 * Math.abs(position - 0.5);
  if (dips) return shape("valley", centrality);
  if (position < 0.25) return shape("falling", 0.6);
  return position > 0.75 ? shape("rising", 0.6) : shape("peak", centrality);
}

function kneesAround(curve: DayCurve, index: number): Knees {
  return {
    start: kneeBetween(curve, 0, index)?.start,
    end: kneeBetween(curve, index, curve.quarters.length - 1)?.start,
  };
}

function landmarksOf(curve: DayCurve, name: PatternName): Landmarks {
  const { quarters, turns } = curve;
  if (name === "valley" || name === "peak") {
    const extreme = extremeOf(quarters, name === "valley" ? "min" : "max");
    if (!extreme) return {};
    return { extremeAt: extreme.start, [name]: kneesAround(curve, quarters.indexOf(extreme)) };
  }
  const lowest = extremeOf(turns, "min");
  const highest = extremeOf(turns, "max");
  if (name === "double_dip" && lowest) return { extremeAt: quarters[lowest.index]?.start };
  if (name === "duck_curve" && lowest && highest) {
    return { extremeAt: quarters[highest.index]?.start, valley: kneesAround(curve, lowest.index) };
  }
  return {};
}

export function dayPattern(curve: DayCurve): DayPattern {
  const count = curve.quarters.length;
  const sampleCv = coefficientOfVariation(pricesOf(curve.quarters)) ?? 0;
  const cvPercent = round(sampleCv * Math.sqrt((count - 1) / count), 1);
  const found =
    cvPercent <= FLAT_CV_PERCENT
      ? shape("flat", Math.max(0.5, 1 - cvPercent / FLAT_CV_PERCENT))
      : shapeOf(curve);
  return { ...found, ...landmarksOf(curve, found.name), cvPercent };
}
