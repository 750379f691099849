import { isLower } from "../../core/planning/ranking.ts";
import { type Candidate, isForecast } from "../search/search.ts";
import type { ChargingRequest } from "./request.ts";

/** The prices that the user gave, in the major unit. */
export function economicsOf({ args, search }: ChargingRequest) {
  const major = (price?: number) => (price === undefined ? price : price / search.display.factor);
  const roundTrip = args.charging_efficiency * args.discharging_efficiency;
  const dischargePrice = major(args.expected_discharge_price);
  const breakEven = dischargePrice === undefined ? undefined : dischargePrice * roundTrip;
  return { roundTrip, dischargePrice, breakEven, maxPrice: major(args.max_cost_per_kwh) };
}

/** Tests real prices, also when the search ranks on smoothed ones. A forecast meets no limit. */
export function filterByEconomics(request: ChargingRequest, candidates: readonly Candidate[]) {
  const { maxPrice, breakEven } = economicsOf(request);
  const upTo = (limit: number | undefined, among: readonly Candidate[]) =>
    among.filter(
      ({ quarter }) =>
        limit === undefined || !(isForecast(quarter) || isLower(limit, quarter.price)),
    );
  const affordable = upTo(maxPrice, candidates);
  const kept = upTo(request.args.reserve_for_discharge ? breakEven : undefined, affordable);
  return {
    kept,
    counts: {
      filtered_out_by_cost: candidates.length - affordable.length,
      filtered_out_by_profitability: affordable.length - kept.length,
    },
  };
}
