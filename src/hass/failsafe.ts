import * as z from "zod";
import { ExpectedError } from "../core/errors.ts";
import {
  type Expectation,
  type Recipe,
  type Situation,
  toleranceFor,
  type Write,
} from "../features/devices/adapter.ts";
import type { Failsafe } from "../features/devices/failsafe.ts";
import type { HomeAssistant } from "../home/home-assistant.ts";
import { OWN_ID } from "../settings/schema.ts";
import type { CoreEditor } from "./core-editor.ts";
import { withFingerprint } from "./fingerprint.ts";
import { includeAdvice, pollUntilFound } from "./loading.ts";

/** After a restart of Home Assistant, a device's integration may take minutes to connect. */
const ROUNDS = 30;
const ROUND_SECONDS = 60;
const AVAILABLE_SECONDS = 10;
const NOT_LOADED = `it was saved, but Home Assistant has not loaded it. ${includeAdvice("automation")}`;

const States = z.array(
  z.object({
    entity_id: z.string(),
    state: z.string(),
    attributes: z.object({ id: z.unknown().optional() }),
  }),
);
const Loaded = z.object({
  config: z.object({ variables: z.record(z.string(), z.unknown()).optional() }),
});

export const FAILSAFE_PREFIX = "wattwhen_failsafe_";
const keyOf = (homeId: string) => FAILSAFE_PREFIX + homeId;

function situationOf({ entityId, states, isNegated }: Situation): string {
  const listed = `states('${entityId}') in ${JSON.stringify(states)}`;
  if (isNegated) return `(has_value('${entityId}') and not ${listed})`;
  return states.includes("unavailable") ? `not has_value('${entityId}') or ${listed}` : listed;
}

function conditionOf(expectation: Expectation): string {
  const others = expectation.unless?.map(situationOf) ?? [];
  const own = comparisonOf(expectation);
  return others.length > 0 ? `(${[own, ...others].join(" or ")})` : own;
}

function comparisonOf({ entityId, attribute, state }: Expectation): string {
  const value = attribute ? `state_attr('${entityId}', '${attribute}')` : `states('${entityId}')`;
  if (typeof state === "string") return `${value} == ${JSON.stringify(state)}`;
  return `(${value} | float(1e9) - ${state}) | abs <= ${toleranceFor(state)}`;
}

function stepsOf({ action, data, expected, isAwaited }: Write): object[] {
  const call = { action, data, continue_on_error: true };
  if (!expected) return [call];
  const isAvailable = `{{ not is_state('${expected.entityId}', 'unavailable') }}`;
  const result = { wait_template: `{{ ${conditionOf(expected)} }}`, timeout: AVAILABLE_SECONDS };
  return [
    { wait_template: isAvailable, timeout: AVAILABLE_SECONDS },
    // biome-ignore lint/suspicious/noThenProperty: Home Assistant's name for the branch
    { if: `{{ not (${conditionOf(expected)}) }}`, then: isAwaited ? [call, result] : [call] },
  ];
}

function restoreLoop(restore: Recipe): object {
  const isRestored = restore.expectations.map(conditionOf).join(" and ") || "true";
  return {
    repeat: {
      sequence: [
        ...restore.writes.flatMap(stepsOf),
        { wait_template: `{{ ${isRestored} }}`, timeout: ROUND_SECONDS },
      ],
      until: `{{ wait.completed or repeat.index >= ${ROUNDS} }}`,
    },
  };
}

function failsafeAutomation(homeName: string, onlineId: string, restores: readonly Recipe[]) {
  return {
    alias: `Wattwhen: failsafe (${homeName})`,
    description:
      "Puts the devices that Wattwhen controls in their safe states when it stops. Wattwhen switches this on while it controls any, and off afterwards.",
    mode: "restart",
    triggers: [
      { trigger: "state", entity_id: onlineId, to: ["unavailable", "off", "unknown"] },
      // After a power cut the broker may still say "online" for a Wattwhen that never came back.
      { trigger: "homeassistant", event: "start" },
    ],
    // A device that does not answer must not hold up the others.
    actions: [{ parallel: restores.map(restoreLoop) }],
  };
}

async function entityOf(hass: HomeAssistant, homeId: string): Promise<string | undefined> {
  const states = States.parse(await hass.send({ type: "get_states" }));
  return states.find(
    ({ entity_id, state, attributes }) =>
      entity_id.startsWith("automation.") &&
      attributes.id === keyOf(homeId) &&
      state !== "unavailable",
  )?.entity_id;
}

/**
 * Checks the fingerprint, because the previous version stays loaded until Home Assistant reloads.
 */
async function loadedAs(hass: HomeAssistant, homeId: string, fingerprint: string) {
  const entity_id = await entityOf(hass, homeId);
  if (!entity_id) return undefined;
  const { config } = Loaded.parse(await hass.send({ type: "automation/config", entity_id }));
  return config.variables?.wattwhen_fingerprint === fingerprint ? entity_id : undefined;
}

export function failsafeIn(hass: HomeAssistant, editor: Pick<CoreEditor, "save">): Failsafe {
  async function callAutomation(action: string, homeId: string): Promise<void> {
    const entity_id = await entityOf(hass, homeId);
    if (entity_id) await hass.callAction("automation", action, { entity_id });
  }
  return {
    async arm({ id, name }, restores) {
      const onlineId = (await hass.entityIdsOf(OWN_ID)).get("online");
      if (!onlineId) throw new ExpectedError("Wattwhen's Online sensor is missing or disabled");
      // Home Assistant would add the id itself, which would then look like an edit.
      const automation = { id: keyOf(id), ...failsafeAutomation(name, onlineId, restores) };
      const outcome = await editor.save("automation", keyOf(id), automation, true);
      if (outcome === "left_alone") {
        throw new ExpectedError(
          "it was edited, so it cannot be relied on. Delete it to get a new one",
        );
      }
      const { wattwhen_fingerprint } = withFingerprint(automation).variables;
      const entity_id = await pollUntilFound(() => loadedAs(hass, id, wattwhen_fingerprint));
      if (!entity_id) throw new ExpectedError(NOT_LOADED);
      await hass.callAction("automation", "turn_on", { entity_id });
      return [entity_id, onlineId];
    },
    disarm: (homeId) => callAutomation("turn_off", homeId),
    trigger: (homeId) => callAutomation("trigger", homeId),
  };
}
