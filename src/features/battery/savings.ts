import { setImmediate as breathe } from "node:timers/promises";
import {
  type Forecast,
  REPLAY_STRATEGIES,
  type ReplayInput,
  type ReplayResult,
  type ReplayStrategy,
  replayInSlices,
} from "../../core/battery/replay.ts";
import { round } from "../../core/numbers.ts";
import type { Home } from "../../home/home.ts";
import { type BatterySize, replaySetup } from "./replay-setup.ts";
import { type ReplayScope, storedHistory } from "./stored-history.ts";

export { canReplay } from "./stored-history.ts";

export interface SavingsQuestion extends BatterySize {
  /** The last days that have readings. */
  readonly days: number;
  readonly forecast: Forecast;
}

export interface Savings extends ReplayScope {
  readonly size: BatterySize;
  readonly forecast: Forecast;
  /** `saving` is against no battery. */
  readonly strategies: readonly {
    readonly name: ReplayStrategy;
    readonly cost: number;
    readonly saving: number;
    readonly switches: number;
  }[];
}

async function replayYielding(input: ReplayInput, signal?: AbortSignal): Promise<ReplayResult> {
  const slices = replayInSlices(input);
  for (;;) {
    await breathe(undefined, { signal });
    const slice = slices.next();
    if (slice.done) return slice.value;
  }
}

/** What a battery would have saved. It yields to the event loop after each day, so that prices stay on time. */
export async function replaySavings(
  home: Home,
  { days, forecast, ...size }: SavingsQuestion,
  signal?: AbortSignal,
): Promise<Savings> {
  const { history, scope } = await storedHistory(home, days, signal);
  const { input } = replaySetup(home, history, size, forecast);
  const strategies: Savings["strategies"][number][] = [];
  for (const name of REPLAY_STRATEGIES) {
    const result = await replayYielding({ ...input, strategy: name }, signal);
    const cost = round(result.cost, 2);
    const saving = round((strategies[0]?.cost ?? cost) - cost, 2);
    strategies.push({ name, cost, saving, switches: result.switches });
  }
  return { ...scope, size, forecast, strategies };
}
