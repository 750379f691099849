import { sum } from "../../core/numbers.ts";
import type { SolarArray } from "../../core/solar/samples.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { hullOf } from "../../core/time/span.ts";
import type { ForecastSettings, SolarSettings } from "../../settings/solar.ts";
import { MAX_HOME_KW, SourceError } from "../source.ts";
import { esb } from "./esb.ts";
import { forecastSolar } from "./forecast-solar.ts";
import { energyForecasts, solcastSensors } from "./home-assistant.ts";
import { openQuartz } from "./open-quartz.ts";
import { checkReach } from "./points.ts";
import type { ForecastProvider } from "./provider.ts";
import { solcast } from "./solcast.ts";

export function arrayOf({ planes, inverter_kw }: SolarSettings): SolarArray {
  const solarKwp = sum(planes.map(({ kwp }) => kwp));
  return { solarKwp, inverterKw: inverter_kw ?? solarKwp };
}

function providerOf(settings: ForecastSettings, solar: SolarSettings): ForecastProvider {
  switch (settings.type) {
    case "forecast_solar":
      return forecastSolar(settings, solar.planes);
    case "solcast":
      return solcast(settings);
    case "open_quartz":
      return openQuartz(settings, solar.planes);
    case "esb":
      return esb(settings, arrayOf(solar).solarKwp);
    case "home_assistant":
      return energyForecasts;
    case "solcast_sensors":
      return solcastSensors(settings);
  }
}

function checkSeries(service: string, series: Series): void {
  checkReach(service, hullOf(series));
  if (series.every(({ value }) => value <= MAX_HOME_KW)) return;
  throw new SourceError("service", `${service} sent a power of more than ${MAX_HOME_KW} kW`);
}

export function createProvider(settings: ForecastSettings, solar: SolarSettings): ForecastProvider {
  const provider = providerOf(settings, solar);
  return {
    ...provider,
    async fetch(request) {
      const all = await provider.fetch(request);
      for (const series of all) checkSeries(provider.title, series);
      return all;
    },
  };
}
