import type { Component } from "../algebra.ts";
import type { TimeUnit } from "./amounts.ts";

/**
 * An amount with its unit, such as `7.13 øre/kWh`, or its values over time, oldest first.
 * The first has no `from`. A form keeps such texts as typed, so it can be written back as it is.
 */
export type Dated =
  string | readonly { readonly from?: string | undefined; readonly value: string }[];

type Optional<T> = { readonly [Key in keyof T]?: T[Key] | undefined };

/** All that are given must hold. */
export type Times = Optional<{ days: string; hours: string; months: string; season: string }>;

/** The first and the last day of a charge. */
export type Life = Optional<{ from: string; until: string }>;

type Named<Type extends string> = { readonly type: Type; readonly name: string } & Optional<{
  includes_vat: boolean;
}>;

type PerKwh<Type extends string> = Named<Type> &
  Life &
  Optional<{ direction: "import" | "export"; add_vat: boolean }>;

export type Calendar = Exclude<TimeUnit, "hour">;
export type Rate = Times & Optional<{ name: string }> & { readonly price: Dated };

/** The last tier has no limit. */
export type Limit = Optional<{ up_to: string }>;
export type Tier = Limit & { readonly price: Dated };

/** `at_limit` is the tier that holds an amount exactly on a limit; by default the higher. */
export type Tiering = Optional<{ method: "stacked" | "stepwise"; at_limit: "higher" | "lower" }>;

type FlatCharge = PerKwh<"flat"> & { readonly price: Dated };
export type TimeOfUseCharge = PerKwh<"time_of_use"> & { readonly rates: readonly Rate[] };
export type DynamicCharge = PerKwh<"dynamic"> & Optional<{ markup: Dated; factor: number }>;
type TwoRateCharge = PerKwh<"two_rate"> & { readonly low: Dated; readonly high: Dated };
export type BlocksCharge = PerKwh<"blocks"> &
  Tiering &
  Optional<{ anchor: string }> & { readonly reset: Calendar; readonly blocks: readonly Tier[] };
type StandingCharge = Named<"standing"> & Life & { readonly price: Dated };

export const INTERVAL_MINUTES = { "15 min": 15, "30 min": 30, "60 min": 60 } as const;

export type DemandCharge = Named<"demand"> &
  Life &
  Tiering &
  Optional<{
    interval: keyof typeof INTERVAL_MINUTES;
    period: Calendar;
    anchor: string;
    top: number;
    different_days: boolean;
    window: Times;
    discounts: readonly (Times & { readonly counts: string })[];
    floor: string;
    rolling_months: number;
    price: Dated;
    subscribed: string;
    overrun_price: Dated;
    levels: readonly Tier[];
    steps: readonly (Limit & { readonly fee: Dated })[];
  }>;

export type PipelineCharge = Named<"pipeline"> &
  Optional<{ capacities: Readonly<Record<string, string>> }> & {
    readonly components: readonly Component[];
  };

export type EnergyCharge =
  FlatCharge | TimeOfUseCharge | DynamicCharge | TwoRateCharge | BlocksCharge;
export type PlainCharge = EnergyCharge | StandingCharge | DemandCharge;
export type Charge = PlainCharge | PipelineCharge;

/** A tariff as people write it. */
export type TariffForm = Optional<{
  name: string;
  note: string;
  currency: string;
  zone: string;
  vat: Dated;
  holidays: string;
  rounding: "octopus";
}> & { readonly includes_vat: boolean; readonly charges: readonly Charge[] };
