import type { Snapshot } from "../coordinator/snapshot.ts";
import type { Direction } from "../core/prices/slot.ts";
import { ActionError } from "./action.ts";

export function refuseMissingExport(snapshot: Snapshot, direction: Direction): void {
  if (!snapshot.profile || snapshot[direction]) return;
  throw new ActionError(
    "no_export_prices",
    `direction is export, but the source of ${snapshot.name} has no export prices`,
  );
}

/** What keeps the source from giving prices, if anything. `historyFault` is that of a past range. */
export function outageOf({ status, profile }: Snapshot, historyFault?: string): string | undefined {
  return historyFault ?? status.error ?? (profile ? undefined : "The source has not answered yet.");
}

/** Why a range has no prices: the source is out, or it has none for that time. */
export function withoutPrices(snapshot: Snapshot, historyFault?: string) {
  const message = outageOf(snapshot, historyFault);
  if (message === undefined) return { reason: "no_data_in_range" };
  return { success: false, reason: "price_data_unavailable", message };
}
