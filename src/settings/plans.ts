import * as z from "zod";
import {
  hasPriceLimit,
  PLAN_KINDS,
  type Plan,
  quartersIn,
  weightsFor,
} from "../core/planning/plan.ts";
import { parseCurve } from "../core/planning/plan-heating.ts";
import { leastPause } from "../core/planning/plan-pause.ts";
import { clockWindow, dailyHours } from "../core/planning/plan-windows.ts";
import { PLAN_HORIZON } from "../core/prices/horizon.ts";
import { DIRECTIONS } from "../core/prices/slot.ts";
import { HOLIDAY_COUNTRIES, parseHolidays } from "../core/tariffs/form/public-holidays.ts";
import { heedsHolidays, parseDays } from "../core/tariffs/form/times.ts";
import { parseMinutes } from "../core/text/duration.ts";
import { slugOf } from "../core/text/slug.ts";
import { DAY, HOUR, lengthOf } from "../core/time/span.ts";
import { parseWeekTime } from "../core/time/week-time.ts";
import { flagSchema, idSchema, nameSchema, unquoted, withoutBlanks } from "./fields.ts";
import { type Conflict, deviceConflicts, deviceShape, sharedDevices } from "./plan-device.ts";
import { choiceField, dottedIdField } from "./source-fields.ts";
import { items, timesShape } from "./tariffs/fields.ts";

const MAX_PLANS = 20;
const MAX_WEIGHTING_LENGTH = 1000;
export const PLAN_MINUTES = { min: 15, max: 24 * 60, step: 15 } as const;
export const ROLLING_HOURS = { min: 1, max: PLAN_HORIZON / HOUR, step: 1 } as const;

/** What follows `plan_ID` in the keys of a plan's entities. */
const KEY_ENDINGS = [
  "",
  "_next_start",
  "_cost",
  "_saving",
  "_duration",
  "_deadline",
  "_window",
  "_armed",
];

function field<T>(hint: string, read: (value: unknown) => T | undefined) {
  return z.unknown().transform((value, context) => {
    const result = read(value);
    if (result !== undefined) return result;
    context.addIssue({
      code: "custom",
      message: value === undefined ? `is missing; it ${hint}` : hint,
    });
    return z.NEVER;
  });
}

function numberField(hint: string, isAllowed: (value: number) => boolean) {
  return field(hint, (typed) => {
    const value = unquoted(typed);
    return typeof value === "number" && isAllowed(value) ? value : undefined;
  });
}

const durationField = field("must be from 15 minutes to 24 hours, such as 2h or 90min", (value) => {
  const minutes = parseMinutes(value) ?? 0;
  const isAllowed = minutes >= PLAN_MINUTES.min && minutes <= PLAN_MINUTES.max;
  return isAllowed ? quartersIn(minutes) * PLAN_MINUTES.step : undefined;
});

const pauseField = field("must be from 15 minutes to 168 hours, such as 3h or 90min", (value) => {
  const minutes = parseMinutes(value) ?? 0;
  const isAllowed = minutes >= PLAN_MINUTES.min && minutes <= ROLLING_HOURS.max * 60;
  return isAllowed ? minutes - (minutes % PLAN_MINUTES.step) : undefined;
});

const curveField = field(
  "must give two or more temperatures in °C, each with a duration that is no longer than at a colder one, such as { -10: 16h, 15: 2h }",
  parseCurve,
);

const clockField = field(
  "must be a time of day, such as 07:00, or a weekday and a time, such as fri 07:00",
  (value) => (typeof value === "string" ? parseWeekTime(value) : undefined),
);

const priceField = numberField("must be a price per kWh, such as 0.15", Number.isFinite);

