// V8 compiles a function when it is first called, so the cache is taken after some typical work.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CODE_CACHE, runBundle } from "./program.ts";

const SETTINGS = `
homes:
  - name: Home
    zone: Europe/Berlin
    source: { type: demo }
    plans: [{ name: Dishwasher, duration: 2h }]
    tariff:
      includes_vat: true
      charges:
        - { name: Spot, type: dynamic }
        - { name: Meter, type: standing, price: 0.5 EUR/day }
        - name: Grid
          type: time_of_use
          rates: [{ price: 0.09 EUR/kWh, hours: "06:00-22:00" }, { price: 0.04 EUR/kWh }]
`;

const folder = mkdtempSync(join(tmpdir(), "wattwhen-"));
const settingsPath = join(folder, "settings.yaml");
writeFileSync(settingsPath, SETTINGS);
process.argv.splice(2, Infinity, "states", "--settings", settingsPath);
const script = runBundle({ useCache: false });
process.once("beforeExit", () => {
  rmSync(folder, { recursive: true });
  writeFileSync(CODE_CACHE, script.createCachedData());
});
