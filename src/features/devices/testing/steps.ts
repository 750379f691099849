import type { Command } from "../adapter.ts";

/** Why a mode is left out, or cut short. */
export type SkipReason =
  "no_soc" | "no_grid_power" | "full" | "reserve" | "limit" | "own_schedule" | "unplugged";

/** One mode to try. Power is positive when the device charges. */
export interface TestStep<Mode extends string = string> {
  readonly command: Command<Mode>;
  readonly askedKw?: number;
  /** Asked before the step and all through it. */
  readonly obstacle: () => SkipReason | undefined;
  /** Whether the measured power is what the mode should give. */
  readonly shows: (kw: number) => boolean;
  /** The power would look the same if the device ignored the command. */
  readonly provesNothing: boolean;
}

/** The modes of one device, in the order in which they are tried. */
export interface TestScript<Mode extends string = string> {
  /** The device is first put in this mode, to see its power when nothing forces it. */
  readonly restMode: Mode;
  readonly modes: readonly Mode[];
  readonly powerKw: () => number | undefined;
  /** `restKw` was measured in the rest mode, and `beforeKw` just now. */
  step(mode: Mode, restKw: number, beforeKw: number): TestStep<Mode>;
}

/** Less than this is taken for no power. */
export const IDLE_KW = 0.15;

/** What the connection leaves at this moment; negative when over. Undefined if no sensor tells. */
export interface Headroom {
  readonly importKw: number | undefined;
  readonly exportKw: number | undefined;
}

/** For a step that moves `extraKw` more than at present. */
export function limitObstacle(roomKw: number | undefined, extraKw: number): SkipReason | undefined {
  if (roomKw === undefined) return "no_grid_power";
  return roomKw - Math.max(0, extraKw) < -IDLE_KW ? "limit" : undefined;
}
