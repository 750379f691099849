/**
 * Each charger as its integration presents it, written from that integration's source. A model reads
 * and changes `box`, the hardware: isPlugged, isFull, isAllowed, currentA, and the derived isCharging,
 * watts and sessionWh.
 */
const entity = (domain, key, state, more = {}) => ({
  domain,
  key,
  translation: key,
  state,
  ...more,
});
const sensor = (key, state, unit, more = {}) =>
  entity("sensor", key, state, { attributes: unit && { unit_of_measurement: unit }, ...more });
const number = (key, min, max, state, set, more = {}) =>
  entity("number", key, state, {
    attributes: { min, max, step: 1, unit_of_measurement: "A" },
    set,
    ...more,
  });
const select = (key, options, state, set, more = {}) =>
  entity("select", key, state, { attributes: { options }, set, ...more });
const onOff = (isOn) => (isOn ? "on" : "off");
const toggle = (key, isOn, set, more = {}) =>
  entity("switch", key, () => (isOn() === undefined ? "unavailable" : onOff(isOn())), {
    set,
    ...more,
  });
const untranslated = { translation: null };

const amperes = (box, key, min, more = {}) =>
  number(
    key,
    min,
    box.maxA,
    () => box.currentA,
    (value) => Object.assign(box, { currentA: value }),
    more,
  );
const allow = (box) => (isAllowed) => Object.assign(box, { isAllowed });
const kw = (box) => () => box.watts / 1000;
const kwh = (box) => () => box.sessionWh / 1000;
/** The word for a box that is unplugged, stopped, full or charging. */
const phase =
  (box, [unplugged, stopped, full, charging]) =>
  () => {
    if (!box.isPlugged) return unplugged;
    if (!box.isAllowed) return stopped;
    return box.isFull ? full : charging;
  };
const between = (min, max) => (value) => typeof value === "number" && value >= min && value <= max;

function easee(box, { serial, deviceId, set }) {
  const device_id = (value) => value === deviceId;
  const limit = (currentA) => Object.assign(box, { currentA, isAllowed: currentA >= 6 });
  // The dynamic limit is forgotten with each new car.
  box.onPlug = () => limit(32);
  return {
    platform: "easee",
    uniqueId: (key) => `${serial}_${key}`,
    entities: [
      sensor(
        "status",
        phase(box, ["disconnected", "awaiting_start", "completed", "charging"]),
        undefined,
        { translation: "easee_status" },
      ),
      sensor("power", kw(box), "kW"),
      sensor("session_energy", kwh(box), "kWh"),
      sensor("lifetime_energy", () => 4321, "kWh"),
      sensor("dynamic_charger_limit", () => box.currentA, "A", { isDisabled: true }),
      sensor("max_charger_limit", () => box.maxA, "A", { isDisabled: true }),
    ],
    actions: {
      "easee.action_command": {
        fields: {
          device_id,
          action_command: (value) => ["start", "stop", "pause", "resume"].includes(value),
        },
        run: ({ action_command }) => {
          if (action_command === "pause") limit(0);
          // It takes effect after any limit that is sent right behind it.
          if (action_command === "resume")
            setImmediate(() => set({ currentA: 32, isAllowed: true }));
        },
      },
      "easee.set_charger_dynamic_limit": {
        fields: { device_id, current: between(0, 40), time_to_live: between(0, Infinity) },
        run: ({ current }) => limit(current),
      },
    },
  };
}

function zaptec(box, { serial }) {
  const words = ["disconnected", "connected_finished", "connected_finished", "connected_charging"];
  const isOn = () =>
    box.isPlugged && (box.isCharging || !box.isAllowed) ? box.isCharging : undefined;
  box.onPlug = () => allow(box)(true);
  return {
    platform: "zaptec",
    uniqueId: (key) => `${serial}_${key}`,
    entities: [
      amperes(box, "available_current", 0, { device: "installation" }),
      sensor("charger_operation_mode", phase(box, words)),
      toggle("charger_operation_mode", isOn, allow(box)),
      number("charger_min_current", 0, box.maxA, () => 6),
      amperes(box, "charger_max_current", 0),
      sensor("total_charge_power", () => box.watts, "W"),
      sensor("total_charge_power_session", kwh(box), "kWh"),
    ],
  };
}

