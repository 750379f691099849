import { isDeepStrictEqual } from "node:util";
import { priceDisplay } from "../../core/prices/display.ts";
import type { PriceEvent } from "../../core/prices/events.ts";
import { DAY, MINUTE } from "../../core/time/span.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";
import { entityRegistry } from "../../home/registry.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { StoredValue } from "../../store/values.ts";
import { Job } from "../../system/job.ts";
import { faultOf, MAX_UPCOMING } from "./limits.ts";
import { type Found, findEntities, type OctopusFault, sessionsOf } from "./octopus-entities.ts";

const SEARCH_INTERVAL = 10 * MINUTE;
/** How long a past session stays in the charts. */
const MEMORY = 31 * DAY;
const NONE: readonly PriceEvent[] = [];

export interface OctopusStatus {
  readonly fault?: OctopusFault | undefined;
  /** Sessions that could not be read, or were out of bounds. */
  readonly skipped: number;
}

/** Follows the Octopus Energy integration's sessions, and keeps them while Home Assistant is away. */
export class OctopusSessions implements Feature {
  readonly #home: Pick<Home, "prices" | "pricing" | "settings">;
  readonly #context: FeatureContext;
  #stored: StoredValue<readonly PriceEvent[]> | undefined;
  #events = NONE;
  #skipped = 0;
  #wanted: unknown;
  #search: Job | undefined;
  #found: Found | undefined;
  #watcher: EntityWatcher | undefined;

  constructor(home: Pick<Home, "prices" | "pricing" | "settings">, context: FeatureContext) {
    this.#home = home;
    this.#context = context;
  }

  /** The same array until it changes. */
  get events(): readonly PriceEvent[] {
    return this.#events;
  }

  get status(): OctopusStatus {
    const isForeign = this.#isOn && this.#home.prices.profile && !this.#paysInPounds;
    return { fault: isForeign ? "not_pounds" : this.#found?.fault, skipped: this.#skipped };
  }

  get running(): Promise<void> | undefined {
    return this.#search?.running;
  }

  configure({ id, source, price_events: settings }: HomeSettings): void {
    this.#stored ??= this.#context.store.value(`price-events/${id}/octopus`);
    if (this.#wanted === undefined) this.#events = this.#stored.read() ?? NONE;
    const wanted = [settings, source];
    if (isDeepStrictEqual(wanted, this.#wanted)) return;
    this.stop();
    this.#wanted = wanted;
    if (!settings?.octopus) this.#keep(this.#endedBy(this.#context.clock.now()));
    else if (settings.octopus_entities) this.#follow({ entityIds: settings.octopus_entities });
    else {
      const options = { intervalMs: SEARCH_INTERVAL, onEnd: this.#context.changed };
      this.#search = new Job(this.#context, options);
    }
  }

  tick(now: number): void {
    const { hass } = this.#context;
    const search = this.#search;
    if (hass?.connected && search?.isDue(now)) {
      const title = `${this.#home.settings.name}: Octopus sessions`;
      void search.run(now, { title, work: () => this.#find(hass, search) });
    }
    if (this.#found && this.#home.prices.profile) this.#read(this.#found.entityIds, now);
  }

  stop(): void {
    this.#search?.stop();
    this.#watcher?.stop();
    this.#search = this.#watcher = this.#found = undefined;
    this.#skipped = 0;
  }

  get #isOn(): boolean {
    return this.#home.settings.price_events?.octopus === true;
  }

  get #paysInPounds(): boolean {
    return this.#home.pricing.context.currency === "GBP";
  }

  async #find(hass: HomeAssistant, search: Job): Promise<void> {
    const registry = await entityRegistry(hass);
    const { source } = this.#home.settings;
    const account = "account" in source ? source.account : undefined;
    if (!search.stopped) this.#follow(findEntities(registry, account));
  }

  #follow(found: Found): void {
    const { hass, clock, changed } = this.#context;
    const isSame = isDeepStrictEqual(found.entityIds, this.#found?.entityIds);
    this.#found = found;
    if (isSame) return;
    this.#watcher?.stop();
    this.#watcher = hass && new EntityWatcher(found.entityIds, hass, clock);
    this.#watcher?.changes.add(changed);
  }

  #read(entityIds: readonly string[], now: number): void {
    const known = this.#events.filter(({ end }) => end > now);
    const sessions = (this.#paysInPounds ? entityIds : []).flatMap((id) => {
      const state = this.#watcher?.get(id);
      const listed = state && sessionsOf(id, state, this.#home.prices.zone);
      // An entity without a value has not called its sessions off.
      return listed ?? [known.filter(({ octopus }) => octopus?.entityId === id)];
    });
    const display = priceDisplay("GBP", "base");
    const current = sessions.map((events) => events?.filter(({ end }) => end > now));
    const sound = current.map((events) =>
      events?.some((event) => faultOf(event, display, now)) ? undefined : events,
    );
    // The old and the new entity list the same sessions.
    const distinct = new Map(sound.flatMap((events) => events ?? []).map((one) => [one.id, one]));
    const upcoming = [...distinct.values()].sort((a, b) => a.start - b.start);
    const ended = this.#endedBy(now).filter(({ id }) => !distinct.has(id));
    this.#skipped = sound.filter((events) => !events).length;
    this.#keep([...ended, ...upcoming.slice(0, MAX_UPCOMING)]);
  }

  #endedBy(now: number): PriceEvent[] {
    return this.#events.filter(({ end }) => end <= now && end > now - MEMORY);
  }

  #keep(events: readonly PriceEvent[]): void {
    if (isDeepStrictEqual(events, this.#events)) return;
    this.#events = events;
    this.#stored?.write(events);
  }
}
