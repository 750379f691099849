import { hoursOf } from "../../src/core/time/span.ts";
import { milpOf, term } from "./battery-milp.ts";

/** The rows for one need, whose power in slot t is `${name}_${t}`. */
function needRows(need, name, steps) {
  const inside = [...steps.keys()].filter(
    (t) => steps[t].start >= need.window.start && steps[t].end <= need.window.end,
  );
  const kw = (t) => `${name}_${t}`;
  const on = (t) => `on${name}_${t}`;
  const rows = [
    `${inside.map((t) => term(hoursOf(steps[t]), kw(t))).join(" ")} = ${need.energyKwh}`,
  ];
  if (!need.isContinuous) {
    for (const t of inside) {
      rows.push(`${kw(t)} - ${need.maxKw} ${on(t)} <= 0`, `${kw(t)} - ${need.minKw} ${on(t)} >= 0`);
    }
    return { inside, kw, rows, binaries: inside.map(on) };
  }
  const length = Math.round(need.energyKwh / need.maxKw / hoursOf(steps[0]));
  const starts = inside.slice(0, inside.length - length + 1);
  rows.push(`${starts.map((t) => term(1, on(t))).join(" ")} = 1`);
  for (const t of inside) {
    const running = starts.filter((start) => start <= t && t < start + length);
    rows.push(`${kw(t)} ${running.map((start) => term(-need.maxKw, on(start))).join(" ")} = 0`);
  }
  return { inside, kw, rows, binaries: starts.map(on) };
}

/** The battery's programme with the devices added to it. Written without the planner's own code. */
export function homeMilpOf({ site, battery, steps, demands }, storedValue) {
  const needs = demands.flatMap((demand) => demand.needs);
  const parts = needs.map((need, index) => needRows(need, `n${index}`, steps));
  const noBattery = { capacityKwh: 0, chargeKw: 0, dischargeKw: 0 };
  const situation = {
    site: battery ? site : { ...site, ...noBattery },
    socPercent: battery?.socPercent ?? 0,
    ahead: steps,
  };
  return milpOf(situation, storedValue, {
    mostKw: Math.min(
      site.importLimitKw,
      needs.reduce((total, { maxKw }) => total + maxKw, 0),
    ),
    // Elsewhere it never pays to go both ways at once, and the solver is far quicker without them.
    needsSwitches: ({ buy, sell }) => sell < 0 || sell > buy,
    loadsAt: (t) => parts.filter(({ inside }) => inside.includes(t)).map(({ kw }) => kw(t)),
    rows: parts.flatMap(({ rows }) => rows),
    binaries: parts.flatMap(({ binaries }) => binaries),
  });
}
