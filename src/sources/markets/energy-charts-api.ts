import * as z from "zod";
import { remember } from "../../core/memo.ts";
import { covers, HOUR, MINUTE, SECOND, type Span } from "../../core/time/span.ts";
import { type Clock, systemClock } from "../../system/clock.ts";
import { RateLimit } from "../../system/rate-limit.ts";
import { type Http, retryAfterMs, statusError } from "../http.ts";
import { jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";
import type { MarketContext } from "./market.ts";

export const ENERGY_CHARTS = "Energy-Charts";

const NO_DATA = 404;
const TOO_MANY = 429;
const PER_MINUTE = 2;
/** The service counts a request when it arrives, which is a little after we count it. */
const WINDOW_MS = MINUTE + 2 * SECOND;
const LONGEST_PAUSE_MS = 2 * WINDOW_MS;
const SHARED_FOR_MS = { present: MINUTE, history: HOUR };

// `unit` is not read: it has been wrong while the prices were right.
const Reply = z
  .object({
    license_info: z.string().catch(""),
    unix_seconds: z.array(
      z
        .int()
        .min(0)
        .max(2 ** 32),
    ),
    price: z.array(z.number().nullable()),
  })
  .refine((reply) => reply.price.length === reply.unix_seconds.length, { path: ["price"] });
export type Reply = z.output<typeof Reply>;

interface Question {
  readonly url: URL;
  readonly days: Span;
  readonly purpose: "present" | "history";
}

interface Answer extends Question {
  readonly at: number;
  readonly reply: Promise<Reply | undefined>;
}

const seriesOf = ({ url, purpose }: Question) =>
  `${url.origin} ${url.searchParams.get("bzn")} ${purpose}`;

/** The service allows two requests a minute from an address, so all homes ask through one of these. */
class EnergyChartsApi {
  readonly #http: Http;
  readonly #clock: Clock;
  readonly #onWait: MarketContext["onWait"];
  readonly #all: RateLimit;
  /** History takes only one of the two, so that today's prices never queue behind it. */
  readonly #history = new RateLimit([{ limit: 1, windowMs: WINDOW_MS }]);
  #answers: readonly Answer[] = [];

  constructor({ http, clock = systemClock, onWait, requestLog }: MarketContext) {
    this.#http = http;
    this.#clock = clock;
    this.#onWait = onWait;
    const rule = { limit: PER_MINUTE, windowMs: WINDOW_MS };
    this.#all = new RateLimit([rule], requestLog?.("energy_charts"));
  }

  /** Undefined if the service has no data. A recent reply that holds the days is used again. */
  ask(question: Question): Promise<Reply | undefined> {
    const now = this.#clock.now();
    this.#answers = this.#answers.filter(
      ({ at, purpose }) => Math.abs(now - at) < SHARED_FOR_MS[purpose],
    );
    const known = this.#answers.find(
      (answer) => seriesOf(answer) === seriesOf(question) && covers([answer.days], question.days),
    );
    if (known) return known.reply;
    const reply = this.#send(question);
    this.#answers = [...this.#answers, { ...question, at: now, reply }];
    reply.catch(() => {
      this.#answers = this.#answers.filter((answer) => answer.reply !== reply);
    });
    return reply;
  }

  /** Whether a request for history would now have to wait, or take the minute's last one. */
  get isBusy(): boolean {
    const now = this.#clock.now();
    return (
      this.#all.left(now) < PER_MINUTE || this.#all.waitMs(now) + this.#history.waitMs(now) > 0
    );
  }

  async #send(question: Question, isRetry = false): Promise<Reply | undefined> {
    const { url, purpose } = question;
    await this.#takeTurn(purpose);
    const reply = await this.#http.send({
      service: ENERGY_CHARTS,
      url,
      allow: [NO_DATA, TOO_MANY],
    });
    if (reply.status === NO_DATA) return undefined;
    if (reply.status !== TOO_MANY) return jsonOf(reply, Reply);
    // Another program at this address has used the minute's requests.
    const pauseMs = retryAfterMs(reply) ?? WINDOW_MS;
    this.#all.pause(this.#clock.now(), pauseMs);
    if (isRetry || !this.#waitsFor(purpose, pauseMs)) throw statusError(reply);
    return this.#send(question, true);
  }

  /** The running service comes back for the present by itself, and must not hang meanwhile. */
  #waitsFor(purpose: Question["purpose"], waitMs: number): boolean {
    return waitMs <= LONGEST_PAUSE_MS && (purpose === "history" || this.#onWait !== undefined);
  }

  async #takeTurn(purpose: Question["purpose"]): Promise<void> {
    const limits = purpose === "history" ? [this.#all, this.#history] : [this.#all];
    for (;;) {
      const now = this.#clock.now();
      const waitMs = Math.max(...limits.map((limit) => limit.waitMs(now)));
      if (waitMs === 0) {
        for (const limit of limits) limit.count(now);
        return;
      }
      if (!this.#waitsFor(purpose, waitMs)) {
        // Keeps both requests of the next minute free for the homes that were turned away.
        if (purpose === "present") this.#history.pause(now, LONGEST_PAUSE_MS);
        const reason = `to stay within its ${PER_MINUTE} requests a minute; try again shortly`;
        throw new SourceError("service", `${ENERGY_CHARTS} was not asked, ${reason}`, waitMs);
      }
      this.#onWait?.(`${ENERGY_CHARTS} allows ${PER_MINUTE} requests a minute`, waitMs);
      await new Promise<void>((resolve) => this.#clock.after(waitMs, resolve));
    }
  }
}

/** All homes, their fallbacks and the set-up's trials share one client. */
const apis = new WeakMap<Http, EnergyChartsApi>();

export function energyChartsApi(context: MarketContext): EnergyChartsApi {
  return remember(apis, context.http, () => new EnergyChartsApi(context));
}
