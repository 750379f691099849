export const CHARGER_PRESETS = [
  "easee",
  "zaptec",
  "go_e",
  "wallbox",
  "zappi",
  "ohme",
  "tesla",
  "ocpp",
  "peblar",
  "keba",
] as const;
export type ChargerPresetId = (typeof CHARGER_PRESETS)[number];

export const CHARGER_MODES = ["charge", "stop", "safe"] as const;
export type ChargerMode = (typeof CHARGER_MODES)[number];

/** The charging standard knows no lower current. */
export const LEAST_CURRENT_A = 6;
export const CURRENT_PLACEHOLDER = "{current_a}";

export interface ChargerAction {
  readonly action: string;
  readonly data: Readonly<Record<string, string | number | boolean>>;
}

/** A car's `charger`: a preset, or a switch, or lists of actions. */
export interface ChargerSettings {
  readonly preset?: ChargerPresetId;
  /** Picks one of several, by its device id or one of its entities. */
  readonly device?: string;
  readonly switch_entity?: string;
  readonly current_entity?: string;
  /** Without `safe`, it is `charge` at the safe current. */
  readonly modes?: Readonly<Partial<Record<ChargerMode, readonly ChargerAction[]>>>;
  readonly max_current_a?: number;
}
