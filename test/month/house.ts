import { DAY, floorTo, HOUR, MINUTE } from "../../src/core/time/span.ts";
import {
  CEILING,
  CHARGING,
  EXPORTING,
  FLOOR,
  MODE,
  REMOTE,
  SELF,
  SOC,
} from "../support/battery.ts";
import { NEEDS, STEP } from "./world.ts";

const HOURS = STEP / HOUR;
const VOLTS = 230;
const BATTERY = { kwh: 10, efficiency: 0.95 };
const CHARGE_LIMIT = "number.sigen_plant_ess_max_charging_limit";
const DISCHARGE_LIMIT = "number.sigen_plant_ess_max_discharging_limit";
export const CURRENT = "number.charger_current";
/** The car takes this much more than its target before it is full. */
const SPARE_KWH = 10;
const PROGRAMME = NEEDS.dishwasher.hours * HOUR;

/** The entities that can be written, with their devices and first values. */
const CONTROLS = {
  "switch.dishwasher": ["dishwasher", "off"],
  "switch.water_heater": ["water", "on"],
  "climate.heat_pump": ["heating", NEEDS.heating.normal],
  "switch.charger": ["car", "on"],
  [CURRENT]: ["car", 16],
  [REMOTE]: ["battery", "on"],
  [MODE]: ["battery", SELF],
  [CEILING]: ["battery", 100],
  [FLOOR]: ["battery", 10],
  [CHARGE_LIMIT]: ["battery", 5],
  [DISCHARGE_LIMIT]: ["battery", 5],
};

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** The pretend devices and the meter. `faultOf(device)` names the fault that a device has now. */
export class House {
  /** Every call that reached a device, obeyed or not, since the last step. */
  #writes = [];
  #values = Object.fromEntries(Object.entries(CONTROLS).map(([id, [, value]]) => [id, value]));
  #socPercent = 50;
  #tankLacksKwh = 0;
  #isTankHeating = false;
  #washedMs = 0;
  #carKwh = 0;
  #last;

  constructor({ hass, clock, world, stays, faultOf }) {
    Object.assign(this, { hass, clock, world, stays, faultOf });
    hass.onWrite = async (write) => this.#obey(write);
  }

