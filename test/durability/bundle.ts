import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, beforeAll } from "vitest";

/** Builds the program for the tests of one file. */
export function useBundle() {
  // The bundle has to lie in the checkout to find libsql and the translations.
  mkdirSync("out", { recursive: true });
  const folder = mkdtempSync(resolve("out/limits-"));
  beforeAll(() => void execFileSync(process.execPath, ["scripts/bundle.mjs", folder]), 120_000);
  afterAll(() => rmSync(folder, { recursive: true }));
  return { folder, program: join(folder, "wattwhen.js") };
}
