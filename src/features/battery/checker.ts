import { CHECK_INTERVAL, type Mode, type Situation } from "../../core/battery/model.ts";
import type { RaisedReserve } from "../../core/battery/reserve.ts";
import { messageOf } from "../../core/errors.ts";
import { floorTo } from "../../core/time/span.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { BatterySettings } from "../../settings/battery.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import { decide } from "./decide.ts";
import { type BatteryState, fallback, type Measured, type Outcome } from "./state.ts";

export interface Present {
  readonly battery: BatterySettings;
  readonly status: BatteryState["status"];
  /** The mode in force; undefined if it cannot be read. */
  readonly mode: Mode | undefined;
}

interface Siblings {
  readonly solar: Pick<SolarForecast, "isAwaited" | "record" | "recordCurtailed" | "state">;
  readonly homePlan: { bookingsKey(now: number): string; isRenewing(now: number): boolean };
  readonly battery: {
    measured(now: number): Measured;
    situation(now: number): Situation | undefined;
  };
}

/** Asks the battery's strategy every five minutes, and whenever one of its inputs changes. */
export class Checker {
  recentSolarKw: readonly number[] = [];
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  #outcome: Outcome | undefined;
  #inputs: readonly unknown[] = [];

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
  }

  reset(): void {
    this.#outcome = undefined;
  }

  latest(present: Present, raised: RaisedReserve | undefined, now: number) {
    const { solar, homePlan, battery } = this.#siblings;
    const measured = battery.measured(now);
    const interval = floorTo(now, CHECK_INTERVAL);
    const inputs = [
      interval,
      measured.socPercent === undefined,
      this.#home.prices.status(now).lastSuccessAt,
      this.#home.events,
      homePlan.bookingsKey(now),
      raised,
      solar.state()?.fetchedAt,
      solar.isAwaited(now),
      present.status === "controlling" && present.mode === undefined,
    ];
    const isSame = inputs.every((one, index) => one === this.#inputs[index]);
    // A decision on runs that are about to move would be written, and undone a moment later.
    if (this.#outcome && (isSame || homePlan.isRenewing(now))) {
      return { outcome: this.#outcome, isNew: false };
    }
    const isNewInterval = interval !== this.#inputs[0];
    this.#inputs = inputs;
    const { solarKw, socPercent, gridKw } = measured;
    const kept = present.battery.rules.solar_readings;
    if (solarKw === undefined) this.recentSolarKw = [];
    else if (isNewInterval) this.recentSolarKw = [...this.recentSolarKw, solarKw].slice(-kept);
    // A curtailed reading says nothing about the sunshine.
    const isCurtailed = present.status === "controlling" && this.#outcome?.verdict.curtail;
    this.#outcome = this.#check(present, measured, now);
    const { mode, reason, values } = this.#outcome.verdict;
    if (isCurtailed) solar.recordCurtailed(now);
    if (solarKw !== undefined) {
      const promoted = values.clipping === "yes";
      solar.record({ time: now, solarKw, socPercent, gridKw, promoted });
    }
    const figures = JSON.stringify({ ...measured, ...values });
    this.#context.log.debug(`${this.#home.settings.name}: battery ${mode}, ${reason} ${figures}`);
    return { outcome: this.#outcome, isNew: true };
  }

  #check({ battery, status }: Present, measured: Measured, now: number): Outcome {
    const check = { now, measured, status };
    try {
      const situation = this.#siblings.battery.situation(now);
      if (battery.paused) return { ...check, situation, verdict: fallback("paused") };
      if (measured.socPercent === undefined) return { ...check, verdict: fallback("no_soc") };
      if (!situation) {
        const { plan, reason } = this.#outcome?.verdict ?? {};
        const hasEnded = plan !== undefined || reason === "plan_ended";
        return { ...check, verdict: fallback(hasEnded ? "plan_ended" : "no_prices") };
      }
      if (this.#siblings.solar.isAwaited(now)) {
        return { ...check, situation, verdict: fallback("awaiting_solar_forecast") };
      }
      const home = { id: this.#home.id, battery, place: this.#home.place };
      return { ...check, situation, verdict: decide(situation, home, this.#context.store) };
    } catch (error) {
      this.#context.log.unexpected(
        `${this.#home.settings.name}: the battery's strategy failed`,
        error,
      );
      const fault = `no decision could be made: ${messageOf(error)}`;
      return { ...check, verdict: fallback("strategy_fault"), fault };
    }
  }
}
