import fc from "fast-check";
import { sum } from "../../src/core/numbers.ts";
import { HOUR, hoursOf } from "../../src/core/time/span.ts";
import { DEFAULT_BATTERY, siteOf } from "../../src/settings/battery.ts";

export const START = Date.parse("2026-03-02T00:00Z");
export const hour = (hours) => START + hours * HOUR;
export const hours = (from, to) => ({ start: hour(from), end: hour(to) });
export const kwhOf = (runs) => sum(runs.map((run) => run.kw * hoursOf(run)));
/** As `[from, to]` in hours. */
export const timesOf = (runs) =>
  runs.map(({ start, end }) => [(start - START) / HOUR, (end - START) / HOUR]);

export function need(id, from, to, energyKwh, maxKw, rest = {}) {
  return { id, window: hours(from, to), energyKwh, minKw: maxKw, maxKw, ...rest };
}

/** Hourly steps, from prices or from parts of a step. Each need is a device of its own. */
export function homeOf(rows, needs, { site = {}, ...rest } = {}) {
  const steps = rows.map((row, at) => ({
    ...hours(at, at + 1),
    ...{ buy: row, sell: 0, solarKw: 0, loadKw: 0 },
    ...(typeof row === "object" && row),
  }));
  return {
    zone: "UTC",
    steps,
    site: { ...siteOf(DEFAULT_BATTERY), inverterKw: 10, importLimitKw: 20, ...site },
    hasGridLimit: true,
    demands: needs.map((one) => ({ deviceId: one.id, fixed: [], needs: [one] })),
    ...rest,
  };
}

/** The same home later on, with its first step cut. */
export function from(problem, now) {
  const cut = (span) => ({ ...span, start: Math.max(now, span.start) });
  return {
    ...problem,
    steps: problem.steps.filter(({ end }) => end > now).map(cut),
    demands: withNeeds(problem, (one) => ({ window: cut(one.window) })).demands,
  };
}

export function withNeeds(problem, changeOf) {
  const demands = problem.demands.map((demand) => ({
    ...demand,
    needs: demand.needs.map((one) => ({ ...one, ...changeOf(one) })),
  }));
  return { ...problem, demands };
}

export const needsOf = (problem) => problem.demands.flatMap(({ needs }) => needs);

const whole = (min, max) => fc.integer({ min, max });
const STEPS = 10;

const rows = fc.array(
  fc.record({
    buy: whole(-5, 50).map((cents) => cents / 100),
    sell: whole(-5, 10).map((cents) => cents / 100),
    solarKw: fc.constantFrom(0, 0, 0, 1, 4),
    loadKw: fc.constantFrom(0, 0.5, 1, 2),
  }),
  { minLength: STEPS, maxLength: STEPS },
);

const KINDS = {
  block: () => ({ isContinuous: true }),
  split: () => ({}),
  long: () => ({ shortestRunMs: 2 * HOUR }),
  car: (maxKw) => ({ minKw: 1, maxKw: maxKw + 1 }),
};

/** Small homes whose limit is often just enough, or just too little. */
export function homes({ kinds = Object.keys(KINDS), hasBattery = fc.boolean() } = {}) {
  const one = fc.tuple(
    whole(0, 3),
    whole(6, STEPS),
    whole(1, 4),
    whole(1, 4),
    fc.constantFrom(...kinds),
  );
  const modes = fc.constantFrom(
    siteOf(DEFAULT_BATTERY).modes,
    ["self_consumption", "hold"],
    ["self_consumption"],
  );
  return fc
    .tuple(
      rows,
      fc.array(one, { minLength: 2, maxLength: 5 }),
      whole(4, 8),
      hasBattery,
      whole(10, 100),
      modes,
    )
    .map(([steps, devices, importLimitKw, battery, socPercent, modes]) =>
      homeOf(
        steps.map((row) => ({ ...row, sell: Math.min(row.sell, row.buy) })),
        devices.map(([start, end, length, kw, kind], index) =>
          need(`${kind}${index}`, start, end, length * kw, kw, KINDS[kind](kw)),
        ),
        { site: { importLimitKw, modes }, battery: battery ? { socPercent } : undefined },
      ),
    );
}
