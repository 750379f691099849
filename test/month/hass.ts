import { MINUTE } from "../../src/core/time/span.ts";
import { isMet } from "../../src/features/devices/adapter.ts";

const FAILSAFE = "automation.failsafe";
const ONLINE = "binary_sensor.online";
const FAILSAFE_ROUNDS = 30;
const OUR_USER = "wattwhen";

/** Home Assistant in memory. It outlives Wattwhen, and runs the failsafe as the automation does. */
export function memoryHass(clock) {
  const states = new Map();
  const watchers = new Set();
  let restores = [];
  let cancelRound;

  const read = (entityId, attribute) => {
    const entity = states.get(entityId);
    if (!entity || entity.state === "unavailable") return undefined;
    return attribute ? entity.attributes[attribute]?.toString() : entity.state;
  };

  function runFailsafe(waiting = restores, round = 1) {
    cancelRound?.();
    for (const { action, data, expected } of waiting.flatMap(({ writes }) => writes)) {
      if (expected && isMet(expected, read)) continue;
      hass.onWrite({ action, ...data, isFailsafe: true }).catch(() => {});
    }
    const rest = waiting.filter(
      ({ expectations }) => !expectations.every((one) => isMet(one, read)),
    );
    if (rest.length === 0 || round === FAILSAFE_ROUNDS) return;
    cancelRound = clock.after(MINUTE, () => runFailsafe(rest, round + 1));
  }

  const hass = {
    onWrite: undefined,
    registry: [],
    set(entityId, value, attributes = {}) {
      const [before, state] = [states.get(entityId), String(value)];
      const isSame = Object.keys(attributes).every(
        (key) => attributes[key] === before?.attributes[key],
      );
      if (before?.state === state && isSame) return;
      const entity = { state, attributes, updatedAt: clock.now() };
      states.set(entityId, entity);
      for (const { ids, listener } of [...watchers]) {
        if (ids.includes(entityId)) listener(entityId, entity);
      }
    },
    /** What one run of Wattwhen is given. After `close` nothing of that run gets through. */
    connect() {
      const link = {
        connected: true,
        stateOf: async (entityId) => states.get(entityId),
        watch(ids, listener) {
          const watcher = { ids, listener };
          if (!link.connected) return () => {};
          watchers.add(watcher);
          // As over a socket, the first states come after the call has returned.
          queueMicrotask(() => {
            for (const id of ids)
              if (watchers.has(watcher) && states.has(id)) listener(id, states.get(id));
          });
          return () => watchers.delete(watcher);
        },
        entityIdsOf: async () => new Map(),
        notify: async () => {},
        async send({ type }) {
          if (type === "config/entity_registry/list") return hass.registry;
          if (type === "auth/current_user") return { id: OUR_USER };
          if (type.startsWith("recorder/")) return {};
          if (type === "get_config") return { unit_system: { temperature: "°C" } };
          throw new Error(`The pretend Home Assistant has no command ${type}`);
        },
        async callAction(domain, name, data) {
          await null;
          if (link.connected) await hass.onWrite({ action: `${domain}.${name}`, ...data });
        },
      };
      const failsafe = {
        async arm(_home, recipes) {
          await null;
          if (link.connected) {
            cancelRound?.();
            restores = recipes;
            hass.set(FAILSAFE, "on");
          }
          return [FAILSAFE, ONLINE];
        },
        async disarm() {
          if (!link.connected) return;
          cancelRound?.();
          hass.set(FAILSAFE, "off");
        },
        trigger: async () => void (link.connected && runFailsafe()),
      };
      hass.set(ONLINE, "on");
      function close() {
        link.connected = false;
        watchers.clear();
        hass.set(ONLINE, "unavailable");
        if (read(FAILSAFE) === "on") runFailsafe();
      }
      return { hass: link, failsafe, close };
    },
  };
  return hass;
}
