import * as z from "zod";
import { SourceError } from "../../sources/source.ts";
import type { WebContext } from "../context.ts";

const States = z.array(
  z.object({ entity_id: z.string(), attributes: z.record(z.string(), z.unknown()) }),
);

/** All of Home Assistant's entities, in the order of their names. */
export async function namedEntities({ core }: WebContext) {
  const states = await core?.hass.send({ type: "get_states" }).catch(() => undefined);
  if (!states) throw new SourceError("service", "Home Assistant is not connected");
  return States.parse(states)
    .map(({ entity_id: id, attributes }) => ({
      id,
      name: String(attributes.friendly_name ?? id),
      attributes,
    }))
    .sort((a, b) => a.name.localeCompare(b.name));
}
