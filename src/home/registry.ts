import * as z from "zod";
import type { HomeAssistant } from "./home-assistant.ts";

const text = z.string().nullish();

const Entry = z.object({
  entity_id: z.string(),
  platform: z.string(),
  /** Some integrations use a number. */
  unique_id: z.coerce.string(),
  translation_key: text,
  device_id: text,
  config_entry_id: text,
  disabled_by: text,
});

export type RegistryEntry = z.output<typeof Entry>;

/** Every entity that Home Assistant has registered, also the disabled ones. */
export async function entityRegistry(hass: Pick<HomeAssistant, "send">): Promise<RegistryEntry[]> {
  return z.array(Entry).parse(await hass.send({ type: "config/entity_registry/list" }));
}
