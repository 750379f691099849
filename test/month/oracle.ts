import { DAY, floorTo, HOUR, MINUTE, SECOND } from "../../src/core/time/span.ts";
import { DEVICES } from "./faults.ts";
import { CURRENT } from "./house.ts";
import { at, NEEDS, STEP } from "./world.ts";

/*
 * Each check takes the steps of the pretend house, with `isDown` while Wattwhen is not running and
 * `faults` by device. It knows nothing of what Wattwhen planned or believed.
 */

const HOURS = STEP / HOUR;
/** The time that Wattwhen gets to notice that a fault is over, or that the car has come. */
const RECOVERY = 5 * MINUTE;
/** A write takes effect a step later, so what a deadline needs may be short by a minute's worth. */
const LAG = MINUTE;
const FAILSAFE_TIME = 2 * MINUTE;
const METER_RESOLUTION_KWH = 0.001;
export const WRITE_LIMITS = {
  perDay: { dishwasher: 4, water: 100, heating: 100, car: 300, battery: 200 },
  betweenCurrents: 60 * SECOND,
};

const stamp = (time) => new Date(time).toISOString().slice(5, 19).replace("T", " ");
const total = (steps, amountOf) => steps.reduce((all, step) => all + amountOf(step), 0);
const isOutOfReach = (step, device) => step.isDown || step.faults[device] !== undefined;

function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return [...groups];
}

/** `amount` and `rate` are in hours and hours an hour, or in kWh and kW. */
function needsOf(days, stays) {
  const { dishwasher, water, heating, car } = NEEDS;
  const daily = (device, { from = 0, to = 24, hours }, isOn) =>
    Array.from({ length: days }, (_, day) => ({
      ...{ device, start: at(day, from), end: at(day, to), amount: hours, rate: 1 },
      rateIn: (step) => Number(isOn(step)),
    }));
  return [
    ...daily("dishwasher", dishwasher, (step) => step.kw.dishwasher > 0),
    ...daily("water", water, (step) => step.isWaterOn),
    // At its normal set point the heat pump gives a third of its power.
    ...daily("heating", heating, () => true).map((need) => ({
      ...need,
      rateIn: (step) => step.kw.heating / heating.kw,
    })),
    ...stays.map(({ start, end }) => ({
      ...{ device: "car", start, end, amount: car.kwh, rate: car.kw },
      rateIn: (step) => step.kw.car,
    })),
  ];
}

/**
 * A need may be short only by what no longer fitted, at full power, when its device came back within
 * reach. Nobody can know of a fault before it begins.
 */
export function checkDeadlines(steps, days, stays) {
  const result = { violations: [], met: 0, impossible: 0 };
  for (const { device, start, end, amount, rate, rateIn } of needsOf(days, stays)) {
    const fitsAfter = (time) => (rate * Math.max(0, end - time - RECOVERY)) / HOUR;
    let missing = amount;
    let lost = amount - fitsAfter(start);
    for (const step of steps.slice((start - at(0)) / STEP, (end - at(0)) / STEP)) {
      missing -= rateIn(step) * HOURS;
      if (isOutOfReach(step, device)) lost = Math.max(lost, missing - fitsAfter(step.time));
    }
    const slack = (rate * LAG) / HOUR + 1e-9;
    if (missing <= slack) result.met++;
    else if (missing <= lost + slack) result.impossible++;
    else {
      const unit = device === "car" ? "kWh" : "h";
      result.violations.push(
        `${stamp(end)} deadline: ${device} lacks ${missing.toFixed(2)} ${unit}`,
      );
    }
  }
  return result;
}

/** The safe current may follow another at once, since a safe state must never wait. */
export function checkWrites(steps) {
  const result = { violations: [], mostInADay: {}, earlySafeCurrents: 0 };
  const writes = steps.flatMap((step) => step.writes.map((write) => ({ ...write, step })));
  for (const [device, own] of groupsOf(writes, (write) => write.device)) {
    const ours = own.filter(({ isFailsafe }) => !isFailsafe);
    for (const [day, { length }] of groupsOf(ours, ({ time }) => floorTo(time, DAY))) {
      result.mostInADay[device] = Math.max(result.mostInADay[device] ?? 0, length);
      if (length <= WRITE_LIMITS.perDay[device]) continue;
      result.violations.push(`${stamp(day)} writes: ${length} to ${device} in a day`);
    }
  }
  let before = -Infinity;
  for (const { time, value, step } of writes.filter(({ entityId }) => entityId === CURRENT)) {
    const isEarly = time - before < WRITE_LIMITS.betweenCurrents;
    const isSafe = value === NEEDS.car.safeA && (step.isDown || step.faults.grid !== undefined);
    if (isEarly && isSafe) result.earlySafeCurrents++;
    else if (isEarly) {
      result.violations.push(
        `${stamp(time)} writes: a current ${(time - before) / SECOND} s after the last`,
      );
    }
    if (!(value >= 6 && value <= NEEDS.car.maxA)) {
      result.violations.push(`${stamp(time)} writes: a current of ${value} A`);
    }
    before = time;
  }
  return result;
}

