import * as z from "zod";
import type { EntityWatcher } from "../../home/entity-watcher.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";
import { type Adapter, type Expectation, isMet } from "./adapter.ts";

const User = z.object({ id: z.string() });
const SWITCHED = ["on", "off"];

/** Tells a person's change to a device from other drift. */
export class HandChanges {
  readonly #rule: NonNullable<Adapter<string>["byHand"]>;
  readonly #states: EntityWatcher;
  readonly #hass: HomeAssistant;
  #met: readonly Expectation[] = [];
  #ownUserId: string | undefined;
  #isAsking = false;

  constructor(rule: "user" | "toggle", states: EntityWatcher, hass: HomeAssistant) {
    this.#rule = rule;
    this.#states = states;
    this.#hass = hass;
  }

  /**
   * The expectation that a person has undone since the last call. A device that comes back from
   * being unavailable in another state has only lost its setting.
   */
  undone(expectations: readonly Expectation[], isFailsafeActing: boolean): Expectation | undefined {
    this.#askWhoWeAre();
    const before = this.#met;
    this.#met = expectations.filter((one) => isMet(one, this.#states.read));
    return expectations
      .filter((one) => before.includes(one) && !this.#met.includes(one))
      .find((one) => this.#isByAnotherUser(one) || (!isFailsafeActing && this.#isToggle(one)));
  }

  #isByAnotherUser({ entityId }: Expectation): boolean {
    const userId = this.#states.get(entityId)?.userId;
    return userId !== undefined && userId !== this.#ownUserId;
  }

  #isToggle({ entityId, attribute, state }: Expectation): boolean {
    if (this.#rule !== "toggle" || attribute) return false;
    return [this.#states.read(entityId), state].every((one) => SWITCHED.includes(`${one}`));
  }

  async #askWhoWeAre(): Promise<void> {
    if (this.#ownUserId !== undefined || this.#isAsking || !this.#hass.connected) return;
    this.#isAsking = true;
    try {
      this.#ownUserId = User.parse(await this.#hass.send({ type: "auth/current_user" })).id;
    } catch {
      // Asked again at the next change. Until then every named user counts as another.
    }
    this.#isAsking = false;
  }
}
