import { spawnSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFile } from "../support/folders.ts";
import { listOf, xlsxOf } from "../support/meter-files.ts";
import { useBundle } from "./bundle.ts";

const HEAP_MEGABYTES = 128;
/** What an import gives its thread. */
const READING_HEAP_MEGABYTES = 400;
const MEGABYTE = 1024 * 1024;

const { program } = useBundle();

function fileOver(megabytes) {
  const path = scratchFile("large.csv", "");
  truncateSync(path, megabytes * MEGABYTE + 1);
  return path;
}

const READINGS = "start,kwh\n2026-01-14T00:00Z,1\n2026-01-14T01:00Z,1\n";
const settings = (text) => ["states", "--settings", scratchFile("settings.yaml", text)];
const meter = (content) => ["meter", scratchFile("meter", content), "--zone", "UTC"];
const tariff = (text) => [
  ...["cost", scratchFile("meter.csv", READINGS), "--zone", "UTC"],
  ...["--tariff", scratchFile("tariff.yaml", text)],
];
const workbook = (moreXml) => meter(xlsxOf([["start", "kwh"]], moreXml));
const doublings = listOf(40, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`).join("\n");
const homes = listOf(201, (at) => `  - { name: H${at}, source: { type: demo } }\n`).join("");
const rates = listOf(48, (at) => `{ price: ${at} ct/kWh, hours: "06:00-22:00", days: mon }`);
const charges = listOf(60, (at) => `  - { name: c${at}, type: time_of_use, rates: [${rates}] }\n`);

function expectRefusal(command, fault, heapMegabytes) {
  const args = [`--max-old-space-size=${heapMegabytes}`, program, ...command];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(stderr.trim().split("\n")).toEqual([expect.stringContaining(fault)]);
  expect(status).toBe(2);
}

test("too many readings: one line names the fault, within the heap of an import", () => {
  const stamp = (at) => new Date(Date.UTC(2000, 0, 1, 0, 5 * at)).toISOString().slice(0, 16);
  const rows = listOf(1_500_001, (at) => `${stamp(at)}Z,1\n`).join("");
  expectRefusal(meter(`start,kwh\n${rows}`), "1.5 million readings", READING_HEAP_MEGABYTES);
});

test.each([
  ["large settings", () => ["states", "--settings", fileOver(1)], "limit of 1 MB"],
  ["deep settings", () => settings("[".repeat(500_000)), "limit of 32"],
  ["dense settings", () => settings(`homes: [${"1,".repeat(500_000)}]`), "limit of 100000 values"],
  ["settings of stray commas", () => settings(`homes: [${",".repeat(99_000)}]`), "line 1"],
  ["aliases that multiply", () => settings(`a0: &a0 x\n${doublings}`), "expands too far"],
  ["too many homes", () => settings(`homes:\n${homes}`), "at most 200 homes"],
  ["a large tariff", () => tariff("#".repeat(256 * 1024 + 1)), "limit of 256 KB"],
  [
    "too many rates",
    () => tariff(`includes_vat: true\ncharges:\n${charges.join("")}`),
    "1000 rates",
  ],
  ["a large price file", () => ["states", "--prices", fileOver(32), "--zone", "UTC"], "32 MB"],
  ["a large meter file", () => ["meter", fileOver(64), "--zone", "UTC"], "limit of 64 MB"],
  ["an endless row", () => meter(`${READINGS}${"1,".repeat(5 * MEGABYTE)}`), "limit of 65536"],
  ["a workbook that swells", () => workbook(" ".repeat(49 * MEGABYTE)), "48 MB unpacked"],
  ["a far cell", () => workbook('<row r="999999"><c r="XFD999999"/></row>'), "5 million cells"],
])("%s: one line names the fault, within a small heap", (_, command, fault) => {
  expectRefusal(command(), fault, HEAP_MEGABYTES);
});
