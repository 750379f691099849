import { PLAN_KINDS } from "../../../core/planning/plan.ts";
import { HOLIDAY_COUNTRIES } from "../../../core/tariffs/form/public-holidays.ts";
import { formatClock } from "../../../core/time/format.ts";
import { DAY_MINUTES } from "../../../core/time/span.ts";
import { formatWeekTime, parseWeekTime } from "../../../core/time/week-time.ts";
import type { PlanDraft } from "../../api/plan-draft.ts";
import { dayCount, weekdayName } from "../format.ts";
import { DaysField } from "../parts/days.tsx";
import { Folded, faultOf } from "../parts/device-form.tsx";
import { choicesOf, NumberField, SelectField, SwitchField, TextField } from "../parts/fields.tsx";
import { locale, t } from "../texts.ts";
import { DeviceFields } from "./device.tsx";
import { lengthChoices, type PlanForm, QUARTER_MINUTES } from "./form.ts";
import { HeatingFields } from "./heating.tsx";

type KeyOf<T> = {
  [K in keyof PlanDraft]-?: PlanDraft[K] extends T | undefined ? K : never;
}[keyof PlanDraft];

/** The first of each is the default. */
const CHOICES = {
  kind: PLAN_KINDS,
  mode: ["continuous", "split"],
  seek: ["cheapest", "dearest"],
  direction: ["import", "export"],
  hours: ["exact", "maximum", "minimum"],
  prefer: ["earliest", "latest"],
} as const;

const EXPLAINED = [
  "id",
  "from",
  "to",
  "power_kw",
  "keep_under_peak",
  "use_forecast",
  "hours",
  "offset_minutes",
  "weighting",
  "always_below",
  "once",
  "price_only",
];
const PAUSE_MINUTES = [0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 24, 36, 48].map(
  (hours) => hours * 60,
);
const ROLLING_CHOICES = [
  ...Array.from({ length: 24 }, (_, index) => index + 1),
  36,
  48,
  72,
  96,
  120,
  144,
  168,
];
const USUAL_ROLLING_HOURS = 8;

function wired<T>(
  { faults, change }: PlanForm,
  key: keyof PlanDraft,
  stored = (value: T): unknown => value,
) {
  const label = t(`panel_plans.fields.${key}`);
  const fault = faultOf(label, faults[key]);
  const help = fault ?? (EXPLAINED.includes(key) ? t(`panel_plans.help.${key}`) : undefined);
  return { label, help, onChange: (value: T) => change({ [key]: stored(value) }) };
}

function text(form: PlanForm, key: KeyOf<string>) {
  return (
    <TextField
      {...wired<string>(form, key)}
      type="text"
      value={form.draft[key] ?? ""}
      required={key === "name"}
    />
  );
}

function amount(form: PlanForm, key: KeyOf<number>, unit: string) {
  return (
    <NumberField {...wired<number | undefined>(form, key)} unit={unit} value={form.draft[key]} />
  );
}

function choice(form: PlanForm, key: keyof typeof CHOICES) {
  const choices = choicesOf<string>(CHOICES[key], "panel_plans.choices");
  return (
    <SelectField
      {...wired<string>(form, key)}
      choices={choices}
      value={form.draft[key] ?? CHOICES[key][0]}
    />
  );
}

function length(form: PlanForm, key: "duration" | "shortest_run") {
  return (
    <SelectField
      {...wired<string>(form, key, Number)}
      choices={lengthChoices(QUARTER_MINUTES)}
      value={String(form.draft[key] ?? QUARTER_MINUTES[0])}
    />
  );
}

function flag(form: PlanForm, key: KeyOf<boolean>, byDefault = false) {
  return (
    <div class="wide">
      <SwitchField {...wired<boolean>(form, key)} value={form.draft[key] ?? byDefault} />
    </div>
  );
}

function longestPause(form: PlanForm) {
  const held = form.draft.longest_pause;
  const none = { value: "", label: t("panel_plans.choices.no_limit") };
  return (
    <SelectField
      {...wired<string>(form, "longest_pause", (minutes) => Number(minutes) || undefined)}
      choices={[none, ...lengthChoices(PAUSE_MINUTES, held)]}
      value={String(held ?? "")}
    />
  );
}

/** Turns weekdays into business days, which take a country's holidays. */
function holidays({ draft, change }: PlanForm) {
  const skips = draft.days === "business_days";
  if (!skips && draft.days !== "weekdays") return null;
  const held = (skips && draft.holidays) || "";
  const countries = new Intl.DisplayNames(locale(), { type: "region" });
  const choices = [...new Set(["", ...HOLIDAY_COUNTRIES, held])].map((value) => ({
    value,
    label: (/^[A-Z]{2}$/.test(value) ? countries.of(value) : value) || "–",
  }));
  return (
    <SelectField
      label={t("panel_plans.fields.holidays")}
      choices={choices}
      value={held}
      onChange={(country) =>
        change({ holidays: country || undefined, days: country ? "business_days" : "weekdays" })
      }
    />
  );
}

