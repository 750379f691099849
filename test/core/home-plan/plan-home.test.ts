import { describe, expect, it } from "vitest";
import { planHome, planHomeInSlices } from "../../../src/core/home-plan/plan-home.ts";
import { HOUR, joined, lengthOf } from "../../../src/core/time/span.ts";
import { timed } from "../../bench/benchmark.ts";
import { crowdedWeek } from "../../bench/home-plan-week.ts";
import { from, homeOf, hour, hours, kwhOf, need, timesOf } from "../../support/home-plans.ts";

const runsIn = (problem, id) => planHome(problem).schedules.get(id);
const timesIn = (problem, id) => timesOf(joined(runsIn(problem, id)));
const block = { isContinuous: true };
const withFixed = (problem, fixed) => ({ ...problem, demands: [{ ...problem.demands[0], fixed }] });

describe("a cut first step", () => {
  it("still lets a programme end on its deadline", () => {
    const home = homeOf([5, 5, 1, 1], [need("wash", 0, 4, 2, 1, block)]);
    expect(timesIn(from(home, hour(0.5)), "wash")).toEqual([[2, 4]]);
  });

  it("counts for its own length in a shortest run", () => {
    const home = homeOf(
      [1, 1, 2, 9, 9, 9],
      [need("heat", 0, 6, 2, 1, { shortestRunMs: 2 * HOUR })],
    );
    expect(timesIn(from(home, hour(0.5)), "heat")).toEqual([[0.5, 2.5]]);
  });

  it("keeps a device on until it has had its shortest run, and no longer", () => {
    const home = homeOf(
      [9, 9, 9, 9, 1, 1],
      [need("heat", 0, 6, 3.5, 1, { shortestRunMs: 2 * HOUR })],
    );
    const running = withFixed(from(home, hour(0.5)), [{ ...hours(0, 0.5), kw: 1 }]);
    expect(timesIn(running, "heat")).toEqual([
      [0.5, 2],
      [4, 6],
    ]);
  });

  it("never moves a programme that has begun", () => {
    const announced = [{ ...hours(0, 2), kw: 1 }];
    const home = homeOf([9, 9, 1, 1], [need("wash", 0, 4, 1.5, 1, { ...block, announced })]);
    expect(timesIn(from(home, hour(0.5)), "wash")).toEqual([[0.5, 2]]);
  });
});

it("leaves the sun to a car that takes nothing else, if the other can buy", () => {
  const sunOnly = need("solar", 0, 3, 2, 2, { usable: [], takesSpareSun: true });
  const home = homeOf([5, 5, 4], [need("planned", 0, 3, 2, 2), sunOnly]);
  const sunny = {
    ...home,
    steps: home.steps.with(1, { ...home.steps[1], solarKw: 2 + home.steps[1].loadKw }),
  };
  expect(timesIn(sunny, "solar")).toEqual([[1, 2]]);
  expect(timesIn(sunny, "planned")).toEqual([[2, 3]]);
});

describe("runs and pauses", () => {
  it("joins a part of a step to the run after it", () => {
    const home = homeOf([9, 2, 1, 9], [need("car", 0, 4, 1.25, 1)]);
    expect(timesIn(home, "car")).toEqual([[1.75, 3]]);
  });

  it("does not pause within a run to save next to nothing", () => {
    const home = homeOf([9, 1, 1.01, 1, 9], [need("car", 0, 5, 2.75, 1)]);
    expect(timesIn(home, "car")).toEqual([[1, 3.75]]);
  });

  it("ends a run early without making it too short", () => {
    const home = homeOf(
      [1, 1, 9, 9, 1, 1, 9],
      [need("heat", 0, 7, 3.5, 1, { shortestRunMs: 2 * HOUR })],
    );
    expect(joined(runsIn(home, "heat")).map(lengthOf)).toEqual([3.5 * HOUR]);
  });

  it("keeps the longest pause from one window to the next", () => {
    const needs = [0, 6].map((start) =>
      need(`day${start}`, start, start + 6, 1, 1, { longestPauseMs: 4 * HOUR }),
    );
    const home = homeOf([1, 2, 3, 4, 5, 6, 6, 5, 4, 3, 2, 1], []);
    const [{ runs }] = planHome({
      ...home,
      demands: [{ deviceId: "water", fixed: [], needs }],
    }).devices;
    expect(runs[1].start - runs[0].end).toBe(4 * HOUR);
  });

  it("counts a pause from the last run before the window", () => {
    const home = homeOf([9, 8, 7, 2, 1], [need("water", 0, 5, 1, 1, { longestPauseMs: 4 * HOUR })]);
    expect(timesIn(withFixed(home, [{ ...hours(-3, -2), kw: 1 }]), "water")).toEqual([[2, 3]]);
  });

  it("does not let a short burst pass the limit, though its mean would fit", () => {
    const needs = [need("a", 0, 2, 1, 4), need("b", 0, 2, 1, 4)];
    const { devices } = planHome(homeOf([1, 2], needs, { site: { importLimitKw: 5 } }));
    expect(devices.map(({ runs }) => runs[0].start).sort()).toEqual([hour(0), hour(1)]);
  });
});

