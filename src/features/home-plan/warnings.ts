import { filledInOf } from "../../core/battery/filled-in.ts";
import type { Concession } from "../../core/home-plan/model.ts";
import { dateAt } from "../../core/time/days.ts";
import { clockTime } from "../../core/time/format.ts";
import { DAY, overlapping } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { type Language, translator } from "../../system/translate.ts";
import type { Caveat, HomeWarning } from "./state.ts";
import type { Outlook } from "./steps.ts";

const WEEK_DAYS = 7;

/** What stands in for an unknown. Forecasts often end before a plan does, so only a day counts. */
export function caveatsOf({ settings }: Home, { steps, unpriced }: Outlook, now: number): Caveat[] {
  const filledIn = filledInOf(overlapping(steps, { start: now, end: now + DAY }))
    .filter((kind) => kind !== "export_price_from_history")
    // A battery's `load_kw` is what its owner has told us.
    .filter((kind) => kind !== "load_from_settings" || !settings.battery);
  return [...filledIn, ...(unpriced.length > 0 ? ["prices_unknown" as const] : [])];
}

/** Puts what gave way, and what was not known, into sentences. */
export function wordsFor({ settings, prices: { zone } }: Home, language: Language, now: number) {
  const translate = translator(language);
  const timeOf = (time: number) => {
    // A weekday alone would be taken for this week's.
    const isFar = dateAt(time, zone) - dateAt(now, zone) >= WEEK_DAYS;
    const day = new Date(time).toLocaleDateString(language === "en" ? "en-GB" : language, {
      timeZone: zone,
      weekday: "long",
      ...(isFar && { day: "numeric", month: "long" }),
    });
    return `${day} ${clockTime(time, zone)}`;
  };
  const amount = (value: number) => {
    const text = Math.max(0.1, value).toFixed(1);
    return language === "en" ? text : text.replace(".", ",");
  };
  const isOnSun = (id: string) =>
    settings.cars.some((car) => car.id === id && car.mode === "solar");
  const missed = ({ deviceId, deadline, cause }: Extract<Concession, { kind: "deadline" }>) => ({
    name: [...settings.plans, ...settings.cars].find(({ id }) => id === deviceId)?.name ?? deviceId,
    time: timeOf(deadline),
    cause: translate(
      `home_plan.causes.${cause === "price_limit" && isOnSun(deviceId) ? "sun" : cause}`,
    ),
  });
  return {
    caveat: (kind: Caveat): HomeWarning => ({ kind, text: translate(`home_plan.caveats.${kind}`) }),
    concession(concession: Concession): HomeWarning {
      const { kind } = concession;
      if (kind !== "deadline") {
        const values = { time: timeOf(concession.at), kw: amount(concession.excessKw) };
        return { kind, text: translate(`home_plan.${kind}`, values) };
      }
      const values = { ...missed(concession), kwh: amount(concession.missingKwh) };
      return { kind, deviceId: concession.deviceId, text: translate("home_plan.deadline", values) };
    },
    /**
     * Without amounts, so that it is raised once. A price limit that holds is what was asked for, and
     * a car has its own notification.
     */
    notice: (concessions: readonly Concession[]): string =>
      concessions
        .filter((one) => one.kind === "deadline")
        .filter(({ cause }) => cause !== "price_limit")
        .filter(({ deviceId }) => !settings.cars.some(({ id }) => id === deviceId))
        .map((one) => translate("home_plan.notice", missed(one)))
        .join(" "),
  };
}