/** A time of day, and beside it the weekday if the plan does not run every day. */
function weekTime(form: PlanForm, key: "from" | "to") {
  const { minutes, weekday } = parseWeekTime(form.draft[key] ?? "") ?? {};
  const midnight = key === "to" ? DAY_MINUTES : 0;
  const textOf = (time: number | undefined, day: number | undefined) =>
    time === undefined && !day ? "" : formatWeekTime({ minutes: time ?? midnight, weekday: day });
  const shown = minutes === DAY_MINUTES ? undefined : minutes;
  const days = Array.from({ length: 7 }, (_, index) => ({
    value: String(index + 1),
    label: weekdayName(index, "long"),
  }));
  return (
    <>
      <TextField
        {...wired<string>(form, key, (clock) => textOf(parseWeekTime(clock)?.minutes, weekday))}
        type="time"
        value={shown === undefined ? "" : formatClock(shown)}
      />
      <SelectField
        label={t(`panel_plans.fields.${key}_day`)}
        choices={[
          {
            value: "0",
            label: t(`panel_plans.choices.${form.draft.days ? "chosen_days" : "each_day"}`),
          },
          ...days,
        ]}
        value={String(weekday ?? 0)}
        onChange={(day) => form.change({ [key]: textOf(shown, Number(day)), days: undefined })}
      />
    </>
  );
}

function Window({ form }: { form: PlanForm }) {
  const { rolling_hours, days, to = "" } = form.draft;
  const isWeekly = parseWeekTime(to)?.weekday !== undefined;
  const isRolling = rolling_hours !== undefined;
  const lengths = new Set([...ROLLING_CHOICES, rolling_hours ?? USUAL_ROLLING_HOURS]);
  const hours = [...lengths]
    .sort((a, b) => a - b)
    .map((count) => ({
      value: String(count),
      label:
        count > 24 && count % 24 === 0 ? dayCount(count / 24) : t("panel.hours", { hours: count }),
    }));
  return (
    <>
      <div class="wide">
        <SelectField
          label={t("panel_plans.fields.window")}
          choices={choicesOf(["daily", "rolling"], "panel_plans.choices")}
          value={isRolling ? "rolling" : "daily"}
          onChange={(kind) =>
            form.change({
              from: undefined,
              to: undefined,
              days: undefined,
              rolling_hours: kind === "rolling" ? USUAL_ROLLING_HOURS : undefined,
            })
          }
        />
      </div>
      {isRolling ? (
        <SelectField
          {...wired<string>(form, "rolling_hours", Number)}
          choices={hours}
          value={String(rolling_hours)}
        />
      ) : (
        <>
          {weekTime(form, "from")}
          {weekTime(form, "to")}
          {!isWeekly && <DaysField {...wired<string | undefined>(form, "days")} value={days} />}
        </>
      )}
    </>
  );
}

/** Every field of a plan. Those that its kind seldom needs are folded away. */
export function PlanFields({ form }: { form: PlanForm }) {
  const { kind = "appliance", weather_entity } = form.draft;
  const isAppliance = kind === "appliance";
  return (
    <>
      <div class="grid">
        <DeviceFields form={form} />
        {text(form, "name")}
        {choice(form, "kind")}
        {length(form, "duration")}
        {amount(form, "power_kw", "kW")}
        {choice(form, "mode")}
        {!isAppliance && longestPause(form)}
        <Window form={form} />
        {isAppliance && flag(form, "once")}
        {(kind === "heating" || weather_entity) && <HeatingFields form={form} />}
      </div>
      <Folded>
        <div class="wide">{amount(form, "always_below", form.priceUnit)}</div>
        {amount(form, "min_price", form.priceUnit)}
        {amount(form, "max_price", form.priceUnit)}
        {choice(form, "seek")}
        {choice(form, "direction")}
        {choice(form, "hours")}
        {length(form, "shortest_run")}
        {isAppliance && longestPause(form)}
        {holidays(form)}
        {choice(form, "prefer")}
        {amount(form, "offset_minutes", "min")}
        {text(form, "weighting")}
        {form.isNew && text(form, "id")}
        {!isAppliance && flag(form, "once")}
        {flag(form, "use_forecast", true)}
        {flag(form, "keep_under_peak")}
        {flag(form, "price_only")}
      </Folded>
    </>
  );
}