function go_e(box, { serial }) {
  let force = "0";
  const car = phase(box, ["1", "4", "4", "2"]);
  return {
    platform: "goecharger_api2",
    uniqueId: (key) => `goecharger_api2.goe_${serial}_${key}`,
    entities: [
      entity("binary_sensor", "car_0", () => onOff(box.isPlugged)),
      sensor("car", car, undefined, { isDisabled: true }),
      sensor("car_value", phase(box, ["Inaktiv", "Fertig", "Fertig", "Laden"])),
      select(
        "frc",
        ["0", "1", "2"],
        () => force,
        (option) => {
          force = option;
          box.isAllowed = option !== "1";
        },
      ),
      number("ama", 6, 32, () => box.maxA),
      number(
        "amp",
        6,
        32,
        () => box.currentA,
        (value) => Object.assign(box, { currentA: value }),
      ),
      sensor("nrg_1", () => 230, "V"),
      sensor("nrg_11", () => box.watts, "W"),
      sensor("wh", kwh(box), "kWh"),
    ],
  };
}

function wallbox(box, { serial }) {
  return {
    platform: "wallbox",
    uniqueId: (key) => `${key}-${serial}`,
    entities: [
      sensor(
        "status_description",
        phase(box, ["Ready", "Paused", "Waiting for car demand", "Charging"]),
      ),
      toggle("pause_resume", () => (box.isPlugged ? box.isAllowed : undefined), allow(box)),
      amperes(box, "maximum_charging_current", 6),
      sensor("charging_power", kw(box), "kW"),
      sensor("added_energy", kwh(box), "kWh"),
    ],
  };
}

function zappi(box, { serial }) {
  let mode = "Eco";
  return {
    platform: "myenergi",
    uniqueId: (key) => `entry-${serial}-${key}`,
    entities: [
      sensor(
        "plug_status",
        phase(box, ["EV Disconnected", "EV Connected", "Waiting for EV", "Charging"]),
        undefined,
        untranslated,
      ),
      sensor(
        "status",
        phase(box, ["Paused", "Paused", "Completed", "Boosting"]),
        undefined,
        untranslated,
      ),
      select(
        "charge_mode",
        ["Fast", "Eco", "Eco+", "Stopped"],
        () => mode,
        (option) => {
          mode = option;
          box.isAllowed = option !== "Stopped";
        },
        { translation: "phase_setting" },
      ),
      sensor("power-ct_grid", () => 999, "W", untranslated),
      sensor("power-ct_internal_load", () => box.watts, "W", untranslated),
      sensor("charge_added", kwh(box), "kWh", untranslated),
    ],
  };
}

function ohme(box, { serial }) {
  let mode = "smart_charge";
  const shown = () => (box.isPlugged && !box.isFull ? mode : "unavailable");
  const status = phase(box, ["unplugged", "paused", "finished", "charging"]);
  return {
    platform: "ohme",
    uniqueId: (key) => `${serial}_${key}`,
    entities: [
      sensor("status", () => (box.isPlugged && box.isFull ? "finished" : status())),
      select("charge_mode", ["smart_charge", "max_charge", "paused"], shown, (option) => {
        mode = option;
        box.isAllowed = option !== "paused";
      }),
      sensor("power", kw(box), "kW", untranslated),
    ],
  };
}

function tesla(box, { serial, platform = "tesla_fleet" }) {
  const start = (isOn) => {
    if (isOn && !box.isPlugged) throw new Error("Command was unsuccessful: disconnected");
    if (isOn && box.isFull) throw new Error("Command was unsuccessful: complete");
    box.isAllowed = isOn;
  };
  const status = phase(box, ["disconnected", "stopped", "complete", "charging"]);
  box.onPlug = () => allow(box)(true);
  return {
    platform,
    uniqueId: (key) => `${serial}-${key}`,
    entities: [
      sensor("charge_state_charging_state", () =>
        box.isPlugged && box.isFull ? "complete" : status(),
      ),
      toggle("charge_state_user_charge_enable_request", () => box.isCharging, start, {
        translation: "charge_state_charging_state",
      }),
      amperes(box, "charge_state_charge_current_request", 0),
      sensor("charge_state_charger_power", kw(box), "kW"),
      sensor("charge_state_charge_energy_added", kwh(box), "kWh"),
      sensor("charge_state_battery_level", () => box.socPercent, "%"),
      entity("device_tracker", "route", () => "not_home"),
      entity("device_tracker", "location", () => box.place),
    ],
  };
}

