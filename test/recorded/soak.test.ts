import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { FAULT_KINDS } from "../soak/faults.ts";

// As a bundle in a process of its own: that is faster, and the memory measured is the replay's alone.
async function replayMonth(home) {
  const args = ["scripts/run.mjs", "test/soak/main.ts", "--length", "month", "--home", home];
  const run = promisify(execFile)(process.execPath, args);
  run.child.stderr.pipe(process.stderr);
  const { stdout, stderr } = await run.catch((failure) => failure);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

test.concurrent.each(["tibber", "agile"])("a month of faults misleads no %s home", async (home) => {
  const report = await replayMonth(home);

  expect(report.violations).toEqual([]);
  expect(FAULT_KINDS.filter((kind) => report.faults[kind] === 0)).toEqual([]);
  expect(report.quarters).toBeGreaterThan(28 * 96);
  expect(report.planned).toBeGreaterThan(20 * 8);
  expect(report.forecasts.withWeather).toBeGreaterThan(14 * 96);
  expect(report.forecasts.withoutWeather).toBeGreaterThan(0);
  expect(report.unknown).toBeGreaterThan(0);
  expect(report.announced).toBeGreaterThan(28 * 4);
});
