import type { RunReason } from "../../../core/home-plan/model.ts";
import { overlaps, type Span } from "../../../core/time/span.ts";
import type { BatteryRunView, RunView } from "../../api/home-plan-view.ts";
import { modeName } from "../battery/words.ts";
import { clock, clockRange } from "../format.ts";
import { placed } from "../parts/lanes.tsx";
import { leftOf } from "./axis.tsx";
import { batteryWhyOf, kw, kwh, type Moment, text, whyOf } from "./words.ts";

/** A run as the timeline draws and explains it. */
export interface Bar extends Span {
  readonly tone: string;
  /** What the tone stands for. */
  readonly legend: string;
  readonly label: string;
  /** For a bar that is too narrow for its label. */
  readonly shortLabel?: string;
  readonly why: string;
  readonly detail: string;
  readonly isExpected: boolean;
}

const SOURCES: Partial<Record<RunReason, string>> = { spare_sun: "sun", battery: "battery" };

const detailOf = (isExpected: boolean, ...figures: string[]) =>
  [...figures, ...(isExpected ? [text("expected_note")] : [])].join(" · ");

export function barsOf(runs: readonly RunView[], moment: Moment): Bar[] {
  return runs.map((run) => {
    const { start, end, isExpected } = run;
    const source = SOURCES[run.reason] ?? "run";
    return {
      start,
      end,
      isExpected,
      tone: `tone-${source}`,
      legend: text(`legend.${source}`),
      label: clockRange(run, moment.zone),
      shortLabel: clock(start, moment.zone),
      why: whyOf(run, moment),
      detail: detailOf(isExpected, kw(run.kw), kwh(run.kwh)),
    };
  });
}

export function batteryBarsOf(runs: readonly BatteryRunView[]): Bar[] {
  return runs.map((run) => {
    const { start, end, mode, isExpected } = run;
    const isCharging = mode === "charge" || mode === "time_of_use";
    return {
      start,
      end,
      isExpected,
      tone: isCharging ? "tone-run" : mode === "export" ? "tone-export" : "tone-wait",
      legend: isCharging ? text("legend.run") : text(`legend.${mode === "export" ? mode : "wait"}`),
      label: modeName(mode),
      why: batteryWhyOf(run),
      detail: detailOf(isExpected, modeName(mode)),
    };
  });
}

interface BarsProps {
  readonly bars: readonly Bar[];
  readonly deadlines?: readonly number[];
  readonly span: Span;
  readonly pointed?: Span;
}

export function Bars({ bars, deadlines = [], span, pointed }: BarsProps) {
  const classOf = (bar: Bar) =>
    [
      "timeline-bar",
      bar.tone,
      bar.isExpected && "expected",
      bars.some(({ end }) => end === bar.start) && "continues",
      bars.some(({ start }) => start === bar.end) && "goes-on",
      pointed && overlaps(bar, pointed) && "on",
    ]
      .filter(Boolean)
      .join(" ");
  return (
    <div class="timeline-bars">
      {bars
        .filter((bar) => overlaps(bar, span))
        .map((bar) => (
          <span key={bar.start} class={classOf(bar)} style={placed(bar, span)}>
            <span class="long">{bar.label}</span>
            <span class="short">{bar.shortLabel}</span>
          </span>
        ))}
      {deadlines
        .filter((time) => time > span.start && time <= span.end)
        .map((time) => (
          <span key={`by ${time}`} class="timeline-deadline" style={leftOf(time, span)} />
        ))}
    </div>
  );
}

export function Legend({ bars, hasDeadline }: { bars: readonly Bar[]; hasDeadline: boolean }) {
  const marks = new Map(bars.map(({ tone, legend }) => [`timeline-bar ${tone}`, legend]));
  if (bars.some(({ isExpected }) => isExpected)) {
    marks.set("timeline-bar tone-run expected", text("legend.expected"));
  }
  if (hasDeadline) marks.set("timeline-deadline", text("legend.deadline"));
  return (
    <div class="legend">
      {[...marks].map(([mark, name]) => (
        <span key={mark} class="level">
          <span class={mark} />
          {name}
        </span>
      ))}
    </div>
  );
}
