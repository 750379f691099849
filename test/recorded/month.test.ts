import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

// Every quarter hour is planned for real, so the whole month is left to `npm run month`.
test("two days of faults miss no deadline, pass no limit and leave no heater off", async () => {
  const args = ["scripts/run.mjs", "test/month/main.ts", "--days", "2"];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args).catch((one) => one);
  if (!stdout) throw new Error(stderr);
  const report = JSON.parse(stdout);

  expect(report).toMatchObject({ violations: [], errors: [] });
  expect(report.deadlines.met + report.deadlines.impossible).toBe(8);
  expect(report.deadlines.met).toBeGreaterThanOrEqual(6);
  expect(Object.keys(report.writes.mostInADay)).toHaveLength(5);
  expect(report.peak.intervalsNearPeak).toBeGreaterThan(0);
});
