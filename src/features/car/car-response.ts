import type { CarDecision } from "../../core/cars/car.ts";
import {
  AWAKE,
  DRAWING_KW,
  RESPONSE_TIME,
  type Waking,
  watchResponse,
} from "../../core/cars/waking.ts";
import type { Turn } from "./turn.ts";

const FULL_PERCENT = 99;

/** Tesla's integration asks the car only every ten minutes. */
function responseTimeOf({ setup }: Turn): number {
  return setup.preset === "tesla" ? 4 * RESPONSE_TIME : RESPONSE_TIME;
}

/** Compares what a car draws with what it is offered. */
export class CarResponse {
  #waking: Waking = AWAKE;
  #wasFull = false;
  #offeredKw = 0;
  /** When the offer last changed, and what the power sensor said then, or 0 once it has fallen. */
  #change: { readonly at: number; readonly powerKw: number | undefined } | undefined;
  #repeatedAt: number | undefined;

  get isAsleep(): boolean {
    return this.#waking.verdict === "asleep";
  }

  reset(): void {
    this.#waking = AWAKE;
  }

  noteOffer({ now, tracked }: Turn, kw: number): void {
    if (tracked.facts.isPlugged === false) this.#wasFull = false;
    if (this.#change && (tracked.powerKw ?? Infinity) < DRAWING_KW) {
      this.#change = { ...this.#change, powerKw: 0 };
    }
    if (this.#change && kw === this.#offeredKw) return;
    this.#offeredKw = kw;
    this.#change = { at: now, powerKw: tracked.powerKw };
    this.#repeatedAt = undefined;
  }

  /** A charger that is polled shows its old power for a while, when the grid sensor has moved on. */
  drawnKw(turn: Turn): number {
    const { powerKw } = turn.tracked;
    const unmovedMs = this.#unmovedMs(turn);
    const isOld = unmovedMs !== undefined && unmovedMs < responseTimeOf(turn) / 2;
    return powerKw === undefined || isOld ? this.#offeredKw : powerKw;
  }

  /** The power sensor still shows what it did before the charger was stopped. */
  isSensorStuck(turn: Turn): boolean {
    return this.#offeredKw === 0 && (this.#unmovedMs(turn) ?? 0) > 3 * responseTimeOf(turn);
  }

  /** Some chargers cannot show that they are paused, so their power must tell. True once in a while. */
  hasStartedItself(turn: Turn): boolean {
    const { now, tracked } = turn;
    if (this.#offeredKw > 0 || (tracked.powerKw ?? 0) < DRAWING_KW || !this.#change) return false;
    const stoppedAt = (this.#change.powerKw ?? 0) < DRAWING_KW ? -Infinity : this.#change.at;
    if (Math.abs(now - (this.#repeatedAt ?? stoppedAt)) < 2 * responseTimeOf(turn)) return false;
    this.#repeatedAt = now;
    return true;
  }

  /** Interrupts `decision` to wake a car that draws nothing, and ends it for one that is full. */
  withWaking(turn: Turn, decision: CarDecision, isObeyed: boolean): CarDecision {
    const { now, tracked, link } = turn;
    const { powerKw, facts } = tracked;
    // Without a plug sensor, a car that draws nothing may simply be away.
    if (decision.mode !== "charge" || powerKw === undefined || !facts.isPlugged) {
      this.reset();
      return decision;
    }
    const isFinished = link.read().isFinished === true || (facts.socPercent ?? 0) >= FULL_PERCENT;
    this.#waking = watchResponse(this.#waking, {
      now,
      powerKw,
      isOffered: this.#offeredKw > 0 && isObeyed,
      seemsFull: this.#wasFull || isFinished,
      responseMs: responseTimeOf(turn),
    });
    if (this.#waking.verdict === "full") {
      this.#wasFull = true;
      tracked.setFull(now);
      return { mode: "stop", reason: "full" };
    }
    return this.#waking.pausedUntil === undefined ? decision : { mode: "stop", reason: "waking" };
  }

  /** How long the sensor has shown the very power that it showed before the offer changed. */
  #unmovedMs({ now, tracked: { powerKw = 0 } }: Turn): number | undefined {
    const change = this.#change;
    return powerKw >= DRAWING_KW && change?.powerKw === powerKw ? now - change.at : undefined;
  }
}
