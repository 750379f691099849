import * as z from "zod";
import type { WebContext } from "../context.ts";
import { namedEntities } from "./named-entities.ts";

// biome-ignore format: one row reads better
const DOMAINS = ["sensor", "binary_sensor", "select", "input_select", "number", "input_number", "switch", "input_boolean", "button", "input_button", "script", "weather", "climate", "water_heater"];

const Attributes = z.object({
  unit_of_measurement: z.string().optional().catch(undefined),
  options: z.array(z.string()).optional().catch(undefined),
});

export interface DeviceEntity {
  readonly id: string;
  readonly name: string;
  readonly unit: string | undefined;
  /** Of a select. */
  readonly options: readonly string[] | undefined;
}

/** Those that could belong to an inverter, an immersion heater, a charger or a plan. */
export async function deviceEntities(web: WebContext): Promise<DeviceEntity[]> {
  return (await namedEntities(web))
    .filter(({ id }) => DOMAINS.some((domain) => id.startsWith(`${domain}.`)))
    .map(({ id, name, attributes }) => {
      const { unit_of_measurement: unit, options } = Attributes.parse(attributes);
      return { id, name, unit, options };
    });
}
