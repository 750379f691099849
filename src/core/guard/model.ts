/** Power is given in this order, and taken away in the reverse. */
export const LOAD_KINDS = ["plan", "car", "battery"] as const;
export type LoadKind = (typeof LOAD_KINDS)[number];

/** What a controlled device asks of the connection. */
export interface Demand {
  /** Unique in the home. */
  readonly id: string;
  readonly kind: LoadKind;
  /** What it would draw from now on if nothing limited it; 0 while it is to be off. */
  readonly wantKw: number;
  /** The least that it can run at. For a device that is only on or off, the same as `wantKw`. */
  readonly minKw: number;
  /** What it must draw now to meet its deadline. Only the connection's limit cuts into this. */
  readonly neededKw?: number;
  /** It has begun and cannot be interrupted, or it was switched on by hand. It is never cut. */
  readonly isFixed?: boolean;
  /** It is switched on already, which tells what it draws where no sensor does. */
  readonly isRunning?: boolean;
  /** The most while the grid sensor is missing or stale. Left out, `minKw`. */
  readonly safeKw?: number;
  /** How much a battery could discharge to make room. */
  readonly supportKw?: number;
  /** The kinds that the battery is meant to supply, and that may therefore start on its power. */
  readonly supplies?: readonly LoadKind[];
}

export type CapReason = "connection" | "peak" | "no_grid_reading";

export interface Cap {
  /** 0, or from `minKw` to `wantKw`. Below 0 for a battery that is to discharge. */
  readonly kw: number;
  /** Absent while the device gets all that it wants. Its text is `guard.reasons.REASON`. */
  readonly reason?: CapReason;
}

export interface Load extends Demand {
  /** Absent without a reading. Negative for a battery that discharges. */
  readonly measuredKw?: number;
}

/** A cap, with what the next decision needs to know of it. */
export interface Share extends Cap {
  /** The last change, for as long as the sensors may not show it. */
  readonly change?: { readonly at: number; readonly fromKw: number };
  /** Since when there has been room for more. */
  readonly roomSince?: number;
}

/** The connection at one moment. A limit that does not apply is infinite. */
export interface Supply {
  /** Absent while the sensor is missing or stale. */
  readonly reading?: { readonly kw: number; readonly at: number };
  readonly connectionKw: number;
  /** The mean power that a billing interval may have. */
  readonly peakKw: number;
  /** The power that the rest of this interval may have. */
  readonly restKw: number;
}
