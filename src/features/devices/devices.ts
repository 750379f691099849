import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import type { Adapter } from "./adapter.ts";
import { Control } from "./control.ts";
import type { Failsafe } from "./failsafe.ts";
import { FailsafeMonitor } from "./failsafe-monitor.ts";
import type { WriteBudget } from "./write-budget.ts";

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

/** What a home's controlled devices share. */
export class Devices implements Feature {
  readonly #context: FeatureContext;
  readonly #guard: FailsafeMonitor | undefined;
  readonly #controls = new Map<string, { readonly isEngaged: boolean }>();

  constructor(home: Home, context: FeatureContext, failsafe: Failsafe | undefined) {
    const { hass, clock, log } = context;
    this.#context = context;
    this.#guard =
      hass &&
      failsafe &&
      new FailsafeMonitor({ home: () => home.settings, hass, failsafe, clock, log });
  }

  get running(): Promise<void> | undefined {
    return this.#guard?.running;
  }

  /** One-shot commands have no failsafe, so they never control. */
  get canControl(): boolean {
    return this.#guard !== undefined && !this.#context.isRemoved?.();
  }

  /** Some device has not been handed back. */
  get isEngaged(): boolean {
    return [...this.#controls.values()].some((control) => control.isEngaged);
  }

  /** The owner ticks and stops it. Undefined where nothing can be controlled. */
  open<Setup, Mode extends string>(device: ControlledDevice<Setup, Mode>) {
    const { hass, clock, log, store } = this.#context;
    const guard = this.#guard;
    if (!hass || !guard) return undefined;
    const held = store.value<Setup | null>(device.heldKey);
    const control = new Control<Setup, Mode>({ ...device, hass, clock, log, guard, held });
    this.#controls.set(device.id, control);
    return control;
  }
}
