import { expect, test } from "vitest";
import { DAY, HOUR, SECOND } from "../../src/core/time/span.ts";
import { CURRENT } from "./house.ts";
import { judge } from "./oracle.ts";
import { at, START, STEP } from "./world.ts";

const STAY = { start: at(0), end: at(0, 7) };

/** A day on which all goes well, changed by `edit(step, isIn)`. */
function judged(edit = () => {}, stay = STAY) {
  const steps = Array.from({ length: DAY / STEP }, (_, index) => {
    const time = START + index * STEP;
    const isIn = (from, to) => time >= at(0, from) && time < at(0, to);
    const step = {
      ...{ time, ownKw: 0.5, isDown: false, faults: {}, writes: [], currentA: 16 },
      ...{ carKw: isIn(1, 5) ? 3.68 : 0, isWashing: isIn(12, 14), isWaterOn: isIn(10, 12) },
      setPoint: isIn(6, 8) || isIn(15, 17) ? 22 : 20,
    };
    edit(step, isIn);
    const kw = {
      ...{ dishwasher: Number(step.isWashing), water: step.isWaterOn ? 3 : 0, battery: 0 },
      ...{ heating: { 21: 0.5, 22: 1.5 }[step.setPoint] ?? 0, car: step.carKw },
    };
    return { ...step, kw, gridKw: Object.values(kw).reduce((a, b) => a + b, step.ownKw) };
  });
  return judge(steps, { days: 1, stays: [stay], interval: HOUR });
}

const during = (from, to, changes) => (step, isIn) => {
  if (isIn(from, to)) Object.assign(step, changes);
};
const write = (time, value, entityId = CURRENT) => ({ time, device: "car", entityId, value });

test("a good day passes", () => {
  expect(judged()).toMatchObject({ violations: [], deadlines: { met: 4, impossible: 0 } });
});

test.each([
  ["a car that stops early", during(4.5, 5, { carKw: 0 }), /deadline: car lacks 1.12 kWh/],
  ["a programme cut short", during(13.9, 14, { isWashing: false }), /deadline: dishwasher/],
  ["too little hot water", during(11.5, 12, { isWaterOn: false }), /deadline: water/],
  ["too little heating", during(7.5, 8, { setPoint: 20 }), /deadline: heating/],
  [
    "time lost to a fault and not made up",
    during(3, 5, { carKw: 0, faults: { car: "unavailable" } }),
    /deadline: car/,
  ],
  ["a car that does not give way", during(2, 3, { ownKw: 2.4 }), /peak: raised from 6.00 to 6.08/],
  [
    "more than the safe current while Wattwhen is down",
    during(2, 3, { ownKw: 3, isDown: true, isWaterOn: true, setPoint: 21 }),
    /peak: raised/,
  ],
  ["a lowered set point for too long", during(6, 8, { setPoint: 20 }), /heating is off past/],
  ["a heater off after a crash", during(20, 21, { isDown: true, setPoint: 21 }), /water is not in/],
  ["an offset that adds up", during(20, 21, { setPoint: 19 }), /the set point is 19/],
])("%s is a violation", (_name, edit, text) => {
  expect(judged(edit).violations).toContainEqual(expect.stringMatching(text));
});

test.each([
  ["a current too soon", [write(START, 10), write(START + 59 * SECOND, 12)], /59 s after/],
  ["a current above the charger's", [write(START, 33)], /a current of 33 A/],
  ["too many writes", Array(301).fill(write(START, "on", "switch.charger")), /301 to car/],
])("%s is a violation", (_name, writes, text) => {
  const { violations } = judged((step) => step.time === START && step.writes.push(...writes));
  expect(violations).toEqual([expect.stringMatching(text)]);
});

test("a safe state that raises the peak is counted", () => {
  const safe = { isDown: true, isWaterOn: true, setPoint: 21, currentA: 6, carKw: 1.38 };
  expect(judged(during(20, 21, { ...safe, ownKw: 2 }))).toMatchObject({
    violations: [],
    peak: { raisedBy: { safeState: 1 } },
  });
});

test("a car that comes too late must get all that still fits, even above the peak", () => {
  const late = (carKw) =>
    judged((step, isIn) => Object.assign(step, { carKw: isIn(6, 7) ? carKw : 0 }), {
      ...STAY,
      start: at(0, 6),
    });
  expect(late(7.36)).toMatchObject({
    violations: [],
    deadlines: { impossible: 1 },
    peak: { raisedBy: { deadline: 1 } },
  });
  expect(late(4).violations).toEqual([expect.stringMatching(/deadline: car/)]);
});
