import type { LoggedDevice } from "../../store/battery-log.ts";
import type { Store } from "../../store/store.ts";
import type { StoredValue } from "../../store/values.ts";
import { type Adapter, isMet, type Recipe } from "./adapter.ts";

/** All it takes to hand a device back once its owner has forgotten it. */
export interface WayBack {
  readonly device: LoggedDevice;
  readonly heldKey: string;
  readonly safeMode: string;
  readonly entityIds: readonly string[];
  readonly recipe: Recipe;
}

export function wayBackOf<Mode extends string>(
  device: LoggedDevice,
  heldKey: string,
  adapter: Adapter<Mode>,
): WayBack | undefined {
  const { safeMode, entityIds } = adapter;
  if (safeMode === undefined) return undefined;
  return { device, heldKey, safeMode, entityIds, recipe: adapter.recipe({ mode: safeMode }) };
}

export function adapterBack({ safeMode, entityIds, recipe }: WayBack): Adapter<string> {
  return {
    safeMode,
    entityIds,
    recipe: () => recipe,
    modesShown: (read) => {
      const { expectations } = recipe;
      const isShown = expectations.length > 0 && expectations.every((one) => isMet(one, read));
      return isShown ? [safeMode] : [];
    },
  };
}

/** The devices that may be in another mode than their safe one. */
export class HeldDevices {
  readonly #stored: StoredValue<readonly WayBack[]>;
  #all: readonly WayBack[] | undefined;

  constructor(store: Store, homeId: string) {
    this.#stored = store.value(`devices/${homeId}/held`);
  }

  get all(): readonly WayBack[] {
    this.#all ??= this.#stored.read() ?? [];
    return this.#all;
  }

  set(deviceId: string, wayBack: WayBack | undefined): void {
    const others = this.all.filter(({ device }) => device.id !== deviceId);
    this.#all = wayBack ? [...others, wayBack] : others;
    this.#stored.write(this.#all);
  }
}

/** For a deleted home, whose devices the failsafe has restored. */
export function forgetHeldDevices(store: Store, homeId: string): void {
  const held = new HeldDevices(store, homeId);
  for (const { device, heldKey } of held.all) {
    store.value(heldKey).write(null);
    held.set(device.id, undefined);
  }
  // An earlier release held the battery without listing it.
  store.value(`battery/${homeId}/held`).write(null);
}
