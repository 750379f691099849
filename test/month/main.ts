// npm run month -- [--days N] [--seed N] [--interval 15|30|60] [--trace]
import { parseArgs } from "node:util";
import { simulate } from "./simulate.ts";

process.env.WATTWHEN_LOOPBACK_ONLY = "1";

const { values } = parseArgs({
  options: {
    days: { type: "string", default: "30" },
    seed: { type: "string", default: "1" },
    interval: { type: "string", default: "60" },
    trace: { type: "boolean", default: false },
  },
});
const [days, seed, intervalMinutes] = [values.days, values.seed, values.interval].map(Number);
if (![days, seed].every((one) => Number.isInteger(one) && one > 0) || days > 30) {
  throw new Error("Use --days from 1 to 30, and a whole number above 0 for --seed.");
}

function printStep({ time, gridKw, ownKw, solarKw, kw, isPlugged, isDown, faults, writes }) {
  const powers = Object.entries({ grid: gridKw, own: ownKw, solar: solarKw, ...kw });
  const words = [
    new Date(time).toISOString(),
    ...powers.map(([name, value]) => `${name} ${value.toFixed(1)}`),
    isPlugged && "plugged",
    isDown && "DOWN",
    ...Object.entries(faults).map(([device, fault]) => fault && `[${device}: ${fault}]`),
    ...writes.map(({ entityId, value }) => `${entityId}=${value}`),
  ];
  console.error(words.filter(Boolean).join(" "));
}

const trace = values.trace && { onLine: console.error, onStep: printStep };
const report = await simulate({ days, seed, intervalMinutes, ...trace });
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ seed, cpuSeconds: Math.round((user + system) / 1e6), ...report }));
if (report.violations.length + report.errors.length > 0) process.exitCode = 1;
