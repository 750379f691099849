import { DAY, MINUTE } from "../../time/span.ts";
import { type Check, firstAvailable, selfConsumption, type Verdict } from "./check.ts";
import { forecastFor, type Period, periodsOf } from "./daylight.ts";
import { eveningOf, headroomPercent, isClipping, promoted } from "./formulas.ts";
import { isWaiting, type RulesMemory, withDone } from "./memory.ts";
import { worthBuyingPercent } from "./spread.ts";
import { exportPowerKw, mayExport } from "./timed-export.ts";

const PRE_SUNRISE = "pre_sunrise";

function isInSeason({ date, config }: Check): boolean {
  const month = new Date(date * DAY).getUTCMonth() + 1;
  const { pre_sunrise_first_month: first, pre_sunrise_last_month: last } = config;
  return first <= last ? first <= month && month <= last : first <= month || month <= last;
}

function dischargesBeforeSunrise(check: Check, memory: RulesMemory): boolean {
  const { now, sun, config, socPercent } = check;
  if (!config.pre_sunrise_discharge || !sun || !isInSeason(check)) return false;
  if (now >= sun.sunrise || now < sun.sunrise - config.pre_sunrise_minutes * MINUTE) return false;
  // Once begun it lasts, or the battery would swing around the threshold.
  return socPercent >= config.pre_sunrise_soc_percent || memory.done.includes(PRE_SUNRISE);
}

/** Leaves the room that the sun will need, since it would only be exported again. */
function chargeTargetPercent(check: Check): number {
  const { config, site, now, cheap } = check;
  const next = periodsOf(check.sun).find(({ end }) => (cheap?.end ?? now) < end);
  const { status } = forecastFor(next?.name ?? "morning", check, config, next ? 0 : 1);
  return Math.min(site.maxPercent, 100 - headroomPercent(status, config));
}

function gridCharge(check: Check, memory: RulesMemory, reason: string): Verdict {
  const { site, config, socPercent, ahead, windows, peakLimitKw = Infinity } = check;
  const worthPercent = windows.dynamic ? Math.round(worthBuyingPercent(check)) : Infinity;
  // Holding would buy the home's power now to save energy that no dearer hour needs.
  if (
    worthPercent <= site.reservePercent ||
    socPercent > worthPercent + config.recharge_gap_percent
  )
    return selfConsumption("rules.charge_not_worth", memory);
  const targetPercent = Math.min(worthPercent, chargeTargetPercent(check));
  const spareKw = Math.min(site.importLimitKw, peakLimitKw) - (ahead[0]?.loadKw ?? 0);
  const powerKw = Math.min(site.chargeKw, spareKw);
  const gap = check.mode === "charge" ? 0 : config.recharge_gap_percent;
  const values = { charge_target: targetPercent };
  if (powerKw > 0 && socPercent < targetPercent - gap) {
    return { mode: "charge", reason, values, powerKw, targetPercent, memory };
  }
  return { mode: firstAvailable(check, "hold"), reason: "rules.charge_paused", values, memory };
}

function cheapWindow(check: Check, memory: RulesMemory): Verdict {
  if (dischargesBeforeSunrise(check, memory)) {
    return selfConsumption("rules.pre_sunrise", withDone(memory, PRE_SUNRISE));
  }
  if (isWaiting(memory.keepRoomUntil, check.config.max_export_minutes, check.now)) {
    return selfConsumption("rules.keep_room", memory);
  }
  const mode = check.windows.dynamic
    ? firstAvailable(check, "charge", "time_of_use")
    : firstAvailable(check, "time_of_use", "charge");
  if (mode === "charge") return gridCharge(check, memory, "rules.cheap_charge");
  return { mode, reason: mode === "time_of_use" ? "rules.cheap" : "rules.cannot_charge", memory };
}

function statusMap(check: Check, period: Period, memory: RulesMemory): Verdict {
  const { config, socPercent, site } = check;
  const forecast = forecastFor(period.name, check, config).status;
  const status = isClipping(check) ? promoted(forecast) : forecast;
  const reason = `rules.status_${status}`;
  const mode = firstAvailable(check, config[`${status}_mode`]);
  if (mode === "charge") return gridCharge(check, memory, reason);
  if (mode !== "export") return { mode, reason, memory };
  const targetPercent = Math.max(config.green_floor_percent, site.reservePercent);
  const recovered = check.mode === "export" || socPercent >= config.resume_soc_percent;
  return recovered && socPercent > targetPercent && mayExport(check, memory)
    ? { mode, reason, powerKw: exportPowerKw(check), targetPercent, memory }
    : selfConsumption(reason, memory);
}

/** The mode when no timed export is due. */
export function standingMode(check: Check, memory: RulesMemory): Verdict {
  const { period, config } = check;
  if (check.cheap) return cheapWindow(check, memory);
  if (config.evening_bridge && period?.name === "evening") {
    const { storedKwh, neededKwh } = eveningOf(check);
    if (storedKwh >= neededKwh) return selfConsumption("rules.evening_bridge", memory);
  }
  if (check.isPeak) return selfConsumption("rules.peak", memory);
  return period ? statusMap(check, period, memory) : selfConsumption("rules.night", memory);
}
