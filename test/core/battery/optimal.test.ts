import fc from "fast-check";
import { expect, test } from "vitest";
import { optimal } from "../../../src/core/battery/optimal.ts";
import { planBattery, storedValueAfter } from "../../../src/core/battery/optimal-plan.ts";
import { simulate } from "../../../src/core/battery/physics.ts";
import { sum } from "../../../src/core/numbers.ts";
import { MINUTE } from "../../../src/core/time/span.ts";
import {
  anySituation,
  conditionsOf,
  MIDNIGHT,
  situationWith,
} from "../../support/battery-plans.ts";

const NIGHT_THEN_PEAK = [{ buy: 0.1 }, { buy: 0.5, loadKw: 5 }];
const situationOf = (slots, changes) => situationWith(conditionsOf(slots), changes);
const planOf = (slots, changes) => planBattery(situationOf(slots, changes));
const modesOf = (slots, changes) => planOf(slots, changes).steps.map(({ mode }) => mode);

test("it charges when power is cheap for use when it is dear", () => {
  expect(modesOf(NIGHT_THEN_PEAK)).toEqual(["charge", "self_consumption"]);
  expect(planOf(NIGHT_THEN_PEAK)).toMatchObject({ cost: 0.5, selfConsumptionCost: 2.5, saving: 2 });
});

test.each([
  ["wear", { wearCost: 0.45 }],
  ["losses", { chargeEfficiency: 0.4, dischargeEfficiency: 0.4 }],
  ["switches", { switchCost: 1.5 }],
  ["a ban on grid charging", { modes: ["self_consumption", "hold"] }],
])("%s can make that not worth doing", (_, site) => {
  expect(modesOf(NIGHT_THEN_PEAK, { site })).not.toContain("charge");
});

test("on a flat tariff it is self-consumption", () => {
  const slots = [{ solarKw: 3 }, { loadKw: 1 }, { loadKw: 1 }];
  const modes = modesOf(slots, { socPercent: 50, site: { wearCost: 0.02 } });
  expect(new Set(modes)).toEqual(new Set(["self_consumption"]));
});

test("it does not sell off the battery because the prices end", () => {
  expect(planOf([{ sell: 0.1 }, { sell: 0.1 }], { socPercent: 80 }).steps[1].socPercent).toBe(80);
});

test("it makes room before a negative price, and before solar power would be clipped", () => {
  const paid = [{ sell: 0.01 }, { buy: -0.2, sell: -0.3 }];
  expect(modesOf(paid, { socPercent: 100 })).toEqual(["export", "charge"]);
  const sunny = [{ sell: 0.1 }, { sell: 0.1, solarKw: 10 }];
  expect(modesOf(sunny, { socPercent: 100 })[0]).toBe("export");
});

test("it charges only as hard as a peak limit allows, and a slot's own limit comes first", () => {
  const slots = [
    { buy: 0.1, loadKw: 1 },
    { buy: 0.1, peakLimitKw: 2 },
    { buy: 0.5, loadKw: 5 },
  ];
  const situation = situationOf(slots, { peakLimitKw: 3 });
  expect(planBattery(situation).steps.map(({ gridKw }) => gridKw)).toEqual([3, 2, 1]);
  expect(optimal(situation, undefined)).toMatchObject({ powerKw: 2, targetPercent: 40 });
});

test("it saves the battery for a load that would pass the peak limit", () => {
  const slots = [
    { buy: 0.5, loadKw: 2 },
    { buy: 0.1, loadKw: 4 },
  ];
  expect(modesOf(slots, { socPercent: 20 })[0]).toBe("self_consumption");
  const { steps } = planOf(slots, { socPercent: 20, peakLimitKw: 2 });
  expect(steps.map(({ gridKw }) => gridKw)).toEqual([2, 2]);
});

test("only what is left of the first slot counts", () => {
  const now = MIDNIGHT + 45 * MINUTE;
  expect(planOf(NIGHT_THEN_PEAK, { now }).steps[0]).toMatchObject({ start: now, socPercent: 12.5 });
});

test("a start below the reserve is planned from where it is", () => {
  const { steps } = planOf(NIGHT_THEN_PEAK, { socPercent: 3, site: { reservePercent: 20 } });
  expect(steps.map(({ socPercent }) => Math.round(socPercent))).toEqual([53, 20]);
});

