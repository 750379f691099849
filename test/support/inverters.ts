// Stand-ins for the inverters' integrations, written from their own source. Every entity has been
// renamed, and whatever the integration would refuse is refused.

const sensor = (state, unit) => ({
  domain: "sensor",
  state,
  attributes: { unit_of_measurement: unit },
});
const number = (state, min, max, unit) => ({
  domain: "number",
  state,
  attributes: { min, max, unit_of_measurement: unit },
});
const select = (state, ...others) => ({
  domain: "select",
  state,
  attributes: { options: [state, ...others] },
});
const toggle = (state) => ({ domain: "switch", state, attributes: {} });
const on = (device, entities) =>
  Object.fromEntries(Object.entries(entities).map(([key, one]) => [key, { ...one, device }]));
const SIX = [1, 2, 3, 4, 5, 6];
const whole = (min, max) => (value) => Number.isInteger(value) && value >= min && value <= max;
const STORAGE_MODES = [
  "Maximize Self Consumption",
  "Solar Power Only (Off)",
  "Charge from Clipped Solar Power",
  "Charge from Solar Power",
  "Charge from Solar Power and Grid",
  "Discharge to Maximize Export",
  "Discharge to Minimize Import",
];
const DELAYS = "Normal Running Cancel 2 5 10 15 30 45 60 75 90 105 120 135 150 165 180".split(" ");
const FORCED = "forcible_charge_discharge_write";
const forcible = (verb) => ({
  device: "batteries",
  fields: { power: whole(0, 5000), duration: whole(1, 1440) },
  run: (put, { power, duration }) => put(FORCED, `${verb} at ${power}W for ${duration} minutes`),
});

