import { type InverterPreset, OWN, repeated, select, set } from "./preset.ts";

const SELF_CONSUMPTION = "Maximize Self Consumption";
const command = (option: string, charge = OWN, discharge: number | string = OWN) => [
  set("timeout", 3600),
  set("chargeLimit", charge),
  set("dischargeLimit", discharge),
  repeated(select("mode", option)),
];

export const solaredge: InverterPreset = {
  title: "SolarEdge",
  integration: "SolarEdge Modbus Multi, with its storage control",
  platforms: ["solaredge_modbus_multi"],
  anchor: { role: "mode", uniqueId: /^(.+_)storage_command_mode$/ },
  entities: {
    mode: "select.storage_command_mode",
    controlMode: "select.storage_control_mode",
    defaultMode: "select.storage_default_mode",
    timeout: "number.storage_command_timeout",
    chargeLimit: "number.storage_charge_limit",
    dischargeLimit: "number.storage_discharge_limit",
    siteLimit: "number.site_limit",
    limitMode: "select.limit_control_mode",
    soc: "sensor.B1_battery_soe",
    solar: "sensor.dc_power",
    battery: "sensor.B1_dc_power",
    grid: "sensor.M1_ac_power",
  },
  signs: { battery_positive: "charging", grid_positive: "export" },
  moreSolar: "battery",
  modes: {
    self_consumption: [
      select("mode", SELF_CONSUMPTION),
      set("chargeLimit", OWN),
      set("dischargeLimit", OWN),
    ],
    // "Charge from Solar Power" would fill the battery before supplying the home.
    hold: command(SELF_CONSUMPTION, OWN, 0),
    no_charge: command("Discharge to Minimize Import"),
    charge: command("Charge from Solar Power and Grid", "{power_w}"),
    export: command("Discharge to Maximize Export", OWN, "{power_w}"),
  },
  curtail: { export: [set("siteLimit", 0)], off: [set("siteLimit", OWN)] },
  // Under "Production Control", a site limit of 0 would stop the inverter altogether.
  curtailRequires: {
    limitMode: ["Export Control (Export/Import Meter)", "Export Control (Consumption Meter)"],
  },
  requires: { controlMode: ["Remote Control"], defaultMode: [SELF_CONSUMPTION] },
  keepAliveSeconds: 3300,
};
