import * as z from "zod";
import { CHARGER_MODES, CHARGER_PRESETS } from "../../../core/cars/charger-settings.ts";
import { ROLES } from "./preset.ts";

const Action = z.object({
  action: z.string(),
  data: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
});

/** All that it takes to drive and read a charger, also after its settings are gone. */
export const ChargerSetup = z.object({
  preset: z.enum(CHARGER_PRESETS).optional(),
  deviceId: z.string().optional(),
  entityIds: z.partialRecord(z.enum(ROLES), z.string()),
  address: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  /** The user's own actions. */
  modes: z.partialRecord(z.enum(CHARGER_MODES), z.array(Action).readonly()).optional(),
  /** The charger's own limit, or the lower one of the settings; left out if neither is known. */
  maxCurrentA: z.number().optional(),
  safeCurrentA: z.number(),
});

export type ChargerSetup = z.output<typeof ChargerSetup>;
