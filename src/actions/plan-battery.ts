import { filledInOf, lacksSolar } from "../core/battery/filled-in.ts";
import type { PlannedStep, Site, Situation } from "../core/battery/model.ts";
import { planBattery } from "../core/battery/optimal-plan.ts";
import { planByRules } from "../core/battery/rules-plan.ts";
import { round } from "../core/numbers.ts";
import { isoTime } from "../core/time/format.ts";
import { spanAt } from "../core/time/span.ts";
import { type BatterySettings, DEFAULT_BATTERY } from "../settings/battery.ts";
import { ActionError, defineAction } from "./action.ts";
import { type ArgumentsOf, choiceField, numberField } from "./fields.ts";

const FIELDS = {
  soc_percent: numberField({ min: 0, max: 100, unit: "%" }),
  strategy: choiceField(["optimal", "rules"]),
  capacity_kwh: numberField({ min: 0.1, max: 1000, unit: "kWh" }),
  power_kw: numberField({ min: 0.1, max: 1000, unit: "kW" }),
};

function siteChanges(
  { capacity_kwh, power_kw }: ArgumentsOf<typeof FIELDS>,
  { inverter_kw }: BatterySettings,
): Partial<Site> {
  return {
    ...(capacity_kwh && { capacityKwh: capacity_kwh }),
    // A smaller inverter would silently undo the power that was asked for.
    ...(power_kw && {
      chargeKw: power_kw,
      dischargeKw: power_kw,
      inverterKw: Math.max(power_kw, inverter_kw),
    }),
  };
}

function inSelfConsumption(situation: Situation): Situation {
  return {
    ...situation,
    site: { ...situation.site, modes: ["self_consumption"], curtailment: false },
  };
}

function shownStep(step: PlannedStep, { ahead, zone }: Situation) {
  const conditions = spanAt(ahead, step.start);
  return {
    start: isoTime(step.start, zone),
    end: isoTime(step.end, zone),
    mode: step.mode,
    curtail: step.curtail ?? null,
    soc_percent: round(step.socPercent, 1),
    battery_kw: round(step.batteryKw, 3),
    grid_kw: round(step.gridKw, 3),
    solar_kw: conditions && lacksSolar([conditions]) ? null : round(conditions?.solarKw, 3),
    load_kw: round(conditions?.loadKw, 3),
    cost: round(step.cost, 4),
  };
}

export const planBatteryAction = defineAction({
  name: "plan_battery",
  area: "battery_action",
  icon: "mdi:home-battery",
  fields: FIELDS,
  example: { soc_percent: 40, capacity_kwh: 10, power_kw: 5 },
  async run(args, { home, snapshot, now }) {
    const { battery: controller, solar } = home.features;
    if (!home.settings.battery && !args.capacity_kwh) {
      const message =
        "This home has no battery set up; describe one with capacity_kwh and soc_percent";
      throw new ActionError("no_battery", message);
    }
    const socPercent = args.soc_percent ?? controller.measured(now).socPercent;
    if (socPercent === undefined) {
      throw new ActionError(
        "soc_unavailable",
        "No fresh state of charge is known; give soc_percent",
      );
    }
    const battery = home.settings.battery ?? DEFAULT_BATTERY;
    await solar.firstFetch();
    const situation = controller.situation(now, { socPercent, site: siteChanges(args, battery) });
    if (!situation) {
      throw new ActionError("price_data_unavailable", "The price for this moment is not known");
    }
    const strategy = args.strategy ?? battery.strategy;
    const isSolarUnknown = lacksSolar(situation.ahead);
    const { steps, cost, selfConsumptionCost, saving } =
      strategy === "rules" && !isSolarUnknown
        ? planByRules(situation, battery.rules, home.place)
        : planBattery(isSolarUnknown ? inSelfConsumption(situation) : situation);
    const { capacityKwh, chargeKw, dischargeKw } = situation.site;
    return {
      strategy,
      battery: {
        soc_percent: socPercent,
        capacity_kwh: capacityKwh,
        charge_kw: chargeKw,
        discharge_kw: dischargeKw,
      },
      currency: snapshot.display.currency,
      cost: isSolarUnknown ? null : round(cost, 4),
      self_consumption_cost: isSolarUnknown ? null : round(selfConsumptionCost, 4),
      saving: isSolarUnknown ? null : round(saving, 4),
      filled_in: filledInOf(situation.ahead),
      plan: steps.map((step) => shownStep(step, situation)),
    };
  },
});
