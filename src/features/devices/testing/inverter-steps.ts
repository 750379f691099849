import type { Mode, Site } from "../../../core/battery/model.ts";
import {
  type Headroom,
  IDLE_KW,
  limitObstacle,
  type SkipReason,
  type TestScript,
  type TestStep,
} from "./steps.ts";

/**
 * The modes that force no power come first, so that a slow sensor cannot pass them. Export does not
 * follow charge directly: its power would be written while the inverter still charges.
 */
const ORDER: readonly Mode[] = [
  "hold",
  "no_charge",
  "charge",
  "self_consumption",
  "export",
  "time_of_use",
];
/** How much more than at rest is asked for, and the least that can be told from noise. */
const STEP_KW = 1.5;
const LEAST_STEP_KW = 0.5;
const MARGIN_PERCENT = 2;
const MINUTES = 5;

export interface InverterReadings extends Headroom {
  readonly site: Site;
  readonly socPercent?: number;
  readonly batteryKw?: number;
  readonly solarKw?: number;
  readonly gridKw?: number;
}

type Read = () => InverterReadings;

function chargeObstacle(
  mode: "charge" | "export",
  { site, socPercent }: InverterReadings,
): SkipReason | undefined {
  if (socPercent === undefined) return "no_soc";
  if (mode === "charge") return socPercent > site.maxPercent - MARGIN_PERCENT ? "full" : undefined;
  return socPercent < site.reservePercent + MARGIN_PERCENT ? "reserve" : undefined;
}

function forcedStep(mode: "charge" | "export", read: Read, restKw: number): TestStep<Mode> {
  const sign = mode === "charge" ? 1 : -1;
  const roomOf = (now: InverterReadings) => (mode === "charge" ? now.importKw : now.exportKw);
  const first = read();
  const { site, socPercent, batteryKw = restKw } = first;
  const mostKw = mode === "charge" ? site.chargeKw : site.dischargeKw;
  const baseKw = Math.max(0, sign * restKw);
  const fittingKw = Math.floor(((roomOf(first) ?? 0) + sign * batteryKw) * 10) / 10;
  const isFullPower = site.fullPowerModes?.includes(mode);
  const powerKw = isFullPower
    ? mostKw
    : Math.min(mostKw, baseKw + STEP_KW, Math.max(fittingKw, baseKw + LEAST_STEP_KW));
  const targetPercent = mode === "charge" ? site.maxPercent : site.reservePercent;
  const provesNothing = powerKw - baseKw < LEAST_STEP_KW - 0.01;
  const leastKw = provesNothing ? powerKw / 2 : (baseKw + powerKw) / 2;
  return {
    command: { mode, powerKw, targetPercent, socPercent, minutes: MINUTES },
    askedKw: powerKw,
    provesNothing,
    obstacle() {
      const now = read();
      const extraKw = powerKw - sign * (now.batteryKw ?? 0);
      return chargeObstacle(mode, now) ?? limitObstacle(roomOf(now), extraKw);
    },
    shows(kw) {
      // Some inverters add the sun to the power that they were told; far more means a wrong unit.
      const sunKw = mode === "charge" ? (read().solarKw ?? baseKw) : 0;
      return sign * kw >= leastKw && sign * kw <= powerKw * 1.5 + LEAST_STEP_KW + sunKw;
    },
  };
}

function stepOf(mode: Mode, read: Read, restKw: number, beforeKw: number): TestStep<Mode> {
  if (mode === "charge" || mode === "export") return forcedStep(mode, read, restKw);
  const command = { mode, socPercent: read().socPercent, minutes: MINUTES };
  const step = (shows: TestStep["shows"], obstacle: TestStep["obstacle"]) => ({
    command,
    shows,
    obstacle,
    provesNothing: shows(beforeKw) && (mode === "self_consumption" || shows(restKw)),
  });
  /** What the battery stops giving or taking goes through the connection. */
  const stopping = (sign: number, room: keyof Headroom) => () => {
    const now = read();
    if (now.socPercent === undefined) return "no_soc";
    const extraKw = sign * (now.batteryKw ?? 0);
    return extraKw > IDLE_KW ? limitObstacle(now[room], extraKw) : undefined;
  };
  if (mode === "hold") return step((kw) => kw >= -IDLE_KW, stopping(-1, "importKw"));
  if (mode === "no_charge") return step((kw) => kw <= IDLE_KW, stopping(1, "exportKw"));
  const isAtRest = (kw: number) => Math.abs(kw - restKw) < LEAST_STEP_KW - IDLE_KW;
  const isBalanced = () => Math.abs(read().gridKw ?? Infinity) <= 2 * IDLE_KW;
  return step(
    (kw) => isAtRest(kw) || isBalanced(),
    () => (mode === "time_of_use" ? "own_schedule" : undefined),
  );
}

export function inverterScript(read: Read): TestScript<Mode> {
  return {
    restMode: "self_consumption",
    modes: ORDER.filter((mode) => read().site.modes.includes(mode)),
    powerKw: () => read().batteryKw,
    step: (mode, restKw, beforeKw) => stepOf(mode, read, restKw, beforeKw),
  };
}