function ocpp(box, { serial, connector }) {
  const cpid = connector ? `${serial}.conn${connector}` : serial;
  let [transaction, count, defaultA] = [0, 0, box.maxA];
  const run = (isOn) => {
    box.isAllowed = isOn && box.isPlugged;
    transaction = box.isAllowed ? transaction || ++count : 0;
    if (!transaction) box.currentA = defaultA;
  };
  box.onPlug = () => run(true);
  box.onUnplug = () => run(false);
  run(box.isPlugged);
  const metric = (key, state, unit) =>
    sensor(key, state, unit, { ...untranslated, uniqueId: `ocpp.${cpid}.${key}.sensor` });
  const isProfile = ({ chargingProfileId, stackLevel, chargingProfileKind, chargingSchedule }) =>
    Number.isInteger(chargingProfileId + stackLevel) &&
    chargingProfileKind === "Relative" &&
    chargingSchedule.chargingRateUnit === "A" &&
    between(0, box.maxA)(chargingSchedule.chargingSchedulePeriod[0].limit);
  return {
    platform: "ocpp",
    uniqueId: (key, domain) => `${domain}.ocpp.${cpid}.${key}`,
    entities: [
      metric("status_connector", phase(box, ["Available", "Finishing", "SuspendedEV", "Charging"])),
      metric("transaction_id", () => transaction),
      metric("power_active_import", kw(box), "kW"),
      metric("energy_session", kwh(box), "kWh"),
      toggle("charge_control", () => transaction > 0, run, untranslated),
      number("maximum_current", 0, 32, () => box.maxA, undefined, untranslated),
    ],
    actions: {
      "ocpp.set_charge_rate": {
        fields: {
          devid: (value) => value === serial,
          conn_id: (value) => value === (connector ?? 1),
          custom_profile: isProfile,
        },
        // A profile that the charger rejects is no error to the caller.
        run: ({
          custom_profile: { chargingProfilePurpose, transactionId = transaction, chargingSchedule },
        }) => {
          const [{ limit }] = chargingSchedule.chargingSchedulePeriod;
          if (chargingProfilePurpose === "TxDefaultProfile") defaultA = limit;
          else if (transaction && transactionId === transaction) box.currentA = limit;
          if (!transaction) box.currentA = defaultA;
        },
      },
    },
  };
}

function peblar(box, { serial }) {
  return {
    platform: "peblar",
    uniqueId: (key) => `${serial}_${key}`,
    entities: [
      sensor("cp_state", phase(box, ["no_ev_connected", "suspended", "suspended", "charging"])),
      toggle("force_single_phase", () => false),
      toggle("charge", () => box.isAllowed, allow(box)),
      amperes(box, "charge_current_limit", 6),
      sensor("power_total", () => box.watts, "W", untranslated),
      sensor("energy_session", () => box.sessionWh, "Wh"),
    ],
  };
}

function keba(box, { serial }) {
  return {
    platform: "keba",
    isFromYaml: true,
    uniqueId: (key) => `keba_wallbox_${serial}_${key}`,
    entities: [
      entity("binary_sensor", "plug_state", () => onOff(box.isPlugged), untranslated),
      entity("binary_sensor", "charging_state", () => onOff(box.isCharging), untranslated),
      sensor("max_current", () => box.currentA, "A", untranslated),
      sensor("charging_power", kw(box), "kW", untranslated),
      sensor("session_energy", kwh(box), "kWh", untranslated),
    ],
    actions: {
      "keba.enable": { fields: {}, run: () => allow(box)(true) },
      "keba.disable": { fields: {}, run: () => allow(box)(false) },
      "keba.set_current": {
        fields: { current: between(6, 63) },
        run: ({ current }) => Object.assign(box, { currentA: current }),
      },
    },
  };
}

/** One with no preset: a switch and a number. */
function plain(box, { serial }) {
  return {
    platform: "esphome",
    uniqueId: (key) => `${serial}-${key}`,
    entities: [
      toggle("enable", () => box.isAllowed, allow(box)),
      amperes(box, "current", 6),
      entity("binary_sensor", "plug", () => onOff(box.isPlugged)),
      sensor("power", () => box.watts, "W"),
    ],
  };
}

export const CHARGER_MODELS = {
  easee,
  zaptec,
  go_e,
  wallbox,
  zappi,
  ohme,
  tesla,
  ocpp,
  peblar,
  keba,
  plain,
};
