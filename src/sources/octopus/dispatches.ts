import * as z from "zod";
import { HOUR, overlaps, type Span } from "../../core/time/span.ts";
import { instant } from "../reply.ts";
import type { SourceProfile } from "../source.ts";
import { Agreements, tariffAt } from "./account.ts";
import type { Kraken } from "./kraken.ts";

/** A completed dispatch is kept for good, so one with a stray date would make years cheap. */
export const MAX_DISPATCH_HOURS = 48;

const DEVICES = `query ($account: String!) {
  devices(accountNumber: $account) { id deviceType status { current } }
}`;

const DISPATCHES = `query ($account: String!, $device: String!) {
  devices(accountNumber: $account, deviceId: $device) { id status { currentState } }
  flexPlannedDispatches(deviceId: $device) { start end type energyAddedKwh }
  completedDispatches(accountNumber: $account) { start end delta meta { source location } }
}`;

/** A time in which Octopus charges the car. */
export interface Dispatch extends Span {
  /** Octopus chose it, and it is at home. A boost that the user asked for is not smart. */
  readonly smart: boolean;
  readonly energyKwh?: number;
}

export interface DeviceDispatches {
  /** The car is really being charged to the plan. */
  readonly charging: boolean;
  readonly planned: readonly Dispatch[];
  /** Of the whole account. */
  readonly completed: readonly Dispatch[];
}

function listOf<T>(row: z.ZodType<T>) {
  return z
    .array(row)
    .nullable()
    .transform((rows) => rows ?? []);
}

function dispatchesOf(row: z.ZodType<Dispatch>) {
  return listOf(row).transform((rows) =>
    rows
      .filter(({ start, end }) => start < end && end - start <= MAX_DISPATCH_HOURS * HOUR)
      .sort((a, b) => a.start - b.start),
  );
}

// Charging is negative on the wire.
const energy = z
  .union([z.number(), z.string()])
  .nullish()
  .transform((value) => Math.abs(Number(value)))
  .transform((kwh) => (kwh > 0 && Number.isFinite(kwh) ? kwh : undefined));

const Planned = z
  .object({ start: instant, end: instant, type: z.string().nullish(), energyAddedKwh: energy })
  .transform(({ start, end, type, energyAddedKwh }) => ({
    start,
    end,
    smart: type === "SMART",
    energyKwh: energyAddedKwh,
  }));

const Completed = z
  .object({
    start: instant,
    end: instant,
    delta: energy,
    meta: z.object({ source: z.string().nullish(), location: z.string().nullish() }).nullish(),
  })
  .transform(({ start, end, delta, meta }) => ({
    start,
    end,
    smart: (meta?.source ?? "smart-charge") === "smart-charge" && meta?.location !== "AWAY",
    energyKwh: delta,
  }));

const Devices = z.object({
  devices: listOf(
    z.object({
      id: z.string(),
      deviceType: z.string().nullish(),
      status: z.object({ current: z.string().nullish() }).nullish(),
    }),
  ),
});

const Reply = z
  .object({
    devices: listOf(
      z.object({ status: z.object({ currentState: z.string().nullish() }).nullish() }),
    ),
    flexPlannedDispatches: dispatchesOf(Planned),
    completedDispatches: dispatchesOf(Completed),
  })
  .transform(({ devices, flexPlannedDispatches, completedDispatches }) => ({
    charging: devices.some(({ status }) => status?.currentState === "SMART_CONTROL_IN_PROGRESS"),
    planned: flexPlannedDispatches,
    completed: completedDispatches,
  }));

/** Whether the account is on Intelligent Go at that time. Intelligent Flux has no cheap slots. */
export function isIntelligentAt(profile: SourceProfile | undefined, time: number): boolean {
  const tariff = tariffAt(Agreements.safeParse(profile?.account).data?.import ?? [], time) ?? "";
  return /-(INTELLI|IOG)-/.test(tariff) && !tariff.includes("FLUX");
}

/** A completed dispatch often names no source; then the boosts seen earlier tell. */
export function withBoosts(completed: readonly Dispatch[], boosts: readonly Span[]): Dispatch[] {
  return completed.map((dispatch) =>
    boosts.some((boost) => overlaps(boost, dispatch)) ? { ...dispatch, smart: false } : dispatch,
  );
}

/** Asks for the dispatches of an account's cars and chargers, one device a call. */
export function dispatchReader(kraken: Kraken, account: string) {
  let known: { readonly ids: readonly string[]; readonly at: number } | undefined;
  return {
    async devices(now: number): Promise<readonly string[]> {
      if (known && Math.abs(now - known.at) < HOUR) return known.ids;
      const reply = await kraken.ask({ query: DEVICES, variables: { account } }, Devices, now);
      const ids = reply?.devices
        .filter((one) => one.deviceType === "ELECTRIC_VEHICLES" && one.status?.current === "LIVE")
        .map(({ id }) => id);
      if (ids) known = { ids, at: now };
      return known?.ids ?? [];
    },
    dispatches(device: string, now: number): Promise<DeviceDispatches | undefined> {
      return kraken.ask({ query: DISPATCHES, variables: { account, device } }, Reply, now);
    },
  };
}

export type DispatchReader = ReturnType<typeof dispatchReader>;
