import type { DayNumber } from "../../time/days.ts";
import { MINUTE } from "../../time/span.ts";
import type { Mode } from "../model.ts";

export type ExportRule = "lead" | "headroom" | "clipping" | "high_soc" | "evening" | "pre_cheap";

export interface TimedExport {
  readonly rule: ExportRule;
  /** The date and period in which it began. */
  readonly begunIn: string;
  readonly minutes: number;
  readonly until: number;
  /** No extension goes past this. */
  readonly latestEnd?: number;
  readonly floorPercent: number;
  readonly restoreTo: Mode;
}

export interface RulesMemory {
  readonly date: DayNumber;
  /** What has had its one turn on that date, such as `headroom morning`. */
  readonly done: readonly string[];
  readonly exporting?: TimedExport | undefined;
  /** Asked for after an export, and not yet seen to have ended it. */
  readonly restoring?: Mode | undefined;
  readonly coolDownUntil?: number | undefined;
  /** An export reached its floor, and the battery has not recovered since. */
  readonly drained?: boolean | undefined;
  /** The cheap window must not refill the space that was made for the sun. */
  readonly keepRoomUntil?: number | undefined;
}

/** An end further off than the wait can last was set by a clock that has since been put back. */
export function isWaiting(until: number | undefined, longestMinutes: number, now: number): boolean {
  return until !== undefined && now < until && until <= Math.round(now + longestMinutes * MINUTE);
}

export function withDone(memory: RulesMemory, turn: string): RulesMemory {
  return memory.done.includes(turn) ? memory : { ...memory, done: [...memory.done, turn] };
}
