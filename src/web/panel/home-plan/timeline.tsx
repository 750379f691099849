import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { clamp } from "../../../core/numbers.ts";
import { contains, lengthOf, overlaps, type Span, spanAt } from "../../../core/time/span.ts";
import type { HomePlanView, StepView } from "../../api/home-plan-view.ts";
import { percent, price } from "../format.ts";
import { pointable } from "../parts/pointer.tsx";
import { axisOf, Days, Gridlines, Hours, leftOf } from "./axis.tsx";
import { type Bar, Bars, barsOf, batteryBarsOf, Legend } from "./bars.tsx";
import { ChargeStrip, GridStrip, PriceStrip, SunStrip } from "./strips.tsx";
import { dayAndRange, kw, type Moment, text } from "./words.ts";
import "./timeline.css";

/** A quarter hour is two pixels wide on a phone, so a run also answers from this far away. */
const REACH_PX = 14;
const NEGLIGIBLE_KW = 0.05;

interface Row {
  readonly key: string;
  readonly name: string;
  readonly kind: "price" | "sun" | "device" | "battery" | "grid";
  readonly drawing?: ComponentChildren;
  readonly bars?: readonly Bar[];
  readonly deadlines?: readonly number[];
  readonly valueAt: (step: StepView) => string;
}

function gridText({ gridKw }: StepView): string {
  if (Math.abs(gridKw) < NEGLIGIBLE_KW) return kw(0);
  return text(gridKw > 0 ? "importing" : "exporting", { power: kw(Math.abs(gridKw)) });
}

/** Only the rows that the home has something for. */
function rowsOf(plan: HomePlanView, span: Span, moment: Moment): Row[] {
  const { display, battery, importLimitKw } = plan;
  const strip = { span, steps: plan.steps.filter((step) => overlaps(step, span)) };
  const named = (kind: Row["kind"]) => ({ key: kind, kind, name: text(`rows.${kind}`) });
  const devices = plan.devices.map(
    ({ id, name, runs, deadlines }): Row => ({
      key: `device ${id}`,
      kind: "device",
      name,
      bars: barsOf(runs, moment),
      deadlines,
      valueAt: (step) => (step.devices[id] ? kw(step.devices[id]) : ""),
    }),
  );
  const rows: (Row | false | undefined)[] = [
    {
      ...named("price"),
      drawing: <PriceStrip {...strip} display={display} />,
      valueAt: (step) => `${step.isForecast ? "≈\u00a0" : ""}${price(step.price, display)}`,
    },
    plan.steps.some(({ solarKw = 0 }) => solarKw > 0) && {
      ...named("sun"),
      drawing: <SunStrip {...strip} />,
      valueAt: ({ solarKw }) => (solarKw === undefined ? text("unknown") : kw(solarKw)),
    },
    ...devices,
    battery && {
      ...named("battery"),
      drawing: <ChargeStrip {...strip} socPercent={battery.socPercent} />,
      bars: batteryBarsOf(battery.runs),
      valueAt: ({ start }) =>
        percent(spanAt(plan.steps, start - 1)?.socPercent ?? battery.socPercent),
    },
    {
      ...named("grid"),
      drawing: <GridStrip {...strip} importLimitKw={importLimitKw} />,
      valueAt: gridText,
    },
  ];
  return rows.filter((row) => !!row);
}

/** The time itself, or the nearest in a run of the row under the pointer, if that is close. */
function snapped(time: number, event: PointerEvent | undefined, rows: readonly Row[], span: Span) {
  const element = event?.target instanceof Element && event.target.closest("[data-row]");
  if (!element) return time;
  const { bars = [] } = rows.find(({ key }) => key === element.getAttribute("data-row")) ?? {};
  const [nearest = time] = bars
    .map(({ start, end }) => clamp(time, start, end - 1))
    .filter((inside) => contains(span, inside))
    .sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
  const distancePx = (Math.abs(nearest - time) / lengthOf(span)) * element.clientWidth;
  return distancePx <= REACH_PX ? nearest : time;
}

