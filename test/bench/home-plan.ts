import loadHighs from "highs";
import { storedValueAfter } from "../../src/core/battery/leftover.ts";
import { planHomeInSlices } from "../../src/core/home-plan/plan-home.ts";
import { mean, median, sum } from "../../src/core/numbers.ts";
import { hasRecordings } from "./battery-cases.ts";
import { type Figure, threadMs, timed, withoutRecordings } from "./benchmark.ts";
import { homeCases } from "./home-plan-cases.ts";
import { homeMilpOf } from "./home-plan-milp.ts";
import { crowdedWeek } from "./home-plan-week.ts";

const CASES = 36;
/** The planner was tuned with WATTWHEN_FIRST_DAY=1. */
const FIRST_DAY = Number(process.env.WATTWHEN_FIRST_DAY ?? 5);
const SOLVER_SECONDS = Number(process.env.WATTWHEN_SOLVER_SECONDS ?? 10);

function planned(problem) {
  const slices = planHomeInSlices(problem);
  const times = [];
  for (;;) {
    const before = threadMs();
    const result = slices.next();
    times.push(threadMs() - before);
    if (result.done) return { plan: result.value, times };
  }
}

/** The optimum. If time runs out, the bound with fractions for binaries, which no plan can beat. */
function leastOf(highs, milp) {
  const options = { time_limit: SOLVER_SECONDS, output_flag: false };
  const { result, ms } = timed(() => highs.solve(milp, options));
  if (result.Status === "Optimal") return { objective: result.ObjectiveValue, isProven: true, ms };
  const [rest, binaries] = milp.replace(/\nEnd$/, "").split("\nBinary\n");
  const bounds = binaries.split(/\s+/).map((name) => `0 <= ${name} <= 1`);
  const relaxed = highs.solve([rest, ...bounds, "End"].join("\n"), { output_flag: false });
  if (relaxed.Status !== "Optimal") throw new Error(`highs: ${relaxed.Status}`);
  return { objective: relaxed.ObjectiveValue, isProven: false, ms };
}

function compare(highs, problem, { plan, times }) {
  const { site, steps, battery, hasGridLimit } = problem;
  const storedValue = battery ? storedValueAfter(site, steps) : 0;
  const { objective, isProven, ms } = leastOf(highs, homeMilpOf(problem, storedValue));
  const least = objective + (storedValue * site.capacityKwh * (battery?.socPercent ?? 0)) / 100;
  const saving = plan.unplannedCost - plan.cost;
  return {
    battery,
    hasGridLimit,
    share: (100 * saving) / (plan.unplannedCost - least),
    concessions: plan.concessions.length,
    isProven,
    solverMs: ms,
    planMs: sum(times),
    sliceMs: Math.max(...times),
  };
}

export async function homePlanBenchmark(): Promise<Figure[]> {
  if (!hasRecordings()) return withoutRecordings();
  const cases = await homeCases(CASES, FIRST_DAY);
  // Before the solver is loaded: compiling it in the background would count as our time.
  const plans = cases.map(planned);
  const week = planned(crowdedWeek()).times;
  const highs = await loadHighs();
  const all = cases.map((problem, index) => compare(highs, problem, plans[index]));
  const of = (key, results = all) => results.map((result) => result[key]);
  const share = (name, test) => ({ name, value: mean(of("share", all.filter(test))), unit: "%" });
  const count = (name, test) => ({ name, value: all.filter(test).length, unit: "cases" });
  const time = (name, statistic) => ({
    name,
    value: statistic(of("planMs")),
    unit: "ms",
    baseline: { name: "highs", value: statistic(of("solverMs")) },
  });
  return [
    { ...share(`Possible saving kept, mean of ${all.length}`, () => true), atLeast: 98 },
    share("  with a battery", ({ battery }) => battery),
    share("  without", ({ battery }) => !battery),
    share("  with a tight limit", ({ hasGridLimit }) => hasGridLimit),
    { name: "  worst case", value: Math.min(...of("share")), unit: "%" },
    { ...count("Something gave way", ({ concessions }) => concessions > 0), target: 0 },
    { ...time("A plan, median", median), target: 250 },
    time("  slowest case", (times) => Math.max(...times)),
    {
      name: "Longest hold on the event loop",
      value: Math.max(...of("sliceMs")),
      unit: "ms",
      target: 50,
    },
    { name: "A week with 20 plans and 4 cars", value: sum(week), unit: "ms" },
    { name: "  longest hold", value: Math.max(...week), unit: "ms", target: 50 },
    count("Measured against the relaxed bound", ({ isProven }) => !isProven),
  ];
}
