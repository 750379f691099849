import type { Recipe } from "./adapter.ts";

/** The automation in Home Assistant that puts a home's devices in their safe modes when we cannot. */
export interface Failsafe {
  /**
   * Installs it and switches it on, or rejects with the cause. Returns the entities that must all
   * be `on` for it to work.
   */
  arm(
    home: { readonly id: string; readonly name: string },
    restores: readonly Recipe[],
  ): Promise<string[]>;
  /** Switches it off, so that it does not touch devices that we no longer control. */
  disarm(homeId: string): Promise<void>;
  /** Runs it now. */
  trigger(homeId: string): Promise<void>;
}
