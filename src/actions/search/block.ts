import { bestBlock } from "../../core/planning/block.ts";
import { quartersIn } from "../../core/planning/plan.ts";
import type { Seek } from "../../core/planning/ranking.ts";
import { QUARTER_MINUTES } from "../../core/time/span.ts";
import { type Action, defineAction } from "../action.ts";
import { blockDurationField, powerProfileField, profileKw } from "./durations.ts";
import { SEARCH_FIELDS } from "./fields.ts";
import { block, blockComparison, envelope } from "./response.ts";
import { openSearch } from "./search.ts";
import { select } from "./selection.ts";

function blockAction(name: string, icon: string, seek: Seek): Action {
  return defineAction({
    name,
    area: "search",
    icon,
    fields: { duration: blockDurationField, power_profile: powerProfileField, ...SEARCH_FIELDS },
    example: { duration: "02:00:00", search_scope: "next_24h" },
    async run(args, context) {
      const requested = quartersIn(args.duration);
      const weights = profileKw(args.power_profile, requested);
      const search = await openSearch(args, context);
      const { found, count, ...result } = select(search, {
        seek,
        count: requested,
        least: weights?.length ?? 1,
        choose: (candidates, count) => bestBlock(candidates, { count, seek, weights }),
        noFit: "insufficient_contiguous_window",
        noun: "window",
      });
      return {
        ...envelope(search, { ...result, chosen: found }),
        window_found: found !== undefined,
        duration_minutes_requested: Math.ceil(args.duration),
        duration_minutes: count * QUARTER_MINUTES,
        window: found ? block(search, found, weights) : null,
        price_comparison: found ? blockComparison(search, found, { seek, weights }) : null,
      };
    },
  });
}

export const findCheapestBlock = blockAction(
  "find_cheapest_block",
  "mdi:washing-machine",
  "cheapest",
);

export const findMostExpensiveBlock = blockAction(
  "find_most_expensive_block",
  "mdi:cash-clock",
  "dearest",
);
