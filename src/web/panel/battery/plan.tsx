import { useMemo, useState } from "preact/hooks";
import { spanAt } from "../../../core/time/span.ts";
import type { PlanView, PlanViewStep } from "../../api/battery-view.ts";
import { clockRange, dayName, percent, price } from "../format.ts";
import { Card } from "../parts/card.tsx";
import { Lanes, placed } from "../parts/lanes.tsx";
import { PointablePlot } from "../parts/pointer.tsx";

import { type Line, STRIPS, type Strip, stripPlot } from "./plan-drawing.ts";
import { kw, modeName, text } from "./words.ts";
import "../prices/chart.css";

interface PlanProps {
  readonly plan: PlanView;
  readonly zone: string;
  readonly now: number;
}

interface StripProps extends PlanProps {
  readonly strip: Strip;
  readonly step: PlanViewStep;
  readonly onPoint: (time: number) => void;
}

const modeOf = ({ mode, curtail }: PlanViewStep) => [
  ...(mode ? [modeName(mode)] : []),
  ...(curtail ? [text(`curtail.${curtail}`)] : []),
];

function StripChart({ plan, zone, strip, step, onPoint }: StripProps) {
  const { span, steps, display } = plan;
  const setup = useMemo(() => stripPlot(plan, strip, zone), [plan, strip, zone]);

  const show = { prices: (value: number) => price(value, display), power: kw, charge: percent };
  const readout = ({ key }: Line) => `${text(`plan.${key}`)} ${show[strip.name](step[key] ?? 0)}`;
  const spoken = [clockRange(step, zone), ...modeOf(step), ...strip.lines.map(readout)];
  return (
    <div>
      <div class="row battery-readout">
        {strip.lines.map((line) => (
          <span key={line.key} class="level">
            <span class="swatch" style={{ background: `var(${line.color})` }} />
            {readout(line)}
          </span>
        ))}
      </div>
      <PointablePlot
        setup={setup}
        label={text(`plan.${strip.name}`)}
        span={span}
        stops={steps.map(({ start }) => start)}
        index={steps.indexOf(step)}
        spoken={spoken.join(", ")}
        onPoint={onPoint}
      >
        <span class="pointed" style={placed(step, span)} />
      </PointablePlot>
    </div>
  );
}

export function PlanCard(props: PlanProps) {
  const { plan, zone, now } = props;
  const [pointed, setPointed] = useState<number>();
  const step = spanAt(plan.steps, pointed ?? now) ?? plan.steps[0];
  if (!step) return null;
  const runs = plan.runs.map((run) => ({
    ...run,
    label: modeName(run.mode),
    tone: `mode-${run.mode}`,
  }));
  const isPlanned = runs.length > 0;
  const strips = STRIPS.filter(({ name }) => isPlanned || name !== "charge");
  const when = `${dayName(step.start, now, zone)} ${clockRange(step, zone)}`;
  return (
    <Card title={text("plan.title")} tools={<strong>{[when, ...modeOf(step)].join(" · ")}</strong>}>
      <div>
        {strips.map((strip) => (
          <StripChart key={strip.name} {...props} strip={strip} step={step} onPoint={setPointed} />
        ))}
        {isPlanned ? (
          <Lanes lanes={[{ name: text("mode"), runs }]} span={plan.span} zone={zone} />
        ) : (
          <p class="muted">{text("plan.none")}</p>
        )}
      </div>
      <div class="legend">
        {[...new Set(runs.map(({ mode }) => mode))].map((mode) => (
          <span key={mode} class="level">
            <span class={`swatch toned mode-${mode}`} />
            {modeName(mode)}
          </span>
        ))}
      </div>
    </Card>
  );
}