const weightingField = field(
  "must be numbers from 0 up and at most one *, such as 2,*,2",
  (value) => {
    const items = [value].flat();
    if (!items.every((item) => typeof item === "string" || typeof item === "number"))
      return undefined;
    const text = items.join();
    if (text.length > MAX_WEIGHTING_LENGTH) return undefined;
    const parts = text.split(",").map((part) => part.trim());
    if (!parts.every((part) => /^(\*|\d{1,6}(\.\d+)?)$/.test(part))) return undefined;
    if (parts.indexOf("*") !== parts.lastIndexOf("*")) return undefined;
    return parts.map((part) => (part === "*" ? part : Number(part)));
  },
);

/** The fields of one plan, each on its own. */
const planFields = z.strictObject(
  {
    name: nameSchema,
    id: idSchema.optional(),
    duration: durationField,
    mode: choiceField(["continuous", "split"]).default("continuous"),
    seek: choiceField(["cheapest", "dearest"]).default("cheapest"),
    direction: choiceField(DIRECTIONS).default("import"),
    from: clockField.optional(),
    to: clockField.optional(),
    rolling_hours: numberField(
      `must be a whole number from ${ROLLING_HOURS.min} to ${ROLLING_HOURS.max}`,
      (hours) =>
        Number.isInteger(hours) && hours >= ROLLING_HOURS.min && hours <= ROLLING_HOURS.max,
    ).optional(),
    min_price: priceField.optional(),
    max_price: priceField.optional(),
    hours: choiceField(["exact", "minimum", "maximum"]).default("exact"),
    offset_minutes: numberField(
      "must be a whole number from -1440 to 1440",
      (minutes) => Number.isInteger(minutes) && Math.abs(minutes) <= 24 * 60,
    ).default(0),
    weighting: weightingField.optional(),
    prefer: choiceField(["earliest", "latest"]).default("earliest"),
    shortest_run: durationField.optional(),
    power_kw: numberField(
      "must be above 0 and at most 100, in kilowatts",
      (power) => power > 0 && power <= 100,
    ).default(1),
    keep_under_peak: flagSchema.default(false),
    use_forecast: flagSchema.default(true),
    kind: choiceField(PLAN_KINDS).default("appliance"),
    days: timesShape.days,
    holidays: items(
      parseHolidays,
      `must be a country (${HOLIDAY_COUNTRIES.join(", ")}) or days, such as 24 dec`,
    ).optional(),
    longest_pause: pauseField.optional(),
    always_below: priceField.optional(),
    price_only: flagSchema.default(false),
    once: flagSchema.default(false),
    ...deviceShape,
    weather_entity: dottedIdField("a weather entity, such as weather.home")
      .refine((id) => id.startsWith("weather."), "must be a weather entity, such as weather.home")
      .optional(),
    heating_curve: curveField.optional(),
  },
  { error: "must have a name and a duration" },
);

/** The most minutes that the plan could run in one window. */
function roomOf(plan: Plan): number {
  if (plan.rolling_hours !== undefined) return plan.rolling_hours * 60;
  const hours = dailyHours(plan);
  const days = hours && plan.mode === "split" ? PLAN_HORIZON / DAY : 1;
  return Math.max(0, lengthOf(hours ?? clockWindow(plan))) * days;
}

function dayConflicts({ days, holidays, toWeekday, rolling_hours }: Plan): Conflict[] {
  const parsed = days === undefined ? undefined : parseDays(days);
  if (!parsed) return [];
  return [
    [toWeekday !== undefined, "days", "cannot go with a weekday in to"],
    [rolling_hours !== undefined, "days", "cannot go with rolling_hours"],
    [
      heedsHolidays(parsed) && !holidays,
      "days",
      'needs the holidays; add "holidays: NO" or the like to the plan',
    ],
  ];
}

function pauseConflicts(plan: Plan): Conflict[] {
  if (plan.longest_pause === undefined) return [];
  const { minutes, cause } = leastPause(plan);
  const why = {
    gap: "that long passes between the times in which the plan may run",
    runs: "the plan has too few runs for shorter pauses; use mode: split, a longer duration or a shorter shortest_run",
  }[cause];
  const least = minutes % 60 === 0 ? `${minutes / 60}h` : `${minutes}min`;
  return [
    [!!plan.weighting, "longest_pause", "cannot go with a weighting"],
    [plan.hours === "minimum", "longest_pause", "cannot go with hours: minimum"],
    [plan.longest_pause < minutes, "longest_pause", `must be at least ${least}: ${why}`],
  ];
}

