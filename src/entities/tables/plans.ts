import { InputError } from "../../core/errors.ts";
import { round, sum } from "../../core/numbers.ts";
import {
  bookedRuns,
  bookingAt,
  type Plan,
  type PriceRange,
  type Run,
} from "../../core/planning/plan.ts";
import { isHeater, switchesDevice } from "../../core/planning/plan-device.ts";
import { isArmed } from "../../core/planning/plan-renewal.ts";
import { joined, spanAt } from "../../core/time/span.ts";
import { formatWeekTime } from "../../core/time/week-time.ts";
import { PLAN_MINUTES, ROLLING_HOURS } from "../../settings/plans.ts";
import { expectPress, parseNumber, parseSwitch } from "../commands.ts";
import { type Moment, minutesOf, once } from "../moment.ts";
import { MAX_ERROR_LENGTH, MONEY, type Row, type RowReading, type Table, TIME } from "../row.ts";

function outlook({ snapshot, now }: Moment, { id }: Plan) {
  const status = snapshot.plans.find(({ plan }) => plan.id === id);
  const runs = bookedRuns(status ?? {});
  const booking = status && bookingAt(status, now);
  return {
    status,
    booking,
    frozen: booking !== undefined && booking === status?.begun,
    current: spanAt(runs, now),
    next: spanAt(runs, joined(runs).find((run) => run.start > now)?.start ?? Infinity),
  };
}

function priceAttributes(moment: Moment, prefix: string, prices: PriceRange | undefined) {
  return {
    [`${prefix}_average_price`]: moment.price(prices?.mean) ?? null,
    [`${prefix}_min_price`]: moment.price(prices?.min) ?? null,
    [`${prefix}_max_price`]: moment.price(prices?.max) ?? null,
  };
}

function runAttributes(moment: Moment, prefix: string, run: Run | undefined) {
  return {
    [`${prefix}_duration_minutes`]: run ? minutesOf(run) : null,
    ...priceAttributes(moment, prefix, run?.prices),
  };
}

function readPlan(moment: Moment, plan: Plan): RowReading {
  const { status, booking, frozen, current, next } = outlook(moment, plan);
  const runs = booking?.runs ?? [];
  const override = status?.override?.kind;
  const device = moment.snapshot.planDevices?.find(({ id }) => id === plan.id);
  return {
    // An automation that follows a paused heater's plan must leave it on.
    state: current !== undefined || (override === "pause" && isHeater(plan)),
    attributes: {
      override,
      device_status: switchesDevice(plan) ? device?.status : undefined,
      device_fault: device?.fault?.slice(0, MAX_ERROR_LENGTH),
      target_times: runs.map(({ start, end, prices, expectedPrice, reason }) => ({
        start: moment.time(start),
        end: moment.time(end),
        price: moment.price(prices?.mean) ?? null,
        ...(reason && { reason }),
        ...(expectedPrice !== undefined && {
          forecast: true,
          expected_price: moment.price(expectedPrice),
        }),
      })),
      next_time: moment.time(next?.start) ?? null,
      window_start: moment.time(booking?.window.start) ?? null,
      window_end: moment.time(booking?.window.end) ?? null,
      values_incomplete: booking?.incomplete ?? true,
      uses_forecast: booking?.usesForecast ?? false,
      shortened: booking?.shortened ?? false,
      over_peak_kw: booking?.overPeakKw,
      limited_by_grid: booking?.limitedByGrid,
      pause_exceeded: plan.longest_pause && (booking?.pauseExceeded ?? false),
      weather_missing: plan.weather_entity && (status?.lacksWeather ?? false),
      extra_times: status?.extra?.map(({ start, end }) => ({
        start: moment.time(start),
        end: moment.time(end),
      })),
      frozen,
      overall_duration_minutes: sum(runs.map(minutesOf)),
      ...priceAttributes(moment, "overall", booking?.prices),
      ...runAttributes(moment, "current", current),
      ...runAttributes(moment, "next", next),
    },
  };
}

function named({ id, name }: Plan, part: string) {
  return { key: `plan_${id}_${part}`, text: `plan.${part}`, values: { plan: name } };
}

