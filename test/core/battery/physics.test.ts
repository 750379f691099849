import fc from "fast-check";
import { expect, test } from "vitest";
import { MODES } from "../../../src/core/battery/model.ts";
import { simulate, step } from "../../../src/core/battery/physics.ts";
import { hoursOf } from "../../../src/core/time/span.ts";
import { anySituation, conditionsOf, IDEAL_SITE } from "../../support/battery-plans.ts";

const NOISE = 1e-9;

function hourOf(mode, slot, { site, socPercent = 50, command } = {}) {
  return step({ ...IDEAL_SITE, ...site }, mode, socPercent, conditionsOf([slot])[0], command);
}

test.each([
  ["self_consumption", 2, -1],
  ["hold", 2, 0],
  ["no_charge", 0, -1],
  ["charge", 5, 5],
  ["export", -2, -5],
  ["time_of_use", 5, 5],
])("%s gives the battery %d kW in the sun and %d kW at night", (mode, sunny, dark) => {
  expect(hourOf(mode, { solarKw: 3, loadKw: 1 }).batteryKw).toBe(sunny);
  expect(hourOf(mode, { loadKw: 1 }).batteryKw).toBe(dark);
});

test("time of use charges from the grid", () => {
  expect(hourOf("time_of_use", { loadKw: 1 }).gridKw).toBe(6);
});

test("solar power above the inverter's goes into the battery, and is clipped once that is full", () => {
  expect(hourOf("export", { solarKw: 8 })).toMatchObject({ batteryKw: 3, clippedKw: 0 });
  expect(hourOf("export", { solarKw: 8 }, { socPercent: 100 }).clippedKw).toBe(3);
});

test("charging slows where the curve says, also in the middle of a slot", () => {
  const site = { chargeCurve: [{ fromPercent: 75, share: 0.2 }] };
  expect(hourOf("charge", {}, { site }).socPercent).toBeCloseTo(80);
});

test("a command limits the power and stops at its target", () => {
  expect(hourOf("charge", {}, { command: { powerKw: 1 } }).socPercent).toBe(60);
  expect(hourOf("charge", {}, { command: { targetPercent: 70 } }).socPercent).toBeCloseTo(70);
  expect(hourOf("export", {}, { command: { targetPercent: 40 } }).socPercent).toBeCloseTo(40);
});

test("the cost is import less export, plus wear", () => {
  const site = { wearCost: 0.02 };
  expect(hourOf("charge", { loadKw: 1 }, { site }).cost).toBeCloseTo(1.8);
  expect(hourOf("export", { loadKw: 1, sell: 0.1 }, { site }).cost).toBeCloseTo(-0.3);
});

function faultsOf(site, slot, before, { batteryKw, gridKw, clippedKw, socPercent }) {
  const outputKw = slot.solarKw - clippedKw - batteryKw;
  const efficiency = batteryKw > 0 ? site.chargeEfficiency : 1 / site.dischargeEfficiency;
  const storedKwh = ((socPercent - before) / 100) * site.capacityKwh;
  const excesses = {
    homeBalance: Math.abs(gridKw + outputKw - slot.loadKw),
    batteryBalance: Math.abs(storedKwh - batteryKw * efficiency * hoursOf(slot)),
    charge: batteryKw - site.chargeKw,
    discharge: -batteryKw - site.dischargeKw,
    inverter: Math.abs(outputKw) - site.inverterKw,
    import: gridKw - Math.max(site.importLimitKw, slot.loadKw),
    export: -gridKw - site.exportLimitKw,
    clipping: Math.max(-clippedKw, clippedKw - slot.solarKw),
    reserve: Math.min(before, site.reservePercent) - socPercent,
    full: socPercent - Math.max(before, site.maxPercent),
  };
  return Object.entries(excesses).filter(([, excess]) => !(excess < NOISE));
}

test("in any order of modes, energy balances and no limit is passed", () => {
  const anyModes = fc.array(fc.constantFrom(...MODES), { minLength: 36, maxLength: 36 });
  const holds = ({ site, socPercent, ahead }, modes) => {
    const steps = simulate(site, (_, at) => modes[at], socPercent, ahead);
    const faults = steps.flatMap((result, at) =>
      faultsOf(site, ahead[at], steps[at - 1]?.socPercent ?? socPercent, result),
    );
    expect(faults).toEqual([]);
  };
  fc.assert(fc.property(anySituation, anyModes, holds), { seed: 7, numRuns: 300 });
});
