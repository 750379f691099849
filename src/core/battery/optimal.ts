import { clamp, mean, round } from "../numbers.ts";
import { MINUTE } from "../time/span.ts";
import type { Conditions, Move, PlannedStep, Situation, Strategy } from "./model.ts";
import { hasPartPower } from "./moves.ts";
import {
  type Candidate,
  candidatesOf,
  continued,
  follow,
  problemOf,
  type Run,
} from "./optimal-plan.ts";
import { type Policy, type Problem, solve } from "./optimal-policy.ts";
import { type Command, wantedKw } from "./physics.ts";

/** A mode stands for this long, even if the rest of its plan is given up. */
const MINIMUM_DWELL = 15 * MINUTE;
/** A new plan must save the price of this much energy, which works in any currency. */
const CLEAR_SAVING_KWH = 0.08;

export interface OptimalMemory {
  /** The running plan. */
  readonly runs: readonly Run[];
  /** When its first mode began. */
  readonly since: number;
  /** The end of the slot in which it was last looked at. */
  readonly slotEnd?: number;
}

function runsOf(steps: readonly PlannedStep[]): Run[] {
  const runs: (Run & { end: number })[] = [];
  for (const { start, end, mode, powerKw, curtail } of steps) {
    const last = runs.at(-1);
    if (last?.mode === mode && last.powerKw === powerKw && last.curtail === curtail) last.end = end;
    else runs.push({ start, end, mode, ...(powerKw && { powerKw }), ...(curtail && { curtail }) });
  }
  return runs;
}

/** The settings may have changed since the run was planned. */
function isPossible({ site, modes }: Policy, { mode, powerKw, curtail }: Run): boolean {
  if (curtail && !site.curtailment) return false;
  if (curtail === "solar" && site.curtailsOnlyExport) return false;
  return modes.includes(mode) && (powerKw === undefined || hasPartPower(site, mode));
}

function cutAt(runs: readonly Run[], end: number, now: number): Run[] {
  const cut = runs.map((run) => ({ ...run, end: Math.min(run.end, end) }));
  return cut.filter((run) => run.end > Math.max(now, run.start));
}

function choose(policy: Policy, problem: Problem, situation: Situation, memory?: OptimalMemory) {
  const { now, site } = situation;
  const { slots } = problem;
  const { best, baseline } = candidatesOf(policy, slots, situation);
  const runs = memory?.runs.filter(({ end }) => end > now) ?? [];
  const canGoOn = runs.length > 0 && runs.every((run) => isPossible(policy, run));
  if (!memory || !canGoOn) return { chosen: best, baseline, isKept: false };
  const total = ({ burden, switches }: Candidate) => burden + switches * site.switchCost;
  const margin = CLEAR_SAVING_KWH * (mean(slots.map(({ buy }) => Math.abs(buy))) ?? 0);
  // Caution costs a little if the forecast comes true, so an older plan would always seem as good.
  const standing = situation.isUncertain ? cutAt(runs, memory.slotEnd ?? now, now) : runs;
  const running = standing.length > 0 && continued(policy, slots, situation, standing);
  if (running && total(running) <= total(best) + margin)
    return { chosen: running, baseline, isKept: true };
  const dwellEnd = memory.since + MINIMUM_DWELL;
  if (now < memory.since || now >= dwellEnd) return { chosen: best, baseline, isKept: false };
  const held = cutAt(runs.slice(0, 1), dwellEnd, now);
  return { chosen: follow(policy, slots, situation, held), baseline, isKept: true };
}

/** How hard and how far the first run charges or exports. */
function commandOf({ site }: Situation, slot: Conditions, run: readonly PlannedStep[]): Command {
  const levels = run.map(({ socPercent }) => round(socPercent, 6));
  const within = (percent: number) => clamp(percent, site.reservePercent, site.maxPercent);
  const first: Move = run[0] ?? { mode: "self_consumption" };
  const { mode, powerKw: partKw = Infinity, curtail } = first;
  const curtailed = curtail && { curtail };
  if (mode === "charge") {
    const powerKw = Math.min(partKw, site.chargeKw, wantedKw(site, mode, slot, undefined, curtail));
    return { powerKw, targetPercent: within(Math.ceil(Math.max(...levels))), ...curtailed };
  }
  if (mode !== "export") return { ...curtailed };
  const powerKw = Math.min(partKw, site.dischargeKw);
  return { powerKw, targetPercent: within(Math.floor(Math.min(...levels))) };
}

function reasonOf({ mode, gridKw, powerKw }: PlannedStep, { buy }: Conditions): string {
  if (mode === "export" && powerKw !== undefined && gridKw > 0) return "optimal.under_limit";
  return mode === "charge" && buy < 0 ? "optimal.paid_to_charge" : `optimal.${mode}`;
}

/** The strategy around a solver, whose policy may begin earlier than the problem it was given. */
export function optimalWith(policyFor: (problem: Problem) => Policy): Strategy<OptimalMemory> {
  return (situation, memory) => {
    const { now, socPercent } = situation;
    const problem = problemOf(situation, memory?.runs);
    const { chosen, baseline, isKept } = choose(policyFor(problem), problem, situation, memory);
    const runs = runsOf(chosen.steps);
    const [first] = chosen.steps;
    const [slot] = problem.slots;
    if (!first || !slot) {
      const reason = "optimal.no_prices";
      return { mode: "self_consumption", reason, values: {}, memory: { runs, since: now } };
    }
    const { mode } = first;
    const runEnd = runs.find((run) => run.mode !== mode)?.start ?? runs.at(-1)?.end ?? now;
    const stepsOfRun = chosen.steps.filter(({ end }) => end <= runEnd);
    const command = commandOf(situation, slot, stepsOfRun);
    const since = memory?.runs[0]?.mode === mode ? memory.since : now;
    const values = {
      soc: round(socPercent, 1),
      target: round(command.targetPercent ?? stepsOfRun.at(-1)?.socPercent ?? socPercent, 0),
      minutes: Math.ceil((runEnd - now) / MINUTE),
      buy: round(slot.buy, 4),
      sell: round(slot.sell, 4),
      solar_kw: round(slot.solarKw, 2),
      load_kw: round(slot.loadKw, 2),
      stored_value: round(problem.storedValue, 4),
      cost: round(chosen.cost, 2),
      saving: round(baseline.cost - chosen.cost, 2),
      plan: isKept ? "kept" : "new",
      ...(command.powerKw !== undefined && { power_kw: round(command.powerKw, 1) }),
      ...(command.curtail && { curtail: command.curtail }),
    };
    const reason = reasonOf(first, slot);
    return {
      mode,
      reason,
      values,
      ...command,
      plan: chosen.steps,
      memory: { runs, since, slotEnd: slot.end },
    };
  };
}

/** Follows the cheapest plan, and changes its mind only for a clear gain. */
export const optimal: Strategy<OptimalMemory> = optimalWith((problem) => solve(problem));
