import * as z from "zod";
import type { ManagedHome } from "../../coordinator/managed-home.ts";
import type { Plan } from "../../core/planning/plan.ts";
import { switchesDevice } from "../../core/planning/plan-device.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";

const Related = z.object({
  automation: z.array(z.string()).default([]),
  script: z.array(z.string()).default([]),
});

export interface PlanUse {
  /** What it switches, by name. */
  readonly device?: string;
  /** It switches nothing, and Home Assistant knows of no automation or script that uses it. */
  readonly isUnused: boolean;
}

async function isReferenced(hass: HomeAssistant, entityId: string): Promise<boolean> {
  const reply = await hass.send({ type: "search/related", item_type: "entity", item_id: entityId });
  const { automation, script } = Related.parse(reply);
  return automation.length + script.length > 0;
}

async function useOf(
  hass: HomeAssistant,
  plan: Plan,
  entityIds: readonly string[],
): Promise<PlanUse> {
  if (plan.device) {
    const name = (await hass.stateOf(plan.device))?.attributes.friendly_name;
    return { device: String(name ?? plan.device), isUnused: false };
  }
  if (switchesDevice(plan) || entityIds.length === 0) return { isUnused: false };
  const uses = await Promise.all(entityIds.map((id) => isReferenced(hass, id)));
  return { isUnused: !uses.includes(true) };
}

/** By plan id. A plan that Home Assistant gives no answer about is left out. */
export async function planUses(
  hass: HomeAssistant | undefined,
  { id: homeId, settings: { plans } }: ManagedHome,
): Promise<Partial<Record<string, PlanUse>>> {
  if (!hass) return {};
  const entities = [...((await hass.entityIdsOf(homeId).catch(() => undefined)) ?? [])];
  // Only what tells the plan's times can drive an automation.
  const sensorsOf = ({ id }: Plan) =>
    entities
      .filter(([key]) => `${key}_`.startsWith(`plan_${id}_`))
      .map(([, entityId]) => entityId)
      .filter((entityId) => /^(binary_)?sensor\./.test(entityId));
  const entries = plans.map(async (plan) => [
    plan.id,
    await useOf(hass, plan, sensorsOf(plan)).catch(() => undefined),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}
