import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import type { Coordinator } from "../coordinator/coordinator.ts";
import { ExpectedError } from "../core/errors.ts";
import { SECOND } from "../core/time/span.ts";
import { forgetHeldDevices } from "../features/devices/held-devices.ts";
import type { Log } from "../system/log.ts";
import { deleteBlueprint } from "./blueprints.ts";
import type { Broker } from "./broker.ts";
import { FAILSAFE_PREFIX } from "./failsafe.ts";
import { clearRegistries, findLeftovers, type Leftovers, type SearchSetup } from "./leftovers.ts";
import { dismissNotifications } from "./notifications.ts";
import type { Publisher } from "./publisher.ts";
import type { RemovalState } from "./removal-state.ts";
import { clearRetained } from "./retained.ts";

const HAND_BACK_MS = 30 * SECOND;
const POLL_MS = SECOND / 4;

const States = z.array(
  z.object({
    entity_id: z.string(),
    state: z.string(),
    attributes: z.object({ id: z.unknown().optional() }),
  }),
);

export interface RemovalSetup extends SearchSetup {
  readonly broker: Broker;
  readonly publisher: Publisher;
  readonly coordinator: Coordinator;
  readonly removalState: RemovalState;
  readonly log: Log;
}

export interface RemovalPreview extends Leftovers {
  /** The names of the homes whose battery or other devices we control. */
  readonly batteries: readonly string[];
}

/** Removes everything Wattwhen has added to Home Assistant, and restores it. */
export class Removal {
  readonly #setup: RemovalSetup;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(setup: RemovalSetup) {
    this.#setup = setup;
  }

  /** What `remove` would do. */
  async preview(): Promise<RemovalPreview> {
    const { link, installer, coordinator } = this.#setup;
    await installer.idle();
    if (!(await link.isRunning())) throw new ExpectedError("Home Assistant is still starting");
    const controlled = coordinator.homes.filter(
      (home) => home.settings.battery?.control || home.features.devices.isEngaged,
    );
    const ids = controlled.map((home) => home.id);
    return { ...(await findLeftovers(this.#setup, ids)), batteries: this.#homesInControl };
  }

  /** If it fails, Wattwhen goes on as before, and it can be run again. */
  remove(options: { readonly statistics: boolean }): Promise<RemovalPreview> {
    return this.#enqueue(async () => {
      const { broker, publisher, removalState, log } = this.#setup;
      // This fails before anything is touched if a file cannot be edited.
      const before = await this.preview();
      if (removalState.isRemoved) return before;
      if (!broker.connected) throw new ExpectedError("the MQTT broker is not connected");
      removalState.set("removing");
      try {
        await this.#handBackDevices();
        const removed = await this.#clear(options.statistics);
        removalState.set("removed");
        await broker.leave();
        log.info("Removed everything from Home Assistant.");
        return { ...removed, batteries: before.batteries };
      } catch (error) {
        removalState.set("present");
        publisher.resume();
        throw error;
      }
    });
  }

  /** The actions and blueprints come back only if the user had installed them. */
  putBack(): Promise<void> {
    return this.#enqueue(async () => {
      const { link, broker, publisher, installer, removalState, log } = this.#setup;
      if (!removalState.isRemoved) return;
      if (!(await link.isRunning())) throw new ExpectedError("Home Assistant is still starting");
      removalState.set("present");
      publisher.resume();
      await broker.open();
      log.info("Wattwhen is back in Home Assistant.");
      if (installer.hasConsent) await installer.install();
    });
  }

  get #homesInControl(): string[] {
    return this.#setup.coordinator.homes
      .filter((home) => home.features.devices.isEngaged)
      .map((home) => home.settings.name);
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const run = this.#queue.then(work);
    this.#queue = run.catch(() => {});
    return run;
  }

  async #handBackDevices(): Promise<void> {
    const { coordinator, link, store } = this.#setup;
    coordinator.tick();
    for (let waited = 0; this.#homesInControl.length > 0; waited += POLL_MS) {
      if (waited >= HAND_BACK_MS) {
        const names = this.#homesInControl.join(", ");
        throw new ExpectedError(
          `a device of ${names} did not return to its safe state, so nothing was removed. Check that its inverter, chargers and heaters are available`,
        );
      }
      await sleep(POLL_MS);
    }
    // A failsafe that is still on belongs to a deleted home. Triggering it restores its devices.
    const states = await link.send({ type: "get_states" }, States);
    for (const { entity_id, state, attributes } of states) {
      const key = String(attributes.id);
      const isFailsafe = entity_id.startsWith("automation.") && key.startsWith(FAILSAFE_PREFIX);
      if (!isFailsafe || state !== "on") continue;
      await link.callAction("automation", "trigger", { entity_id }).catch(() => {
        throw new ExpectedError(
          `${entity_id} could not return its devices to their safe states, so nothing was removed. If they are gone, switch the automation off`,
        );
      });
      forgetHeldDevices(store, key.slice(FAILSAFE_PREFIX.length));
    }
  }

  async #clear(withStatistics: boolean): Promise<Leftovers> {
    const { link, editor, installer, coordinator, publisher, broker } = this.#setup;
    await Promise.all(coordinator.homes.map((home) => home.features.statisticsWriter.running));
    // Home Assistant answers from a cache, which hides an edit to a blueprint until a reload.
    if (installer.hasConsent) await link.callAction("automation", "reload");
    const found = await this.preview();
    for (const key of found.automations) await editor.delete("automation", key);
    for (const key of found.scripts) await editor.delete("script", key);
    for (const path of found.blueprints) await deleteBlueprint(link, path);
    publisher.withdraw();
    await clearRetained(broker);
    await clearRegistries(link);
    const statistic_ids = withStatistics ? found.statistics : [];
    if (statistic_ids.length > 0) {
      await link.send({ type: "recorder/clear_statistics", statistic_ids });
    }
    await dismissNotifications(link);
    return { ...found, statistics: statistic_ids };
  }
}
