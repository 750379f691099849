import type { HomeControls } from "../coordinator/managed-home.ts";
import type { Moment } from "./moment.ts";

export type Platform =
  | "sensor"
  | "binary_sensor"
  | "number"
  | "select"
  | "switch"
  | "text"
  | "button"
  | "event"
  | "image";
export type Attributes = Readonly<Record<string, unknown>>;

/** What Home Assistant is told about an entity once, at discovery. */
export interface EntityDescription {
  /** The id's suffix: `PLATFORM.HOME_KEY`. Unique within a home. */
  readonly key: string;
  readonly platform: Platform;
  /** Translated, without the home's name. */
  readonly name: string;
  readonly icon: string;
  readonly enabledByDefault: boolean;
  readonly category?: "diagnostic" | "config";
  readonly unit?: string;
  readonly decimals?: number;
  readonly deviceClass?: string;
  readonly stateClass?: "measurement" | "total" | "total_increasing";
  /** The states of an enum sensor or a select, or the event types of an event. */
  readonly choices?: readonly string[];
  readonly range?: { readonly min: number; readonly max: number; readonly step: number };
  /** The regular expression that a text must match. */
  readonly pattern?: string;
  /** Without a value it is unavailable, not unknown. */
  readonly needsValue?: boolean;
  /** Takes a number's text, a text, a choice, `ON`, `OFF` or `PRESS`. Throws an InputError for anything else. */
  readonly command?: (payload: string, controls: HomeControls) => void | Promise<void>;
  /** Gives the SVG document of an image. */
  readonly draw?: (moment: Moment) => string;
}

export interface Entity {
  /** Null is unknown, binary states are `on` and `off`, and an event's is when it last happened. */
  readonly state: string | number | null;
  readonly attributes: Attributes;
  /** The same object for as long as nothing in it changes. */
  readonly description: EntityDescription;
  /** Draws an image entity, which is too much work to do before it is asked for. */
  readonly image?: () => string;
}
