import type { ComponentChildren } from "preact";
import { clamp } from "../../../core/numbers.ts";
import type { Span } from "../../../core/time/span.ts";
import { INSET, Plot, type PlotSetup } from "./plot.tsx";

const KEY_STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -8,
  PageUp: 8,
  Home: -Infinity,
  End: Infinity,
};
/** The right edge belongs to what follows the chart. */
const LAST_SHARE = 0.9999;

interface Pointable {
  readonly label: string;
  /** The whole width, in the unit of `stops`. */
  readonly span: Span;
  /** Where the keys lead. */
  readonly stops: readonly number[];
  readonly index: number;
  /** What a screen reader says of the stop at `index`. */
  readonly spoken: string;
  /** `event` is absent for a key. */
  readonly onPoint: (position: number, event?: PointerEvent) => void;
}

/** The attributes of an element in which one can point at a place, by mouse, finger or keyboard. */
export function pointable({ label, span, stops, index, spoken, onPoint }: Pointable) {
  function point(event: PointerEvent & { currentTarget: HTMLElement }): void {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const share = clamp((event.clientX - left) / width, 0, LAST_SHARE);
    onPoint(span.start + share * (span.end - span.start), event);
  }
  function step(event: KeyboardEvent): void {
    const by = KEY_STEPS[event.key];
    if (by === undefined) return;
    event.preventDefault();
    onPoint(stops[clamp(index + by, 0, stops.length - 1)] ?? span.start);
  }
  return {
    role: "slider",
    tabIndex: 0,
    "aria-label": label,
    "aria-valuemin": 0,
    "aria-valuemax": stops.length - 1,
    "aria-valuenow": index,
    "aria-valuetext": spoken,
    onPointerMove: point,
    onPointerDown: point,
    onKeyDown: step,
  } as const;
}

interface PointablePlotProps extends Pointable {
  readonly setup: PlotSetup;
  /** Marks that lie over the plot. */
  readonly children: ComponentChildren;
}

export function PointablePlot({ setup, children, ...pointing }: PointablePlotProps) {
  return (
    <div class="chart-area">
      <Plot setup={setup} />
      <div class="chart-overlay" style={INSET} {...pointable(pointing)}>
        {children}
      </div>
    </div>
  );
}
