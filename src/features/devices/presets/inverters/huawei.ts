import { type InverterPreset, OWN, repeated, type Step, set } from "./preset.ts";

const call = (name: string, data: Step["data"]): Step => ({ action: `huawei_solar.${name}`, data });
/** The integration reads its settings back only now and then. */
const refresh = (entity_id: string): Step => ({
  action: "homeassistant.update_entity",
  data: { entity_id },
});
const limits = (charge: number | string, discharge: number | string) => [
  set("chargeLimit", charge),
  set("dischargeLimit", discharge),
];
const stop = [call("stop_forcible_charge", { device_id: "soc" }), refresh("forced")];
const force = (name: string) => [
  ...limits(OWN, OWN),
  repeated(call(name, { device_id: "soc", power: "{power_w}", duration: "{minutes}" })),
  refresh("forced"),
];

export const huawei: InverterPreset = {
  title: "Huawei",
  integration: "Huawei Solar, with elevated permissions",
  platforms: ["huawei_solar"],
  anchor: { role: "soc", uniqueId: /^(.+_)storage_state_of_capacity$/ },
  entities: {
    forced: "sensor.forcible_charge_discharge_write",
    chargeLimit: "number.storage_maximum_charging_power",
    dischargeLimit: "number.storage_maximum_discharging_power",
    feedIn: "sensor.active_power_control_mode",
    soc: "sensor.storage_state_of_capacity",
    solar: "sensor.input_power",
    battery: "sensor.storage_charge_discharge_power",
    grid: "sensor.power_meter_active_power",
  },
  signs: { battery_positive: "charging", grid_positive: "export" },
  modes: {
    self_consumption: [...stop, ...limits(OWN, OWN)],
    hold: [...stop, ...limits(OWN, 0)],
    no_charge: [...stop, ...limits(0, OWN)],
    charge: force("forcible_charge"),
    export: force("forcible_discharge"),
  },
  curtail: {
    export: [call("set_zero_power_grid_connection", { device_id: "feedIn" }), refresh("feedIn")],
    off: [call("reset_maximum_feed_grid_power", { device_id: "feedIn" }), refresh("feedIn")],
  },
  readBacks: [
    {
      entity_id: "forced",
      states: {
        self_consumption: "Stopped",
        hold: "Stopped",
        no_charge: "Stopped",
        charge: "Charging at {power_w}W for {minutes} minutes",
        export: "Discharging at {power_w}W for {minutes} minutes",
      },
    },
    { entity_id: "feedIn", states: {}, curtail: { export: "Zero Power", off: "Unlimited" } },
  ],
  // Ending a curtailment lifts every limit, also one that the grid operator demands.
  curtailRequires: { feedIn: ["Unlimited"] },
  keepAliveSeconds: 1500,
  minutes: { least: 30, most: 1440, step: 1 },
};
