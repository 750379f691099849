import type { PlanDraft } from "../../api/plan-draft.ts";
import { t } from "../texts.ts";

const STARTERS = {
  dishwasher: { duration: 120, from: "20:00", to: "07:00", power_kw: 0.6 },
  water_heater: {
    kind: "hot_water",
    duration: 180,
    mode: "split",
    shortest_run: 30,
    longest_pause: 14 * 60,
    power_kw: 2,
  },
  heating: {
    kind: "heating",
    duration: 12 * 60,
    mode: "split",
    shortest_run: 60,
    longest_pause: 3 * 60,
    power_kw: 2,
  },
  other: { duration: 60, power_kw: 1 },
} satisfies Record<string, PlanDraft>;

/** Drafts that a new plan can begin from. */
export function starters(): { label: string; draft: PlanDraft }[] {
  return Object.entries(STARTERS).map(([key, fields]) => {
    const label = t(`panel_plans.starters.${key}`);
    return { label, draft: { ...fields, name: key === "other" ? "" : label } };
  });
}
