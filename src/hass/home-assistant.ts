import { ExpectedError } from "../core/errors.ts";
import { SECOND } from "../core/time/span.ts";
import type { EntityState, HomeAssistant } from "../home/home-assistant.ts";
import { entityRegistry } from "../home/registry.ts";
import type { CoreLink } from "./core-link.ts";
import { uniqueId } from "./discovery.ts";
import { subscribeToStates } from "./entity-states.ts";
import { showNotification } from "./notifications.ts";
import type { RemovalState } from "./removal-state.ts";

const FIRST_STATE_TIMEOUT_MS = 10 * SECOND;

async function stateOf(core: CoreLink, entityId: string): Promise<EntityState | undefined> {
  let subscription: Promise<() => void> | undefined;
  try {
    return await new Promise((resolve, reject) => {
      const late = () => reject(new ExpectedError("Home Assistant did not answer in time"));
      setTimeout(late, FIRST_STATE_TIMEOUT_MS).unref();
      subscription = subscribeToStates(core, [entityId], (first) => resolve(first.get(entityId)));
      subscription.catch(reject);
    });
  } finally {
    subscription?.then((end) => end()).catch(() => {});
  }
}

function watch(core: CoreLink, ...[entityIds, listener]: Parameters<HomeAssistant["watch"]>) {
  // To Home Assistant, an empty list means every entity.
  if (entityIds.length === 0) return () => {};
  let isWanted = true;
  let end: (() => void) | undefined;
  const subscribe = () =>
    core.attempt(`follow ${entityIds.join(", ")}`, async () => {
      end = await subscribeToStates(core, entityIds, (changed) => {
        if (isWanted) for (const [id, state] of changed) listener(id, state);
      });
      if (!isWanted) end();
    });
  const cancels = [
    core.connects.add(subscribe),
    core.disconnects.add(() => {
      for (const id of entityIds) listener(id, undefined);
    }),
  ];
  if (core.connected) subscribe();
  return () => {
    isWanted = false;
    end?.();
    for (const cancel of cancels) cancel();
  };
}

async function entityIdsOf(core: CoreLink, homeId: string): Promise<Map<string, string>> {
  const prefix = uniqueId(homeId, "");
  const entries = await entityRegistry(core);
  return new Map(
    entries
      .filter((entry) => entry.platform === "mqtt" && !entry.disabled_by)
      .filter((entry) => entry.unique_id.startsWith(prefix))
      .map((entry) => [entry.unique_id.slice(prefix.length), entry.entity_id]),
  );
}

export function homeAssistantOver(core: CoreLink, removal?: RemovalState): HomeAssistant {
  return {
    get connected() {
      return core.connected;
    },
    stateOf: (entityId) => stateOf(core, entityId),
    watch: (entityIds, listener) => watch(core, entityIds, listener),
    entityIdsOf: (homeId) => entityIdsOf(core, homeId),
    callAction: (domain, action, data) => core.callAction(domain, action, data),
    async notify(id, message) {
      if (!removal?.isRemoved) await showNotification(core, `wattwhen_${id}`, message);
    },
    send: (message) => core.send({ ...message }),
  };
}
