import { formatClock } from "../../../core/time/format.ts";
import { DAY_MINUTES, MINUTE, QUARTER } from "../../../core/time/span.ts";
import { formatWeekTime, parseWeekTime } from "../../../core/time/week-time.ts";
import type { PlanDraft, PlanFaults } from "../../api/plan-draft.ts";
import { dayCount, duration, weekdayName } from "../format.ts";
import { choicesOf, NumberField, SelectField, SwitchField, TextField } from "../parts/fields.tsx";
import { t } from "../texts.ts";

interface PlanForm {
  readonly draft: PlanDraft;
  readonly faults: PlanFaults;
  readonly change: (changes: PlanDraft) => void;
  readonly priceUnit: string;
  readonly isNew: boolean;
}

type KeyOf<T> = {
  [K in keyof PlanDraft]-?: PlanDraft[K] extends T | undefined ? K : never;
}[keyof PlanDraft];

/** The first of each is the default. */
const CHOICES = {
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
];
const RARE = [
  "use_forecast",
  "keep_under_peak",
  "seek",
  "direction",
  "min_price",
  "max_price",
  "hours",
  "shortest_run",
  "prefer",
  "offset_minutes",
  "weighting",
  "id",
];
const QUARTER_MINUTES = Array.from({ length: 96 }, (_, index) => ((index + 1) * QUARTER) / MINUTE);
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
  const fault = faults[key] && (
    <span class="plan-fault" role="alert">{`${label} ${faults[key]}`}</span>
  );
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
  const choices = QUARTER_MINUTES.map((minutes) => ({
    value: String(minutes),
    label: duration(minutes * MINUTE),
  }));
  return (
    <SelectField
      {...wired<string>(form, key, Number)}
      choices={choices}
      value={String(form.draft[key] ?? QUARTER_MINUTES[0])}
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
        choices={[{ value: "0", label: t("panel_plans.choices.each_day") }, ...days]}
        value={String(weekday ?? 0)}
        onChange={(day) => form.change({ [key]: textOf(shown, Number(day)) })}
      />
    </>
  );
}

function Window({ form }: { form: PlanForm }) {
  const { rolling_hours } = form.draft;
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
      <div class="plan-wide">
        <SelectField
          label={t("panel_plans.fields.window")}
          choices={choicesOf(["daily", "rolling"], "panel_plans.choices")}
          value={isRolling ? "rolling" : "daily"}
          onChange={(kind) =>
            form.change({
              from: undefined,
              to: undefined,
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
        </>
      )}
    </>
  );
}

/** Every field of a plan, the rare ones folded away unless one is at fault. */
export function PlanFields({ form }: { form: PlanForm }) {
  const unfold = (details: HTMLDetailsElement | null) => {
    if (details && RARE.some((key) => form.faults[key])) details.open = true;
  };
  return (
    <>
      <div class="grid">
        {text(form, "name")}
        {length(form, "duration")}
        {choice(form, "mode")}
        {amount(form, "power_kw", "kW")}
        <Window form={form} />
      </div>
      <details ref={unfold}>
        <summary>{t("panel.more")}</summary>
        <div class="grid">
          {choice(form, "seek")}
          {choice(form, "direction")}
          {amount(form, "min_price", form.priceUnit)}
          {amount(form, "max_price", form.priceUnit)}
          {choice(form, "hours")}
          {length(form, "shortest_run")}
          {choice(form, "prefer")}
          {amount(form, "offset_minutes", "min")}
          {text(form, "weighting")}
          {form.isNew && text(form, "id")}
          <div class="plan-wide">
            <SwitchField
              {...wired<boolean>(form, "use_forecast")}
              value={form.draft.use_forecast ?? true}
            />
          </div>
          <div class="plan-wide">
            <SwitchField
              {...wired<boolean>(form, "keep_under_peak")}
              value={form.draft.keep_under_peak ?? false}
            />
          </div>
        </div>
      </details>
    </>
  );
}
