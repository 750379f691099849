import { sum } from "../numbers.ts";
import { dateAt } from "../time/days.ts";
import { isoDate } from "../time/format.ts";
import { monthsOver } from "../time/months.ts";
import { intersect, type Span } from "../time/span.ts";
import { compareTariffs, YEAR_DAYS } from "./compare.ts";
import type { Candidate, History } from "./compare-price.ts";

/** A saving within a fifth of the predicted one counts as come true. */
const TOLERANCE = 0.2;

interface TrackedMonth {
  /** `2026-03` */
  readonly month: string;
  /** 0 to 1: how much of the month, since the prediction, both tariffs could price. */
  readonly share: number;
  readonly predicted: number;
  readonly saving: number;
}

export interface Tracking {
  readonly months: readonly TrackedMonth[];
  readonly predicted: number;
  readonly saving: number;
  readonly verdict: "waiting" | "true" | "less" | "loss";
}

interface Claim {
  readonly chosen: Candidate;
  readonly former: Candidate;
  readonly savingPerYear: number;
}

function verdictOf(saving: number, predicted: number): Tracking["verdict"] {
  if (saving >= predicted - Math.abs(predicted) * TOLERANCE) return "true";
  return saving > 0 ? "less" : "loss";
}

/** Prices the use since a prediction under both its tariffs, whichever the home is on by now. */
export function track(claim: Claim, span: Span, history: History): Tracking {
  const pair = [
    { ...claim.chosen, id: "chosen" },
    { ...claim.former, id: "former" },
  ];
  const months = monthsOver(span, history.zone).map((whole) => {
    const month = isoDate(dateAt(whole.start, history.zone)).slice(0, 7);
    const part = intersect(whole, span);
    const question = { ...history, span: part, referenceId: "former", rankAll: true };
    const { ranked } = compareTariffs(pair, question);
    const result = ranked.length === 2 ? ranked.find(({ id }) => id === "chosen") : undefined;
    const { share = 0, days = 0 } = result?.coverage ?? {};
    const predicted = (claim.savingPerYear * days) / YEAR_DAYS;
    return { month, share, predicted, saving: result?.saving ?? 0 };
  });
  const predicted = sum(months.map((month) => month.predicted));
  const saving = sum(months.map((month) => month.saving));
  const hasBegun = months.some(({ share }) => share > 0);
  return {
    months,
    predicted,
    saving,
    verdict: hasBegun ? verdictOf(saving, predicted) : "waiting",
  };
}
