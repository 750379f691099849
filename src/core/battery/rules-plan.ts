import { type Place, sunOn } from "../solar/sun.ts";
import { calendarDay, dateAt } from "../time/days.ts";
import { hoursOf, startingIn } from "../time/span.ts";
import { CHECK_INTERVAL, type PlannedStep, type Situation } from "./model.ts";
import { type BatteryPlan, netCostOf, problemOf } from "./optimal-plan.ts";
import { simulate, siteAt, step } from "./physics.ts";
import { refilling } from "./reserve.ts";
import type { RulesConfig } from "./rules/config.ts";
import { type RulesMemory, simulatedRules } from "./rules/strategy.ts";

function joined(first: PlannedStep, second: PlannedStep): PlannedStep {
  const meanOf = (key: "batteryKw" | "gridKw") =>
    (first[key] * hoursOf(first) + second[key] * hoursOf(second)) /
    (hoursOf(first) + hoursOf(second));
  return {
    ...second,
    start: first.start,
    batteryKw: meanOf("batteryKw"),
    gridKw: meanOf("gridKw"),
    cost: first.cost + second.cost,
  };
}

/** The situation as it would stand at a later time, with the battery left out. */
function later(situation: Situation, now: number, place: Place | undefined): Situation {
  const { zone } = situation;
  const date = dateAt(now, zone);
  const ahead = situation.ahead.filter(({ end }) => end > now);
  if (date === dateAt(situation.now, zone)) return { ...situation, now, ahead };
  const today = startingIn(situation.ahead, calendarDay(date, zone));
  const sun = place && sunOn(date, place, zone);
  return { ...situation, now, ahead, today, sun };
}

/** What the rules would do if the forecast came true, valued as `planBattery` does. */
export function planByRules(
  situation: Situation,
  config: RulesConfig,
  place?: Place,
  remembered?: RulesMemory,
): BatteryPlan {
  const { site } = situation;
  const { slots, storedValue } = problemOf(situation);
  const strategy = simulatedRules(config);
  const steps: PlannedStep[] = [];
  let { socPercent, mode = "self_consumption", recentSolarKw } = situation;
  let memory = remembered;
  for (const slot of slots) {
    for (let now = slot.start; now < slot.end; now += CHECK_INTERVAL) {
      recentSolarKw = [...recentSolarKw, slot.solarKw].slice(-config.solar_readings);
      const seen = {
        ...later(situation, now, place),
        site: siteAt(site, now),
        socPercent,
        mode,
        recentSolarKw,
      };
      const decision = strategy(seen, memory);
      const end = Math.min(slot.end, now + CHECK_INTERVAL);
      const conditions = { ...slot, start: now, end };
      const move = refilling(decision, { site, socPercent, mode }, conditions);
      const next = step(site, move.mode, socPercent, conditions, move);
      const last = now > slot.start && move.mode === mode ? steps.pop() : undefined;
      steps.push(last ? joined(last, next) : next);
      ({ memory } = decision);
      ({ mode, socPercent } = next);
    }
  }
  const baseline = simulate(site, "self_consumption", situation.socPercent, slots);
  const cost = netCostOf(steps, situation, storedValue);
  const selfConsumptionCost = netCostOf(baseline, situation, storedValue);
  return { steps, cost, selfConsumptionCost, saving: selfConsumptionCost - cost };
}
