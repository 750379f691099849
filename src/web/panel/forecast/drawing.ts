import type uPlot from "uplot";
import { joined, type Span } from "../../../core/time/span.ts";
import type { WeekView } from "../../api/forecast-view.ts";
import { dateLabel, isoDay } from "../format.ts";
import { type PlotSetup, priceRange, themeColor, timePlot } from "../parts/plot.tsx";

const HEIGHT = 260;
const NARROW_PIXELS = 500;
const PIXELS_FOR_WEEKDAY = 30;
const PIXELS_FOR_DATE = 56;

type Point = readonly [time: number, price: number];

const middleOf = ({ start, end }: Span) => (start + end) / 2;

function trace(plot: uPlot, points: readonly Point[]): void {
  plot.ctx.beginPath();
  for (const [time, price] of points) {
    plot.ctx.lineTo(plot.valToPos(time, "x", true), plot.valToPos(price, "y", true));
  }
}

function stepsOf<T extends Span>(hours: readonly T[], priceOf: (hour: T) => number): Point[] {
  return hours.flatMap((hour): Point[] => [
    [hour.start, priceOf(hour)],
    [hour.end, priceOf(hour)],
  ]);
}

/** Through the middle of each hour, so that a guess does not look as exact as a price. */
function curveOf<T extends Span>(hours: readonly T[], priceOf: (hour: T) => number): Point[] {
  const steps = stepsOf(hours, priceOf);
  const middles = hours.map((hour): Point => [middleOf(hour), priceOf(hour)]);
  return [...steps.slice(0, 1), ...middles, ...steps.slice(-1)];
}

function drawKnown(plot: uPlot, { known }: WeekView): void {
  const { ctx } = plot;
  ctx.fillStyle = themeColor("--level-normal");
  ctx.strokeStyle = themeColor("--primary-text-color");
  ctx.lineWidth = devicePixelRatio;
  for (const estimate of [false, true]) {
    const hours = known.filter((hour) => hour.estimate === estimate);
    ctx.globalAlpha = estimate ? 0.4 : 1;
    for (const { start, end } of joined(hours)) {
      const run = hours.filter((hour) => hour.start >= start && hour.start < end);
      const steps = stepsOf(run, ({ price }) => price);
      trace(plot, [[start, 0], ...steps, [end, 0]]);
      ctx.fill();
      trace(plot, steps);
      ctx.stroke();
    }
  }
}

function drawForecast(plot: uPlot, { forecast }: WeekView): void {
  const { ctx } = plot;
  const color = themeColor("--forecast");
  const [highs, lows] = [
    curveOf(forecast, ({ high }) => high),
    curveOf(forecast, ({ low }) => low),
  ];
  ctx.globalAlpha = 0.22;
  ctx.fillStyle = color;
  trace(plot, [...highs, ...lows.reverse()]);
  ctx.fill();
  ctx.globalAlpha = 1;
  ctx.strokeStyle = color;
  ctx.lineWidth = (plot.width < NARROW_PIXELS ? 1 : 1.5) * devicePixelRatio;
  ctx.lineJoin = "round";
  ctx.setLineDash([5 * devicePixelRatio, 2 * devicePixelRatio]);
  trace(
    plot,
    curveOf(forecast, ({ price }) => price),
  );
  ctx.stroke();
}

function dayAxis({ days, span }: WeekView, zone: string, width: number): uPlot.Axis {
  const pixelsOf = ({ start, end }: Span) => (width * (end - start)) / (span.end - span.start);
  const hasDates = width / days.length >= PIXELS_FOR_DATE;
  const style = { weekday: "short", day: hasDates ? "numeric" : undefined } as const;
  const named = days.filter(
    (day) => pixelsOf(day) >= (hasDates ? PIXELS_FOR_DATE : PIXELS_FOR_WEEKDAY),
  );
  return {
    splits: () => named.map(middleOf),
    values: () => named.map(({ start }) => dateLabel(isoDay(start, zone), style)),
  };
}

export function weekPlot(week: WeekView, zone: string): PlotSetup {
  const { span, known, forecast, days } = week;
  const prices = [...known.map(({ price }) => price), ...forecast.flatMap((h) => [h.low, h.high])];
  function draw(plot: uPlot): void {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.fillStyle = themeColor("--divider-color");
    for (const { start } of days.slice(1)) {
      const left = Math.round(plot.valToPos(start, "x", true));
      ctx.fillRect(left, bbox.top, devicePixelRatio, bbox.height);
    }
    drawKnown(plot, week);
    drawForecast(plot, week);
    ctx.restore();
  }
  const range = priceRange(prices);
  return (width) =>
    timePlot({ span, zone, height: HEIGHT, range, draw, ticks: dayAxis(week, zone, width) })(width);
}
