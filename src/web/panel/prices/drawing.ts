import type uPlot from "uplot";
import { LEVEL_NAMES } from "../../../core/prices/slot.ts";
import type { Span } from "../../../core/time/span.ts";
import type { PriceView, SlotView } from "../../api/price-view.ts";
import { clock } from "../format.ts";
import { type PlotSetup, priceRange, themeColor, timePlot } from "../parts/plot.tsx";
import { levelFill } from "./level-fill.ts";

function edgesOf(plot: uPlot, { start, end }: Span): [left: number, width: number] {
  const x = (time: number) => Math.round(plot.valToPos(time, "x", true));
  return [x(start), x(end) - x(start)];
}

function drawBands(plot: uPlot, view: PriceView): void {
  const { ctx, bbox } = plot;
  for (const kind of ["best", "peak"] as const) {
    ctx.fillStyle = themeColor(`--${kind}-band`);
    for (const period of view[kind]) {
      const [left, width] = edgesOf(plot, period);
      ctx.fillRect(left, bbox.top, width, bbox.height);
    }
  }
  ctx.fillStyle = themeColor("--divider-color");
  for (const slot of view.slots
    .slice(1)
    .filter(({ start }) => clock(start, view.zone) === "00:00")) {
    ctx.fillRect(edgesOf(plot, slot)[0], bbox.top, devicePixelRatio, bbox.height);
  }
}

function drawBars(plot: uPlot, { slots, now, span }: PriceView): void {
  const { ctx } = plot;
  const y = (price: number) => Math.round(plot.valToPos(price, "y", true));
  const fills = new Map(LEVEL_NAMES.map((level) => [level, levelFill(ctx, level)]));
  const isPast = (slot: SlotView) => slot.end <= now && now < span.end;
  for (const slot of slots) {
    const [left, width] = edgesOf(plot, slot);
    ctx.globalAlpha = (slot.estimate ? 0.4 : 1) * (isPast(slot) ? 0.55 : 1);
    ctx.fillStyle = fills.get(slot.level) ?? "";
    ctx.fillRect(left, y(slot.price), width, y(0) - y(slot.price));
  }
  ctx.globalAlpha = 1;
  ctx.strokeStyle = themeColor("--primary-text-color");
  ctx.lineWidth = devicePixelRatio;
  for (const estimate of [false, true]) {
    ctx.setLineDash(estimate ? [3 * devicePixelRatio, 3 * devicePixelRatio] : []);
    ctx.beginPath();
    slots.forEach((slot, index) => {
      if (slot.estimate !== estimate) return;
      const [left, width] = edgesOf(plot, slot);
      const before = slots[index - 1];
      const follows = before?.end === slot.start && before.estimate === estimate;
      ctx[follows ? "lineTo" : "moveTo"](left, y(slot.price));
      ctx.lineTo(left + width, y(slot.price));
    });
    ctx.globalAlpha = 0.55;
    ctx.stroke();
  }
}

export function pricePlot(view: PriceView, height: number): PlotSetup {
  const { span, zone, slots } = view;
  const prices = slots.map((slot) => slot.price);
  function draw(plot: uPlot): void {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    drawBands(plot, view);
    drawBars(plot, view);
    ctx.restore();
  }
  return timePlot({ span, zone, height, range: priceRange(prices), draw });
}
