import { CHARGER_MODELS } from "./charger-models.ts";

const VOLTS = 230;

/** The value that an entity action sets. Throws where Home Assistant would. */
function valueFor({ domain, attributes }, action, data) {
  const given = `${action}(${Object.keys(data).sort()})`;
  if (domain === "switch" && /^switch\.turn_(on|off)\(entity_id\)$/.test(given)) {
    return action === "switch.turn_on";
  }
  if (domain === "number" && given === "number.set_value(entity_id,value)") {
    if (data.value >= attributes.min && data.value <= attributes.max) return data.value;
    throw new Error(`Value ${data.value} is outside the valid range`);
  }
  if (domain === "select" && given === "select.select_option(entity_id,option)") {
    if (attributes.options.includes(data.option)) return data.option;
    throw new Error(`Option ${data.option} is not valid`);
  }
  throw new Error(`${given} does not fit a ${domain}`);
}

/**
 * A pretend charger with a car, by a preset's name or `plain`. Its entity ids say nothing, as if they
 * had been renamed. Entities that its integration disables stay so, unless `enableAll` is set.
 */
export function chargerStandIn(kind, options = {}) {
  const { name = "garage", maxA = 16, phases = 3, isPlugged = true, enableAll = false } = options;
  const deviceId = `device_${name}`;
  const box = {
    maxA,
    isPlugged,
    isFull: false,
    isAllowed: true,
    currentA: maxA,
    sessionWh: 0,
    socPercent: 40,
    place: "home",
    get isCharging() {
      return this.isPlugged && this.isAllowed && !this.isFull && this.currentA >= 6;
    },
    get drawnA() {
      return this.isCharging ? Math.min(this.currentA, this.maxA) : 0;
    },
    get watts() {
      return this.drawnA * VOLTS * phases;
    },
  };
  const model = CHARGER_MODELS[kind](box, { ...options, serial: `sn${name}`, deviceId, set });
  const entities = model.entities.map((entity, index) => ({
    ...entity,
    id: `${entity.domain}.${name}_${index + 1}`,
    isDisabled: entity.isDisabled && !enableAll,
  }));
  const enabled = entities.filter(({ isDisabled }) => !isDisabled);
  const listeners = new Set();
  const calls = [];

  /** Changes the hardware, as in `set({ isFull: true })`. */
  function set(change = {}) {
    Object.assign(box, change);
    for (const listener of listeners) listener();
  }

  function run(action, data) {
    const own = model.actions?.[action];
    if (own) {
      const keys = Object.keys({ ...own.fields, ...data });
      const bad = keys.find((key) => !own.fields[key]?.(data[key]));
      if (bad) throw new Error(`${action}: ${bad} is not valid`);
      return own.run(data);
    }
    const entity = enabled.find(({ id }) => id === data.entity_id);
    if (!entity?.set) throw new Error(`${action} on ${data.entity_id} is not known`);
    const value = valueFor(entity, action, data);
    // Home Assistant skips an unavailable entity without an error.
    if (entity.state() !== "unavailable") entity.set(value);
  }

  return {
    box,
    deviceId,
    calls,
    set,
    /** As `config/entity_registry/list` gives it. */
    registry: entities.map(({ id, domain, key, uniqueId, translation, device, isDisabled }) => ({
      entity_id: id,
      platform: model.platform,
      unique_id: uniqueId ?? model.uniqueId(key, domain),
      translation_key: translation,
      device_id: model.isFromYaml ? null : (device ?? deviceId),
      config_entry_id: model.isFromYaml ? null : `entry_${model.platform}`,
      disabled_by: isDisabled ? "integration" : null,
    })),
    /** The entity id for one of the integration's own keys. */
    idOf: (key, domain) =>
      entities.find((one) => one.key === key && (!domain || one.domain === domain)).id,
    states: () =>
      new Map(
        enabled.map(({ id, state, attributes = {} }) => [
          id,
          { state: box.isOffline ? "unavailable" : String(state()), attributes },
        ]),
      ),
    onChange: (listener) => listeners.add(listener),
    handles: (action, data = {}) =>
      entities.some(({ id }) => id === data.entity_id) ||
      (action in (model.actions ?? {}) && (data.device_id ?? deviceId) === deviceId),
    /** Takes a dotted action, and throws if the integration would refuse it. */
    call(action, data = {}) {
      calls.push({ action, data });
      if (box.isOffline) throw new Error("The charger cannot be reached");
      run(action, data);
      set();
    },
    plugIn() {
      Object.assign(box, { isPlugged: true, isFull: false, sessionWh: 0 });
      box.onPlug?.();
      set();
    },
    unplug() {
      box.isPlugged = false;
      box.onUnplug?.();
      set();
    },
    /** Lets time pass, and returns the kWh delivered. */
    deliver(ms) {
      const wattHours = (box.watts * ms) / 3_600_000;
      set({ sessionWh: box.sessionWh + wattHours });
      return wattHours / 1000;
    },
  };
}

/** As much of Home Assistant as it takes to find, read and drive these stand-ins. */
export function hassWithChargers(clock, ...chargers) {
  const stateOf = (id) => {
    const found = chargers.map((charger) => charger.states().get(id)).find(Boolean);
    return found && { ...found, updatedAt: clock.now() };
  };
  return {
    connected: true,
    stateOf: async (id) => stateOf(id),
    watch(ids, listener) {
      const last = new Map();
      let isWatching = true;
      const tell = () => {
        for (const id of isWatching ? ids : []) {
          const found = stateOf(id);
          if (!found || last.get(id) === found.state) continue;
          last.set(id, found.state);
          listener(id, found);
        }
      };
      for (const charger of chargers) charger.onChange(tell);
      tell();
      return () => {
        isWatching = false;
      };
    },
    async callAction(domain, name, data) {
      const action = `${domain}.${name}`;
      const charger = chargers.find((one) => one.handles(action, data));
      if (!charger) throw new Error(`Action ${action} not found`);
      charger.call(action, data);
    },
    async send({ type }) {
      if (type !== "config/entity_registry/list") throw new Error(`Unknown command ${type}`);
      return chargers.flatMap(({ registry }) => registry);
    },
  };
}
