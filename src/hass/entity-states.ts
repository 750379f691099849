import * as z from "zod";
import { SECOND } from "../core/time/span.ts";
import type { EntityState } from "../home/home-assistant.ts";
import type { CoreLink } from "./core-link.ts";

const Compressed = z.object({
  s: z.string().optional(),
  a: z.record(z.string(), z.unknown()).optional(),
  lc: z.number().optional(),
  lu: z.number().optional(),
  /** The context, or just its id. An update names the user only if that differs from before. */
  c: z.union([z.string(), z.object({ user_id: z.string().nullish() })]).optional(),
});

const Removals = z.object({ a: z.array(z.string()).optional() });

const Update = z.object({
  a: z.record(z.string(), Compressed).optional(),
  c: z
    .record(z.string(), z.object({ "+": Compressed.optional(), "-": Removals.optional() }))
    .optional(),
  r: z.array(z.string()).optional(),
});

function patched(
  before: EntityState | undefined,
  { s, a, lc, lu, c }: z.output<typeof Compressed> = {},
  removed: readonly string[] = [],
): EntityState {
  const attributes = { ...before?.attributes, ...a };
  for (const name of removed) delete attributes[name];
  const seconds = lu ?? lc;
  const updatedAt = seconds === undefined ? (before?.updatedAt ?? 0) : seconds * SECOND;
  const named = typeof c === "object" ? c.user_id : undefined;
  const userId = named === undefined ? before?.userId : named;
  const state = s ?? before?.state ?? "unknown";
  return { state, attributes, updatedAt, ...(userId && { userId }) };
}

/**
 * Calls `listener` once with the current states of the entities that exist, then on each change.
 */
export function subscribeToStates(
  core: CoreLink,
  entityIds: readonly string[],
  listener: (changed: ReadonlyMap<string, EntityState | undefined>) => void,
): Promise<() => void> {
  const states = new Map<string, EntityState>();
  return core.subscribe({ type: "subscribe_entities", entity_ids: entityIds }, (event) => {
    const { a: added = {}, c: changes = {}, r: removed = [] } = Update.safeParse(event).data ?? {};
    for (const [id, state] of Object.entries(added)) states.set(id, patched(undefined, state));
    for (const [id, change] of Object.entries(changes)) {
      states.set(id, patched(states.get(id), change["+"], change["-"]?.a));
    }
    for (const id of removed) states.delete(id);
    const touched = [...Object.keys(added), ...Object.keys(changes), ...removed];
    listener(new Map(touched.map((id) => [id, states.get(id)])));
  });
}