interface TimelineProps {
  readonly plan: HomePlanView;
  readonly span: Span;
  readonly moment: Moment;
}

/** Prices, sun, devices, battery and grid on one time axis. */
export function Timeline({ plan, span, moment }: TimelineProps) {
  const [pointed, setPointed] = useState<number>();
  const axis = useMemo(() => axisOf(span, moment.zone), [span, moment]);
  const rows = useMemo(() => rowsOf(plan, span, moment), [plan, span, moment]);
  const steps = plan.steps.filter((step) => overlaps(step, span));
  const pointedStep = pointed === undefined ? undefined : spanAt(steps, pointed);
  const step = pointedStep ?? spanAt(steps, moment.now) ?? steps[0];
  if (!step) return null;
  const active = rows.flatMap(({ key, name, bars = [] }) => {
    const bar = bars.find((one) => overlaps(one, step));
    return bar ? [{ key, name, bar }] : [];
  });
  const when = dayAndRange(step, moment);
  const spoken = [
    when,
    ...active.map(({ name, bar }) => `${name}: ${bar.why}`),
    ...rows.flatMap((row) => (row.valueAt(step) ? `${row.name} ${row.valueAt(step)}` : [])),
  ];
  const slider = pointable({
    label: text("timeline"),
    span,
    stops: steps.map(({ start }) => start),
    index: steps.indexOf(step),
    spoken: spoken.join(", "),
    onPoint: (time, event) =>
      setPointed(Math.max(snapped(time, event, rows, span), steps[0]?.start ?? time)),
  });
  // A finger leaves as soon as it lifts, and what it pointed at must stay.
  const leave = {
    onPointerLeave: (event: PointerEvent) => event.pointerType === "mouse" && setPointed(undefined),
    onBlur: () => setPointed(undefined),
  };
  const middle = (step.start + step.end) / 2;
  const side = middle - span.start > lengthOf(span) / 2 ? "before" : "after";
  return (
    <div class="timeline">
      <div class="timeline-rows" {...slider} {...leave}>
        <Gridlines axis={axis} span={span} />
        <strong class="timeline-when">{pointedStep ? when : text("now")}</strong>
        <Days axis={axis} span={span} moment={moment} />
        <Hours axis={axis} span={span} moment={moment} />
        {rows.map(({ key, kind, name, drawing, bars, deadlines, valueAt }) => (
          <div key={key} class={`timeline-row of-${kind}`} data-row={key}>
            <div class="timeline-name">
              <strong>{name}</strong>
              <span>{valueAt(step)}</span>
            </div>
            {drawing && <div class="timeline-strip">{drawing}</div>}
            {bars && (kind === "device" || bars.length > 0) && (
              <Bars bars={bars} deadlines={deadlines} span={span} pointed={pointedStep} />
            )}
          </div>
        ))}
        <Hours axis={axis} span={span} moment={moment} />
        {pointedStep && <span class="timeline-line cursor" style={leftOf(middle, span)} />}
      </div>
      <div
        class={`timeline-why ${side} ${pointedStep && active.length > 0 ? "" : "idle"}`}
        style={{ "--at": leftOf(middle, span).left }}
      >
        {pointedStep &&
          active.map(({ key, name, bar }) => (
            <div key={key} class={bar.tone}>
              <div>
                <strong>{name}</strong> <span class="muted">{dayAndRange(bar, moment)}</span>
              </div>
              <div>{bar.why}</div>
              <div class="muted">{bar.detail}</div>
            </div>
          ))}
        {!(pointedStep && active.length > 0) && <p class="muted">{text("hint")}</p>}
      </div>
      <Legend
        bars={rows.flatMap(({ bars = [] }) => bars).filter((bar) => overlaps(bar, span))}
        hasDeadline={rows.some(({ deadlines = [] }) => deadlines.some((at) => at <= span.end))}
      />
    </div>
  );
}
