import type { Action } from "./action.ts";
import { armPlan } from "./arm-plan.ts";
import { overrideBattery } from "./battery-override.ts";
import { setBatteryReserve } from "./battery-reserve.ts";
import { setCarDeparture } from "./cars.ts";
import { planChargingAction } from "./charging/action.ts";
import { getApexchartsYaml } from "./charts/card.ts";
import { getChartdata } from "./charts/chart-data.ts";
import { compareTariffsAction } from "./costs/compare-tariffs.ts";
import { getCost } from "./costs/get-cost.ts";
import { getForecast } from "./get-forecast.ts";
import { getPrice } from "./get-price.ts";
import { overrideDevice } from "./override-device.ts";
import { planBatteryAction } from "./plan-battery.ts";
import { planHomeAction } from "./plan-home.ts";
import { removePriceEvent, setPriceEvent } from "./price-events.ts";
import { refreshUserData } from "./refresh-user-data.ts";
import { findCheapestBlock, findMostExpensiveBlock } from "./search/block.ts";
import { findCheapestHours, findMostExpensiveHours } from "./search/hours.ts";
import { findCheapestSchedule } from "./search/schedule.ts";

export const ACTIONS: readonly Action[] = [
  findCheapestBlock,
  findCheapestHours,
  findCheapestSchedule,
  findMostExpensiveBlock,
  findMostExpensiveHours,
  getPrice,
  getForecast,
  getChartdata,
  getApexchartsYaml,
  refreshUserData,
  planChargingAction,
  setCarDeparture,
  planBatteryAction,
  planHomeAction,
  getCost,
  compareTariffsAction,
  setPriceEvent,
  removePriceEvent,
  armPlan,
  overrideDevice,
  overrideBattery,
  setBatteryReserve,
];
