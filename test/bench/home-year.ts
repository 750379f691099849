import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeReferenceYear } from "../support/reference-year.ts";
import { hasRecordings } from "./battery-cases.ts";
import { type Figure, withoutRecordings } from "./benchmark.ts";

/** `bound` is the cost of one linear programme over the year, which knows everything. */
const HOMES = [
  { name: "solar", bound: 1563, atLeast: { earlier_days: 80, perfect: 93 } },
  { name: "battery", bound: 1296, atLeast: { earlier_days: 80, perfect: 96 } },
] as const;
const MOST_SECONDS = 300;

function run(args: string[]) {
  const started = performance.now();
  const printed = execFileSync(process.execPath, ["dist/wattwhen.js", ...args, "--json"]);
  return {
    ...JSON.parse(String(printed)).strategies,
    seconds: (performance.now() - started) / 1000,
  };
}

export function homeYearBenchmark(): Figure[] {
  if (!hasRecordings()) return withoutRecordings();
  const folder = mkdtempSync(join(tmpdir(), "wattwhen-"));
  try {
    const argsFor = writeReferenceYear(folder, {});
    return HOMES.flatMap(({ name, bound, atLeast }) =>
      Object.entries(atLeast).flatMap(([forecast, least]): Figure[] => {
        const { unplanned, planned, seconds } = run([...argsFor(name), "--forecast", forecast]);
        const [before, after] = [unplanned, planned].map(({ cost }) => cost.toFixed(2));
        console.log(`  ${name}, ${forecast}: ${before} EUR unplanned, ${after} planned`);
        const share = (100 * (unplanned.cost - planned.cost)) / (unplanned.cost - bound);
        return [
          {
            name: `Possible saving kept: ${name}, ${forecast}`,
            value: share,
            unit: "%",
            atLeast: least,
          },
          { name: "  missed", value: planned.missed, unit: "deadlines", target: 0 },
          { name: "  the command's time", value: seconds, unit: "s", target: MOST_SECONDS },
        ];
      }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
