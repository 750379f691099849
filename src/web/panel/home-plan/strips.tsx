import type { ComponentChildren } from "preact";
import type { PriceDisplay } from "../../../core/prices/display.ts";
import { hullOf, joined, lengthOf, type Span } from "../../../core/time/span.ts";
import type { HomePlanView, StepView } from "../../api/home-plan-view.ts";
import { number } from "../format.ts";
import { placed } from "../parts/lanes.tsx";
import { kw, text } from "./words.ts";

/** Both sides of a strip's drawing, which is stretched to fit. */
const SIDE = 1000;
/** A limit further above the highest import would flatten the curve, so it is only named. */
const LIMIT_REACH = 2.5;

type Point = readonly [time: number, value: number];
type Range = readonly [low: number, high: number];

export interface StripProps {
  readonly span: Span;
  readonly steps: readonly StepView[];
}

function scaleOf(span: Span, [low, high]: Range) {
  const y = (value: number) => ((high - value) / (high - low || 1)) * SIDE;
  const xy = ([time, value]: Point) =>
    `${(((time - span.start) / lengthOf(span)) * SIDE).toFixed(1)},${y(value).toFixed(0)}`;
  return {
    line: (points: readonly Point[]) => points.map(xy).join(" "),
    top: (value: number) => ({ top: `${(y(value) / SIDE) * 100}%` }),
    floor: Math.max(low, 0),
  };
}

type Scale = ReturnType<typeof scaleOf>;

const stairs = (steps: readonly StepView[], read: (step: StepView) => number) =>
  steps.flatMap((step): Point[] => [
    [step.start, read(step)],
    [step.end, read(step)],
  ]);

function Area({ points, scale, tone }: { points: readonly Point[]; scale: Scale; tone: string }) {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return null;
  const outline = scale.line([[first[0], scale.floor], ...points, [last[0], scale.floor]]);
  return (
    <g class={tone}>
      <polygon points={outline} />
      <polyline points={scale.line(points)} />
    </g>
  );
}

function Drawing({ children }: { children: ComponentChildren }) {
  return (
    <svg viewBox={`0 0 ${SIDE} ${SIDE}`} preserveAspectRatio="none" aria-hidden="true">
      {children}
    </svg>
  );
}

/** The stretches of steps that pass the test. */
function stretches(steps: readonly StepView[], test: (step: StepView) => boolean) {
  return joined(steps.filter(test)).map(({ start, end }) =>
    steps.filter((step) => step.start >= start && step.end <= end),
  );
}

export function PriceStrip({ span, steps, display }: StripProps & { display: PriceDisplay }) {
  const prices = steps.map(({ price }) => price);
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  const room = (high - low || Math.abs(high) || 1) / 5;
  const scale = scaleOf(span, [low < 0 ? low : Math.max(0, low - room), Math.max(0, high)]);
  const forecast = stretches(steps, ({ isForecast }) => isForecast);
  const areas = (parts: readonly StepView[][], tone: string) =>
    parts.map((part) => (
      <Area
        key={part[0]?.start}
        points={stairs(part, ({ price }) => price)}
        scale={scale}
        tone={tone}
      />
    ));
  return (
    <>
      <Drawing>
        {areas(
          stretches(steps, ({ isForecast }) => !isForecast),
          "tone-price",
        )}
        {areas(forecast, "tone-forecast")}
      </Drawing>
      {forecast.map((part) => (
        <span key={part[0]?.start} class="timeline-forecast" style={placed(hullOf(part), span)}>
          <span>{text("forecast")}</span>
        </span>
      ))}
      {[...new Set([high, low])].map((value) => (
        <span key={value} class="timeline-scale" style={scale.top(value)}>
          {number(value, high < 10 ? display.decimals : 0, 0)}
        </span>
      ))}
    </>
  );
}

export function SunStrip({ span, steps }: StripProps) {
  const high = Math.max(...steps.map(({ solarKw = 0 }) => solarKw));
  const scale = scaleOf(span, [0, high || 1]);
  return (
    <>
      <Drawing>
        {stretches(steps, ({ solarKw }) => solarKw !== undefined).map((part) => (
          <Area
            key={part[0]?.start}
            points={stairs(part, ({ solarKw = 0 }) => solarKw)}
            scale={scale}
            tone="tone-sun"
          />
        ))}
      </Drawing>
      {high > 0 && <span class="timeline-scale">{kw(high)}</span>}
    </>
  );
}

export function ChargeStrip({ span, steps, socPercent }: StripProps & { socPercent: number }) {
  const points: Point[] = [
    [steps[0]?.start ?? span.start, socPercent],
    ...steps.map((step): Point => [step.end, step.socPercent ?? socPercent]),
  ];
  return (
    <>
      <Drawing>
        <Area points={points} scale={scaleOf(span, [0, 100])} tone="tone-battery" />
      </Drawing>
      <span class="timeline-scale">100&nbsp;%</span>
    </>
  );
}

export function GridStrip(props: StripProps & Pick<HomePlanView, "importLimitKw">) {
  const { span, steps, importLimitKw } = props;
  const flows = steps.map(({ gridKw }) => gridKw);
  const most = Math.max(1, ...flows);
  const peaks = steps.flatMap(({ peakKw }) => peakKw ?? []);
  const limit = (importLimitKw ?? Infinity) <= most * LIMIT_REACH ? importLimitKw : undefined;
  const scale = scaleOf(span, [Math.min(0, ...flows), Math.max(most, limit ?? 0, ...peaks)]);
  const flow = (keep: typeof Math.max) => stairs(steps, ({ gridKw }) => keep(0, gridKw));
  return (
    <>
      <Drawing>
        {flows.some((value) => value < 0) && (
          <Area points={flow(Math.min)} scale={scale} tone="tone-sun" />
        )}
        <Area points={flow(Math.max)} scale={scale} tone="tone-grid" />
        {limit !== undefined && (
          <polyline class="tone-limit" points={scale.line(stairs(steps, () => limit))} />
        )}
        {stretches(steps, ({ peakKw }) => peakKw !== undefined).map((part) => (
          <polyline
            key={part[0]?.start}
            class="tone-peak"
            points={scale.line(stairs(part, ({ peakKw = 0 }) => peakKw))}
          />
        ))}
      </Drawing>
      <span class="timeline-limits">
        {peaks[0] !== undefined && (
          <span class="tone-peak">{text("peak", { limit: kw(peaks[0]) })}</span>
        )}
        {importLimitKw !== undefined && (
          <span class={limit === undefined ? "" : "tone-limit"}>
            {text("limit", { limit: kw(importLimitKw) })}
          </span>
        )}
      </span>
      <span class="timeline-scale" style={scale.top(limit ?? most)}>
        {kw(limit ?? most)}
      </span>
      <span class="timeline-scale" style={scale.top(0)}>
        0
      </span>
    </>
  );
}
