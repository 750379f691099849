import { type ChargerPreset, type PresetStep, statusIn, TURN_OFF, TURN_ON } from "../preset.ts";

const UNPLUGGED = ["Available", "Reserved"];
const START: PresetStep = { ...TURN_ON, unless: [statusIn(...UNPLUGGED)] };

const profile = (fields: object): PresetStep => ({
  action: "ocpp.set_charge_rate",
  data: {
    devid: "{devid}",
    conn_id: "{conn_id}",
    custom_profile: {
      ...fields,
      stackLevel: 0,
      chargingProfileKind: "Relative",
      chargingSchedule: {
        chargingRateUnit: "A",
        chargingSchedulePeriod: [{ startPeriod: 0, limit: "{current_a}" }],
      },
    },
  },
});

/** It ends with its transaction, so it spares the flash memory. The failsafe sends it without an id. */
const THIS_SESSION = profile({
  chargingProfileId: "{session_profile}",
  chargingProfilePurpose: "TxProfile",
  transactionId: "{transaction}",
});
const LATER_SESSIONS = profile({
  chargingProfileId: "{default_profile}",
  chargingProfilePurpose: "TxDefaultProfile",
});

export const ocpp: ChargerPreset = {
  title: "OCPP charger",
  platforms: ["ocpp"],
  entities: {
    status: { domain: "sensor", uniqueId: /\.status_connector\.sensor$/ },
    transaction: { domain: "sensor", uniqueId: /\.transaction_id\.sensor$/ },
    control: { domain: "switch", uniqueId: /\.charge_control$/ },
    limit: { domain: "number", uniqueId: /\.maximum_current$/, isOptional: true },
    power: { domain: "sensor", uniqueId: /\.power_active_import\.sensor$/, isOptional: true },
    session: { domain: "sensor", uniqueId: /\.energy_session\.sensor$/, isOptional: true },
  },
  address: (uniqueId) => {
    const [, devid = "", connector = 1] =
      /^ocpp\.(.+?)(?:\.conn(\d+))?\.status_connector\.sensor$/.exec(uniqueId) ?? [];
    const conn_id = Number(connector);
    // A profile replaces any with the same id, also on another connector.
    return { devid, conn_id, session_profile: conn_id * 10 + 1, default_profile: conn_id * 10 + 2 };
  },
  states: {
    unplugged: UNPLUGGED,
    plugged: ["Preparing", "Charging", "SuspendedEV", "SuspendedEVSE", "Finishing"],
  },
  modes: {
    charge: [START, { ...THIS_SESSION, needsTransaction: true }],
    stop: [TURN_OFF],
    safe: [LATER_SESSIONS, START, THIS_SESSION],
  },
  limits: { writesPerDay: 1000, minIntervalSeconds: 60 },
};
