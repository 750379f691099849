import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import { planHome } from "../../../src/core/home-plan/plan-home.ts";
import { sum } from "../../../src/core/numbers.ts";
import { contains, HOUR, hoursOf, joined, lengthOf, MINUTE } from "../../../src/core/time/span.ts";
import { homeMilpOf } from "../../bench/home-plan-milp.ts";
import {
  from,
  homeOf,
  homes,
  hour,
  hours,
  kwhOf,
  need,
  needsOf,
  withNeeds,
} from "../../support/home-plans.ts";

const RUNS = Number(process.env.WATTWHEN_PROPERTY_RUNS ?? 150);
const always = (arbitrary, check) =>
  fc.assert(fc.property(arbitrary, check), { seed: 7, numRuns: RUNS, endOnFailure: true });
const withoutBattery = { hasBattery: fc.constant(false) };
const missed = (plan) => plan.concessions.filter(({ kind }) => kind === "deadline");
const midStep = fc
  .tuple(homes(), fc.constantFrom(0, 7, 40))
  .map(([home, minutes]) => from(home, hour(0) + minutes * MINUTE));

/** Every set of hours that keeps an on-off need's rules. */
function patternsOf(
  { window, energyKwh, maxKw, isContinuous, shortestRunMs = 0, longestPauseMs = Infinity },
  steps,
) {
  const neededMs = (energyKwh / maxKw) * HOUR;
  const inside = steps.filter(({ start }) => contains(window, start));
  return Array.from({ length: 2 ** inside.length }, (_, bits) =>
    inside.filter((_, at) => bits & (1 << at)),
  ).filter((chosen) => {
    if (chosen.length * HOUR !== neededMs) return false;
    const runs = joined(chosen);
    const pauses = [...runs, { start: window.end }].map(
      ({ start }, at) => start - (runs[at - 1]?.end ?? window.start),
    );
    const shortestMs = isContinuous ? neededMs : Math.min(neededMs, shortestRunMs);
    return (
      runs.every((run) => lengthOf(run) >= shortestMs) && Math.max(...pauses) <= longestPauseMs
    );
  });
}

/** By trying everything: whether all on-off needs fit under `limitKw`. */
function canFit(problem, limitKw) {
  const options = needsOf(problem).map((one) => ({
    kw: one.maxKw,
    patterns: patternsOf(one, problem.steps),
  }));
  const room = new Map(problem.steps.map((step) => [step, limitKw - step.loadKw + step.solarKw]));
  const tried = new Set();
  const fits = (index) => {
    const key = `${index} ${[...room.values()]}`;
    if (index === options.length || tried.has(key)) return index === options.length;
    tried.add(key);
    const { kw, patterns } = options[index];
    return patterns.some((pattern) => {
      if (pattern.some((step) => room.get(step) < kw)) return false;
      for (const step of pattern) room.set(step, room.get(step) - kw);
      const isFound = fits(index + 1);
      for (const step of pattern) room.set(step, room.get(step) + kw);
      return isFound;
    });
  };
  return fits(0);
}

/** Each need gets the plan that it would have alone, on import prices. */
function withPlansByPrice(problem) {
  const prices = problem.steps.map(({ buy }) => buy);
  return withNeeds(problem, (one) => ({
    byPrice: planHome(homeOf(prices, [one])).schedules.get(one.id),
  }));
}

