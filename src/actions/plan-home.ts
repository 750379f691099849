import { filledInOf, lacksSolar } from "../core/battery/filled-in.ts";
import type { DevicePlan, HomeStep } from "../core/home-plan/model.ts";
import { round } from "../core/numbers.ts";
import { isoTime } from "../core/time/format.ts";
import type { Span } from "../core/time/span.ts";
import { ActionError, defineAction } from "./action.ts";
import { numberField } from "./fields.ts";

const timesOf = ({ start, end }: Span, zone: string) => ({
  start: isoTime(start, zone),
  end: isoTime(end, zone),
});

function shownStep(step: HomeStep, zone: string) {
  return {
    ...timesOf(step, zone),
    grid_kw: round(step.gridKw, 3),
    solar_kw: lacksSolar([step]) ? null : round(step.solarKw, 3),
    load_kw: round(step.loadKw, 3),
    battery_kw: round(step.batteryKw, 3),
    soc_percent: round(step.socPercent, 1),
    mode: step.mode ?? null,
    devices: Object.fromEntries(Object.entries(step.devices).map(([id, kw]) => [id, round(kw, 3)])),
    clipped_kw: round(step.clippedKw, 3),
    price: round(step.buy, 5),
    export_price: round(step.sell, 5),
    forecast: step.isForecast ?? false,
    cost: round(step.cost, 4),
  };
}

function shownDevice({ runs, cost, unplannedCost }: DevicePlan, zone: string, now: number) {
  return {
    cost: round(cost, 4),
    unplanned_cost: round(unplannedCost, 4),
    runs: runs
      .filter(({ end }) => end > now)
      .map((run) => ({
        ...timesOf(run, zone),
        power_kw: round(run.kw, 3),
        reason: run.reason ?? null,
        expected: run.isExpected ?? false,
      })),
  };
}

export const planHomeAction = defineAction({
  name: "plan_home",
  area: "home_plan",
  icon: "mdi:home-clock",
  fields: { soc_percent: numberField({ min: 0, max: 100, unit: "%" }) },
  example: { soc_percent: 40 },
  async run({ soc_percent }, { home, snapshot, now }) {
    const { zone } = snapshot;
    const { plan, warnings = [] } = (await home.features.homePlan.preview(now, soc_percent)) ?? {};
    if (!plan) {
      const [why] = warnings;
      const key = why?.kind === "no_prices" ? "price_data_unavailable" : "planning_failed";
      throw new ActionError(key, why?.text ?? "The home was removed");
    }
    return {
      currency: snapshot.display.currency,
      cost: round(plan.cost, 4),
      unplanned_cost: round(plan.unplannedCost, 4),
      saving: round(plan.unplannedCost - plan.cost, 4),
      warnings: warnings.map(({ text }) => text),
      filled_in: filledInOf(plan.steps),
      devices: Object.fromEntries(
        plan.devices.map((device) => [device.deviceId, shownDevice(device, zone, now)]),
      ),
      plan: plan.steps.map((step) => shownStep(step, zone)),
    };
  },
});
