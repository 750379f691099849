import type { Document } from "yaml";
import { isRecord } from "../../core/is-record.ts";
import type { Plan } from "../../core/planning/plan.ts";
import { formatCurve } from "../../core/planning/plan-heating.ts";
import type { PriceDisplay } from "../../core/prices/display.ts";
import { DAY_MINUTES } from "../../core/time/span.ts";
import { formatWeekTime } from "../../core/time/week-time.ts";
import type { SettingsPath } from "../../settings/file.ts";
import { planSchema, plansSchema } from "../../settings/plans.ts";
import {
  addFields,
  changeFields,
  type Faults,
  type Fields,
  faultsOf,
  inMajorUnit,
  scaled,
  takenId,
} from "./device-draft.ts";

type Texts = "from" | "to" | "weighting";

/** The temperature is absent while its field is empty. */
export interface DraftPoint {
  readonly celsius?: number;
  readonly minutes: number;
}

/** A plan as the form holds it: times are text, and prices are in the display unit. */
export type PlanDraft = Partial<
  Omit<Plan, Texts | "fromWeekday" | "toWeekday" | "heating_curve"> &
    Readonly<Record<Texts, string>> & { readonly heating_curve: readonly DraftPoint[] }
>;

function clockText(minutes: number | undefined, weekday: number | undefined): string | undefined {
  if (minutes === undefined) return undefined;
  // On a weekday, 24:00 and 00:00 are a day apart.
  return formatWeekTime({ minutes: weekday ? minutes : minutes % DAY_MINUTES, weekday });
}

function durationText(minutes: number | undefined): string | undefined {
  if (minutes === undefined) return undefined;
  return minutes % 60 === 0 ? `${minutes / 60}h` : `${minutes}min`;
}

/** The form's points as the settings spell them, for the schema to judge. */
function curveText(points: unknown): unknown {
  if (!Array.isArray(points) || points.length === 0 || !points.every(isRecord)) return points;
  return points.map(({ celsius, minutes }) => `${celsius}: ${minutes}min`).join(", ");
}

export function draftOf(plan: Plan, { factor }: Pick<PriceDisplay, "factor">): PlanDraft {
  const { fromWeekday, toWeekday, ...fields } = plan;
  return {
    ...fields,
    from: clockText(plan.from, fromWeekday),
    to: clockText(plan.to, toWeekday),
    weighting: plan.weighting?.join(","),
    min_price: scaled(plan.min_price, factor),
    max_price: scaled(plan.max_price, factor),
    always_below: scaled(plan.always_below, factor),
  };
}

/** The plan as the settings file spells it. */
function fieldsOf(plan: Plan): Fields {
  return {
    ...draftOf(plan, { factor: 1 }),
    duration: durationText(plan.duration),
    shortest_run: durationText(plan.shortest_run),
    longest_pause: durationText(plan.longest_pause),
    heating_curve: plan.heating_curve && formatCurve(plan.heating_curve),
  };
}

const DEFAULTS: Fields = {
  ...fieldsOf(planSchema.parse({ name: "Any", duration: 60 })),
  name: undefined,
  id: undefined,
  duration: undefined,
};

interface Neighbours {
  readonly plans: readonly Plan[];
  readonly cars: readonly { readonly id: string }[];
}

/** Judges a draft on its own and beside the home's other devices. */
export function readDraft(
  draft: Fields,
  { plans, cars }: Neighbours,
  display: PriceDisplay,
): { plan?: Plan; faults: Faults } {
  const fields = {
    ...draft,
    min_price: inMajorUnit(draft.min_price, display),
    max_price: inMajorUnit(draft.max_price, display),
    always_below: inMajorUnit(draft.always_below, display),
    heating_curve: curveText(draft.heating_curve),
  };
  const result = plansSchema.safeParse([...plans.map(fieldsOf), fields]);
  if (!result.success) return { faults: faultsOf(result.error, "plan") };
  const plan = result.data.at(-1);
  const faults = plan && takenId(plan.id, cars);
  return faults ? { faults } : { plan, faults: {} };
}

export function addPlan(document: Document, path: SettingsPath, index: number, plan: Plan): void {
  addFields(document, path, index, fieldsOf(plan), DEFAULTS);
}

export function changePlan(document: Document, path: SettingsPath, before: Plan, plan: Plan): void {
  changeFields(document, path, fieldsOf(before), fieldsOf(plan));
}
