import type { CarDraft, DepartureDraft } from "../../api/car-draft.ts";
import type { Faults } from "../../api/device-draft.ts";

export interface CarForm {
  readonly draft: CarDraft;
  readonly faults: Faults;
  readonly change: (changes: CarDraft) => void;
  readonly priceUnit: string;
  readonly isNew: boolean;
}

const USUAL_KWH = 10;
const USUAL_PERCENT = 80;

export const USUAL_DEPARTURE = { days: "weekdays", at: "07:00", energy_kwh: USUAL_KWH };

/** The departure with a target in that unit: its own if it has one, or else a usual one. */
export function inUnit(departure: DepartureDraft, isPercent: boolean): DepartureDraft {
  const { percent = USUAL_PERCENT, energy_kwh = USUAL_KWH, ...time } = departure;
  return isPercent ? { ...time, percent } : { ...time, energy_kwh };
}

export const hasSensor = ({ soc_entity, capacity_kwh }: CarDraft) =>
  soc_entity !== undefined && capacity_kwh !== undefined;
