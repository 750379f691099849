import type { Need, PowerRun } from "../home-plan/model.ts";
import { joinedRuns, NEGLIGIBLE_KWH } from "../home-plan/task.ts";
import type { PriceSlot } from "../prices/slot.ts";
import { covers, floorTo, HOUR, hoursOf, type Span, spanAt } from "../time/span.ts";

export interface CarPrices {
  /** All-in import prices, in time order. No slot is shorter than a step. */
  readonly published: readonly PriceSlot[];
  readonly forecast?: readonly PriceSlot[];
  /** The length of the home plan's steps. */
  readonly stepMs: number;
}

/** The steps that lie wholly in `window`, and what is left of the one that holds `now`. */
export function stepsIn(window: Span, now: number, stepMs: number): Span[] {
  const steps: Span[] = [];
  for (let at = floorTo(window.start, stepMs); at + stepMs <= window.end; at += stepMs) {
    const start = Math.max(at, now);
    if (start >= window.start) steps.push({ start, end: at + stepMs });
  }
  return steps;
}

/** Takes the runs in their order until the energy is delivered, and cuts the last one short. */
export function filled(offered: readonly PowerRun[], kwh: number): PowerRun[] {
  const runs: PowerRun[] = [];
  let leftKwh = kwh;
  for (const run of offered) {
    if (leftKwh <= NEGLIGIBLE_KWH) break;
    const neededMs = Math.ceil(((leftKwh - NEGLIGIBLE_KWH / 2) / run.kw) * HOUR);
    runs.push({ ...run, end: Math.min(run.end, run.start + neededMs) });
    leftKwh -= run.kw * hoursOf(run);
  }
  return runs;
}

/** Full power in the cheapest steps. Those without any price come last, so the deadline holds. */
export function runsByPrice(need: Need, prices: CarPrices, now: number): PowerRun[] {
  const ranked = stepsIn(need.window, now, prices.stepMs)
    .filter((step) => !need.usable || covers(need.usable, step))
    .map((step) => {
      const published = spanAt(prices.published, step.start);
      const slot = published ?? spanAt(prices.forecast ?? [], step.start);
      const run = {
        ...step,
        kw: need.maxKw,
        reason: "cheapest" as const,
        ...(!published && { isExpected: true }),
      };
      return { run, price: slot?.price ?? Number.MAX_VALUE };
    })
    .toSorted((a, b) => a.price - b.price)
    .map(({ run }) => run);
  return joinedRuns(filled(ranked, need.energyKwh));
}
