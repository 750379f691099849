import { storedValueAfter } from "../battery/leftover.ts";
import type { Site } from "../battery/model.ts";
import { type Convex, convolve, leastSum, mirrored } from "./convex.ts";
import { type SearchStep, stepCost } from "./step-cost.ts";

const NOTHING: Convex = { x: 0, y: 0, segments: [] };

/**
 * The home's least cost under its devices' loads, with the battery put to its best use. The cost up
 * to each step and from each step on is kept, so trying a load takes only as long as it has steps.
 */
export class HomeCost {
  /** Steps priced so far: a measure of time that is the same on every machine. */
  work = 0;
  readonly site: Site;
  readonly steps: readonly SearchStep[];
  /** The scale of all penalties and margins, so that they work in any currency. */
  readonly dearest: number;
  readonly #loadKw: number[];
  readonly #costs: Convex[];
  /** By the kWh stored before each step. Valid up to `#upToIndex`, and from `#fromIndex` on. */
  readonly #upTo: Convex[] = [];
  readonly #from: Convex[] = [];
  #upToIndex = 0;
  #fromIndex: number;
  readonly #lowKwh: number;
  readonly #highKwh: number;

  constructor(site: Site, steps: readonly SearchStep[], socPercent: number) {
    this.site = site;
    this.steps = steps;
    this.dearest = Math.max(0.01, ...steps.map(({ buy, sell }) => Math.max(Math.abs(buy), sell)));
    this.#loadKw = steps.map(({ loadKw }) => loadKw);
    this.#costs = steps.map((step) => stepCost(site, step, step.loadKw, this.dearest));
    const kwhAt = (percent: number) => (percent / 100) * site.capacityKwh;
    this.#lowKwh = kwhAt(Math.min(site.reservePercent, socPercent));
    this.#highKwh = kwhAt(Math.max(site.maxPercent, socPercent));
    const value = storedValueAfter(site, steps);
    this.#fromIndex = steps.length;
    this.#upTo[0] = { ...NOTHING, x: kwhAt(socPercent) };
    this.#from[steps.length] = {
      x: this.#lowKwh,
      y: (kwhAt(socPercent) - this.#lowKwh) * value,
      segments: [{ slope: -value, length: this.#highKwh - this.#lowKwh }],
    };
  }

  get total(): number {
    return this.totalWith(Math.min(this.#upToIndex, this.#fromIndex), []);
  }

  loadKwAt(index: number): number {
    return this.#loadKw[index] ?? 0;
  }

  /** The total if these kW were added to the steps from `first` on. */
  totalWith(first: number, addedKw: readonly number[]): number {
    let reached = this.#costUpTo(first);
    for (const [offset, kw] of addedKw.entries()) {
      reached = this.#through(reached, this.#costAt(first + offset, kw));
    }
    return leastSum(reached, this.#costFrom(first + addedKw.length));
  }

  add(index: number, kw: number): void {
    if (kw === 0) return;
    this.#costs[index] = this.#costAt(index, kw);
    this.#loadKw[index] = this.loadKwAt(index) + kw;
    this.#upToIndex = Math.min(this.#upToIndex, index);
    this.#fromIndex = Math.max(this.#fromIndex, index + 1);
  }

  #costAt(index: number, addedKw: number): Convex {
    const step = this.steps[index];
    return step ? stepCost(this.site, step, this.loadKwAt(index) + addedKw, this.dearest) : NOTHING;
  }

  #through(cost: Convex | undefined, step: Convex | undefined): Convex {
    this.work++;
    return convolve(cost ?? NOTHING, step ?? NOTHING, this.#lowKwh, this.#highKwh);
  }

  #costUpTo(index: number): Convex {
    for (let at = this.#upToIndex; at < index; this.#upToIndex = ++at) {
      this.#upTo[at + 1] = this.#through(this.#upTo[at], this.#costs[at]);
    }
    return this.#upTo[index] ?? NOTHING;
  }

  #costFrom(index: number): Convex {
    for (let at = this.#fromIndex - 1; at >= index; this.#fromIndex = at--) {
      this.#from[at] = this.#through(this.#from[at + 1], mirrored(this.#costs[at] ?? NOTHING));
    }
    return this.#from[index] ?? NOTHING;
  }
}
