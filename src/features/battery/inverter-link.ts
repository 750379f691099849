import { isDeepStrictEqual } from "node:util";
import type { Mode } from "../../core/battery/model.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import { MINUTE } from "../../core/time/span.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { FeatureContext } from "../../home/feature.ts";
import { entityRegistry } from "../../home/registry.ts";
import type { BatterySettings } from "../../settings/battery.ts";
import type { StoredValue } from "../../store/values.ts";
import { isMet } from "../devices/adapter.ts";
import type { DesiredState } from "../devices/control.ts";
import type { InverterSetup, OwnValues } from "../devices/inverter.ts";
import { captureOwnValues, ownEntitiesOf, unmetRequirement } from "../devices/own-values.ts";
import {
  type Resolution,
  type ResolvedBattery,
  resolveInverter,
} from "../devices/presets/inverters/resolve.ts";

/** The registry is large, and an entity is seldom renamed. */
const LOOK_AGAIN = 15 * MINUTE;
const LOOK_AGAIN_AFTER_FAULT = MINUTE;
/** States take a moment to arrive. */
const QUIET = MINUTE;

type Desired = DesiredState<InverterSetup, Mode>;

/** Finds a preset's inverter in the registry, and notes the user's own values before control. */
export class InverterLink {
  running: Promise<void> | undefined;
  readonly #context: Pick<FeatureContext, "hass" | "clock" | "log">;
  readonly #onChange: () => void;
  #settings: BatterySettings | undefined;
  #resolution: Resolution | undefined;
  #hasLooked = false;
  #lookedAt = -Infinity;
  #watched: { readonly ids: string; readonly states: EntityWatcher } | undefined;
  /** Noted values whose entities may still show what we wrote. */
  #known: OwnValues = {};
  #obstacle: { readonly text: string; readonly since: number } | undefined;

  constructor(context: Pick<FeatureContext, "hass" | "clock" | "log">, onChange: () => void) {
    this.#context = context;
    this.#onChange = onChange;
  }

  get battery(): ResolvedBattery | undefined {
    return this.#resolution?.battery;
  }

  get fault(): string | undefined {
    if (this.#resolution?.fault) return this.#hasLooked ? this.#resolution.fault : undefined;
    const obstacle = this.#obstacle;
    const hasLasted = obstacle && this.#context.clock.now() - obstacle.since >= QUIET;
    return hasLasted ? `control cannot begin: ${obstacle.text}` : undefined;
  }

  configure(battery: BatterySettings | undefined): void {
    const parts = (one?: BatterySettings) => [one?.inverter, one?.sensors, one?.curtailment];
    const found = isDeepStrictEqual(parts(battery), parts(this.#settings)) && this.#resolution;
    this.#settings = battery;
    if (battery && found) {
      const { inverter, sensors } = found.battery;
      this.#resolution = { ...found, battery: { ...battery, inverter, sensors } };
      return;
    }
    this.#resolution = battery && resolveInverter(battery, []);
    this.#hasLooked = false;
    this.#lookedAt = -Infinity;
  }

  tick(now: number): void {
    const { hass, log } = this.#context;
    if (!this.#settings?.inverter?.preset || !hass?.connected || this.running) return;
    const wait = this.#resolution?.fault || !this.#hasLooked ? LOOK_AGAIN_AFTER_FAULT : LOOK_AGAIN;
    if (Math.abs(now - this.#lookedAt) < wait) return;
    this.#lookedAt = now;
    this.running = entityRegistry(hass)
      .then((registry) => {
        const resolution = this.#settings && resolveInverter(this.#settings, registry);
        const isSame = JSON.stringify(resolution) === JSON.stringify(this.#resolution);
        this.#hasLooked = true;
        if (isSame) return;
        this.#resolution = resolution;
        this.#onChange();
      })
      .catch((error) => log.debug(`Reading the entity registry failed: ${messageOf(error)}`))
      .then(() => {
        this.running = undefined;
      });
  }

  /** Adds the user's own values to the setup, or withholds it while control cannot begin. */
  complete(desired: Desired, held: StoredValue<InverterSetup | null>, now: number): Desired {
    const mapping = this.#resolution?.fault ? undefined : desired.setup?.settings;
    const taken = held.read();
    this.#known = { ...this.#known, ...taken?.own };
    const required = (mapping?.requires ?? []).map(({ entityId }) => entityId);
    const ownIds = mapping ? ownEntitiesOf(mapping) : [];
    const read = this.#watch([...Object.keys(this.#known), ...ownIds, ...required]);
    if (!taken) {
      const unrestored = Object.entries(this.#known).filter(
        ([entityId, state]) =>
          entityId === mapping?.battery_volts || !isMet({ entityId, state }, read),
      );
      this.#known = Object.fromEntries(unrestored);
    }
    const since = this.#obstacle?.since ?? now;
    this.#obstacle = undefined;
    if (!desired.setup) return desired;
    if (!mapping) return { because: "inverter_changed" };
    // Once taken over, a required setting may show a mode of ours.
    const fresh = mapping.requires?.filter(
      ({ entityId }) => !taken?.settings.requires?.some((one) => one.entityId === entityId),
    );
    const { own, fault } = captureOwnValues(mapping, read, this.#known);
    const text = unmetRequirement({ ...mapping, requires: fresh }, read) ?? fault;
    if (text) {
      this.#obstacle = { text, since };
      return { because: "inverter_changed" };
    }
    return ownIds.length > 0 ? { ...desired, setup: { ...desired.setup, own } } : desired;
  }

  /** As `complete`, for a test. Rejects with an InputError if control cannot begin. */
  async completeNow(setup: InverterSetup, taken: InverterSetup | null | undefined) {
    if (this.#resolution?.fault) throw new InputError(this.#resolution.fault);
    if (taken && JSON.stringify(taken.settings) === JSON.stringify(setup.settings)) return taken;
    const { settings: mapping } = setup;
    const ownIds = ownEntitiesOf(mapping);
    const states = new Map<string, string | undefined>();
    for (const id of [...ownIds, ...(mapping.requires ?? []).map(({ entityId }) => entityId)]) {
      const state = (await this.#context.hass?.stateOf(id))?.state;
      states.set(id, ["unavailable", "unknown", ""].includes(state ?? "") ? undefined : state);
    }
    const read = (id: string) => states.get(id);
    const { own, fault } = captureOwnValues(mapping, read, this.#known);
    const text = unmetRequirement(mapping, read) ?? fault;
    if (text) throw new InputError(text);
    return ownIds.length > 0 ? { ...setup, own } : setup;
  }

  stop(): void {
    this.#settings = undefined;
    this.#watched?.states.stop();
  }

  #watch(entityIds: readonly string[]) {
    const { hass, clock } = this.#context;
    const unique = [...new Set(entityIds)].sort();
    if (hass && unique.join() !== (this.#watched?.ids ?? "")) {
      this.#watched?.states.stop();
      this.#watched = { ids: unique.join(), states: new EntityWatcher(unique, hass, clock) };
    }
    return (entityId: string) => this.#watched?.states.read(entityId);
  }
}
