import { storedValueAfter } from "../battery/leftover.ts";
import type { Site } from "../battery/model.ts";
import { type Convex, convolve, leastSum, mirrored } from "./convex.ts";
import { PENALTIES, type SearchStep, stepCost } from "./step-cost.ts";
import { NEGLIGIBLE_KWH, type Placement, type Task } from "./task.ts";

const NOTHING: Convex = { x: 0, y: 0, segments: [] };
/** Of the dearest price. Costs that differ by less are the same. */
const TIE = 1e-5;
/** A few milliseconds. */
const WORK_PER_SLICE = 1000;

/** How far a device draws above its mean, in a step that it leaves early. */
function burstKw(meanKw: number, minKw: number): number {
  return meanKw > NEGLIGIBLE_KWH ? Math.max(0, minKw - meanKw) : 0;
}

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
  readonly tie: number;
  readonly #loadKw: number[];
  readonly #burstKw: number[];
  #total: number | undefined;
  #sliceEnd = WORK_PER_SLICE;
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
    this.#burstKw = steps.map(() => 0);
    this.tie = TIE * this.dearest;
    this.#costs = steps.map((_, index) => this.#costAt(index, 0, 0));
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
    const index = Math.min(this.#upToIndex, this.#fromIndex);
    this.#total ??= leastSum(this.#costUpTo(index), this.#costFrom(index));
    return this.#total;
  }

  /** True now and then, when it is time to yield. */
  endsSlice(): boolean {
    if (this.work < this.#sliceEnd) return false;
    this.#sliceEnd = this.work + WORK_PER_SLICE;
    return true;
  }

  /** Solar power that no load takes. Negative when the home needs more. */
  spareKwAt(index: number): number {
    const solarKw = Math.min(this.steps[index]?.solarKw ?? 0, this.site.inverterKw);
    return solarKw - (this.#loadKw[index] ?? 0);
  }

  /** The most that can be added within the limits, if the battery gives `batteryKw`. */
  roomKwAt(index: number, batteryKw: number): number {
    const { gridLimitKw = 0, unaidedLimitKw = 0 } = this.steps[index] ?? {};
    const limitKw = Math.min(gridLimitKw + batteryKw, unaidedLimitKw);
    return limitKw + this.spareKwAt(index) - (this.#burstKw[index] ?? 0);
  }

  /** What these kW would add from the step `first` on, for a device that draws at least `minKw`. */
  costOfAdding(first: number, addedKw: readonly number[], minKw = 0): number {
    const costs = addedKw.map((kw, at) => this.#costAt(first + at, kw, burstKw(kw, minKw)));
    if (this.site.capacityKwh === 0) {
      return costs.reduce((added, { y }, at) => added + y - (this.#costs[first + at]?.y ?? 0), 0);
    }
    let reached = this.#costUpTo(first);
    for (const cost of costs) reached = this.#through(reached, cost);
    return leastSum(reached, this.#costFrom(first + addedKw.length)) - this.total;
  }

  /** The same for each of `kwh`, or infinite if a limit would be passed. */
  priceOfAdding(first: number, addedKw: readonly number[], minKw: number, kwh: number): number {
    const price = this.costOfAdding(first, addedKw, minKw) / kwh;
    return price < PENALTIES.missed * this.dearest ? price : Infinity;
  }

  /** Changes a task's mean power in its step `at`. */
  change({ first, need }: Task, at: number, fromKw: number, toKw: number): void {
    if (fromKw === toKw) return;
    const index = first + at;
    const burst = burstKw(toKw, need.minKw) - burstKw(fromKw, need.minKw);
    const cost = this.#costAt(index, toKw - fromKw, burst);
    this.#costs[index] = cost;
    this.#loadKw[index] = (this.#loadKw[index] ?? 0) + toKw - fromKw;
    this.#burstKw[index] = (this.#burstKw[index] ?? 0) + burst;
    this.#upToIndex = Math.min(this.#upToIndex, index);
    this.#fromIndex = Math.max(this.#fromIndex, index + 1);
    this.#total = undefined;
  }

  replace(task: Task, from: Placement, to: Placement): void {
    for (const at of task.steps.keys()) this.change(task, at, from[at] ?? 0, to[at] ?? 0);
  }

  #costAt(index: number, addedKw: number, addedBurstKw: number): Convex {
    this.work++;
    const step = this.steps[index];
    const meanKw = (this.#loadKw[index] ?? 0) + addedKw;
    const load = { meanKw, burstKw: (this.#burstKw[index] ?? 0) + addedBurstKw };
    return step ? stepCost(this.site, step, load, this.dearest) : NOTHING;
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
