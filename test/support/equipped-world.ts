import { createWorld } from "./world.ts";

const ONLINE = "binary_sensor.wattwhen_online";
const FAILSAFE = "automation.wattwhen_failsafe";

export const ownEntity = (entity_id, home, key) => ({
  entity_id,
  platform: "mqtt",
  unique_id: `wattwhen:${home}:${key}`,
});

/**
 * A world whose Home Assistant has `chargers` (stand-ins) and plain `entities` that obey, as
 * `{ id: [state, attributes] }`, and keeps the failsafe automation that it is given.
 */
export async function equippedWorld(now, options = {}) {
  const { chargers = [], entities = {}, registry = [], commands = {}, config } = options;
  const own = new Map(Object.entries({ ...entities, [ONLINE]: ["on"] }));
  let automation;
  const states = () =>
    [
      ...[...own].map(([id, [state, attributes]]) => [id, { state, attributes }]),
      ...chargers.flatMap((charger) => [...charger.states()]),
    ].map(([entity_id, { state, attributes = {} }]) => ({
      entity_id,
      state,
      attributes,
      last_updated: now,
    }));
  const push = () => world.supervisor.pushStates(states());
  function set(id, state, attributes = own.get(id)?.[1]) {
    own.set(id, [String(state), attributes]);
    push();
  }
  function callService({ domain, service, service_data: data = {} }) {
    const charger = chargers.find((one) => one.handles(`${domain}.${service}`, data));
    if (charger) charger.call(`${domain}.${service}`, data);
    else if (own.has(data.entity_id) && service !== "trigger") {
      set(data.entity_id, data.option ?? data.value ?? service.replace("turn_", ""));
    }
    return {};
  }
  function editor(method, path, body) {
    if (!path.includes("/automation/config/wattwhen_failsafe")) return [502, {}];
    if (method !== "POST") return automation ? [200, automation] : [404, {}];
    automation = JSON.parse(body);
    set(FAILSAFE, "on", { id: automation.id });
    return [200, { result: "ok" }];
  }
  const world = await createWorld(now, {
    ...(config && { config }),
    states: states(),
    editor,
    commands: {
      call_service: callService,
      "automation/config": () => ({ config: automation }),
      "config/entity_registry/list": () => [
        ownEntity(ONLINE, "wattwhen", "online"),
        ...registry,
        ...chargers.flatMap((charger) => charger.registry),
      ],
      ...commands,
    },
  });
  for (const charger of chargers) charger.onChange(push);
  return Object.assign(world, {
    stateOf: (id) => own.get(id)?.[0],
    isFailsafeOn: () => own.get(FAILSAFE)?.[0] === "on",
  });
}
