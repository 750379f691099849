import type { ForecastState } from "../../core/forecast/forecast.ts";
import type { Feature } from "../../home/feature.ts";

const NONE: ForecastState = { reason: "short_history", weather: "off" };

/** Forecasts a home's prices for the week after the published ones. */
export class PriceForecaster implements Feature {
  readonly stateOnFault = NONE;

  /** The same object until a price is published, or the weather or the tariff changes. */
  state(_now: number): ForecastState {
    return NONE;
  }
}