describe("any home's plan", { timeout: 60_000 }, () => {
  it("balances energy in every step, and in the battery", () => {
    always(midStep, (problem) => {
      const { site, battery } = problem;
      const plan = planHome(problem);
      let soc = battery?.socPercent;
      for (const step of plan.steps) {
        const usedKw = step.loadKw + sum(Object.values(step.devices)) + step.batteryKw;
        expect(step.gridKw + step.solarKw - step.clippedKw).toBeCloseTo(usedKw, 6);
        expect(step.clippedKw).toBeLessThanOrEqual(step.solarKw + 1e-9);
        if (!battery) continue;
        const factor = step.batteryKw > 0 ? site.chargeEfficiency : 1 / site.dischargeEfficiency;
        soc += (100 * step.batteryKw * factor * hoursOf(step)) / site.capacityKwh;
        expect(step.socPercent).toBeCloseTo(soc, 6);
      }
      for (const { deviceId, runs } of plan.devices) {
        expect(sum(plan.steps.map((step) => step.devices[deviceId] * hoursOf(step)))).toBeCloseTo(
          kwhOf(runs),
          4,
        );
      }
    });
  });

  it("keeps the connection's limit, which the base load always can", () => {
    always(midStep, (problem) => {
      const highestKw = Math.max(...planHome(problem).steps.map(({ gridKw }) => gridKw));
      expect(highestKw).toBeLessThanOrEqual(problem.site.importLimitKw + 0.01);
    });
  });

  it("keeps each need's window and powers, and owns up to each kWh that is missing", () => {
    always(midStep, (problem) => {
      const plan = planHome(problem);
      for (const { id, window, minKw, maxKw, energyKwh, isContinuous } of needsOf(problem)) {
        const runs = plan.schedules.get(id);
        for (const { start, end, kw } of runs) {
          expect(start >= window.start && end <= window.end).toBe(true);
          expect(kw > minKw - 1e-5 && kw < maxKw + 1e-5).toBe(true);
        }
        if (isContinuous) expect(runs.length).toBeLessThanOrEqual(1);
        const missingKwh = missed(plan).find(({ needId }) => needId === id)?.missingKwh ?? 0;
        expect(kwhOf(runs) + missingKwh).toBeCloseTo(energyKwh, 3);
      }
    });
  });

  it("meets the deadlines of on-off devices whenever a search of all patterns can", () => {
    always(homes({ kinds: ["block", "split", "long"] }), (problem) => {
      if (canFit(problem, problem.site.importLimitKw))
        expect(missed(planHome(problem))).toEqual([]);
    });
  });

  it("meets the deadlines of cars and appliances whenever a solver can", async () => {
    const highs = await loadHighs();
    always(homes({ kinds: ["block", "split", "car"], ...withoutBattery }), (problem) => {
      if (missed(planHome(problem)).length === 0) return;
      const isTooShort = needsOf(problem).some(
        (one) => one.energyKwh > one.maxKw * hoursOf(one.window),
      );
      if (!isTooShort)
        expect(highs.solve(homeMilpOf(problem, 0), { output_flag: false }).Status).toBe(
          "Infeasible",
        );
    });
  });

  it("raises a billed peak by the least that meets the deadlines", () => {
    always(homes({ kinds: ["block", "split"], ...withoutBattery }), (home) => {
      const steps = home.steps.map((step) => ({ ...step, peakLimitKw: 3 }));
      const problem = withNeeds({ ...home, steps }, () => ({ keepsUnderPeak: true }));
      const levels = Array.from(
        { length: 2 * (home.site.importLimitKw - 3) + 1 },
        (_, at) => 3 + at / 2,
      );
      const leastKw = levels.find((limitKw) => canFit(problem, limitKw));
      if (leastKw === undefined) return;
      const plan = planHome(problem);
      expect(Math.max(3, ...plan.steps.map(({ gridKw }) => gridKw))).toBeCloseTo(leastKw);
      expect(plan.concessions).toMatchObject(
        leastKw > 3 ? [{ kind: "peak", excessKw: expect.closeTo(leastKw - 3) }] : [],
      );
    });
  });

  it("never costs more than the same devices planned apart", () => {
    always(homes(), (home) => {
      const problem = withPlansByPrice(home);
      const demands = needsOf(problem).map(({ id, byPrice }) => ({
        deviceId: id,
        fixed: byPrice,
        needs: [],
      }));
      const apart = planHome({ ...problem, demands });
      const keepsLimit = apart.steps.every(({ gridKw }) => gridKw < home.site.importLimitKw + 1e-6);
      if (keepsLimit) expect(planHome(problem).cost).toBeLessThanOrEqual(apart.cost + 1e-6);
    });
  });

  it("leaves plans by price alone with no solar, battery or stated limit", () => {
    always(homes(withoutBattery), (home) => {
      const steps = home.steps.map((step) => ({ ...step, solarKw: 0 }));
      const problem = withNeeds({ ...home, steps, hasGridLimit: false }, ({ maxKw }) => ({
        byPrice: [{ ...hours(3.25, 4.5), kw: maxKw }],
      }));
      const { schedules } = planHome(problem);
      for (const { id, byPrice } of needsOf(problem))
        expect(schedules.get(id)).toMatchObject(byPrice);
    });
  });

  it("stands still when prices change by a hair", () => {
    always(homes(), (home) => {
      const first = planHome(home);
      if (first.concessions.length > 0) return;
      const steps = home.steps.map((step, at) => ({
        ...step,
        buy: step.buy + ((at * 7) % 3) * 1e-5,
      }));
      const next = planHome(
        withNeeds({ ...home, steps }, ({ id }) => ({ announced: first.schedules.get(id) })),
      );
      const hasMoved = needsOf(home).some(
        ({ id }) =>
          `${joined(next.schedules.get(id)).map(Object.values)}` !==
          `${joined(first.schedules.get(id)).map(Object.values)}`,
      );
      const dearest = Math.max(
        0.01,
        ...steps.map(({ buy, sell }) => Math.max(Math.abs(buy), sell)),
      );
      if (hasMoved) expect(first.cost - next.cost).toBeGreaterThan(0.025 * dearest);
    });
  });

  it("finds the cheapest pattern with long enough runs and short enough pauses", () => {
    const whole = (min, max) => fc.integer({ min, max });
    const prices = fc.array(whole(-5, 50), { minLength: 10, maxLength: 10 });
    always(
      fc.tuple(prices, whole(1, 7), whole(1, 3), whole(1, 5)),
      ([buy, count, shortest, pause]) => {
        const one = need("heat", 0, 10, count, 1, {
          shortestRunMs: shortest * HOUR,
          longestPauseMs: pause * HOUR,
        });
        const problem = homeOf(buy, [one]);
        const patterns = patternsOf(one, problem.steps);
        const plan = planHome(problem);
        expect(kwhOf(plan.schedules.get("heat"))).toBeCloseTo(count);
        if (patterns.length === 0) return;
        expect(plan.cost).toBeCloseTo(
          Math.min(...patterns.map((pattern) => sum(pattern.map((step) => step.buy)))),
        );
      },
    );
  });
});
