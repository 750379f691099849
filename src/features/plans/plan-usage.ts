import * as z from "zod";
import { MINUTE } from "../../core/time/span.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";

const ASK_EVERY = 10 * MINUTE;
/** A new plan's entities take a moment to appear. */
const RETRY = MINUTE;

const Related = z.object({
  automation: z.array(z.string()).default([]),
  script: z.array(z.string()).default([]),
});

/** Finds the plans that no automation or script refers to. */
export class PlanUsage {
  running: Promise<void> | undefined;
  /** A plan that could not be asked about is not among them. */
  unused: ReadonlySet<string> = new Set();
  readonly #hass: HomeAssistant | undefined;
  readonly #wake: () => void;
  #asked = { ids: "", at: -Infinity, wait: 0 };

  constructor(hass: HomeAssistant | undefined, wake: () => void) {
    this.#hass = hass;
    this.#wake = wake;
  }

  tick(homeId: string, planIds: readonly string[], now: number): void {
    const hass = this.#hass;
    const { ids, at, wait } = this.#asked;
    const isDue = ids !== planIds.join() || Math.abs(now - at) >= wait;
    if (!hass?.connected || this.running || !isDue || planIds.length === 0) return;
    this.#asked = { ids: planIds.join(), at: now, wait: ASK_EVERY };
    this.running = this.#find(hass, homeId, planIds)
      .catch(() => new Set<string>())
      .then((unused) => {
        const isSame = [...unused].join() === [...this.unused].join();
        this.unused = unused;
        this.running = undefined;
        if (!isSame) this.#wake();
      });
  }

  async #find(hass: HomeAssistant, homeId: string, planIds: readonly string[]) {
    const entityIds = await hass.entityIdsOf(homeId);
    const isUsed = async (item_id: string | undefined) => {
      if (!item_id) return false;
      const reply = await hass.send({ type: "search/related", item_type: "entity", item_id });
      const { automation, script } = Related.parse(reply);
      return automation.length + script.length > 0;
    };
    const unused = new Set<string>();
    for (const id of planIds) {
      const [sensor, start] = ["", "_next_start"].map((end) => entityIds.get(`plan_${id}${end}`));
      if (!sensor) this.#asked.wait = RETRY;
      else if (!(await isUsed(sensor)) && !(await isUsed(start))) unused.add(id);
    }
    return unused;
  }
}
