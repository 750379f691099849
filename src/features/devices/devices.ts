import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { LoggedDevice, ModeChange } from "../../store/battery-log.ts";
import { type Translate, translator } from "../../system/translate.ts";
import { Waker } from "../../system/waker.ts";
import type { Adapter } from "./adapter.ts";
import { Control } from "./control.ts";
import { type LogLine, lineOf, type ReasonText } from "./device-log.ts";
import { DriverMemory } from "./driver-memory.ts";
import type { Failsafe } from "./failsafe.ts";
import { FailsafeMonitor } from "./failsafe-monitor.ts";
import { adapterBack, HeldDevices, type WayBack, wayBackOf } from "./held-devices.ts";
import { announce } from "./notice.ts";
import type { Borrowable } from "./testing/test-run.ts";
import { WriteBudget } from "./write-budget.ts";

/** A device that Wattwhen may take over. `Setup` is plain JSON with all that controlling it needs. */
export interface ControlledDevice<Setup, Mode extends string> {
  /** Unique in the home. */
  readonly id: string;
  /** For messages, such as "the inverter". */
  readonly noun: string;
  /** Where the setup is stored while the device may be in another mode than its safe one. */
  readonly heldKey: string;
  readonly adapterOf: (setup: Setup) => Adapter<Mode>;
  readonly budget: WriteBudget;
  readonly report: (change: ModeChange<Mode>) => void;
  /** Asks for the owner's next tick at once. */
  readonly wake: () => void;
}

type Opened = Borrowable<unknown, string> & { readonly isStopped: boolean };

