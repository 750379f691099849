import { MINUTE } from "../../src/core/time/span.ts";
import { seededRandom } from "../support/random.ts";
import { at, NEEDS } from "./world.ts";

export const DEVICES = ["dishwasher", "water", "heating", "car", "battery"];

/** How many of each in 30 days, and how many minutes one lasts at most. */
const KINDS = {
  unavailable: { count: 14, minutes: 120, targets: [...DEVICES, "grid", "grid"] },
  "failing writes": { count: 10, minutes: 90, targets: DEVICES },
  "ignored writes": { count: 10, minutes: 90, targets: DEVICES },
  restart: { count: 5, minutes: 5 },
  crash: { count: 5, minutes: 240 },
};

export const FAULT_KINDS = [...Object.keys(KINDS), "late car", "absent car"];

/** Faults may overlap. Half of them begin in the hours in which the car and the battery charge. */
export function drawFaults(days, seed) {
  const random = seededRandom(seed * 104_729);
  const some = (limit) => Math.floor(random() * limit);
  return Object.entries(KINDS).flatMap(([kind, { count, minutes, targets }]) =>
    Array.from({ length: Math.ceil((count * days) / 30) }, (_, index) => {
      const start = at(some(days), random() * (random() < 0.5 ? 6 : 24));
      const target = targets?.[(index + seed) % targets.length];
      return { kind, target, start, end: start + (1 + some(minutes)) * MINUTE };
    }),
  );
}

/**
 * One stay before each departure. On the last the car comes too late to be filled under
 * the billed peak; any earlier, and the raised peak would make the rest of the month easy.
 */
export function drawStays(world, days, seed) {
  const random = seededRandom(seed * 15_485_863);
  const leaving = Array.from({ length: days }, (_, day) => day);
  return leaving.map((day, index) => {
    const end = at(day, NEEDS.car.leaves);
    if (index === 0) return { start: at(0), end };
    if (index === leaving.length - 1) {
      return { start: at(day, 4.5 + random() * 1.5), end, kind: "late car" };
    }
    const turn = (index + seed) % 7;
    if (turn === 0) return { start: end, end, kind: "absent car" };
    if (turn % 3 === 0) return { start: at(day, random() * 4 - 2), end, kind: "late car" };
    return { start: world.arrivalOn(leaving[index - 1]), end };
  });
}
