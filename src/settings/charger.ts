import type * as z from "zod";
import { flagSchema } from "./fields.ts";
import { dottedIdField } from "./source-fields.ts";
import { fields } from "./tariffs/fields.ts";

const entity = (example: string) => dottedIdField(`an entity id, such as sensor.${example}`);

/** Power is read in W or kW, and energy in Wh or kWh, as each entity's own unit says. */
export const chargerSchema = fields(
  {
    power_entity: entity("charger_power"),
    state_entity: entity("charger_status").optional(),
    mode_entity: entity("charger_mode").optional(),
    session_entity: entity("charger_session_energy").optional(),
    /** The whole connection's power, the charger's included. Positive when importing. */
    grid_entity: entity("grid_power").optional(),
    /** The inverter's meter does not see the charger. */
    upstream: flagSchema.default(false),
  },
  "{ power_entity: sensor.charger_power }",
);

export type ChargerSettings = z.output<typeof chargerSchema>;
