import * as z from "zod";
import type { PriceEvent } from "../../core/prices/events.ts";
import { parseTime } from "../../core/text/stamps.ts";
import type { EntityState } from "../../home/home-assistant.ts";
import type { RegistryEntry } from "../../home/registry.ts";

/** Eight points make a penny. */
const POINTS_PER_POUND = 800;
/** Version 19 of the integration renamed the first two to the last two. */
const UNIQUE_ID =
  /^(.*)_octoplus_(?:saving_session|free_electricity_session|power_down|power_up)_events$/;
const KINDS = [/saving_session|power_down/, /free_electricity|power_up/];

const Session = z.object({
  start: z.string(),
  end: z.string(),
  octopoints_per_kwh: z.number().min(0).nullish(),
});

export type OctopusFault = "not_found" | "disabled" | "several_accounts" | "not_pounds";

export interface Found {
  readonly entityIds: readonly string[];
  readonly fault?: OctopusFault | undefined;
}

/** The integration's enabled event entities, whatever the user has renamed them to. */
export function findEntities(registry: readonly RegistryEntry[], account?: string): Found {
  const plain = (text: string) => text.toLowerCase().replace(/[^a-z\d]/g, "");
  const entries = registry.flatMap((entry) => {
    const owner = UNIQUE_ID.exec(entry.unique_id)?.[1];
    if (entry.platform !== "octopus_energy" || owner === undefined) return [];
    const isOwn = account === undefined || plain(owner).endsWith(plain(account));
    return isOwn ? [{ ...entry, owner }] : [];
  });
  if (entries.length === 0) return { entityIds: [], fault: "not_found" };
  const enabled = entries.filter((entry) => !entry.disabled_by);
  if (new Set(enabled.map(({ owner }) => owner)).size > 1) {
    return { entityIds: [], fault: "several_accounts" };
  }
  const has = (some: typeof entries, kind: RegExp) =>
    some.some((entry) => kind.test(entry.unique_id));
  const isPartial = KINDS.some((kind) => has(entries, kind) && !has(enabled, kind));
  return {
    entityIds: enabled.map((entry) => entry.entity_id).sort(),
    fault: isPartial ? "disabled" : undefined,
  };
}

function eventsOfSession(entityId: string, item: unknown, isFreeList: boolean, zone: string) {
  const session = Session.safeParse(item).data;
  const [start, end] = [session?.start, session?.end].map((text) => parseTime(text ?? "", zone));
  const points = isFreeList ? 0 : session?.octopoints_per_kwh;
  if (start === undefined || end === undefined || typeof points !== "number") return undefined;
  // A joined session without a reward is a booked free hour.
  const kind = points > 0 ? "saving" : "free";
  const directions = kind === "saving" ? (["import", "export"] as const) : (["import"] as const);
  return directions.map(
    (direction): PriceEvent => ({
      id: `octopus_${direction}_${start / 1000}`,
      start,
      end,
      direction,
      amount: points / POINTS_PER_POUND,
      isChange: kind === "saving",
      // Octopus counts both kinds against the home's usual use, and credits them later.
      billed: false,
      octopus: { entityId, kind },
    }),
  );
}

/**
 * The events of each session that the home takes part in, or undefined for a session that cannot be
 * read. Undefined as a whole while the entity has no list.
 */
export function sessionsOf(entityId: string, { attributes }: EntityState, zone: string) {
  const isFreeList = !Array.isArray(attributes.joined_events);
  const list = isFreeList ? attributes.events : attributes.joined_events;
  if (!Array.isArray(list)) return undefined;
  return list.map((item) => eventsOfSession(entityId, item, isFreeList, zone));
}
