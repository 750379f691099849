/** Power is given in this order, and taken away in the reverse. */
export const LOAD_KINDS = ["plan", "car", "battery"] as const;

/** What a controlled device asks of the connection. */
export interface Demand {
  /** Unique in the home. */
  readonly id: string;
  readonly kind: (typeof LOAD_KINDS)[number];
  /** What it would draw from now on if nothing limited it; 0 while it is to be off. */
  readonly wantKw: number;
  /** The least that it can run at. For a device that is only on or off, the same as `wantKw`. */
  readonly minKw: number;
  /** What it must draw now to meet its deadline. Only the connection's limit cuts into this. */
  readonly neededKw?: number;
  /** It has begun and cannot be interrupted, or it was switched on by hand. It is never cut. */
  readonly isFixed?: boolean;
  /** The most while the grid sensor is missing or stale. Left out, `minKw`. */
  readonly safeKw?: number;
  /** How much a battery could discharge to make room. */
  readonly supportKw?: number;
  /** The plan counts on that discharge, so other devices may start on it. */
  readonly isSupplying?: boolean;
}

export type CapReason = "connection" | "peak" | "no_grid_reading";

export interface Cap {
  /** 0, or from `minKw` to `wantKw`. Below 0 for a battery that is to discharge. */
  readonly kw: number;
  /** Absent while the device gets all that it wants. Its text is `guard.reasons.REASON`. */
  readonly reason?: CapReason;
}
