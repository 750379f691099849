import type { Conditions } from "../../core/battery/model.ts";
import type { Forecast } from "../../core/battery/replay.ts";
import { InputError } from "../../core/errors.ts";
import { HISTORY_HOURS } from "../../core/forecast/rows.ts";
import { carDevice } from "../../core/home-replay/car-device.ts";
import type { HomeReplayInput, PeakLimits } from "../../core/home-replay/model.ts";
import { planDevice } from "../../core/home-replay/plan-device.ts";
import { inSteps, stepLengthFor } from "../../core/home-replay/steps.ts";
import { HOUR, hullOf, overlapping, type Span, spanAt } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { dynamicSpanOf } from "../../sources/source.ts";
import { replaySetup } from "../battery/replay-setup.ts";
import { Peaks } from "../grid/peaks.ts";
import { hasGridLimit, siteWithoutBattery } from "../home-plan/problem.ts";

/** Those that state no regular need of energy are left out. */
function devicesOf({ settings, prices: { zone } }: Home) {
  const allUnderPeak = settings.grid?.keep_under_peak === true;
  const plans = settings.plans.filter(({ once, direction }) => !once && direction === "import");
  const cars = settings.cars.filter(
    ({ mode, departures }) => mode !== "off" && departures.length > 0,
  );
  const replayed = new Set<unknown>([...plans, ...cars]);
  return {
    devices: [
      ...plans.map((plan) => planDevice(plan, zone, allUnderPeak)),
      ...cars.map((car) => carDevice(car, { zone }, allUnderPeak)),
    ],
    leftOut: [...settings.plans, ...settings.cars]
      .filter((device) => !replayed.has(device))
      .map(({ name }) => name),
  };
}

/** The peak to keep under is the one that the replay itself has set so far. */
function peakLimitsOf({ pricing }: Home): PeakLimits | undefined {
  if (!pricing.form?.charges.some(({ type }) => type === "demand")) return undefined;
  return (imported) => {
    const meters = {
      revision: 0,
      extent: () => hullOf(imported),
      read: (_: unknown, span: Span) => overlapping(imported, span),
    };
    const peaks = new Peaks({ pricing, meters });
    return ({ start, loadKw }) => {
      const { kw, isProvisional } = peaks.limitAt(start);
      return Math.max(kw, isProvisional ? loadKw : 0);
    };
  };
}

function pricesBefore(home: Home, end: number): HomeReplayInput["earlierPrices"] {
  const span = { start: end - HISTORY_HOURS * HOUR, end };
  const sold = home.slots("export", span);
  return home.slots("import", span).flatMap(({ start, end, price }) => {
    const sell = home.pricing.profile?.feeds.export ? spanAt(sold, start)?.price : 0;
    return sell === undefined || end > span.end ? [] : [{ start, end, buy: price, sell }];
  });
}

/** All that a replay of the home with its devices needs. `reading` is any one of the readings. */
export function homeReplaySetup(
  home: Home,
  readings: { readonly history: readonly Conditions[]; readonly reading: Span },
  forecast: Forecast,
) {
  const { settings, prices } = home;
  const { devices, leftOut } = devicesOf(home);
  const span = hullOf(readings.history);
  const windows = devices.flatMap((device) => device.duties(span)).flatMap(({ open }) => open);
  const history = inSteps(readings.history, stepLengthFor(readings.reading, windows));
  if (history.length === 0) throw new InputError("no reading has prices for all of its time");
  const { input: common, battery, peakSolarKw } = replaySetup(home, history, {}, forecast);
  const input: HomeReplayInput = {
    ...common,
    ...(settings.battery
      ? { battery: { strategy: battery.strategy, keepsUnderPeak: battery.keep_under_peak } }
      : { site: siteWithoutBattery(settings) }),
    devices,
    hasGridLimit: hasGridLimit(settings),
    peakLimits: peakLimitsOf(home),
    hasFixedPrices:
      !dynamicSpanOf(prices.profile?.feeds.import) && !dynamicSpanOf(prices.profile?.feeds.export),
    earlierPrices: pricesBefore(home, span.start),
  };
  return { input, leftOut, peakSolarKw };
}
