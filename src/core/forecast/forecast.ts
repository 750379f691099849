import type { Span } from "../time/span.ts";

/** How far a forecast reaches past the last published price. */
export const FORECAST_HOURS = 168;

/** An expected price, and the band that holds four of five real ones. Major unit per kWh. */
export interface ForecastSlot extends Span {
  readonly price: number;
  readonly low: number;
  readonly high: number;
}

/** The mean absolute error of a home's own past forecasts, for one day after the published prices. */
export interface DayError {
  /** 1 to 7. */
  readonly day: number;
  /** Major unit per kWh, all-in. */
  readonly error: number;
  /** Of "same hour last week", over the same hours. */
  readonly lastWeekError: number;
  /** How many forecasts were scored. */
  readonly forecasts: number;
}

/** What a home is expected to pay or earn, in one direction. */
export interface PriceForecast {
  /** All-in and without gaps, from the end of the known prices. A supplier's estimate is known. */
  readonly slots: readonly ForecastSlot[];
  readonly usesWeather: boolean;
  /** Too few forecasts were scored to measure the band. */
  readonly isBandProvisional: boolean;
  /** Empty until a forecast could be scored. */
  readonly errors: readonly DayError[];
}

export type NoForecastReason = "not_dynamic" | "short_history" | "stale_prices" | "not_finite";

/** `unavailable`: switched on, but an outage or a bad reply left no fresh weather. */
export type WeatherStatus = "off" | "used" | "waiting" | "unavailable" | "no_zone";

export interface ForecastState {
  readonly import?: PriceForecast;
  readonly export?: PriceForecast;
  /** Why there is none for import. */
  readonly reason?: NoForecastReason;
  readonly weather: WeatherStatus;
}
