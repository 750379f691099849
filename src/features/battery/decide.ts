import { filledInOf, lacksSolar } from "../../core/battery/filled-in.ts";
import type { Situation, Strategy } from "../../core/battery/model.ts";
import { optimal } from "../../core/battery/optimal.ts";
import type { RulesConfig } from "../../core/battery/rules/config.ts";
import { type RulesMemory, rulesStrategy } from "../../core/battery/rules/strategy.ts";
import { planByRules } from "../../core/battery/rules-plan.ts";
import { round } from "../../core/numbers.ts";
import type { Place } from "../../core/solar/sun.ts";
import { DAY, overlapping, spanAt } from "../../core/time/span.ts";
import type { BatterySettings } from "../../settings/battery.ts";
import type { Store } from "../../store/store.ts";
import type { StoredValue } from "../../store/values.ts";
import { fallback, type Verdict } from "./state.ts";

function runStrategy<Memory>(
  strategy: Strategy<Memory>,
  situation: Situation,
  stored: StoredValue<Memory | null>,
) {
  try {
    const { memory, ...verdict } = strategy(situation, stored.read() ?? undefined);
    if (!situation.site.modes.includes(verdict.mode)) {
      throw new Error(`it chose ${verdict.mode}, which this inverter is not set up for`);
    }
    stored.write(memory);
    return verdict;
  } catch (error) {
    // The stored memory may be the cause, so it is dropped.
    stored.write(null);
    throw error;
  }
}

/** The rules decide only for the present, so they are run ahead to show what will follow. */
function rulesWithOutlook(config: RulesConfig, place: Place | undefined): Strategy<RulesMemory> {
  return (situation, memory) => {
    const decision = rulesStrategy(config)(situation, memory);
    const { steps, saving } = planByRules(situation, config, place, memory);
    return { ...decision, plan: steps, values: { ...decision.values, saving: round(saving, 2) } };
  };
}

/** Asks the home's strategy, and stores its memory before anything is done about the answer. */
export function decide(
  situation: Situation,
  home: { readonly id: string; readonly battery: BatterySettings; readonly place?: Place },
  store: Store,
): Verdict {
  const { now, ahead } = situation;
  if (lacksSolar(ahead)) return fallback("no_solar_forecast");
  const { strategy, rules } = home.battery;
  const key = `battery/${home.id}/${strategy}`;
  const verdict: Verdict =
    strategy === "rules"
      ? runStrategy(rulesWithOutlook(rules, home.place), situation, store.value(key))
      : runStrategy(optimal, { ...situation, isUncertain: true }, store.value(key));
  if (verdict.plan && !spanAt(verdict.plan, now)) return fallback("plan_ended");
  // Forecasts often end before a plan does, so only the next 24 hours are reported.
  const filledIn = filledInOf(overlapping(ahead, { start: now, end: now + DAY }));
  if (filledIn.length === 0) return verdict;
  return { ...verdict, values: { ...verdict.values, filled_in: filledIn.join() } };
}
