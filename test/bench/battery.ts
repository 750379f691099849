import loadHighs from "highs";
import { planBattery, storedValueAfter } from "../../src/core/battery/optimal-plan.ts";
import { FORECASTS, REPLAY_STRATEGIES, replay } from "../../src/core/battery/replay.ts";
import { mean, median, sum } from "../../src/core/numbers.ts";
import { calendarDay, dateAt } from "../../src/core/time/days.ts";
import { coverage, covers, DAY, quartersOver, startingIn } from "../../src/core/time/span.ts";
import { DEFAULT_BATTERY, siteOf } from "../../src/settings/battery.ts";
import { enphaseYears, hasRecordings, ZONE } from "./battery-cases.ts";
import { milpOf } from "./battery-milp.ts";
import { type Figure, timed, withoutRecordings } from "./benchmark.ts";

const CASES_A_SERIES = 16;
const DAYS_BETWEEN_CASES = 22;
/** Shows how much is lost by switching more seldom than the default does. */
const HIGH_SWITCH_COST = 0.01;
const SOLVER_SECONDS = 10;
const FIRST_DATE = dateAt(Date.parse("2023-01-10T12:00Z"), ZONE);

/** Two days of quarters, spread over the year, with a small and a large battery in turn. */
function casesOf(history) {
  return Array.from({ length: CASES_A_SERIES }, (_, index) => {
    const { start } = calendarDay(FIRST_DATE + index * DAYS_BETWEEN_CASES, ZONE);
    const span = { start, end: start + 2 * DAY };
    if (!covers(history, span)) throw new Error(`Case ${index} has a hole`);
    const ahead = startingIn(history, span).flatMap((slot) =>
      quartersOver(slot).map((quarter) => ({ ...slot, ...quarter })),
    );
    const site = { ...siteOf(DEFAULT_BATTERY), capacityKwh: index % 2 === 0 ? 10 : 24 };
    const socPercent = [20, 50, 80][index % 3];
    return { now: start, zone: ZONE, site, socPercent, mode: "self_consumption", ahead, today: [] };
  });
}

function compare(highs, situation) {
  const { site, socPercent, ahead } = situation;
  const storedValue = storedValueAfter(site, ahead);
  const programme = milpOf(situation, storedValue);
  const solveIn = (seconds) =>
    timed(() => highs.solve(programme, { time_limit: seconds, output_flag: false }));
  const first = solveIn(SOLVER_SECONDS);
  // The limit is on the clock, so on a busy machine it can pass before any solution is found.
  const hasSolution = Number.isFinite(first.result.ObjectiveValue);
  const { result: solution, ms: solverMs } = hasSolution ? first : solveIn(6 * SOLVER_SECONDS);
  if (!Number.isFinite(solution.ObjectiveValue)) throw new Error(`highs: ${solution.Status}`);
  const least = solution.ObjectiveValue + (storedValue * site.capacityKwh * socPercent) / 100;
  const { saving, selfConsumptionCost } = planBattery(situation);
  return {
    saving,
    calmSaving: planBattery({ ...situation, site: { ...site, switchCost: HIGH_SWITCH_COST } })
      .saving,
    // A solver that ran out of time may have found less than we did.
    possible: Math.max(saving, selfConsumptionCost - least),
    isProven: solution.Status === "Optimal",
    solverMs,
    planMs: median(Array.from({ length: 9 }, () => timed(() => planBattery(situation)).ms)),
  };
}

const lostPercent = ({ saving, possible }) => 100 * (1 - saving / possible);

export async function batteryBenchmark(): Promise<Figure[]> {
  if (!hasRecordings()) return withoutRecordings();
  const highs = await loadHighs();
  const series = (await enphaseYears()).map(({ name, history }) => ({
    name,
    results: casesOf(history).map((situation) => compare(highs, situation)),
  }));
  const all = series.flatMap(({ results }) => results);
  const of = (key) => all.map((result) => result[key]);
  const lost = (results) => mean(results.map(lostPercent));
  const total = { saving: sum(of("saving")), possible: sum(of("possible")) };
  const time = (name, statistic) => {
    const baseline = { name: "highs", value: statistic(of("solverMs")) };
    const target = Math.min(30, baseline.value / 20);
    return { name, value: statistic(of("planMs")), unit: "ms", target, baseline };
  };
  return [
    { name: `Possible saving lost, mean of ${all.length}`, value: lost(all), unit: "%", target: 3 },
    ...series.map(({ name, results }) => ({ name: `  ${name}`, value: lost(results), unit: "%" })),
    { name: "  worst case", value: Math.max(...all.map(lostPercent)), unit: "%" },
    { name: "  of all cases' savings together", value: lostPercent(total), unit: "%" },
    {
      name: `  mean at a switch cost of ${HIGH_SWITCH_COST}`,
      value: lost(all.map(({ calmSaving, possible }) => ({ saving: calmSaving, possible }))),
      unit: "%",
    },
    { name: "Possible saving, mean", value: total.possible / all.length, unit: "GBP" },
    time("A plan of 192 quarters, mean", mean),
    time("  median", median),
    time("  slowest case", (times) => Math.max(...times)),
    {
      name: "Solver stopped at its time limit",
      value: all.length - sum(of("isProven")),
      unit: "cases",
    },
  ];
}

/**
 * The least that any strategy could cost, from one linear programme over the year with every price
 * known. It was solved once, and is not worked out here.
 */
const BOUNDS = { Agile: 28.96 };
const LEAST_KEPT_PERCENT = { earlier_days: 79, perfect: 96 };

export async function batteryYearBenchmark(): Promise<Figure[]> {
  if (!hasRecordings()) return withoutRecordings();
  const times = Object.fromEntries(REPLAY_STRATEGIES.map((strategy) => [strategy, []]));
  const site = siteOf({ ...DEFAULT_BATTERY, curtailment: true });
  const kept: Figure[] = [];
  for (const { name, history, priceDay } of await enphaseYears()) {
    const days = coverage(history, { start: 0, end: Infinity }) / DAY;
    for (const forecast of FORECASTS) {
      console.log(`  ${name}, ${days.toFixed(1)} days, forecast: ${forecast}`);
      const costs = {};
      for (const strategy of REPLAY_STRATEGIES) {
        const input = { site, zone: ZONE, history, priceDay, forecast, strategy };
        const { result, ms } = timed(() => replay(input));
        const { cost, switches } = result;
        costs[strategy] = cost;
        times[strategy].push(ms / 1000);
        const amount = cost.toFixed(2).padStart(9);
        console.log(`    ${strategy.padEnd(18)}${amount} GBP, ${switches} switches`);
      }
      if (!(name in BOUNDS)) continue;
      kept.push({
        name: `Possible saving kept, ${name}, ${forecast}`,
        value:
          (100 * (costs.self_consumption - costs.optimal)) /
          (costs.self_consumption - BOUNDS[name]),
        unit: "%",
        atLeast: LEAST_KEPT_PERCENT[forecast],
      });
    }
  }
  const timings = REPLAY_STRATEGIES.map((strategy) => ({
    name: `A year of ${strategy}, mean`,
    value: mean(times[strategy]),
    unit: "s",
  }));
  return [...kept, ...timings];
}