/** Each shows 80 %, 3 kW of sun, 1 kW into the battery and 1.5 kW of export, in its own way. */
const MAKES = {
  fox: {
    platform: "foxess_modbus",
    uniqueId: (key, serial) => `foxess_modbus_${serial}_${key}`,
    entities: {
      work_mode: select("Self Use", "Feed-in First", "Back-up", "Force Charge", "Force Discharge"),
      force_charge_power: number(6, 0, 6, "kW"),
      force_discharge_power: number(6, 0, 6, "kW"),
      min_soc_on_grid: number(10, 10, 100, "%"),
      battery_soc: sensor(80, "%"),
      pv_power_now: sensor(3, "kW"),
      invbatpower: sensor(-1, "kW"),
      grid_ct: sensor(1.5, "kW"),
      load_power: sensor(0.5, "kW"),
    },
  },
  huawei: {
    platform: "huawei_solar",
    uniqueId: (key, serial) => `${serial}_${key}`,
    entities: {
      input_power: sensor(3000, "W"),
      active_power_control_mode: sensor("Unlimited"),
      ...on("meter", { power_meter_active_power: sensor(1500, "W") }),
      ...on("battery1", { storage_unit_1_state_of_capacity: sensor(33, "%") }),
      ...on("batteries", {
        storage_state_of_capacity: sensor(80, "%"),
        storage_charge_discharge_power: sensor(1000, "W"),
        storage_maximum_charging_power: number(4200, 0, 5000, "W"),
        storage_maximum_discharging_power: number(4400, 0, 5000, "W"),
        [FORCED]: sensor("Stopped"),
      }),
    },
    actions: {
      forcible_charge: forcible("Charging"),
      forcible_discharge: forcible("Discharging"),
      stop_forcible_charge: { device: "batteries", run: (put) => put(FORCED, "Stopped") },
      set_zero_power_grid_connection: {
        device: "inverter",
        run: (put) => put("active_power_control_mode", "Zero Power"),
      },
      reset_maximum_feed_grid_power: {
        device: "inverter",
        run: (put) => put("active_power_control_mode", "Unlimited"),
      },
    },
  },
  solaredge: {
    platform: "solaredge_modbus_multi",
    uniqueId: (key, serial) => `SE5K-RWS48BEN4_${serial}_${key}`,
    entities: {
      storage_control_mode: select("Remote Control", "Disabled", "Maximize Self Consumption"),
      storage_default_mode: select(...STORAGE_MODES),
      storage_command_mode: select(...STORAGE_MODES),
      storage_command_timeout: number(600, 0, 86_400, "s"),
      storage_charge_limit: number(4200, 0, 1e6, "W"),
      storage_discharge_limit: number(4400, 0, 1e6, "W"),
      site_limit: number(3680, 0, 1e6, "W"),
      limit_control_mode: select(
        "Export Control (Export/Import Meter)",
        "Export Control (Consumption Meter)",
        "Production Control",
        "Disabled",
      ),
      ac_power: sensor(1950, "W"),
      dc_power: sensor(2000, "W"),
      ...on("meter", { M1_ac_power: sensor(1500, "W") }),
      ...on("battery", { B1_dc_power: sensor(1000, "W"), B1_battery_soe: sensor(80, "%") }),
    },
  },
  solax: {
    platform: "solax_modbus",
    uniqueId: (key, serial) => `SolaX ${serial}_${key}`,
    entities: {
      remotecontrol_power_control: select(
        "Disabled",
        ...[
          "Power Control",
          "Grid Control",
          "Battery Control",
          "Self Use",
          "Feedin Priority",
          "No Discharge",
        ].map((name) => `Enabled ${name}`),
      ),
      remotecontrol_active_power: number(0, -30_000, 30_000, "W"),
      remotecontrol_autorepeat_duration: number(0, 0, 172_800, "s"),
      remotecontrol_trigger: { domain: "button", state: "unknown", attributes: {} },
      bms_battery_capacity: sensor(11_500, "Wh"),
      battery_capacity: sensor(80, "%"),
      pv_power_total: sensor(3000, "W"),
      battery_power_charge: sensor(1000, "W"),
      measured_power: sensor(1500, "W"),
      house_load: sensor(500, "W"),
    },
    // Nothing reaches the inverter until the button is pressed.
    press: (get) => `${get("remotecontrol_power_control")} ${get("remotecontrol_active_power")}`,
  },
  sungrow: {
    isYaml: true,
    platform: (key) => (key.startsWith("uid_") ? "template" : "modbus"),
    uniqueId: (key, serial) => (serial.endsWith("1") ? key : `${key}_inv_2`),
    entities: {
      uid_ems_mode: select("Self-consumption mode (default)", "Forced mode"),
      uid_battery_forced_charge_discharge: select(
        "Stop (default)",
        "Forced charge",
        "Forced discharge",
      ),
      uid_battery_forced_charge_discharge_power: number(0, 0, 5000, "W"),
      uid_battery_max_charge_power: number(4200, 10, 5000, "W"),
      uid_battery_max_discharge_power: number(4400, 10, 5000, "W"),
      uid_export_power_limit: number(3680, 0, 10_000, "W"),
      sg_export_power_limit_switch: toggle("off"),
      sg_battery_level: sensor(80, "%"),
      sg_total_dc_power: sensor(3000, "W"),
      sg_battery_power: sensor(-1000, "W"),
      sg_meter_active_power: sensor(-1500, "W"),
      sg_load_power: sensor(500, "W"),
    },
  },
  goodwe: {
    platform: "goodwe",
    uniqueId: (key, serial) => `${key.endsWith("_switch") ? "" : "goodwe-"}${key}-${serial}`,
    entities: {
      ems_mode: select(
        "auto",
        "charge_pv",
        "discharge_pv",
        "conserve",
        "charge_battery",
        "discharge_battery",
      ),
      ems_power_limit: number(0, 0, 10_000, "W"),
      grid_export_limit: number(3680, 0, 10_000, "W"),
      grid_export_limit_switch: toggle("on"),
      battery_soc: sensor(80, "%"),
      ppv: sensor(3000, "W"),
      pbattery1: sensor(-1000, "W"),
      active_power: sensor(1500, "W"),
      house_consumption: sensor(500, "W"),
    },
  },
  deye: {
    platform: "solarman",
    uniqueId: (key, serial, domain) => `${serial.toLowerCase()}_${key}_${domain}`,
    entities: {
      ...Object.fromEntries(
        SIX.flatMap((n) => [
          [`program_${n}_soc`, number(10, 0, 100, "%")],
          [`program_${n}_charging`, select("Disabled", "Grid", "Generator", "Both")],
        ]),
      ),
      work_mode: select("Zero Export To CT", "Export First", "Zero Export To Load"),
      time_of_use: select("Week", "Disabled", "Weekdays", "Weekend", "Enabled"),
      battery_grid_charging: toggle("off"),
      export_surplus: toggle("on"),
      battery_grid_charging_current: number(80, 0, 240, "A"),
      battery_max_charging_current: number(90, 0, 240, "A"),
      battery_max_discharging_current: number(95, 0, 240, "A"),
      battery_voltage: sensor(50, "V"),
      battery: sensor(80, "%"),
      pv_power: sensor(3000, "W"),
      battery_power: sensor(-1000, "W"),
      grid_power: sensor(-1500, "W"),
      load_power: sensor(500, "W"),
    },
  },
  givenergy: {
    platform: "mqtt",
    uniqueId: (key, serial) => `GivTCP_${serial}_${key}`,
    entities: {
      Mode: select("Eco", "Eco (Paused)", "Timed Demand", "Timed Export"),
      Battery_pause_mode: select("Disabled", "PauseCharge", "PauseDischarge", "PauseBoth"),
      Force_Charge: select(...DELAYS),
      Force_Export: select(...DELAYS),
      Battery_Power_Reserve: number(12, 4, 100, "%"),
      ...on("power", {
        SOC: sensor(80, "%"),
        PV_Power: sensor(3000, "W"),
        Battery_Power: sensor(-1000, "W"),
        Grid_Power: sensor(1500, "W"),
        Load_Power: sensor(500, "W"),
      }),
    },
    select(put, key, option) {
      if (!key.startsWith("Force_")) return put(key, option);
      if (["Cancel", "Normal"].includes(option)) return put(key, "Normal");
      put(key, "Running");
      if (key !== "Force_Export") return;
      put("Mode", "Timed Export");
      put("Battery_Power_Reserve", 4);
    },
  },
  sigenergy: {
    platform: "sigen",
    uniqueId: (key, serial) => `${serial}_sigen_plant_plant_${key}`,
    entities: {
      remote_ems_enable: toggle("on"),
      remote_ems_control_mode: select(
        "Maximum Self Consumption",
        "Command Charging (PV First)",
        "Command Discharging (PV First)",
      ),
      ess_max_charging_limit: number(5, 0, 100, "kW"),
      ess_max_discharging_limit: number(5, 0, 100, "kW"),
      charge_cut_off_soc: number(100, 0, 100, "%"),
      discharge_cut_off_soc: number(10, 0, 100, "%"),
      ess_soc: sensor(80, "%"),
      photovoltaic_power: sensor(3, "kW"),
      ess_power: sensor(1, "kW"),
      grid_sensor_active_power: sensor(-1.5, "kW"),
      consumed_power: sensor(0.5, "kW"),
    },
  },
};