/** What a home's controlled devices share: the failsafe, the log, and the list of those held. */
export class Devices implements Feature {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #batteryReason: ReasonText;
  readonly #guard: FailsafeMonitor | undefined;
  readonly #controls = new Map<string, Opened>();
  /** Held devices that are gone from the settings, while they are being handed back. */
  readonly #orphans = new Map<string, Control<unknown, string>>();
  #heldDevices: HeldDevices | undefined;
  #hasTicked = false;
  #isStopped = false;
  readonly #waker = new Waker(() => {
    if (!this.#isStopped) this.#context.changed();
  });

  constructor(
    home: Home,
    context: FeatureContext,
    failsafe: Failsafe | undefined,
    batteryReason: ReasonText = ({ reason }) => reason,
  ) {
    const { hass, clock, log } = context;
    this.#home = home;
    this.#context = context;
    this.#batteryReason = batteryReason;
    this.#guard =
      hass &&
      failsafe &&
      new FailsafeMonitor({ home: () => home.settings, hass, failsafe, clock, log });
  }

  get running(): Promise<unknown> | undefined {
    const orphans = [...this.#orphans.values()];
    return (
      this.#waker.running ?? this.#guard?.running ?? orphans.find((one) => one.running)?.running
    );
  }

  /** One-shot commands have no failsafe, so they never control. */
  get canControl(): boolean {
    return this.#guard !== undefined && !this.#context.isRemoved?.();
  }

  /** Some device has not been handed back. */
  get isEngaged(): boolean {
    if (!this.#guard) return false;
    const controls = [...this.#controls.values(), ...this.#orphans.values()];
    return this.#held.all.length > 0 || controls.some((control) => control.isEngaged);
  }

  /**
   * The owner ticks and stops it. Undefined where nothing can be controlled. A held device that no
   * owner opens in the first tick, or that its owner could not restore in `stop`, is handed back here.
   */
  open<Setup, Mode extends string>(device: ControlledDevice<Setup, Mode>) {
    this.#orphans.get(device.id)?.abandon();
    this.#orphans.delete(device.id);
    const control = this.#controlFor(device);
    if (control) this.#controls.set(device.id, control);
    return control;
  }

  /** The control that an owner has opened, for a test to borrow. */
  controlOf(id: string): Opened | undefined {
    const control = this.#controls.get(id);
    return control?.isStopped ? undefined : control;
  }

  /**
   * Adds to the one log, and tells `notify`, a Home Assistant action, if given. Modes and reasons are
   * looked up under the device's `texts`, then in `device_log`.
   */
  record(device: LoggedDevice, change: ModeChange<string>, notify?: string): void {
    const { store, secrets } = this.#context;
    const entry = { device, ...change, error: change.error && secrets.mask(change.error) };
    store.batteryLog.add(this.#home.id, entry);
    const textIn = (translate: Translate) =>
      `${this.#home.settings.name}, ${lineOf(entry, translate, this.#batteryReason).text}`;
    announce(textIn, notify, this.#context);
  }

  /** Whether another device has yet to hand the entity back. */
  isHeldByOther(deviceId: string, entityId: string | undefined): boolean {
    return this.#held.all.some(
      ({ device, entityIds }) => device.id !== deviceId && entityIds.some((id) => id === entityId),
    );
  }

  /** Every device's changes, the battery's too. Newest first. */
  log(limit: number, translate: Translate = translator("en")): LogLine[] {
    return this.#context.store.batteryLog
      .latestOfAll(this.#home.id, limit)
      .map((entry) => lineOf(entry, translate, this.#batteryReason));
  }

  tick(now: number): void {
    if (!this.#guard || this.#isStopped) return;
    for (const wayBack of this.#held.all) {
      const { id } = wayBack.device;
      if (this.#orphans.has(id) || this.#controls.get(id)?.isStopped === false) continue;
      // The owners tick after this. Until one of them opens it, the failsafe must keep it.
      this.#guard.include(id, wayBack.recipe);
      if (this.#hasTicked) this.#adopt(wayBack);
      else this.#wake();
    }
    this.#hasTicked = true;
    for (const [id, orphan] of this.#orphans) {
      orphan.tick({ because: "control_off" }, now);
      this.#reportFault(id, orphan.fault);
      if (!orphan.isEngaged) this.#orphans.delete(id);
    }
    this.#guard.refresh(now);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    for (const id of this.#orphans.keys()) this.#reportFault(id, undefined);
    await Promise.all([...this.#orphans.values()].map((orphan) => orphan.stop()));
  }

  get #held(): HeldDevices {
    this.#heldDevices ??= new HeldDevices(this.#context.store, this.#home.id);
    return this.#heldDevices;
  }

  #adopt(wayBack: WayBack): void {
    const { device, heldKey } = wayBack;
    const orphan = this.#controlFor<unknown, string>({
      id: device.id,
      noun: device.name,
      heldKey,
      adapterOf: () => adapterBack(wayBack),
      // The safe mode is never refused, so nothing needs counting.
      budget: new WriteBudget({ read: () => undefined, write: () => {} }, () => 0),
      report: (change) => this.record(device, { ...change, mode: "safe", reason: "removed" }),
      wake: this.#wake,
    });
    if (orphan?.isEngaged) this.#orphans.set(device.id, orphan);
    else {
      this.#held.set(device.id, undefined);
      this.#guard?.forget(device.id);
    }
  }

  #controlFor<Setup, Mode extends string>(device: ControlledDevice<Setup, Mode>) {
    const { hass, clock, log, store } = this.#context;
    const guard = this.#guard;
    if (!hass || !guard) return undefined;
    const { id, noun, heldKey, adapterOf } = device;
    const stored = store.value<Setup | null>(heldKey);
    const write = (setup: Setup | null) => {
      const adapter = setup === null ? undefined : adapterOf(setup);
      this.#held.set(id, adapter && wayBackOf({ id, name: noun }, heldKey, adapter));
      stored.write(setup);
    };
    const memory = new DriverMemory(store.value(`devices/${this.#home.id}/driver/${id}`));
    const held = { read: stored.read, write };
    return new Control<Setup, Mode>({ ...device, hass, clock, log, guard, held, memory });
  }

  #reportFault(deviceId: string, fault: string | undefined): void {
    const { problems, secrets } = this.#context;
    const key = `device_${this.#home.id}_${deviceId}`;
    if (fault) problems.report(key, `${this.#home.settings.name}: ${secrets.mask(fault)}`);
    else problems.clear(key);
  }

  readonly #wake = (): void => this.#waker.wake();
}
