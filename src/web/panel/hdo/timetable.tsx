import {
  type Timetable,
  type TimetableKey,
  WEEKDAYS,
  weekOf,
} from "../../../core/hdo/timetable.ts";
import { weekdayName } from "../format.ts";
import { choicesOf, SelectField, TextField } from "../parts/fields.tsx";
import { t } from "../texts.ts";

type Layout = "daily" | "weekend" | "each";

const LAYOUTS: readonly Layout[] = ["daily", "weekend", "each"];
const KEYS: Readonly<Record<Layout, readonly TimetableKey[]>> = {
  daily: ["daily"],
  weekend: ["weekdays", "weekend"],
  each: WEEKDAYS,
};

/** The first day of the week that a key stands for. */
function dayOf(key: TimetableKey): number {
  if (key === "daily" || key === "weekdays") return 0;
  return WEEKDAYS.indexOf(key === "weekend" ? "saturday" : key);
}

function labelOf(key: TimetableKey, layout: Layout): string {
  return layout === "each" ? weekdayName(dayOf(key), "long") : t(`panel_hdo.days.${key}`);
}

interface Props {
  readonly value: Timetable;
  readonly onChange: (timetable: Timetable) => void;
}

export function TimetableEditor({ value, onChange }: Props) {
  const has = (layout: Layout) => KEYS[layout].some((key) => key in value);
  const layout = LAYOUTS.findLast(has) ?? "daily";
  const week = weekOf(value);
  const laidOut = (as: Layout): Timetable =>
    Object.fromEntries(KEYS[as].map((key) => [key, week[dayOf(key)]]));
  return (
    <>
      <SelectField
        label={t("panel_hdo.layout")}
        help={t("panel_hdo.timetable_help")}
        value={layout}
        choices={choicesOf(LAYOUTS, "panel_hdo.layouts")}
        onChange={(chosen) => onChange(laidOut(chosen))}
      />
      {KEYS[layout].map((key) => (
        <TextField
          key={key}
          label={labelOf(key, layout)}
          placeholder="00:00-06:00, 13:30-15:30"
          required
          value={week[dayOf(key)] ?? ""}
          onChange={(times) => onChange({ ...laidOut(layout), [key]: times })}
        />
      ))}
    </>
  );
}
