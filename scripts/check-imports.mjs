// Fails on an import against the order of folders, or in a cycle. Type imports count too.
// node scripts/check-imports.mjs [SOURCE_FOLDER]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

/** A folder may import from earlier rows only, and not from others in its own row. */
const ORDER = [
  ["core"],
  ["system"],
  ["settings"],
  ["store"],
  ["sources"],
  ["home"],
  ["features/hdo", "features/dispatches", "features/meters", "features/solar"],
  ["features/price-events", "features/forecast"],
  ["features/grid", "features/tariff"],
  ["features/costs", "features/home-plan", "features/devices"],
  ["features/compare", "features/plans", "features/battery", "features/car", "features/hot-water"],
  ["features/home-replay", "features/device-tests"],
  ["coordinator"],
  ["actions"],
  ["entities"],
  ["hass"],
  ["web"],
  ["cli"],
];
const PANEL = "web/panel/";
const IMPORT = /^(?:import|export)( type)?\b(?:[^;"]*?\bfrom)?\s*"([^"]+)"|\bimport\("([^"]+)"\)/gm;

const folderOf = (file) => file.split("/", file.startsWith("features/") ? 2 : 1).join("/");
const rowOf = (file) => ORDER.findIndex((row) => row.includes(folderOf(file)));

function importsOf(root, file) {
  return [...readFileSync(join(root, file), "utf8").matchAll(IMPORT)].map(([, type, ...paths]) => {
    const path = paths[0] ?? paths[1];
    const target = path.startsWith(".") ? posix.join(posix.dirname(file), path) : undefined;
    return { path, target, isType: type !== undefined };
  });
}

function orderFault(file, { path, target, isType }) {
  if (!target) {
    const isIo = /^(node:|undici|libsql|mqtt|ws$)/.test(path);
    return isIo && folderOf(file) === "core" ? "core does no I/O" : undefined;
  }
  const isServerCode = !target.startsWith(PANEL) && folderOf(target) !== "core";
  if (file.startsWith(PANEL) && isServerCode && !isType) {
    return "the panel imports values only from core";
  }
  if (!file.startsWith(PANEL) && target.startsWith(PANEL)) return "the panel runs in the browser";
  const isAllowed = folderOf(target) === folderOf(file) || rowOf(target) < rowOf(file);
  return isAllowed ? undefined : `${folderOf(file)} may not import from ${folderOf(target)}`;
}

function cyclesIn(graph) {
  const cycles = [];
  const done = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file]);
    else if (graph.has(file) && !done.has(file)) {
      for (const { target } of graph.get(file)) visit(target, [...trail, file]);
      done.add(file);
    }
  }
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true })
  .map((file) => file.replaceAll(sep, "/"))
  .filter((file) => /\.tsx?$/.test(file));
const graph = new Map(files.map((file) => [file, importsOf(root, file)]));
const unlisted = new Set(files.filter((file) => rowOf(file) < 0).map(folderOf));
const faults = [
  ...[...unlisted].map((folder) => `${folder} needs a row in ORDER of scripts/check-imports.mjs`),
  ...[...graph]
    .filter(([file]) => !unlisted.has(folderOf(file)))
    .flatMap(([file, imports]) =>
      imports.flatMap((one) => {
        const fault = orderFault(file, one);
        return fault ? `${file} imports ${one.path}, but ${fault}` : [];
      }),
    ),
  ...cyclesIn(graph).map((cycle) => `cycle: ${cycle.join(" -> ")}`),
];

for (const fault of faults) console.error(fault);
if (faults.length > 0) console.error("See docs/architecture.md for the order of folders.");
else console.log(`The imports of ${files.length} files are in order.`);
process.exitCode = faults.length > 0 ? 1 : 0;