  /** Runs for one step from `time`, and gives what an onlooker would have seen. */
  step(time) {
    const { solarKw, loadKw } = this.world.minuteAt(time);
    const isPlugged = this.stays.some(({ start, end }) => start <= time && time < end);
    const kw = {
      dishwasher: this.#wash(),
      water: this.#heatWater(),
      heating: this.#heatRooms(),
      car: this.#chargeCar(isPlugged),
    };
    const useKw = Object.values(kw).reduce((all, one) => all + one, loadKw);
    kw.battery = this.#runBattery(solarKw - useKw);
    const values = this.#values;
    this.#last = {
      ...{
        time,
        solarKw,
        ownKw: loadKw,
        useKw,
        kw,
        isPlugged,
        gridKw: useKw + kw.battery - solarKw,
      },
      isWaterOn: values["switch.water_heater"] === "on",
      setPoint: values["climate.heat_pump"],
      currentA: values[CURRENT],
      writes: this.#writes.splice(0),
    };
    return this.#last;
  }

  /** Sensors show the last step. */
  publish() {
    const { time, solarKw, useKw, gridKw, kw, isPlugged } = this.#last;
    const power = (device, id, value) =>
      this.#show(device, id, Math.round(value * 1000), { unit_of_measurement: "W" });
    for (const id of Object.keys(CONTROLS)) this.#showControl(id);
    this.#show("car", "binary_sensor.car_plugged_in", isPlugged ? "on" : "off");
    this.#show("battery", SOC, this.#socPercent.toFixed(1), { unit_of_measurement: "%" });
    power("dishwasher", "sensor.dishwasher_power", kw.dishwasher);
    power("car", "sensor.charger_power", kw.car);
    this.#show("car", "sensor.charger_session", this.#carKwh.toFixed(2), {
      unit_of_measurement: "kWh",
    });
    power("battery", "sensor.sigen_plant_battery_power", kw.battery);
    power("battery", "sensor.sigen_plant_pv_power", solarKw);
    power("battery", "sensor.sigen_plant_consumed_power", useKw);
    power("grid", "sensor.grid_power", gridKw);
    if (time % DAY !== 0) return;
    for (const [index, day] of ["today", "tomorrow"].entries()) {
      const detailedHourly = this.world.solarForecast(floorTo(time, DAY) + index * DAY);
      this.hass.set(`sensor.solcast_pv_forecast_forecast_${day}`, 0, { detailedHourly });
    }
  }

  #show(device, id, state, attributes) {
    if (this.faultOf(device) === "unavailable") this.hass.set(id, "unavailable");
    else this.hass.set(id, state, attributes);
  }

  #showControl(id) {
    const [[device], value] = [CONTROLS[id], this.#values[id]];
    const thermostat = { temperature: value, min_temp: 7, max_temp: 30, supported_features: 1 };
    const range = { min: 6, max: NEEDS.car.maxA, unit_of_measurement: "A" };
    if (device === "heating") this.#show(device, id, "heat", thermostat);
    else this.#show(device, id, value, id === CURRENT ? range : {});
  }

  #obey({ action, entity_id, option, value, temperature, isFailsafe }) {
    if (!CONTROLS[entity_id]) throw new Error(`No device takes ${action} for ${entity_id}`);
    const [device] = CONTROLS[entity_id];
    const fault = this.faultOf(device);
    // Home Assistant skips an unavailable entity without an error.
    if (fault === "unavailable") return;
    const next = option ?? value ?? temperature ?? action.split("turn_")[1];
    const time = this.clock.now();
    this.#writes.push({ time, device, entityId: entity_id, value: next, isFailsafe });
    if (fault === "failing writes") throw new Error("The device did not answer");
    if (fault === "ignored writes") return;
    this.#values[entity_id] = next;
    this.#showControl(entity_id);
  }

  /** It is loaded whenever its plug is off, and heats at the start and the end of its programme. */
  #wash() {
    const isOn = this.#values["switch.dishwasher"] === "on";
    this.#washedMs = isOn ? this.#washedMs + STEP : 0;
    if (!isOn || this.#washedMs > PROGRAMME) return 0;
    return this.#washedMs <= 20 * MINUTE || this.#washedMs > PROGRAMME - 20 * MINUTE ? 2 : 0.5;
  }

  #heatWater() {
    if (this.#tankLacksKwh > 0.5) this.#isTankHeating = true;
    if (this.#tankLacksKwh <= 0) this.#isTankHeating = false;
    const isOn = this.#isTankHeating && this.#values["switch.water_heater"] === "on";
    const kw = isOn ? NEEDS.water.kw : 0;
    this.#tankLacksKwh += (0.24 - kw) * HOURS;
    return kw;
  }

  #heatRooms() {
    const { normal, kw } = NEEDS.heating;
    const setPoint = this.#values["climate.heat_pump"];
    if (setPoint === normal) return kw / 3;
    return setPoint > normal ? kw : 0;
  }

  #chargeCar(isPlugged) {
    if (!isPlugged) this.#carKwh = 0;
    const isWanted = isPlugged && this.#carKwh < NEEDS.car.kwh + SPARE_KWH;
    const isOn = isWanted && this.#values["switch.charger"] === "on";
    const kw = isOn ? (this.#values[CURRENT] * VOLTS) / 1000 : 0;
    this.#carKwh += kw * HOURS;
    return kw;
  }

  /** Positive when charging. */
  #runBattery(spareKw) {
    const values = this.#values;
    const { kwh, efficiency } = BATTERY;
    const kwFor = (percent) => (Math.max(0, percent) * kwh) / 100 / HOURS;
    const most = Math.min(
      values[CHARGE_LIMIT],
      kwFor(values[CEILING] - this.#socPercent) / efficiency,
    );
    const least = -Math.min(
      values[DISCHARGE_LIMIT],
      kwFor(this.#socPercent - values[FLOOR]) * efficiency,
    );
    const forced = values[REMOTE] === "on" ? { [CHARGING]: most, [EXPORTING]: least } : {};
    const kw = clamp(forced[values[MODE]] ?? spareKw, least, most);
    this.#socPercent += (((kw > 0 ? kw * efficiency : kw / efficiency) * HOURS) / kwh) * 100;
    return kw;
  }
}
