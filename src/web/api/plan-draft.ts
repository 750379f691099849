import { type Document, isSeq } from "yaml";
import { round } from "../../core/numbers.ts";
import type { Plan } from "../../core/planning/plan.ts";
import type { PriceDisplay } from "../../core/prices/display.ts";
import { DAY_MINUTES } from "../../core/time/span.ts";
import { formatWeekTime } from "../../core/time/week-time.ts";
import { type SettingsPath, setInDocument } from "../../settings/file.ts";
import { planSchema, plansSchema } from "../../settings/plans.ts";
import { firstFault } from "../../settings/yaml.ts";

type Texts = "from" | "to" | "weighting";

/** A plan as the form holds it: times are text, and prices are in the display unit. */
export type PlanDraft = Partial<
  Omit<Plan, Texts | "fromWeekday" | "toWeekday"> & Readonly<Record<Texts, string>>
>;

/** What is wrong with each field. */
export type PlanFaults = Readonly<Partial<Record<string, string>>>;

type Fields = Readonly<Record<string, unknown>>;

/** Enough to keep whatever was typed, and to drop what scaling by 100 adds. */
const PRICE_DECIMALS = 10;

function clockText(minutes: number | undefined, weekday: number | undefined): string | undefined {
  if (minutes === undefined) return undefined;
  // On a weekday, 24:00 and 00:00 are a day apart.
  return formatWeekTime({ minutes: weekday ? minutes : minutes % DAY_MINUTES, weekday });
}

function durationText(minutes: number | undefined): string | undefined {
  if (minutes === undefined) return undefined;
  return minutes % 60 === 0 ? `${minutes / 60}h` : `${minutes}min`;
}

function scaled<T>(price: T, factor: number): T | number {
  return typeof price === "number" ? round(price * factor, PRICE_DECIMALS) : price;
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
  };
}

/** The plan as the settings file spells it. */
function fieldsOf(plan: Plan): Fields {
  return {
    ...draftOf(plan, { factor: 1 }),
    duration: durationText(plan.duration),
    shortest_run: durationText(plan.shortest_run),
  };
}

const DEFAULTS: Fields = {
  ...fieldsOf(planSchema.parse({ name: "Any", duration: 60 })),
  name: undefined,
  id: undefined,
  duration: undefined,
};

/** Judges a draft on its own and beside the home's `others`. */
export function readDraft(
  draft: Fields,
  others: readonly Plan[],
  { factor }: PriceDisplay,
): { plan?: Plan; faults: PlanFaults } {
  // The schema would take a price in quotes, and read it in the major unit.
  const inMajorUnit = (price: unknown) =>
    typeof price === "string" && price !== "" ? Number.NaN : scaled(price, 1 / factor);
  const fields = {
    ...draft,
    min_price: inMajorUnit(draft.min_price),
    max_price: inMajorUnit(draft.max_price),
  };
  const result = plansSchema.safeParse([...others.map(fieldsOf), fields]);
  if (result.success) return { plan: result.data.at(-1), faults: {} };
  const faults = result.error.issues.map(({ path: [, field], message }) =>
    field === undefined
      ? ["plan", firstFault(result.error, "A home").message.replace(/^\[\d+\]\.?/, "")]
      : [String(field), message],
  );
  return { faults: Object.fromEntries(faults.reverse()) };
}

/** Appends the plan to the list at `path`, without the fields that are at their default. */
export function addPlan(document: Document, path: SettingsPath, index: number, plan: Plan): void {
  const stated = Object.entries(fieldsOf(plan)).filter(([key, value]) => value !== DEFAULTS[key]);
  setInDocument(document, [...path, index], Object.fromEntries(stated));
  const list = document.getIn(path, true);
  // An empty list is written as [], and would keep every plan on that one line.
  if (index === 0 && isSeq(list)) list.flow = false;
}

/** Touches only the fields that differ, so that the others keep their spelling and comments. */
export function changePlan(document: Document, path: SettingsPath, before: Plan, plan: Plan): void {
  const old = fieldsOf(before);
  for (const [key, value] of Object.entries(fieldsOf(plan))) {
    if (value === old[key]) continue;
    // A field that comes through an alias or a merge key can only be overridden.
    const absent = document.hasIn([...path, key]) ? undefined : null;
    setInDocument(document, [...path, key], value ?? absent);
  }
}
