import type { PriceDisplay } from "../../../core/prices/display.ts";
import { formatClock } from "../../../core/time/format.ts";
import { MINUTE } from "../../../core/time/span.ts";
import { parseWeekTime } from "../../../core/time/week-time.ts";
import type { PlanDraft } from "../../api/plan-draft.ts";
import { duration, price, weekdayName } from "../format.ts";
import { daysPhrase } from "../parts/days.tsx";
import { t } from "../texts.ts";
import { pointsOf } from "./form.ts";

const say = (key: string, values?: Parameters<typeof t>[1]) =>
  t(`panel_plans.sentence.${key}`, values);

const span = (minutes: number) => duration(Math.abs(minutes) * MINUTE);

/** "07:00" or "Friday 07:00" */
function timeName(text: string): string {
  const time = parseWeekTime(text);
  if (!time?.weekday) return text;
  return `${weekdayName(time.weekday - 1, "long")} ${formatClock(time.minutes)}`;
}

function when({ from, to, rolling_hours }: PlanDraft): string {
  if (rolling_hours !== undefined) return say("rolling", { hours: rolling_hours });
  const by = to ? say("by", { to: timeName(to) }) : say("daily");
  if (!from) return by;
  const deadline = parseWeekTime(to ?? "");
  if (deadline?.weekday && !parseWeekTime(from)?.weekday) {
    return `${say("between", { from, to: formatClock(deadline.minutes) })}, ${by}`;
  }
  return say("between", { from: timeName(from), to: timeName(to || "24:00") });
}

/** "2 h", or "1 h to 16 h" if it follows the weather. */
function howLong(draft: PlanDraft): string {
  if (!draft.weather_entity) return span(draft.duration ?? 0);
  const lengths = pointsOf(draft).map(({ minutes }) => minutes);
  return say("range", { least: span(Math.min(...lengths)), most: span(Math.max(...lengths)) });
}

/** "2 h in one run, between 20:00 and 07:00" */
export function sentenceOf(draft: PlanDraft, display: PriceDisplay): string {
  const { hours = "exact", mode = "continuous", min_price, max_price, offset_minutes } = draft;
  const { longest_pause, always_below } = draft;
  return [
    say(mode, { duration: say(hours, { duration: howLong(draft) }) }),
    draft.weather_entity && say("weather"),
    when(draft),
    daysPhrase(draft.days),
    draft.once && say("once"),
    longest_pause && say("longest_pause", { duration: span(longest_pause) }),
    draft.seek === "dearest" && say("dearest"),
    draft.direction === "export" && say("export"),
    min_price !== undefined && say("min_price", { price: price(min_price, display) }),
    max_price !== undefined && say("max_price", { price: price(max_price, display) }),
    draft.price_only && say("price_only"),
    offset_minutes &&
      say(offset_minutes < 0 ? "earlier" : "later", { duration: span(offset_minutes) }),
    always_below !== undefined && say("always_below", { price: price(always_below, display) }),
  ]
    .filter(Boolean)
    .join(", ");
}
