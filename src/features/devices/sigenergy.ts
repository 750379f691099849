import type { Mode } from "../../core/battery/model.ts";
import { type StateReader, type Write, writeOf } from "./adapter.ts";
import {
  type Inverter,
  type InverterCommand,
  type InverterSetup,
  setpointsOf,
} from "./inverter.ts";

const SELF_CONSUMPTION = "Maximum Self Consumption";
const CHARGING = "Command Charging (PV First)";
const DISCHARGING = "Command Discharging (PV First)";
/** The mode set in the manufacturer's app, which applies while remote control is off. */
const APP_MODE: Mode = "time_of_use";

export function entitiesOf(prefix: string) {
  return {
    remote: `switch.${prefix}_remote_ems_controlled_by_home_assistant`,
    mode: `select.${prefix}_remote_ems_control_mode`,
    chargeKw: `number.${prefix}_ess_max_charging_limit`,
    dischargeKw: `number.${prefix}_ess_max_discharging_limit`,
    ceiling: `number.${prefix}_ess_charge_cut_off_state_of_charge`,
    floor: `number.${prefix}_ess_discharge_cut_off_state_of_charge`,
  };
}

function idsOf({ prefix, entities }: InverterSetup["settings"]) {
  return { ...entitiesOf(prefix), ...entities };
}

function writesFor(command: InverterCommand, { settings, site }: InverterSetup): Write[] {
  const ids = idsOf(settings);
  const { mode, socPercent = 0 } = command;
  const { powerKw, targetPercent } = setpointsOf(command, site);
  const ceilings: Partial<Record<Mode, number>> = { charge: targetPercent, no_charge: 0 };
  const floors: Partial<Record<Mode, number>> = {
    export: targetPercent,
    // With a cut-off above the state of charge, the inverter would import to reach it.
    hold: Math.max(site.reservePercent, Math.ceil(socPercent) - 1),
  };
  const set = (entity_id: string, value: number) =>
    writeOf("number.set_value", { entity_id, value });
  const limits = [
    set(ids.ceiling, ceilings[mode] ?? site.maxPercent),
    set(ids.floor, floors[mode] ?? site.reservePercent),
    set(ids.chargeKw, mode === "charge" ? powerKw : site.chargeKw),
    set(ids.dischargeKw, mode === "export" ? powerKw : site.dischargeKw),
  ];
  if (mode === APP_MODE) return [writeOf("switch.turn_off", { entity_id: ids.remote }), ...limits];
  const on = writeOf("switch.turn_on", { entity_id: ids.remote });
  const select = (option: string) =>
    writeOf("select.select_option", { entity_id: ids.mode, option });
  // Set the limits before entering a forced mode, and leave the mode before lifting them.
  if (mode === "charge") return [on, ...limits, select(CHARGING)];
  if (mode === "export") return [on, ...limits, select(DISCHARGING)];
  return [on, select(SELF_CONSUMPTION), ...limits];
}

function modesShown(read: StateReader, { settings, site }: InverterSetup): Mode[] {
  const ids = idsOf(settings);
  if (read(ids.remote) === "off") return [APP_MODE];
  const option = read(ids.mode);
  if (option?.startsWith("Command Charging")) return ["charge"];
  if (option?.startsWith("Command Discharging")) return ["export"];
  if (option !== SELF_CONSUMPTION) return [];
  if (Number(read(ids.ceiling)) === 0) return ["no_charge"];
  return Number(read(ids.floor)) > site.reservePercent ? ["hold"] : ["self_consumption", "hold"];
}

/** A Sigenergy inverter, controlled through the Sigenergy Local Modbus integration. */
export function sigenergy(setup: InverterSetup): Inverter {
  return {
    safeMode: "self_consumption",
    keepAliveSeconds: setup.settings.keep_alive_seconds,
    countsKeepAlive: setup.settings.count_keep_alive,
    entityIds: Object.values(idsOf(setup.settings)),
    recipe(command) {
      const writes = writesFor(command, setup);
      return { writes, expectations: writes.flatMap((write) => write.expected ?? []) };
    },
    modesShown: (read) => modesShown(read, setup),
  };
}