describe("announced runs", () => {
  const announced = [{ ...hours(1, 2), kw: 3 }];
  const site = { importLimitKw: 4 };

  it("stay when a new need can go elsewhere for the same", () => {
    const needs = [need("new", 1, 3, 3, 3), need("old", 0, 3, 3, 3, { announced })];
    expect(timesIn(homeOf([1, 1, 1], needs, { site }), "old")).toEqual([[1, 2]]);
  });

  it("make way for a new need that has no other place", () => {
    const needs = [need("new", 1, 2, 3, 3), need("old", 0, 3, 3, 3, { announced })];
    expect(timesIn(homeOf([2, 1, 3], needs, { site }), "old")).toEqual([[0, 1]]);
  });

  it("move for a real gain", () => {
    expect(timesIn(homeOf([1, 1, 0.8], [need("old", 0, 3, 3, 3, { announced })]), "old")).toEqual([
      [2, 3],
    ]);
  });
});

describe("reasons", () => {
  const water = need("water", 0, 2, 3, 3, { keepsUnderPeak: true });

  it.each([
    ["cheapest", [2, 1], {}],
    ["spare_sun", [1, { buy: 2, solarKw: 4 }], {}],
    ["connection", [{ buy: 1, loadKw: 3 }, 2], { site: { importLimitKw: 5 } }],
    ["peak", [{ buy: 1, loadKw: 3, peakLimitKw: 5 }, 2], {}],
  ])("says %s", (reason, rows, rest) => {
    expect(runsIn(homeOf(rows, [water], rest), "water")).toEqual([
      { ...hours(1, 2), kw: 3, reason },
    ]);
  });

  it("blames no limit for one cheap hour that a programme could not use anyway", () => {
    const rows = [{ buy: 1, loadKw: 5 }, 9, 2, 2];
    const home = homeOf(rows, [need("wash", 0, 4, 2, 1, block)], { site: { importLimitKw: 5 } });
    expect(runsIn(home, "wash")).toMatchObject([{ reason: "cheapest" }]);
  });

  it("marks a run on forecast prices as expected", () => {
    expect(runsIn(homeOf([2, { buy: 1, isForecast: true }], [water]), "water")).toMatchObject([
      { isExpected: true },
    ]);
  });
});

describe("what gives way", () => {
  it.each([
    ["time", need("car", 0, 3, 10, 3), 1],
    ["price_limit", need("car", 0, 3, 6, 3, { usable: [hours(0, 1)] }), 3],
    ["price_limit", need("car", 0, 3, 2, 1, { ...block, usable: [hours(0, 1), hours(2, 3)] }), 2],
    ["connection", need("car", 0, 3, 20, 7, { minKw: 1 }), 5],
  ])("names %s as the cause of a missed deadline", (cause, car, missingKwh) => {
    const { concessions } = planHome(homeOf([1, 2, 3], [car], { site: { importLimitKw: 5 } }));
    expect(concessions).toMatchObject([
      { kind: "deadline", cause, missingKwh: expect.closeTo(missingKwh) },
    ]);
  });

  it("spreads a car so that the peak rises by the least", () => {
    const rows = [1, 2, 3, 4].map((buy) => ({ buy, peakLimitKw: 3 }));
    const { concessions } = planHome(
      homeOf(rows, [need("car", 0, 4, 16, 11, { minKw: 1.4, keepsUnderPeak: true })]),
    );
    expect(concessions).toMatchObject([{ kind: "peak", excessKw: expect.closeTo(1) }]);
  });

  it("takes only spare sun where the price does not allow more", () => {
    const rows = [1, { buy: 1, solarKw: 3, loadKw: 1 }, { buy: 1, solarKw: 1 }];
    const car = need("car", 0, 3, 10, 7, { minKw: 1.4, usable: [], takesSpareSun: true });
    expect(runsIn(homeOf(rows, [car]), "car")).toEqual([
      { ...hours(1, 2), kw: 2, reason: "spare_sun" },
    ]);
  });
});

describe("with a battery", () => {
  it("lets it carry a device past the connection's limit", () => {
    const rest = { site: { importLimitKw: 5 }, battery: { socPercent: 90 } };
    expect(planHome(homeOf([0.3, 0.3], [need("car", 0, 2, 7, 7)], rest)).concessions).toEqual([]);
  });

  it("does not count on one that will be empty because it cannot be held", () => {
    const rows = [{ buy: 0.3, loadKw: 3 }, { buy: 0.3, loadKw: 3 }, { buy: 0.1, loadKw: 3 }, 0.5];
    const rest = {
      site: { importLimitKw: 5, modes: ["self_consumption"] },
      battery: { socPercent: 50 },
    };
    const plan = planHome(homeOf(rows, [need("water", 2, 4, 3, 3)], rest));
    expect(plan.concessions).toEqual([]);
    expect(timesOf(plan.schedules.get("water"))).toEqual([[3, 4]]);
  });

  it("does not charge it for a price that is only forecast", () => {
    const rows = [0.2, 0.2, { buy: 2, loadKw: 3, isForecast: true }];
    const { steps } = planHome(homeOf(rows, [], { battery: { socPercent: 20 } }));
    expect(steps.slice(0, 2).map(({ batteryKw }) => Math.abs(batteryKw))).toEqual([0, 0]);
  });
});

it("plans a crowded week in many short slices", () => {
  const problem = { ...crowdedWeek(), battery: undefined };
  const slices = planHomeInSlices(problem);
  const times = [];
  let slice: IteratorResult<void>;
  do times.push(timed(() => (slice = slices.next())).ms);
  while (!slice.done);
  expect(slice.value.concessions.filter(({ kind }) => kind !== "peak")).toEqual([]);
  expect(kwhOf(slice.value.schedules.get("car0 0"))).toBeCloseTo(60, 3);
  // A share, as the machine's speed is unknown. The benchmark has the milliseconds.
  expect(Math.max(...times)).toBeLessThan(times.reduce((total, ms) => total + ms) / 5);
}, 60_000);
