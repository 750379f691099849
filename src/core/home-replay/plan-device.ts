import type { Need, PowerRun } from "../home-plan/model.ts";
import { type Plan, quartersIn } from "../planning/plan.ts";
import { chooseByPrice } from "../planning/plan-booking.ts";
import { extraRuns } from "../planning/plan-extra.ts";
import { homeNeedOf, shifted } from "../planning/plan-joint.ts";
import { needIn, type PlanInput } from "../planning/plan-needs.ts";
import { openWindows, quartersOfWindow } from "../planning/plan-windows.ts";
import type { PriceSlot, Quarter } from "../prices/slot.ts";
import {
  ceilTo,
  durationOf,
  HOUR,
  hullOf,
  joined,
  lengthOf,
  MINUTE,
  overlapping,
  QUARTER_MINUTES,
  quartersOver,
  type Span,
} from "../time/span.ts";
import { kwhIn } from "./duties.ts";
import type { Duty, ReplayDevice } from "./model.ts";
import { pricesIn } from "./outlook.ts";

/** A plan reads only the price. */
const UNRATED = {
  rawLevel: 0,
  level: 0,
  trailingAverage: null,
  differencePercent: null,
  rating: null,
} as const;

function quartersOf(slots: readonly PriceSlot[]): Quarter[] {
  return slots.flatMap((slot) =>
    quartersOver(slot).map(({ start, end }) => ({
      start,
      end,
      price: slot.price,
      slot,
      ...UNRATED,
    })),
  );
}

function dutiesOf(plan: Plan, span: Span, zone: string): Duty[] {
  const offset = plan.offset_minutes * MINUTE;
  const duties: Duty[] = [];
  for (let time = span.start - offset; time < span.end - offset; ) {
    const window = openWindows(plan, {}, time, zone).find(({ end }) => end > time);
    if (!window) break;
    const open = joined(quartersOfWindow(plan, window, zone)).map((one) => shifted(one, offset));
    // Spring can take an hour from the window.
    const hours = Math.min(plan.duration * MINUTE, durationOf(open)) / HOUR;
    duties.push({
      window: shifted(window, offset),
      open,
      energyKwh: hours * plan.power_kw,
      kw: plan.power_kw,
      isOptional: plan.hours === "maximum",
    });
    time = window.end;
  }
  return duties;
}

/** What is left of a duty: the run that must go on, and a need or else runs by price. */
function askFor(
  duty: Duty,
  delivered: readonly PowerRun[],
  input: PlanInput,
): { fixed: Span[]; need?: Need } {
  const { plan, now } = input;
  const offset = plan.offset_minutes * MINUTE;
  const ranMs = Math.round(
    (kwhIn(overlapping(delivered, duty.window), duty.window) / duty.kw) * HOUR,
  );
  const leftMs = Math.max(0, Math.round((duty.energyKwh / duty.kw) * HOUR) - ranMs);
  const before = joined(
    overlapping(delivered, { start: duty.window.start - lengthOf(duty.window), end: now }),
  );
  const last = before.at(-1);
  const isRunning = ranMs > 0 && last?.end === now;
  const leastMs = plan.mode === "continuous" ? Infinity : (plan.shortest_run ?? 0) * MINUTE;
  const goesOnMs = isRunning
    ? Math.min(leftMs, Math.max(0, leastMs - Math.min(ranMs, lengthOf(last))))
    : 0;
  const begun = goesOnMs > 0 ? [{ start: now, end: now + goesOnMs }] : [];
  const takesAll = plan.hours === "minimum" && (plan.mode === "split" || isRunning);
  const wanted = takesAll && ranMs > 0 ? 1 : quartersIn((leftMs - goesOnMs) / MINUTE);
  if (wanted === 0) return { fixed: begun };

  // Once it has begun, it is too late for "all or nothing".
  const rest =
    ranMs > 0 && plan.hours === "exact"
      ? { ...input, plan: { ...plan, hours: "maximum" as const } }
      : input;
  const { need } = needIn(shifted(duty.window, -offset), wanted, [...before, ...begun], rest);
  if (need.count === 0) return { fixed: begun };
  const byPrice = chooseByPrice(need, rest);
  const asked = homeNeedOf(need, byPrice, [], rest);
  if (asked) return { fixed: begun, need: asked };
  const runs = byPrice.runs.map((run) => shifted(run, offset));
  const isSecondRun = plan.mode === "continuous" && ranMs > 0 && runs[0]?.start !== now + goesOnMs;
  return { fixed: isSecondRun ? begun : [...begun, ...runs] };
}

/** A plan that knows no weather, and so runs for its `duration`. */
export function planDevice(stated: Plan, zone: string, allUnderPeak: boolean): ReplayDevice {
  const plan: Plan = {
    ...stated,
    offset_minutes: ceilTo(stated.offset_minutes, QUARTER_MINUTES),
    keep_under_peak: stated.keep_under_peak || allUnderPeak,
    weather_entity: undefined,
  };
  const powered = ({ start, end }: Span): PowerRun => ({ start, end, kw: plan.power_kw });
  return {
    id: plan.id,
    duties: (span) => dutiesOf(plan, span, zone),
    extraRuns(steps) {
      if (plan.always_below === undefined) return [];
      const quarters = quartersOf(pricesIn(steps).published);
      return (extraRuns({ plan, quarters, zone, now: hullOf(steps).start }).extra ?? []).map(
        powered,
      );
    },
    demand({ now, outlook, duties, delivered }) {
      const { published, forecast } = pricesIn(outlook);
      const input = { plan, quarters: quartersOf(published), forecast, zone, now };
      const asked = duties.map((duty) => askFor(duty, delivered, input));
      const extra = extraRuns(input).extra ?? [];
      const needs = asked.flatMap(({ need }) => need ?? []);
      // The last run is the start of a pause.
      const ran = plan.longest_pause === undefined ? [] : delivered.slice(-1);
      const fixed = joined([...ran, ...extra, ...asked.flatMap(({ fixed }) => fixed)]);
      return { deviceId: plan.id, needs, fixed: fixed.map(powered) };
    },
  };
}
