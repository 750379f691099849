import { HOUR, hoursOf, quartersOver, type Span } from "../../../core/time/span.ts";
import { clock, dateLabel, dayName, isoDay } from "../format.ts";
import { placed } from "../parts/lanes.tsx";
import type { Moment } from "./words.ts";

/** The most hours that are named on a wide screen. A narrow one names every other. */
const MOST_TICKS = 17;

export interface Axis {
  readonly days: readonly Span[];
  readonly ticks: readonly { readonly time: number; readonly isMinor: boolean }[];
}

/** The days and whole hours of a span, in the home's zone. */
export function axisOf(span: Span, zone: string): Axis {
  const times = quartersOver(span).map(({ start }) => start);
  const firsts = times.filter(
    (time, at) => at === 0 || isoDay(time, zone) !== isoDay(times[at - 1] ?? time, zone),
  );
  const every = [1, 2, 3, 6].find((hours) => hoursOf(span) / hours <= MOST_TICKS) ?? 12;
  const ticks = times.flatMap((time) => {
    const [hours = 0, minutes] = clock(time, zone).split(":").map(Number);
    const hasRoom = Math.min(time - span.start, span.end - time) >= (every * HOUR) / 2;
    const isTick = hasRoom && minutes === 0 && hours % every === 0;
    return isTick ? [{ time, isMinor: hours % (2 * every) > 0 }] : [];
  });
  return { days: firsts.map((start, at) => ({ start, end: firsts[at + 1] ?? span.end })), ticks };
}

export const leftOf = (time: number, span: Span) => ({
  left: placed({ start: time, end: time }, span).left,
});

interface AxisProps {
  readonly axis: Axis;
  readonly span: Span;
  readonly moment: Moment;
}

export function Days({ axis, span, moment }: AxisProps) {
  return (
    <div class="timeline-days">
      {axis.days.map((day) => (
        <span key={day.start} style={placed(day, span)}>
          <span class="long">{dayName(day.start, moment.now, moment.zone)}</span>
          <span class="short">
            {dateLabel(isoDay(day.start, moment.zone), { weekday: "short" })}
          </span>
        </span>
      ))}
    </div>
  );
}

export function Hours({ axis, span, moment }: AxisProps) {
  return (
    <div class="timeline-hours">
      {axis.ticks.map(({ time, isMinor }) => (
        <span key={time} class={isMinor ? "minor" : ""} style={leftOf(time, span)}>
          {clock(time, moment.zone).slice(0, 2)}
          <span class="minutes">:00</span>
        </span>
      ))}
    </div>
  );
}

export function Gridlines({ axis, span }: Omit<AxisProps, "moment">) {
  return (
    <>
      {axis.ticks.map(({ time }) => (
        <span key={time} class="timeline-line" style={leftOf(time, span)} />
      ))}
      {axis.days.slice(1).map(({ start }) => (
        <span key={`day ${start}`} class="timeline-line midnight" style={leftOf(start, span)} />
      ))}
    </>
  );
}
