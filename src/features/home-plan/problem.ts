import { lacksSolar } from "../../core/battery/filled-in.ts";
import type { PlannedStep, Site, Situation } from "../../core/battery/model.ts";
import { simulate } from "../../core/battery/physics.ts";
import { planByRules } from "../../core/battery/rules-plan.ts";
import { onKnownPrices, whileWaiting } from "../../core/home-plan/known-prices.ts";
import type {
  Demand,
  HomeConditions,
  HomePlan,
  HomeProblem,
  Need,
} from "../../core/home-plan/model.ts";
import { planHomeInSlices } from "../../core/home-plan/plan-home.ts";
import { meanKwOver } from "../../core/home-plan/task.ts";
import { sum } from "../../core/numbers.ts";
import { hoursOf, intersect, overlapping } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { DEFAULT_BATTERY, siteOf } from "../../settings/battery.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import { withGridSettings } from "../grid/limits.ts";
import type { Outlook } from "./steps.ts";

/** Stands for no limit, where the sums need a finite number. */
const NO_INVERTER_KW = 10_000;

export function statedImportLimitKw({ grid, battery }: HomeSettings): number | undefined {
  const stated = [grid?.import_limit_kw, battery?.import_limit_kw].filter((kw) => kw !== undefined);
  return stated.length > 0 ? Math.min(...stated) : undefined;
}

/** Whether the devices share a limit, so that their plans by price must not simply stand. */
export function hasGridLimit(settings: HomeSettings): boolean {
  // A car's plan by price knows nothing of the billed peak.
  const hasCarUnderPeak = settings.cars.length > 0 && settings.grid?.keep_under_peak === true;
  return hasCarUnderPeak || statedImportLimitKw(settings) !== undefined;
}

export function siteWithoutBattery({ battery, grid }: HomeSettings): Site {
  const site = siteOf(withGridSettings(battery ?? DEFAULT_BATTERY, grid));
  return { ...site, inverterKw: battery?.inverter_kw ?? NO_INVERTER_KW, curtailment: false };
}

function demandsOn(
  demands: readonly Demand[],
  outlook: Outlook,
  settings: HomeSettings,
  now: number,
): Demand[] {
  // The first step starts on the minute, a moment before a window that opens now.
  const first = outlook.steps[0]?.start ?? now;
  const opened = (need: Need): Need =>
    need.window.start <= now ? { ...need, window: { ...need.window, start: first } } : need;
  const priced = (need: Need): Need =>
    need.waitsForPrices
      ? whileWaiting(need, outlook.steps, {
          lowestPrice: outlook.lowestPrice(),
          hasGridLimit: hasGridLimit(settings),
        })
      : onKnownPrices(need, outlook.unpriced);
  return demands.map((demand) => ({
    ...demand,
    needs: demand.needs.map((need) => priced(opened(need))),
  }));
}

/** What the rules would do about the base load and the fixed runs, one entry for each step. */
function stepsByRules(home: Home, situation: Situation, problem: HomeProblem): PlannedStep[] {
  const fixed = problem.demands.flatMap((demand) => demand.fixed);
  const fixedKw = meanKwOver(fixed, problem.steps);
  const steps = problem.steps.map((step, at) => ({
    ...step,
    loadKw: step.loadKw + (fixedKw[at] ?? 0),
    peakLimitKw: problem.battery?.keepsUnderPeak ? step.peakLimitKw : undefined,
  }));
  const ahead = steps.filter(({ end }) => end <= (situation.ahead.at(-1)?.end ?? 0));
  const { rules } = home.settings.battery ?? DEFAULT_BATTERY;
  const now = ahead[0]?.start ?? situation.now;
  const ruled = planByRules({ ...situation, now, ahead }, rules, home.place).steps;
  const socPercent = ruled.at(-1)?.socPercent ?? situation.socPercent;
  const rest = steps.filter(({ start }) => start >= (ruled.at(-1)?.end ?? now));
  const all = [...ruled, ...simulate(situation.site, "self_consumption", socPercent, rest)];
  return steps.flatMap((step) => {
    const parts = overlapping(all, step);
    const kwh = sum(parts.map((part) => part.batteryKw * hoursOf(intersect(part, step))));
    return parts.slice(-1).map((last) => ({ ...last, batteryKw: kwh / hoursOf(step) }));
  });
}

/** The battery's power joins the load while the rest is planned, and is then shown by itself. */
function* planAround(problem: HomeProblem, battery: readonly PlannedStep[]) {
  const { inverterKw, wearCost } = problem.site;
  const steps = problem.steps.map((step, at): HomeConditions => {
    const batteryKw = battery[at]?.batteryKw ?? 0;
    const solarKw = Math.max(0, Math.min(step.solarKw, inverterKw + batteryKw));
    return { ...step, solarKw, loadKw: step.loadKw + batteryKw };
  });
  const site = { ...problem.site, inverterKw: NO_INVERTER_KW };
  const plan = yield* planHomeInSlices({ ...problem, steps, site, battery: undefined });
  const wear = plan.steps.map(
    (step, at) => Math.max(0, -(battery[at]?.batteryKw ?? 0)) * hoursOf(step) * wearCost,
  );
  return {
    ...plan,
    cost: plan.cost + sum(wear),
    unplannedCost: plan.unplannedCost + sum(wear),
    steps: plan.steps.map((step, at) => {
      const { solarKw, loadKw } = problem.steps[at] ?? step;
      const { batteryKw = 0, socPercent, mode } = battery[at] ?? {};
      const clippedKw = step.clippedKw + solarKw - step.solarKw;
      const cost = step.cost + (wear[at] ?? 0);
      return { ...step, solarKw, loadKw, batteryKw, socPercent, mode, clippedKw, cost };
    }),
  };
}

/** `situation` is the battery's, if the home has one and its charge is known. */
export function* planOn(
  home: Home,
  outlook: Outlook,
  given: { readonly demands: readonly Demand[]; readonly situation?: Situation | undefined },
  now: number,
): Generator<void, HomePlan> {
  const { settings } = home;
  const { battery, grid } = settings;
  const { situation } = given;
  const bare = {
    zone: home.prices.zone,
    steps: outlook.steps,
    site: siteWithoutBattery(settings),
    hasGridLimit: hasGridLimit(settings),
    demands: demandsOn(given.demands, outlook, settings, now),
  };
  if (!battery || !situation) return yield* planHomeInSlices(bare);
  const { site, socPercent, mode, today } = situation;
  const isIdle = battery.paused || lacksSolar(situation.ahead);
  const keepsUnderPeak = withGridSettings(battery, grid).keep_under_peak;
  const problem: HomeProblem = {
    ...bare,
    site: isIdle ? { ...site, modes: ["self_consumption"] } : site,
    battery: { socPercent, mode, today, keepsUnderPeak },
  };
  if (isIdle || battery.strategy === "optimal") return yield* planHomeInSlices(problem);
  const ruled = stepsByRules(home, situation, problem);
  yield;
  return yield* planAround(problem, ruled);
}
