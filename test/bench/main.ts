// npm run bench [NAME…] prints figures beside their targets. A miss does not fail the run.
import { cpus } from "node:os";
import { analysisBenchmark } from "./analysis.ts";
import { batteryBenchmark, batteryYearBenchmark } from "./battery.ts";
import { type Benchmark, formatFigure } from "./benchmark.ts";
import { chargingBenchmark } from "./charging.ts";
import { entitiesBenchmark } from "./entities.ts";
import { forecastBenchmark } from "./forecast.ts";
import { grafanaBenchmark } from "./grafana.ts";
import { homePlanBenchmark } from "./home-plan.ts";
import { homeYearBenchmark } from "./home-year.ts";
import { memoryBenchmark } from "./memory.ts";
import { metersBenchmark } from "./meters.ts";
import { periodQualityBenchmark } from "./period-quality.ts";
import { readingsLimitBenchmark } from "./readings-limit.ts";
import { searchBenchmark } from "./search.ts";
import { slotChangeBenchmark } from "./slot-change.ts";
import { startBenchmark } from "./start.ts";
import { tariffsBenchmark } from "./tariffs.ts";

const BENCHMARKS: Record<string, Benchmark> = {
  analysis: analysisBenchmark,
  battery: batteryBenchmark,
  "battery-year": batteryYearBenchmark,
  charging: chargingBenchmark,
  entities: entitiesBenchmark,
  forecast: forecastBenchmark,
  grafana: grafanaBenchmark,
  "home-plan": homePlanBenchmark,
  "home-year": homeYearBenchmark,
  memory: memoryBenchmark,
  meters: metersBenchmark,
  quality: periodQualityBenchmark,
  "readings-limit": readingsLimitBenchmark,
  search: searchBenchmark,
  "slot-change": slotChangeBenchmark,
  start: startBenchmark,
  tariffs: tariffsBenchmark,
};

const known = Object.keys(BENCHMARKS);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus()[0]?.model ?? process.arch}`);
for (const name of wanted) {
  console.log(`\n${name}`);
  for (const figure of await BENCHMARKS[name]()) console.log(formatFigure(figure));
}