test("without prices it is self-consumption", () => {
  const decision = optimal(situationOf([], { mode: "export" }), undefined);
  expect(decision).toMatchObject({ mode: "self_consumption", reason: "optimal.no_prices" });
});

function afterNewPrice(minutes, buy) {
  const { memory, mode } = optimal(situationOf(NIGHT_THEN_PEAK), undefined);
  const now = MIDNIGHT + minutes * MINUTE;
  const situation = situationOf([{ buy }, NIGHT_THEN_PEAK[1]], { now, mode });
  return { fresh: optimal(situation, undefined).mode, running: optimal(situation, memory).mode };
}

test("the running plan stands unless a new one is clearly cheaper", () => {
  expect(afterNewPrice(30, 0.505)).toEqual({ fresh: "self_consumption", running: "charge" });
  expect(afterNewPrice(30, 0.6).running).toBe("self_consumption");
});

test("a mode that has just begun is kept for a quarter of an hour", () => {
  expect(afterNewPrice(10, 0.6).running).toBe("charge");
  expect(afterNewPrice(15, 0.6).running).toBe("self_consumption");
});

test("a mode that is no longer allowed ends at once", () => {
  const { memory } = optimal(situationOf(NIGHT_THEN_PEAK), undefined);
  const situation = situationOf(NIGHT_THEN_PEAK, { site: { modes: ["self_consumption"] } });
  expect(optimal(situation, memory).mode).toBe("self_consumption");
});

test("any plan follows the physics in allowed modes, and costs no more than self-consumption", () => {
  const holds = (drawn) => {
    // Keeping under a limit on import may rightly cost more.
    const situation = { ...drawn, site: { ...drawn.site, importLimitKw: 8 } };
    const { site, socPercent, now, ahead } = situation;
    const slots = ahead.with(0, { ...ahead[0], start: now });
    const perPercent = (storedValueAfter(site, slots) * site.capacityKwh) / 100;
    const costOf = (run) => sum(run.map(({ cost }) => cost)) - perPercent * run.at(-1).socPercent;
    const { steps, saving } = planBattery(situation);
    expect(steps).toEqual(simulate(site, (_, at) => steps[at], socPercent, slots));
    expect(steps.filter(({ mode }) => !site.modes.includes(mode))).toEqual([]);
    const gain = costOf(simulate(site, "self_consumption", socPercent, slots)) - costOf(steps);
    expect(gain).toBeGreaterThan(-1e-9);
    expect(saving).toBeCloseTo(gain, 9);
  };
  fc.assert(fc.property(anySituation, holds), { seed: 7, numRuns: 100 });
});

test("over a few slots, no order of modes is much better than the plan", () => {
  const holds = (drawn) => {
    const site = { ...drawn.site, importLimitKw: 8, switchCost: 0 };
    const ahead = drawn.ahead.slice(0, 3);
    const perPercent = (storedValueAfter(site, ahead) * site.capacityKwh) / 100;
    const modes = site.modes.filter((mode) => mode !== "time_of_use");
    const least = (socPercent, [slot, ...rest]) => {
      if (!slot) return -perPercent * (socPercent - drawn.socPercent);
      const steps = modes.flatMap((mode) => simulate(site, mode, socPercent, [slot]));
      return Math.min(...steps.map((one) => one.cost + least(one.socPercent, rest)));
    };
    const { cost } = planBattery({ ...drawn, site, ahead, now: MIDNIGHT });
    expect(cost - least(drawn.socPercent, ahead)).toBeLessThan(0.02);
  };
  fc.assert(fc.property(anySituation, holds), { seed: 7, numRuns: 100 });
});

test("while a young mode is held, the rest of the plan follows new facts", () => {
  const [cheap, dear] = NIGHT_THEN_PEAK;
  const { mode, memory } = optimal(situationOf([cheap, dear, cheap, dear]), undefined);
  const changed = situationOf([cheap, dear, { buy: 0.9 }, dear], {
    now: MIDNIGHT + 5 * MINUTE,
    mode,
  });
  const modes = optimal(changed, memory).plan.map((step) => step.mode);
  expect(modes[0]).toBe(mode);
  expect(modes[2]).not.toBe("charge");
  expect(memory.runs[2].mode).toBe("charge");
});
