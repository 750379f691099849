import type { Cancel } from "../system/clock.ts";

export interface EntityState {
  readonly state: string;
  readonly attributes: Readonly<Record<string, unknown>>;
  /** When the state or an attribute last changed. */
  readonly updatedAt: number;
  /** The user named in the context of that change. Automations and devices have none. */
  readonly userId?: string;
}

/** What the layers below `hass` may ask of Home Assistant. Calls reject while it is disconnected. */
export interface HomeAssistant {
  readonly connected: boolean;
  stateOf(entityId: string): Promise<EntityState | undefined>;
  /** Reports each entity's state and every change; undefined once it is removed or unreachable. */
  watch(
    entityIds: readonly string[],
    listener: (entityId: string, state: EntityState | undefined) => void,
  ): Cancel;
  /** The real ids of a home's enabled entities by their keys, whatever the user renamed them to. */
  entityIdsOf(homeId: string): Promise<ReadonlyMap<string, string>>;
  callAction(domain: string, action: string, data?: object): Promise<unknown>;
  /** Shows plain text as a notification, in place of an earlier one with that id; none dismisses. */
  notify(id: string, message: string | undefined): Promise<void>;
  /** Any other websocket command. */
  send(message: { readonly type: string; readonly [field: string]: unknown }): Promise<unknown>;
}

/** Calls an action by the name that users write, such as `switch.turn_on`. */
export function callDotted(hass: HomeAssistant, action: string, data: object): Promise<unknown> {
  const [domain = "", name = ""] = action.split(".");
  return hass.callAction(domain, name, data);
}
