import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { HOUR, QUARTER, type Span } from "../../../core/time/span.ts";
import { clock, number } from "../format.ts";

/** Pixels beside the plotting area, which the lanes below a chart line up with. */
export const PLOT_MARGIN = { left: 40, right: 14 };
export const INSET = { left: `${PLOT_MARGIN.left}px`, right: `${PLOT_MARGIN.right}px` };
const PIXELS_PER_TICK = 44;

export function themeColor(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

function axis(): uPlot.Axis {
  return {
    stroke: themeColor("--secondary-text-color"),
    font: `12px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: themeColor("--divider-color"), width: 1 },
    ticks: { show: false },
  };
}

/** Whole hours in the home's zone, for a span of a few days at most. */
function hourTicks({ start, end }: Span, zone: string, width: number): uPlot.Axis {
  const fitting = (width - PLOT_MARGIN.left) / PIXELS_PER_TICK;
  const every = [2, 3, 4, 6, 12].find((hours) => (end - start) / (hours * HOUR) <= fitting) ?? 24;
  const quarters = Array.from(
    { length: (end - start) / QUARTER },
    (_, index) => start + index * QUARTER,
  );
  const splits = quarters.filter((time) => {
    const [hours, minutes] = clock(time, zone).split(":").map(Number);
    return minutes === 0 && (hours ?? 0) % every === 0;
  });
  const values = () => splits.map((time) => clock(time, zone));
  return { splits: () => splits, values };
}

function timeAxis(ticks: uPlot.Axis): uPlot.Axis {
  return { ...axis(), size: 26, gap: 4, grid: { show: false }, ...ticks };
}

/** Holds zero and all the prices, with a little room beyond them. */
export function priceRange(prices: readonly number[]): [low: number, high: number] {
  const [low, high] = [Math.min(0, ...prices), Math.max(0, ...prices)];
  const margin = (high - low || 1) * 0.06;
  return [low < 0 ? low - margin : 0, high + margin];
}

export function valueAxis(): uPlot.Axis {
  return {
    ...axis(),
    size: PLOT_MARGIN.left,
    gap: 4,
    space: 36,
    values: (_, splits) => splits.map((value) => number(value, 2, 0)),
  };
}

export type PlotSetup = (width: number) => [Omit<uPlot.Options, "width">, uPlot.AlignedData];

interface TimePlot {
  readonly span: Span;
  readonly zone: string;
  readonly height: number;
  readonly range: [low: number, high: number];
  readonly axis?: uPlot.Axis;
  /** Replaces the hours along the time axis. */
  readonly ticks?: uPlot.Axis;
  readonly draw: (plot: uPlot) => void;
}

/** uPlot draws the axes, and `draw` all that lies between them. */
export function timePlot({ span, zone, height, range, axis, ticks, draw }: TimePlot): PlotSetup {
  return (width) => [
    {
      height,
      scales: { x: { time: false, range: [span.start, span.end] }, y: { range } },
      axes: [timeAxis(ticks ?? hourTicks(span, zone, width)), { ...valueAxis(), ...axis }],
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: { draw: [draw] },
    },
    [[span.start, span.end], range],
  ];
}

/** A uPlot that is made anew when `setup`, its width or the theme changes. Memoise `setup`. */
export function Plot({ setup }: { setup: PlotSetup }) {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    let plot: uPlot | undefined;
    function draw(): void {
      const width = element?.clientWidth ?? 0;
      const [options, data] = setup(width);
      const plain = { legend: { show: false }, cursor: { show: false } };
      plot?.destroy();
      plot = new uPlot(
        { ...plain, padding: [20, PLOT_MARGIN.right, 0, 0], ...options, width },
        data,
        element ?? undefined,
      );
    }
    draw();
    let frame = 0;
    const observer = new ResizeObserver(() => {
      cancelAnimationFrame(frame);
      if (element.clientWidth !== plot?.width) frame = requestAnimationFrame(draw);
    });
    observer.observe(element);
    addEventListener("themechange", draw);
    return () => {
      observer.disconnect();
      cancelAnimationFrame(frame);
      removeEventListener("themechange", draw);
      plot?.destroy();
    };
  }, [setup]);
  return <div class="plot" ref={holder} />;
}