function numberRow(plan: Plan, part: string, field: "duration" | "rolling_hours") {
  return {
    ...named(plan, part),
    platform: "number",
    category: "config",
    command: (payload, home) => home.setPlanField(plan.id, field, parseNumber(field, payload)),
    read: () => ({ state: plan[field] }),
  } satisfies Partial<Row>;
}

function deadlineRow(plan: Plan): Row {
  const icon = "mdi:flag-checkered";
  if (plan.rolling_hours !== undefined) {
    return { ...numberRow(plan, "window", "rolling_hours"), icon, range: ROLLING_HOURS, unit: "h" };
  }
  return {
    ...named(plan, "deadline"),
    icon,
    // MQTT has no time platform in the oldest Home Assistant that is supported.
    platform: "text",
    category: "config",
    pattern: String.raw`^\D*\d{1,2}:[0-5]\d(:[0-5]\d)?\D*$`,
    command: (payload, home) => {
      if (payload.trim() === "") throw new InputError("The deadline takes a time, such as 07:00");
      home.setPlanField(plan.id, "to", payload.trim());
    },
    read: () => ({ state: formatWeekTime({ minutes: plan.to ?? 0, weekday: plan.toWeekday }) }),
  };
}

function armedRow(plan: Plan): Row {
  return {
    ...named(plan, "armed"),
    textFile: "entities_plans",
    text: "armed",
    platform: "switch",
    icon: "mdi:numeric-1-circle",
    command: (payload, home) => home.armPlan(plan.id, parseSwitch("armed", payload)),
    read: (moment) => ({ state: isArmed(outlook(moment, plan).status ?? {}, moment.now) }),
  };
}

const overrideRows = once((plan: Plan): Row[] => {
  const base = (part: string) =>
    ({ ...named(plan, part), textFile: "entities_plans", text: part }) as const;
  const button = (kind: "now" | "skip", icon: string): Row => ({
    ...base(kind),
    platform: "button",
    icon,
    command: (payload, home) => {
      expectPress(kind, payload);
      home.overridePlan(plan.id, kind);
    },
    read: () => ({}),
  });
  const pause: Row = {
    ...base("pause"),
    platform: "switch",
    icon: "mdi:pause",
    command: (payload, home) =>
      home.overridePlan(plan.id, parseSwitch("pause", payload) ? "pause" : "resume"),
    read: (moment) => ({ state: outlook(moment, plan).status?.override?.kind === "pause" }),
  };
  return [button("now", "mdi:play"), button("skip", "mdi:skip-next"), pause];
});

const rowsOf = once((plan: Plan): Row[] => [
  {
    ...named(plan, "running"),
    key: `plan_${plan.id}`,
    platform: "binary_sensor",
    icon: "mdi:calendar-clock",
    read: (moment) => readPlan(moment, plan),
  },
  {
    ...named(plan, "next_start"),
    ...TIME,
    icon: "mdi:clock-start",
    read: (moment) => ({ state: moment.time(outlook(moment, plan).next?.start) }),
  },
  ...(["cost", "saving"] as const).map((part) => ({
    ...named(plan, part),
    ...MONEY,
    icon: part === "cost" ? "mdi:cash" : "mdi:piggy-bank",
    read: (moment: Moment) => ({ state: round(outlook(moment, plan).booking?.[part], 4) }),
  })),
  {
    ...numberRow(plan, "duration", "duration"),
    icon: "mdi:timer",
    range: PLAN_MINUTES,
    unit: "min",
  },
  deadlineRow(plan),
  ...(plan.once ? [armedRow(plan)] : []),
]);

export const plans: Table = {
  title: "Plans",
  rows(snapshot) {
    // A plan called "Heat now" keeps its key, and the plan "Heat" does without that button.
    const taken = new Set(snapshot.plans.map(({ plan }) => `plan_${plan.id}`));
    return snapshot.plans.flatMap(({ plan }) => [
      ...rowsOf(plan),
      ...overrideRows(plan).filter(({ key }) => !taken.has(key)),
    ]);
  },
};
