import { DAY, HOUR, QUARTER } from "../../src/core/time/span.ts";
import { mockOpenMeteo } from "../support/open-meteo.ts";

const OUTAGES = [
  { status: 503, body: { error: true, reason: "The service is overloaded" } },
  { status: 429, body: { error: true, reason: "Daily API request limit exceeded" } },
  { status: 502 },
];
const MALFORMATIONS = ['[{"latitude":54.25,Unexpected error while streaming data', "[]", "<html>"];
const MAX_AGE = 48 * HOUR + QUARTER;
/** The longest wait between two tries is six hours. */
const RECOVERY = 7 * HOUR;
const MAX_REQUESTS_A_DAY = 24;

/** A mock Open-Meteo with the faults. It judges what the forecast says of its weather. */
export async function faultyWeather({ faults, now, oracle, met }) {
  const mock = await mockOpenMeteo({ now });
  const counts = { withWeather: 0, withoutWeather: 0 };
  const violate = (what) => oracle.violations.push(`${new Date(now()).toISOString()} ${what}`);
  const active = () =>
    faults.find(({ kind, start, end }) => /weather/.test(kind) && start <= now() && now() < end);
  let servedAt = 0;
  let troubledAt = now();
  let checkedAt = now();
  let askedAt = [];

  mock.intercept(({ url }) => {
    mock.requests.length = 0;
    askedAt = [...askedAt.filter((time) => time > now() - DAY), now()];
    if (askedAt.length > MAX_REQUESTS_A_DAY) violate(`${askedAt.length} weather requests in a day`);
    const fault = active();
    if (!fault) {
      if (url.searchParams.has("forecast_days")) servedAt = now();
      return undefined;
    }
    met(fault);
    const replies = /malformed/.test(fault.kind)
      ? MALFORMATIONS.map((body) => ({ body }))
      : OUTAGES;
    return replies[fault.variant % replies.length];
  });

  return {
    settings: mock.settings,
    counts,
    close: mock.close,
    check({ import: forecast, weather }, isClockRight) {
      const wasOff = now() - checkedAt > QUARTER;
      checkedAt = now();
      if (active() || wasOff || !isClockRight) troubledAt = now();
      if (!isClockRight) return;
      if (now() > Math.max(troubledAt, servedAt) + RECOVERY) violate("has not fetched the weather");
      if (!forecast) return;
      counts[forecast.usesWeather ? "withWeather" : "withoutWeather"]++;
      if (!forecast.slots.every(({ low, price, high }) => low <= price && price <= high)) {
        violate("forecasts a price outside its own band");
      }
      if (forecast.usesWeather !== (weather === "used")) violate(`calls its weather ${weather}`);
      if (now() - servedAt > MAX_AGE && weather !== "unavailable") {
        violate(`calls weather of over 48 hours ${weather}`);
      }
    },
  };
}
