import fc from "fast-check";
import { expect, test } from "vitest";
import { optimal } from "../../../src/core/battery/optimal.ts";
import { planBattery } from "../../../src/core/battery/optimal-plan.ts";
import { step } from "../../../src/core/battery/physics.ts";
import { replay } from "../../../src/core/battery/replay.ts";
import { MINUTE } from "../../../src/core/time/span.ts";
import { batterySchema, siteOf } from "../../../src/settings/battery.ts";
import {
  anySituation,
  conditionsOf,
  IDEAL_SITE,
  situationWith,
} from "../../support/battery-plans.ts";

const situationOf = (slots, changes) => situationWith(conditionsOf(slots), changes);
const stepsOf = (slots, changes) => planBattery(situationOf(slots, changes)).steps;
const CURTAILING = { site: { curtailment: true } };
const SMALL_EVENING = [{ buy: 0.2 }, { buy: 0.5, loadKw: 2 }];

test("it charges just enough to feed a later load", () => {
  const decision = optimal(situationOf(SMALL_EVENING), undefined);
  expect(decision).toMatchObject({ mode: "charge", powerKw: 2, targetPercent: 20 });
  expect(decision.plan.map(({ gridKw }) => gridKw)).toEqual([2, 0]);
});

test("it exports only what a later load leaves over", () => {
  const slots = [
    { buy: 0.5, sell: 0.4 },
    { buy: 0.9, loadKw: 3 },
    { buy: 0.1 },
    { buy: 0.1 },
    { buy: 0.1 },
  ];
  const decision = optimal(situationOf(slots, { socPercent: 50 }), undefined);
  expect(decision).toMatchObject({ mode: "export", powerKw: 2, targetPercent: 30 });
});

test("it discharges just enough to stay under a limit, and keeps the rest for a dearer hour", () => {
  const slots = [
    { buy: 0.1, loadKw: 4 },
    { buy: 0.5, loadKw: 2 },
  ];
  const decision = optimal(situationOf(slots, { socPercent: 30, peakLimitKw: 3 }), undefined);
  expect(decision).toMatchObject({ powerKw: 1, reason: "optimal.under_limit" });
  expect(decision.plan.map(({ gridKw }) => gridKw)).toEqual([3, 0]);
});

test("an inverter that takes no power is planned at full power", () => {
  const set = (data) => [{ action: "script.mode", data }];
  const modes = { self_consumption: set({}), charge: set({}), export: set({ w: "{power_w}" }) };
  const read_back = {
    entity_id: "select.mode",
    states: { self_consumption: "a", charge: "b", export: "c" },
  };
  const { fullPowerModes } = siteOf(batterySchema.parse({ inverter: { modes, read_back } }));
  expect(fullPowerModes).toEqual(["charge"]);
  expect(stepsOf(SMALL_EVENING, { site: { fullPowerModes } })[0].batteryKw).toBe(5);
});

test("with curtailment, solar power is not exported at a price below zero", () => {
  const slots = [{ solarKw: 4, loadKw: 1, sell: -0.1 }];
  expect(stepsOf(slots, { socPercent: 100 })[0]).toMatchObject({ gridKw: -3, curtail: undefined });
  const decision = optimal(situationOf(slots, { socPercent: 100, ...CURTAILING }), undefined);
  expect(decision).toMatchObject({ mode: "self_consumption", curtail: "export" });
  expect(decision.plan[0]).toMatchObject({ gridKw: 0, clippedKw: 3, curtail: "export" });
});

test("with curtailment, solar power is held back while importing is paid for", () => {
  const slots = [{ solarKw: 4, loadKw: 1, buy: -0.2, sell: -0.3 }];
  expect(stepsOf(slots, CURTAILING)[0]).toMatchObject({
    mode: "charge",
    curtail: "solar",
    gridKw: 6,
    clippedKw: 4,
  });
});

test("a replay curtails under optimal, and leaves self-consumption as it is", () => {
  const history = conditionsOf(Array(4).fill({ solarKw: 5, sell: -0.1 }));
  const input = {
    site: { ...IDEAL_SITE, curtailment: true },
    zone: "UTC",
    history,
    forecast: "perfect",
  };
  expect(replay({ ...input, strategy: "optimal" })).toMatchObject({ exportKwh: 0, clippedKwh: 10 });
  expect(replay({ ...input, strategy: "self_consumption" }).exportKwh).toBe(10);
});

test("an inverter under control that cannot be told to curtail is planned without", () => {
  const battery = { curtailment: true, inverter: { preset: "sigenergy" } };
  expect(siteOf(batterySchema.parse(battery)).curtailment).toBe(true);
  expect(siteOf(batterySchema.parse({ ...battery, control: true })).curtailment).toBe(false);
});

test("no milder mode gives the flows of any step, in a new plan or a running one", () => {
  const fromMildest = ["self_consumption", "hold", "no_charge", "charge", "export"];
  const check = (situation, { plan, mode }) => {
    const { site, ahead } = situation;
    expect(mode).toBe(plan[0].mode);
    for (const [at, planned] of plan.entries()) {
      const from = plan[at - 1]?.socPercent ?? situation.socPercent;
      const slot = { ...ahead.find(({ end }) => end === planned.end), start: planned.start };
      const isAlike = (milder) => {
        const { batteryKw, gridKw } = step(site, milder, from, slot, { curtail: planned.curtail });
        return Math.abs(batteryKw - planned.batteryKw) + Math.abs(gridKw - planned.gridKw) < 1e-7;
      };
      const milder = fromMildest.slice(0, fromMildest.indexOf(planned.mode));
      expect(milder.filter((one) => site.modes.includes(one) && isAlike(one))).toEqual([]);
      if (!site.curtailment) expect(planned.curtail).toBeUndefined();
    }
  };
  const holds = (drawn, curtailment, isUncertain, socPercent) => {
    const first = { ...drawn, isUncertain, site: { ...drawn.site, curtailment } };
    const decision = optimal(first, undefined);
    check(first, decision);
    const later = { ...first, now: first.now + MINUTE / 2, socPercent, mode: decision.mode };
    check(later, optimal(later, decision.memory));
  };
  fc.assert(
    fc.property(anySituation, fc.boolean(), fc.boolean(), fc.constantFrom(0, 50, 100), holds),
    {
      seed: 7,
      numRuns: 100,
    },
  );
});

test("with uncertain forecasts it charges more for a dear evening than the forecast needs", () => {
  const slots = [{ buy: 0.1 }, { buy: 0.9, loadKw: 1 }];
  const targetIf = (isUncertain) =>
    optimal(situationOf(slots, { isUncertain }), undefined).targetPercent;
  expect(targetIf(false)).toBe(10);
  expect(targetIf(true)).toBeGreaterThan(15);
});
