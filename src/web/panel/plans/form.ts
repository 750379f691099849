import { curveOf } from "../../../core/planning/plan-heating.ts";
import { MINUTE, QUARTER } from "../../../core/time/span.ts";
import type { Faults } from "../../api/device-draft.ts";
import type { DraftPoint, PlanDraft } from "../../api/plan-draft.ts";
import { duration } from "../format.ts";
import type { Choice } from "../parts/fields.tsx";

export interface PlanForm {
  readonly draft: PlanDraft;
  readonly faults: Faults;
  readonly change: (changes: PlanDraft) => void;
  readonly priceUnit: string;
  readonly isNew: boolean;
}

export const QUARTER_MINUTES = Array.from(
  { length: 96 },
  (_, index) => ((index + 1) * QUARTER) / MINUTE,
);

/** The settings may hold a length that is not among the `usual` ones. */
export function lengthChoices(usual: readonly number[], held?: number): Choice[] {
  return [...new Set(held === undefined ? usual : [...usual, held])]
    .sort((a, b) => a - b)
    .map((minutes) => ({ value: String(minutes), label: duration(minutes * MINUTE) }));
}

/** The plan's own heating curve, or the one that follows from its duration. */
export function pointsOf(draft: PlanDraft): readonly DraftPoint[] {
  return draft.heating_curve ?? curveOf({ duration: draft.duration ?? 0 });
}
