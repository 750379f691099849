import { MINUTE, SECOND } from "../core/time/span.ts";
import { backoffMs } from "../system/backoff.ts";
import type { Log } from "../system/log.ts";
import type { Broker } from "./broker.ts";
import { availabilityTopic, STATUS_TOPIC } from "./topics.ts";

/** Long enough for the echo of our own latest message to arrive. */
const FIRST_DELAY_MS = 100;
/** States come in bursts, whose echoes take longer. */
const FIRST_STATE_DELAY_MS = 2 * SECOND;
/** The delay doubles with each repair, so that two instances that disagree do not flood the broker. */
const MAX_DELAY_MS = 30 * SECOND;
const CALM_MS = 2 * MINUTE;
const REPAIRS_BEFORE_WARNING = 5;

export interface Availability {
  /** What the topic should say. */
  readonly payload: string;
  readonly republish: () => void;
}

export interface AvailabilityWatchSetup {
  readonly broker: Broker;
  readonly log: Log;
  /** Undefined for a topic that we do not publish. */
  readonly expected: (topic: string) => Availability | undefined;
}

interface TopicState {
  /** What the topic should have said when the stray message came. */
  expected: string;
  repairs: number;
  repairedAt: number;
  timer?: NodeJS.Timeout;
}

/**
 * Republishes when someone else overwrites or clears one of our availability topics. The state topic
 * of an entity that needs a value is one too.
 */
export class AvailabilityWatch {
  readonly #setup: AvailabilityWatchSetup;
  readonly #topics = new Map<string, TopicState>();

  constructor(setup: AvailabilityWatchSetup) {
    this.#setup = setup;
  }

  start(): void {
    const { broker } = this.#setup;
    broker.messages.add((topic, payload, retained) => {
      // A retained message is older than what we publish on connecting.
      if (!retained) this.#hear(topic, payload);
    });
    broker.subscribe(STATUS_TOPIC);
    broker.subscribe(availabilityTopic("+"));
  }

  #hear(topic: string, payload: Buffer): void {
    const expected = this.#setup.expected(topic)?.payload;
    const isRight = expected === undefined || payload.toString() === expected;
    const known = this.#topics.get(topic);
    if (!isRight && known?.timer && known.expected === expected) return;
    clearTimeout(known?.timer);
    if (known) known.timer = undefined;
    if (isRight) return;
    const state = known ?? { expected, repairs: 0, repairedAt: 0 };
    this.#topics.set(topic, state);
    state.expected = expected;
    if (performance.now() - state.repairedAt > CALM_MS) state.repairs = 0;
    const firstMs = expected.startsWith("{") ? FIRST_STATE_DELAY_MS : FIRST_DELAY_MS;
    const delay = backoffMs({ firstMs, maxMs: MAX_DELAY_MS }, state.repairs + 1);
    // In two halves, so that after long work the echo of our own message is read before a repair.
    const after = (run: () => void) => {
      state.timer = setTimeout(run, delay / 2).unref();
    };
    after(() => after(() => this.#repair(topic, state)));
  }

  #repair(topic: string, state: TopicState): void {
    state.timer = undefined;
    const expected = this.#setup.expected(topic);
    // A message of ours has replaced the stray one since.
    if (expected?.payload !== state.expected) return;
    state.repairedAt = performance.now();
    if (++state.repairs === REPAIRS_BEFORE_WARNING) {
      this.#setup.log.warning(
        `Something keeps overwriting ${topic}. Is a second Wattwhen using this broker?`,
      );
    }
    expected.republish();
  }
}
