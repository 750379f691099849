import * as z from "zod";
import type { HomeAssistant } from "./home-assistant.ts";

const id = z.string().nullish().catch(undefined);

const Preferences = z.object({
  energy_sources: z.array(
    z.object({
      type: z.string(),
      stat_rate: id,
      stat_soc: id,
      capacity: z.number().positive().optional().catch(undefined),
      // Older versions list a grid's power sensors.
      power: z.array(z.object({ stat_rate: id })).catch([]),
    }),
  ),
});

/** Power is positive when the grid imports, and when the battery discharges. */
export interface EnergySensors {
  readonly gridPower?: string;
  readonly solarPower?: string;
  readonly batteryPower?: string;
  readonly homePower?: string;
  readonly soc?: string;
  readonly capacityKwh?: number;
}

/** The live sensors of Home Assistant's Energy settings; none if those were never set up. */
export async function energySensors(hass: Pick<HomeAssistant, "send">): Promise<EnergySensors> {
  const reply = await hass.send({ type: "energy/get_prefs" }).catch(() => undefined);
  const sources = Preferences.safeParse(reply).data?.energy_sources ?? [];
  const ofType = (type: string) => sources.filter((source) => source.type === type);
  // One of two meters or batteries would be taken for the whole, so several give none.
  const powerOf = (type: string) => {
    const all = ofType(type);
    const ids = all.flatMap((one) => [one, ...one.power]).flatMap((one) => one.stat_rate ?? []);
    // A grid is often listed once for each of its rates, with the power on one of them.
    const isWhole = new Set(ids).size === 1 && (type === "grid" || all.length === 1);
    return isWhole ? entityOf(ids[0]) : undefined;
  };
  const batteries = ofType("battery");
  const battery = batteries.length === 1 ? batteries[0] : undefined;
  return {
    gridPower: powerOf("grid"),
    solarPower: powerOf("solar"),
    batteryPower: powerOf("battery"),
    homePower: powerOf("home"),
    soc: entityOf(battery?.stat_soc),
    capacityKwh: battery?.capacity,
  };
}

/** An external statistic, such as `tibber:power`, has no live state. */
function entityOf(statisticId: string | null | undefined): string | undefined {
  return statisticId && !statisticId.includes(":") ? statisticId : undefined;
}
