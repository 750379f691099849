import type { ComponentChildren } from "preact";
import { heedsHolidays, parseDays, WEEKDAYS } from "../../../core/tariffs/form/times.ts";
import { weekdayName } from "../format.ts";
import { t } from "../texts.ts";
import "./device-form.css";

const WEEK = [1, 2, 3, 4, 5, 6, 7];
const NAMED: Readonly<Record<string, string>> = { "1,2,3,4,5": "weekdays", "6,7": "weekends" };

/** As tariffs spell them. Every day needs no setting. */
function spelling(days: readonly number[]): string | undefined {
  if (days.length === WEEK.length) return undefined;
  const names = days.map((day) => WEEKDAYS[day - 1]?.slice(0, 3).toLowerCase());
  return NAMED[String(days)] ?? names.join(", ");
}

/** "on weekdays" or "on Mon, Thu". Undefined for every day. */
export function daysPhrase(text: string | undefined): string | undefined {
  const days = parseDays(text ?? "all_days");
  if (!days) return text;
  const list = (chosen: readonly number[]) => {
    const named = NAMED[String(chosen)];
    if (named) return t(`panel_plans.days.${named}`);
    const names = chosen.map((day) => weekdayName(day - 1, "short"));
    return t("panel_plans.days.on", { days: names.join(", ") });
  };
  const { ordinary, holiday } = days;
  if (!heedsHolidays(days)) return ordinary.length === WEEK.length ? undefined : list(ordinary);
  if (ordinary.length === 0) return t("panel_plans.days.holidays");
  if (holiday.length === WEEK.length) {
    return t("panel_plans.days.and_holidays", { days: list(ordinary) });
  }
  const skipping = list(ordinary.filter((day) => !holiday.includes(day)));
  const phrase = t("panel_plans.days.not_holidays", { days: skipping });
  return holiday.length === 0 ? phrase : `${phrase}, ${list(holiday)}`;
}

interface DaysProps {
  readonly label: string;
  readonly help?: ComponentChildren;
  readonly value: string | undefined;
  readonly onChange: (value: string | undefined) => void;
}

/** A box for each day of the week. The last one that is ticked stays so. */
export function DaysField({ label, help, value, onChange }: DaysProps) {
  const days = parseDays(value ?? "all_days");
  const chosen = days?.ordinary ?? [];
  const toggle = (day: number) =>
    onChange(spelling(WEEK.filter((other) => chosen.includes(other) !== (other === day))));
  return (
    <fieldset class="days wide">
      <legend>{label}</legend>
      <div class="day-boxes">
        {WEEK.map((day) => (
          <label key={day}>
            <input
              type="checkbox"
              aria-label={weekdayName(day - 1, "long")}
              checked={chosen.includes(day)}
              disabled={String(chosen) === String(day)}
              onChange={() => toggle(day)}
            />
            {weekdayName(day - 1, "short")}
          </label>
        ))}
      </div>
      {days && heedsHolidays(days) && <div class="help">{daysPhrase(value)}</div>}
      {help && <div class="help">{help}</div>}
    </fieldset>
  );
}
