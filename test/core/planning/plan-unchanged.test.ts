import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { advancePlans } from "../../../src/core/planning/plan-group.ts";
import { planSchema } from "../../../src/settings/plans.ts";
import { SEEDS, timesDigest } from "./seeded-plans.ts";

/** Recorded with the planner as it was before plans followed the home's plan. */
const RECORDED = JSON.parse(readFileSync("test/core/planning/seeded-plans.json", "utf8"));

test.each(SEEDS)("with only the price to go by, plan %i keeps its recorded times", (seed) => {
  expect(timesDigest(seed, planSchema.parse, advancePlans)).toBe(RECORDED[seed - 1]);
});