function extraConflicts(plan: Plan): Conflict[] {
  const hasThreshold = plan.always_below !== undefined;
  const followsWeather = plan.weather_entity !== undefined;
  return [
    [hasThreshold && plan.direction === "export", "always_below", "needs direction: import"],
    [hasThreshold && plan.once, "always_below", "cannot go with once"],
    [!!plan.heating_curve && !followsWeather, "heating_curve", "needs a weather_entity"],
    [followsWeather && !!plan.weighting, "weather_entity", "cannot go with a weighting"],
  ];
}

function conflictsOf(plan: Plan): Conflict[] {
  const { duration, rolling_hours, weighting, shortest_run, min_price, max_price } = plan;
  const room = roomOf(plan);
  const hours = dailyHours(plan);
  const count = quartersIn(duration);
  const isDaily = plan.from !== undefined || plan.to !== undefined;
  const isFixedBlock = plan.mode === "continuous" && plan.hours === "exact";
  return [
    [isDaily && rolling_hours !== undefined, "rolling_hours", "cannot go with from or to"],
    [!!plan.fromWeekday && !plan.toWeekday, "to", "needs a weekday too, such as fri 07:00"],
    [duration > room, "duration", `is longer than the window of ${room} minutes`],
    [(min_price ?? -Infinity) > (max_price ?? Infinity), "min_price", "is above max_price"],
    [plan.hours === "minimum" && !hasPriceLimit(plan), "hours", "needs min_price or max_price"],
    [!!weighting && !isFixedBlock, "weighting", "needs mode: continuous and hours: exact"],
    [
      !!weighting && !weightsFor(weighting, count),
      "weighting",
      `must give ${count} numbers, one for each quarter hour and not all 0, or fewer and a *`,
    ],
    [(shortest_run ?? 0) > duration, "shortest_run", "is longer than the duration"],
    [
      !!hours && (shortest_run ?? 0) > lengthOf(hours),
      "shortest_run",
      "is longer than a day's hours",
    ],
    [
      plan.keep_under_peak && plan.direction === "export",
      "keep_under_peak",
      "needs direction: import",
    ],
    ...dayConflicts(plan),
    ...pauseConflicts(plan),
    ...extraConflicts(plan),
    ...deviceConflicts(plan),
  ];
}

export const planSchema = z.preprocess(withoutBlanks, planFields).transform((fields, context) => {
  const { from, to, ...rest } = fields;
  const plan: Plan = {
    ...rest,
    id: fields.id ?? (slugOf(fields.name) || "plan"),
    ...(from && { from: from.minutes, fromWeekday: from.weekday }),
    ...(to && { to: to.minutes, toWeekday: to.weekday }),
  };
  for (const [isBroken, key, message] of conflictsOf(plan)) {
    if (isBroken) context.addIssue({ code: "custom", path: [key], message });
  }
  return plan;
});

export const plansSchema = z
  .array(planSchema, { error: 'must be a list, each plan starting with "- name:"' })
  .max(MAX_PLANS, { error: `must hold at most ${MAX_PLANS} plans` })
  .superRefine((plans, context) => {
    const taken = new Set<string>();
    plans.forEach(({ id }, index) => {
      const keys = KEY_ENDINGS.map((ending) => id + ending);
      if (keys.some((key) => taken.has(key))) {
        const message = `gives the id "${id}", which clashes with another plan's; set another id`;
        context.addIssue({ code: "custom", path: [index, "name"], message });
      }
      for (const key of keys) taken.add(key);
    });
    for (const { path, message } of sharedDevices(plans)) {
      context.addIssue({ code: "custom", path, message });
    }
  });