export const INVERTER_MAKES = Object.keys(MAKES);

/**
 * One inverter. `setState(entityId, state, attributes)` is told every state, and `call` throws on
 * what the integration refuses. `disabled` and `without` take the integration's keys.
 */
export function inverterStandIn(name, setState, { unit = 1, disabled = [], without = [] } = {}) {
  const make = MAKES[name];
  const serial = `CE2234G43${unit}`;
  const keys = Object.keys(make.entities);
  const idOf = (key) => `${make.entities[key].domain}.keller${unit}_${keys.indexOf(key)}`;
  const deviceId = (device = "inverter") => `${device}${unit}`;
  const registered = keys.filter((key) => !without.includes(key));
  const enabled = registered.filter((key) => !disabled.includes(key));
  const states = {};
  const get = (key) => states[key];
  const put = (key, state) => {
    states[key] = String(state);
    setState(idOf(key), String(state), make.entities[key].attributes);
  };
  const check = (isFine, what) => {
    if (!isFine) throw new Error(`${name} refuses ${what}`);
  };
  for (const key of enabled) put(key, make.entities[key].state);

  function callOwn(action, { device_id, ...data }) {
    const own = make.actions?.[action.replace(`${make.platform}.`, "")];
    check(own, action);
    const { device, fields = {}, run } = own;
    check(device_id === deviceId(device), `the device ${device_id}`);
    for (const field of Object.keys({ ...fields, ...data })) {
      check(fields[field]?.(data[field]), `${field}: ${data[field]}`);
    }
    run(put, data);
  }

  function call(action, { entity_id, ...data }) {
    if (entity_id === undefined) return callOwn(action, data);
    const key = enabled.find((one) => idOf(one) === entity_id);
    check(key, entity_id);
    const { domain, attributes } = make.entities[key];
    const is = (wanted, fields = "") => action === wanted && Object.keys(data).join() === fields;
    if (is("homeassistant.update_entity")) return;
    check(action.startsWith(`${domain}.`), `${action} on ${key}`);
    if (is("select.select_option", "option")) {
      check(attributes.options.includes(data.option), `the option ${data.option}`);
      return make.select ? make.select(put, key, data.option) : put(key, data.option);
    }
    if (is("number.set_value", "value")) {
      check(data.value >= attributes.min && data.value <= attributes.max, `${key} = ${data.value}`);
      return put(key, data.value);
    }
    if (is("button.press")) return put(key, make.press(get));
    check(is("switch.turn_on") || is("switch.turn_off"), action);
    put(key, action.replace("switch.turn_", ""));
  }

  const registry = registered.map((key) => {
    const { domain, device } = make.entities[key];
    return {
      entity_id: idOf(key),
      platform: typeof make.platform === "string" ? make.platform : make.platform(key),
      unique_id: make.uniqueId(key, serial, domain),
      device_id: make.isYaml ? null : deviceId(device),
      config_entry_id: make.isYaml ? null : name,
      disabled_by: disabled.includes(key) ? "integration" : null,
    };
  });
  return { registry, states, idOf, put, call };
}
