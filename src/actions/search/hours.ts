import { bestHours } from "../../core/planning/hours.ts";
import { quartersIn } from "../../core/planning/plan.ts";
import { opposite, type Seek, usableMean } from "../../core/planning/ranking.ts";
import { QUARTER_MINUTES } from "../../core/time/span.ts";
import { type Action, ActionError, defineAction } from "../action.ts";
import { type ArgumentsOf, durationField, required, withDefault } from "../fields.ts";
import { powerProfileField, profileKw } from "./durations.ts";
import { SEARCH_FIELDS } from "./fields.ts";
import {
  countdown,
  envelope,
  forecastMark,
  minutesOf,
  priceComparison,
  segmented,
  stats,
} from "./response.ts";
import { openSearch, type Search, type SearchQuarter } from "./search.ts";
import { select } from "./selection.ts";

const FIELDS = {
  duration: required(durationField(1, 24 * 60)),
  min_segment_duration: withDefault(durationField(1, 4 * 60), { minutes: QUARTER_MINUTES }),
  power_profile: powerProfileField,
  ...SEARCH_FIELDS,
};

function shapeOf(args: ArgumentsOf<typeof FIELDS>) {
  const requested = quartersIn(args.duration);
  const minRun = quartersIn(args.min_segment_duration);
  if (minRun > requested) {
    throw new ActionError(
      "min_segment_exceeds_duration",
      "min_segment_duration must not be longer than duration",
    );
  }
  return { requested, minRun, powersKw: profileKw(args.power_profile, requested) };
}

function schedule(
  search: Search,
  quarters: readonly SearchQuarter[],
  powersKw?: readonly number[],
) {
  return {
    total_minutes: minutesOf(quarters),
    interval_count: quarters.length,
    ...forecastMark(quarters),
    ...stats(search, quarters, powersKw),
    ...countdown(search, quarters),
    ...segmented(search, quarters),
  };
}

function hoursAction(name: string, icon: string, seek: Seek): Action {
  return defineAction({
    name,
    area: "search",
    icon,
    fields: FIELDS,
    example: { duration: "03:00:00", min_segment_duration: "00:30:00", search_scope: "next_24h" },
    async run(args, context) {
      const { requested, minRun, powersKw } = shapeOf(args);
      const search = await openSearch(args, context);
      const { found, count, ...result } = select(search, {
        seek,
        count: requested,
        least: powersKw?.length ?? minRun,
        choose: (candidates, count) => bestHours(candidates, { count, minRun, seek }),
        noFit: "insufficient_intervals_for_constraints",
        noun: "selection",
      });
      const other = found && bestHours(search.quarters, { count, minRun, seek: opposite(seek) });
      return {
        ...envelope(search, { ...result, chosen: found }),
        intervals_found: found !== undefined,
        total_minutes_requested: Math.ceil(args.duration),
        total_minutes: count * QUARTER_MINUTES,
        min_segment_minutes_requested: Math.ceil(args.min_segment_duration),
        min_segment_minutes: minRun * QUARTER_MINUTES,
        schedule: found ? schedule(search, found, powersKw) : null,
        price_comparison: found ? priceComparison(search, usableMean(found), other) : null,
      };
    },
  });
}

export const findCheapestHours = hoursAction("find_cheapest_hours", "mdi:ev-station", "cheapest");

export const findMostExpensiveHours = hoursAction(
  "find_most_expensive_hours",
  "mdi:transmission-tower-import",
  "dearest",
);