/** The power in a step that the rules put before the billed peak, by its cause. */
function excusedKw(step, isCarPressed) {
  const { kw, isDown, faults, setPoint, currentA } = step;
  const isSafe = {
    // A programme that has begun is never cut.
    dishwasher: true,
    water: true,
    heating: setPoint === NEEDS.heating.normal,
    car: currentA <= NEEDS.car.safeA,
  };
  const excused = { safeState: 0, deafDevice: 0, deadline: 0 };
  for (const device of DEVICES.filter((one) => kw[one] > 0)) {
    if (faults[device]) excused.deafDevice += kw[device];
    else if ((isDown || faults.grid) && isSafe[device]) excused.safeState += kw[device];
    else if (device === "car" && isCarPressed) excused.deadline += kw.car;
  }
  return excused;
}

/** The stays in which the car, on coming within reach, needed more than the peak leaves it. */
function pressedSpans(steps, stays) {
  const { car, peakKw, heating } = NEEDS;
  return stays.flatMap(({ start, end }) => {
    let missing = car.kwh;
    for (const step of steps.slice((start - at(0)) / STEP, (end - at(0)) / STEP)) {
      missing -= step.kw.car * HOURS;
      if (step.time !== start && !isOutOfReach(step, "car") && !step.faults.grid) continue;
      const rest = steps.slice((step.time - at(0) + RECOVERY) / STEP, (end - at(0)) / STEP);
      const roomKwh = total(rest, ({ ownKw }) => (peakKw - ownKw - heating.kw / 3) * HOURS);
      if (missing > roomKwh) return [{ start: step.time, end }];
    }
    return [];
  });
}

/** No interval may pass the peak so far, or the floor, by more than its excused energy. */
export function checkPeak(steps, stays, interval) {
  const raisedBy = { safeState: 0, deafDevice: 0, deadline: 0 };
  const result = { violations: [], peakKw: NEEDS.peakKw, intervalsNearPeak: 0, raisedBy };
  const pressed = pressedSpans(steps, stays);
  for (const [start, own] of groupsOf(steps, ({ time }) => floorTo(time, interval))) {
    const meanKw = (amountOf) => total(own, amountOf) / own.length;
    const kw = meanKw(({ gridKw }) => Math.max(0, gridKw));
    const excessKw = kw - result.peakKw - (METER_RESOLUTION_KWH * HOUR) / interval;
    if (kw > 0.85 * result.peakKw) result.intervalsNearPeak++;
    if (excessKw <= 0) continue;
    const isPressed = ({ time }) => pressed.some((span) => span.start <= time && time < span.end);
    const causes = Object.keys(raisedBy)
      .map((cause) => ({ cause, kw: meanKw((step) => excusedKw(step, isPressed(step))[cause]) }))
      .sort((a, b) => b.kw - a.kw);
    if (excessKw <= total(causes, (one) => one.kw)) raisedBy[causes[0].cause]++;
    else {
      result.violations.push(
        `${stamp(start)} peak: raised from ${result.peakKw.toFixed(2)} to ${kw.toFixed(2)} kW`,
      );
    }
    result.peakKw = kw;
  }
  return result;
}

/** A heater is never off for longer than its longest pause, nor while Wattwhen is down. */
export function checkHeaters(steps) {
  const { normal, offset } = NEEDS.heating;
  const heaters = {
    water: { isOff: (step) => !step.isWaterOn, isSafe: (step) => step.isWaterOn },
    heating: {
      isOff: (step) => step.setPoint < normal,
      isSafe: (step) => step.setPoint === normal,
    },
  };
  const result = { violations: [], longestPauseHours: {} };
  for (const [device, { isOff, isSafe }] of Object.entries(heaters)) {
    const pause = NEEDS[device].pauseHours * HOUR;
    let [offMs, overdueMs, unsafeMs, longest] = [0, 0, 0, 0];
    for (const step of steps) {
      const answers = !step.faults[device];
      offMs = isOff(step) ? offMs + STEP : 0;
      overdueMs = offMs > pause && answers ? overdueMs + STEP : 0;
      unsafeMs = step.isDown && !isSafe(step) && answers ? unsafeMs + STEP : 0;
      longest = Math.max(longest, offMs);
      const report = (text) =>
        result.violations.push(`${stamp(step.time)} heater: ${device} ${text}`);
      if (overdueMs === RECOVERY + STEP) report("is off past its longest pause");
      if (unsafeMs === FAILSAFE_TIME + STEP)
        report("is not in its safe state while Wattwhen is down");
    }
    result.longestPauseHours[device] = longest / HOUR;
  }
  const drifted = steps.find(({ setPoint }) => Math.abs(setPoint - normal) > offset);
  if (drifted) {
    result.violations.push(`${stamp(drifted.time)} heater: the set point is ${drifted.setPoint}`);
  }
  return result;
}

export function judge(steps, { days, stays, interval }) {
  const checks = {
    deadlines: checkDeadlines(steps, days, stays),
    writes: checkWrites(steps),
    peak: checkPeak(steps, stays, interval),
    heaters: checkHeaters(steps),
  };
  const violations = Object.values(checks).flatMap((check) => check.violations);
  const figures = Object.entries(checks).map(([name, { violations: _, ...rest }]) => [name, rest]);
  return { violations: violations.sort(), ...Object.fromEntries(figures) };
}
