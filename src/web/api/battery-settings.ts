import { isDeepStrictEqual } from "node:util";
import type { Document } from "yaml";
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { type BatterySettings, batterySchema, DEFAULT_BATTERY } from "../../settings/battery.ts";
import { type ChargerSettings, chargerSchema } from "../../settings/charger.ts";
import { type SettingsFile, type SettingsPath, setInDocument } from "../../settings/file.ts";
import { type ImmersionSettings, immersionSchema } from "../../settings/immersion.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import {
  COUNTIES,
  type ForecastType,
  type SolarSettings,
  solarSchema,
} from "../../settings/solar.ts";
import { firstFault } from "../../settings/yaml.ts";

/** Switching control on is a step of its own, and the rules are tuned in the settings file. */
export type BatteryDraft = Omit<BatterySettings, "control" | "paused" | "rules">;

export interface ForecastDraft {
  readonly type: ForecastType;
  /** Only ever sent to the server. Left out, it stays as it is stored. */
  readonly api_key?: string;
  readonly sites?: readonly string[];
  readonly daily_limit?: number;
  readonly county?: string;
  readonly today?: string;
  readonly tomorrow?: string;
}

export type SolarDraft = Omit<SolarSettings, "forecasts"> & {
  readonly forecasts: readonly ForecastDraft[];
};

/** Null is a block that the home does not have. */
export interface Drafts {
  readonly battery: BatteryDraft | null;
  readonly solar: SolarDraft | null;
  readonly immersion: ImmersionSettings | null;
  readonly ev_charger: ChargerSettings | null;
}

export interface BatterySettingsReply {
  readonly drafts: Drafts;
  readonly defaults: BatteryDraft;
  readonly storedKeys: readonly ForecastType[];
  readonly counties: readonly string[];
  readonly currency: string;
}

const Block = z.record(z.string(), z.unknown()).nullable().optional();
const Forecasts = z.array(z.looseObject({ type: z.string() }));

/** A block that is left out stays as it is. */
export const DraftsRequest = z.strictObject({
  battery: Block,
  solar: z.looseObject({ forecasts: Forecasts }).nullable().optional(),
  immersion: Block,
  ev_charger: Block,
});
type DraftsRequest = z.output<typeof DraftsRequest>;

const Blocks = z.object({
  battery: batterySchema.nullish(),
  solar: solarSchema.nullish(),
  immersion: immersionSchema.nullish(),
  ev_charger: chargerSchema.nullish(),
});
type Blocks = z.output<typeof Blocks>;

function draftOf({ control: _control, paused: _paused, rules: _rules, ...draft }: BatterySettings) {
  return draft;
}

export function settingsReply(home: HomeSettings, currency: string): BatterySettingsReply {
  const { battery, solar, immersion = null, ev_charger = null } = home;
  const stored = solar?.forecasts ?? [];
  const forecasts = stored.map((one) => ({ ...one, api_key: undefined, base_url: undefined }));
  return {
    drafts: {
      battery: battery ? draftOf(battery) : null,
      solar: solar ? { ...solar, forecasts } : null,
      immersion,
      ev_charger,
    },
    defaults: draftOf(DEFAULT_BATTERY),
    storedKeys: stored.filter((one) => "api_key" in one && one.api_key).map(({ type }) => type),
    counties: COUNTIES,
    currency,
  };
}

/** The address always stays the stored one, so that a form cannot send a stored key elsewhere. */
function withStoredKeys(forecasts: z.output<typeof Forecasts>, { solar }: HomeSettings) {
  return forecasts.map((given) => {
    const stored = solar?.forecasts.find(({ type }) => type === given.type);
    const key = given.api_key || (stored && "api_key" in stored ? stored.api_key : undefined);
    return { ...given, ...(key ? { api_key: key } : {}), base_url: stored?.base_url };
  });
}

const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
const isSame = (a: unknown, b: unknown) => isDeepStrictEqual(plain(a), plain(b));

/** Throws an InputError that names the field. */
export function checkedBlocks(request: DraftsRequest, home: HomeSettings): Blocks {
  const { battery, solar } = request;
  const { control, paused, rules, inverter } = home.battery ?? DEFAULT_BATTERY;
  // What the user agreed to was control of the inverter as it was described then.
  const keepsControl = control && isSame(battery?.inverter, inverter);
  const boost = request.immersion && !home.immersion ? { immersion_boost: true } : {};
  const kept = { control: keepsControl, paused, rules: { ...rules, ...boost } };
  const { data, error } = Blocks.safeParse({
    ...request,
    battery: battery && { ...battery, ...kept },
    solar: solar && { ...solar, forecasts: withStoredKeys(solar.forecasts, home) },
  });
  if (error) throw new InputError(firstFault(error, "the request").message);
  return data;
}

/** Writes only the fields that differ, which keeps the file short and its comments in place. */
function writeChanges(
  document: Document,
  path: SettingsPath,
  before: unknown,
  after: unknown,
): void {
  if (isSame(before, after)) return;
  const [was, is] = [before, after].map((value) => Block.safeParse(value).data);
  if (!was || !is) {
    setInDocument(document, path, after ?? undefined);
    return;
  }
  for (const key of Object.keys({ ...was, ...is })) {
    writeChanges(document, [...path, key], was[key], is[key]);
  }
}

export function saveBlocks(file: SettingsFile, homeId: string, request: DraftsRequest): void {
  file.editHome(homeId, (document, homePath, home) => {
    const blocks = checkedBlocks(request, home);
    for (const name of Blocks.keyof().options) {
      const block = blocks[name];
      if (block === undefined) continue;
      const path = [...homePath, name];
      if (block && !home[name]) setInDocument(document, path, {});
      const usual = name === "battery" ? DEFAULT_BATTERY : {};
      writeChanges(document, path, plain(home[name] ?? (block && usual)), plain(block));
    }
  });
}
