import { setImmediate } from "node:timers/promises";
import { messageOf } from "../../core/errors.ts";
import type { PriceSlot, StandingCharge } from "../../core/prices/slot.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { DAY, MINUTE, outside, type Span } from "../../core/time/span.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import { UK_ZONE } from "../../sources/britain.ts";
import { type OctopusApi, octopusApi } from "../../sources/octopus/api.ts";
import { fetchProduct, listProducts, parseTariff } from "../../sources/octopus/products.ts";
import { type OnSale, tariffsIn } from "../../sources/octopus/products-on-sale.ts";
import {
  fetchStandingCharges,
  fetchUnitRates,
  type RateRequest,
} from "../../sources/octopus/rates.ts";
import { SourceError } from "../../sources/source.ts";
import type { HomePart, PartContext } from "../part.ts";

const RETRY_MS = 15 * MINUTE;
/** Storing blocks, so a long history goes in a week at a time. */
const SLOTS_A_WRITE = 336;
const LIST = "Octopus's products";

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** One thing to ask Octopus. Its name is what a failure is shown under. */
interface Errand {
  readonly name: string;
  readonly run: (api: OctopusApi) => Promise<void>;
}

/** What is wanted: the tariffs on sale in a region, and the past prices of some. */
export interface Wish {
  readonly region: string | undefined;
  readonly span: Span;
  readonly codes: (onSale: readonly OnSale[]) => readonly string[];
}

/** The past prices of Octopus tariffs: fetched when asked for, one request at a time, and kept. */
export class OctopusProducts implements HomePart {
  running: Promise<void> | undefined;
  progress: Progress = { done: 0, total: 1 };
  readonly #context: PartContext;
  readonly #failures = new Map<string, { readonly message: string; readonly until: number }>();
  #terms: RateRequest["terms"] = {};
  #origin: string | undefined;
  #heldUntil = 0;
  #stopped = false;

  constructor(context: PartContext) {
    this.#context = context;
  }

  configure({ source }: HomeSettings): void {
    this.#terms = source.type === "octopus" ? source : {};
    const isBritish = source.type === "octopus" || source.type === "agile_rates";
    this.#origin = isBritish ? source.base_url : undefined;
  }

  tick(): void {}

  stop(): void {
    this.#stopped = true;
  }

  /** What went wrong lately, by the code of a product or tariff. */
  get failures(): { readonly name: string; readonly message: string }[] {
    const now = this.#context.clock.now();
    return [...this.#failures]
      .filter(([, { until }]) => until > now)
      .map(([name, { message }]) => ({ name, message }));
  }

  onSale(region: string | undefined): readonly OnSale[] {
    return (region && this.#listing(region).read()?.tariffs) || [];
  }

  slots(code: string, span: Span): PriceSlot[] {
    return this.#context.store.prices.slots(this.#series(code), span);
  }

  standingCharges(code: string, span: Span): StandingCharge[] {
    return this.#context.store.prices.standingCharges(this.#series(code), span);
  }

  /** Starts to fetch what the store lacks, unless a fetch is under way. See `running`. */
  want(wish: Wish): void {
    if (this.running || this.#due([...this.#list(wish), ...this.#rates(wish)]).length === 0) return;
    this.progress = { done: 0, total: 1 };
    this.running = this.#runAll(this.#list(wish))
      .then(() => this.#runAll(this.#rates(wish)))
      .catch((error) => this.#context.log.error(`${LIST}: ${messageOf(error)}`))
      .finally(() => {
        this.running = undefined;
      });
  }

  #due(errands: readonly Errand[]): Errand[] {
    const now = this.#context.clock.now();
    if (this.#stopped || now < this.#heldUntil) return [];
    return errands.filter(({ name }) => (this.#failures.get(name)?.until ?? 0) <= now);
  }

  async #runAll(errands: readonly Errand[]): Promise<void> {
    const api = octopusApi(this.#context.http, this.#origin);
    for (const [done, errand] of errands.entries()) {
      this.progress = { done, total: errands.length };
      await this.#attempt(errand, api);
    }
  }

  async #attempt(errand: Errand, api: OctopusApi): Promise<void> {
    if (this.#due([errand]).length === 0) return;
    try {
      await errand.run(api);
    } catch (error) {
      const pause = error instanceof SourceError ? error.retryAfterMs : undefined;
      const until = this.#context.clock.now() + (pause ?? RETRY_MS);
      if (pause) this.#heldUntil = until;
      this.#failures.set(errand.name, { message: messageOf(error), until });
    }
  }

  #list({ region }: Wish): Errand[] {
    const now = this.#context.clock.now();
    if (!region) return [];
    const note = this.#listing(region);
    const freshFor = (note.read()?.freshUntil ?? 0) - now;
    // Longer than a day was written by a clock that has since been put right.
    if (freshFor > 0 && freshFor <= DAY) return [];
    const run = async (api: OctopusApi) => {
      const tariffs: OnSale[] = [];
      let missed = 0;
      for (const { code, direction } of await listProducts(api)) {
        const add = async () => {
          const product = await fetchProduct(api, code);
          if (product) tariffs.push(...tariffsIn(product, region, direction));
          missed--;
        };
        missed++;
        await this.#attempt({ name: code, run: add }, api);
      }
      if (this.#stopped) return;
      note.write({ tariffs, freshUntil: now + (missed > 0 ? RETRY_MS : DAY) });
    };
    return [{ name: LIST, run }];
  }

  #rates({ region, span, codes }: Wish): Errand[] {
    const dayAt = (time: number) => calendarDay(dateAt(time, UK_ZONE), UK_ZONE);
    // Only days that are over, whose prices no longer change.
    const end = Math.min(dayAt(span.end - 1).end, dayAt(this.#context.clock.now()).start);
    const wanted = { start: dayAt(span.start).start, end };
    return [...new Set(codes(this.onSale(region)))].flatMap((code) =>
      outside(this.#fetched(code).read() ?? [], wanted).map((gap) => ({
        name: code,
        run: (api) => this.#fetch(api, code, gap),
      })),
    );
  }

  async #fetch(api: OctopusApi, code: string, span: Span): Promise<void> {
    const { store, clock } = this.#context;
    const [series, note] = [this.#series(code), this.#fetched(code)];
    const request = { api, tariff: parseTariff(code), span, terms: this.#terms };
    const slots = await fetchUnitRates(request);
    if (!slots) throw new SourceError("service", "Octopus does not know this tariff");
    const charges = await fetchStandingCharges(request);
    for (let at = 0; at < slots.length && !this.#stopped; at += SLOTS_A_WRITE) {
      store.prices.saveSlots(series, slots.slice(at, at + SLOTS_A_WRITE), clock.now());
      await setImmediate();
    }
    if (this.#stopped) return;
    store.prices.saveStandingCharges(series, charges);
    const always = { start: 0, end: Number.MAX_SAFE_INTEGER };
    note.write(outside(outside([...(note.read() ?? []), span], always), always));
  }

  #series(code: string): string {
    const { payment_method = "direct_debit", night_hours, night_clock } = this.#terms;
    return ["octopus-tariff", code, payment_method, night_hours, night_clock].join(":");
  }

  /** The time already asked for, which a young tariff has no prices in. */
  #fetched(code: string) {
    return this.#context.store.note<Span[]>(`fetched:${this.#series(code)}`);
  }

  #listing(region: string) {
    type Listing = { tariffs: OnSale[]; freshUntil: number };
    return this.#context.store.note<Listing>(`octopus-on-sale:${region}`);
  }
}
