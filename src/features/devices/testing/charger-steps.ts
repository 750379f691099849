import type { ChargerMode } from "../../../core/cars/charger-settings.ts";
import type { CurrentRange } from "../../../core/cars/current.ts";
import { type Headroom, IDLE_KW, limitObstacle, type TestScript, type TestStep } from "./steps.ts";

/** Less than any car charges at, and more than it takes to stay awake. */
const CHARGING_KW = 0.8;
/** Allows for a high voltage, and a charger that rounds up. */
const MOST_SHARE = 1.3;

export interface ChargerReadings extends Pick<Headroom, "importKw"> {
  readonly isPlugged?: boolean;
  readonly powerKw?: number;
}

/** Charges at the lowest current, and stops again. */
export function chargerScript(
  range: CurrentRange,
  read: () => ChargerReadings,
): TestScript<ChargerMode> {
  const powerKw = range.minA * range.kwPerA;
  const unplugged = () => (read().isPlugged === false ? "unplugged" : undefined);
  const isCharging = (kw: number) => kw >= CHARGING_KW && kw <= powerKw * MOST_SHARE;
  const charge = (beforeKw: number): TestStep<ChargerMode> => ({
    command: { mode: "charge", currentA: range.minA },
    askedKw: powerKw,
    obstacle: () => unplugged() ?? limitObstacle(read().importKw, powerKw - (read().powerKw ?? 0)),
    shows: isCharging,
    provesNothing: isCharging(beforeKw),
  });
  const stop = (beforeKw: number): TestStep<ChargerMode> => ({
    command: { mode: "stop" },
    obstacle: unplugged,
    shows: (kw) => kw <= IDLE_KW,
    provesNothing: beforeKw <= IDLE_KW,
  });
  return {
    restMode: "stop",
    modes: ["charge", "stop"],
    powerKw: () => read().powerKw,
    step: (mode, _restKw, beforeKw) => (mode === "charge" ? charge : stop)(beforeKw),
  };
}
