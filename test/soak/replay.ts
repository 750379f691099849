import { getHeapCodeStatistics } from "node:v8";
import { TICK } from "../../src/coordinator/coordinator.ts";
import { ceilTo, DAY, HOUR, QUARTER } from "../../src/core/time/span.ts";
import { fakeClock } from "../support/clock.ts";
import { memoryInUse } from "../support/memory.ts";
import { drawFaults, FAULT_KINDS } from "./faults.ts";
import { install } from "./installation.ts";
import { createOracle } from "./oracle.ts";
import { faultySupplier } from "./supplier.ts";
import { faultyWeather } from "./weather.ts";

const MEMORY_SAMPLES = 12;
/** What a Raspberry Pi may take the time to be until it reaches a time server. */
const WRONG_TIMES = [
  (now) => now - 3 * HOUR,
  () => 0,
  (now) => now + 2 * DAY,
  (now) => now - 9 * DAY,
  (now) => now + 400 * DAY,
  (now) => now - 400 * DAY,
];

/** The heap is without machine code, which V8 goes on compiling for simulated weeks. */
function megabytesInUse() {
  const { rss, heapTotal, heapUsed, external } = memoryInUse();
  const code = getHeapCodeStatistics().code_and_metadata_size;
  const megabytes = (bytes) => Math.round(bytes / 1e4) / 100;
  return { heap: megabytes(heapUsed + external - code), native: megabytes(rss - heapTotal) };
}

/** One home, from quarter hour to quarter hour through its faults. */
class Replay {
  #clock;
  /** How far the service's clock is ahead of the true time. */
  #skew = 0;
  #rightAgainAt = 0;
  #met = new Set();
  #memory = [];
  #span;
  #faults;
  #oracle;
  #supplier;
  #weather;
  #installation;

  constructor(span, seed) {
    this.#span = span;
    this.#clock = fakeClock(span.start);
    this.#faults = drawFaults(span, seed);
    this.#oracle = createOracle(span);
  }

  async run(home, onDay) {
    const setup = {
      faults: this.#faults,
      now: () => this.#now,
      oracle: this.#oracle,
      met: (fault) => this.#met.add(fault),
    };
    this.#supplier = await faultySupplier({ home, ...setup });
    this.#weather = await faultyWeather(setup);
    const settings = { source: this.#supplier.settings, forecast: this.#weather.settings };
    this.#installation = await install(settings, this.#clock);
    try {
      await this.#installation.start();
      await this.#live(onDay);
    } finally {
      await this.#installation.remove();
      await Promise.all([this.#supplier.close(), this.#weather.close()]);
    }
    return this.#report();
  }

  get #now() {
    return this.#clock.now() - this.#skew;
  }

  async #live(onDay) {
    const { start, end } = this.#span;
    const waiting = [...this.#faults];
    const sampleGap = (end - start) / 2 / MEMORY_SAMPLES;
    while (this.#now < end) {
      while (waiting[0]?.start <= this.#now) await this.#suffer(waiting.shift());
      await this.#check();
      if (this.#now >= (start + end) / 2 + this.#memory.length * sampleGap) {
        this.#memory.push(megabytesInUse());
      }
      if (this.#skew !== 0 && this.#now >= this.#rightAgainAt) this.#setClock(this.#now, 0);
      await this.#passQuarter();
      if (this.#now % DAY === 0) onDay((this.#now - start) / DAY, this.#oracle.violations);
    }
    this.#oracle.checkMemory(end, this.#memory);
  }

  /** The service's own timer fires just before and at each boundary, and whenever a fetch is due. */
  async #passQuarter() {
    const clock = this.#clock;
    const boundary = clock.now() + QUARTER;
    while (clock.now() < boundary) {
      const fetchAt = ceilTo(Math.max(this.#installation.nextFetchAt(), clock.now() + 1), TICK);
      const next = Math.min(clock.now() < boundary - TICK ? boundary - TICK : boundary, fetchAt);
      clock.jumpTo(new Date(next - TICK).toISOString());
      await clock.advanceTo(next, this.#installation.idle);
    }
  }

  #setClock(now, skew) {
    // How long ago a supplier asked for patience cannot be known across a jump.
    if (skew !== this.#skew) this.#oracle.requests.holdUntil(0);
    this.#skew = skew;
    this.#clock.jumpTo(new Date(now + skew).toISOString());
  }

  async #suffer(fault) {
    const now = this.#now;
    const lasts = fault.end - fault.start;
    const restart = async (whileStopped) => {
      await this.#installation.stop();
      whileStopped?.();
      await this.#installation.start();
    };
    const happen = {
      "broker restart": this.#installation.restartBroker,
      "Home Assistant restart": this.#installation.restartHomeAssistant,
      restart,
      "power cut": () => restart(() => this.#setClock(now + lasts, this.#skew)),
      "wrong clock": () => {
        this.#rightAgainAt = now + lasts;
        const wrongTime = WRONG_TIMES[fault.variant % WRONG_TIMES.length](now);
        return restart(() => this.#setClock(now, wrongTime - now));
      },
    }[fault.kind];
    if (!happen) return;
    this.#met.add(fault);
    await happen();
  }

  async #check() {
    const now = this.#now;
    const { price, periods, plan } = await this.#installation.look();
    const isServing = this.#supplier.isServing();
    this.#oracle.checkPrice({ now, shownTime: this.#clock.now(), price, isServing });
    this.#oracle.checkPlan(now, this.#clock.now(), plan);
    if (this.#skew === 0) this.#oracle.checkPeriods(now, periods);
    this.#weather.check(this.#installation.forecast(), this.#skew === 0);
  }

  #report() {
    const { violations, counts, requests } = this.#oracle;
    const timesMet = (kind) => [...this.#met].filter((fault) => fault.kind === kind).length;
    return {
      ...counts,
      faults: Object.fromEntries(FAULT_KINDS.map((kind) => [kind, timesMet(kind)])),
      forecasts: this.#weather.counts,
      requests: requests.count,
      peaks: requests.peaks,
      heapMegabytes: this.#memory.map(({ heap }) => heap),
      nativeMegabytes: this.#memory.map(({ native }) => native),
      violations,
    };
  }
}

/** The report counts only the faults that the service really met. */
export function replay(home, { from, days, seed, onDay }) {
  const start = Date.parse(from);
  return new Replay({ start, end: start + days * DAY }, seed).run(home, onDay);
}
