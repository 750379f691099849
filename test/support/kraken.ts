import { HOUR } from "../../src/core/time/span.ts";

const krakenError = (errorCode) => ({
  body: { data: null, errors: [{ message: "Refused.", extensions: { errorCode } }] },
});

export const car = (id) => ({ id, deviceType: "ELECTRIC_VEHICLES", status: { current: "LIVE" } });

export const KRAKEN_DEFAULTS = {
  devices: [car("car-1")],
  chargeState: "SMART_CONTROL_CAPABLE",
  /** Rows of `flexPlannedDispatches` and `completedDispatches`, as on the wire. */
  planned: null,
  completed: null,
  /** Tokens issued before this time have expired, whatever their age. */
  tokensValidFrom: 0,
  /** Answers every query with this error code. */
  krakenErrorCode: undefined,
};

function grant({ APIKey, refreshToken }, { apiKey, now }) {
  if (APIKey !== apiKey && refreshToken !== `refresh-${apiKey}`) return krakenError("KT-CT-1139");
  const obtainKrakenToken = {
    token: `token-${now()}`,
    refreshToken: `refresh-${apiKey}`,
    refreshExpiresIn: now() / 1000 + 7 * 24 * 3600,
  };
  return { body: { data: { obtainKrakenToken } } };
}

/** Octopus's GraphQL API, as part of `mockOctopus`. */
export function answerKraken({ headers, body }, behaviour) {
  const { query, variables } = JSON.parse(body);
  if (query.includes("obtainKrakenToken")) return grant(variables.input, behaviour);
  const issuedAt = Number(/^JWT token-(\d+)$/.exec(headers.authorization ?? "")?.[1]);
  if (!issuedAt) return krakenError("KT-CT-1111");
  if (issuedAt < Math.max(behaviour.tokensValidFrom, behaviour.now() - HOUR)) {
    return krakenError("KT-CT-1124");
  }
  if (behaviour.krakenErrorCode) return krakenError(behaviour.krakenErrorCode);
  if (!variables.device) return { body: { data: { devices: behaviour.devices } } };
  const data = {
    devices: [{ id: variables.device, status: { currentState: behaviour.chargeState } }],
    flexPlannedDispatches: behaviour.planned,
    completedDispatches: behaviour.completed,
  };
  return { body: { data } };
}
