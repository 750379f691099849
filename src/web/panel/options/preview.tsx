import type { OptionsPreview } from "../../api/options.ts";
import type { StateRun } from "../../api/options-effect.ts";
import type { FormStep } from "../../api/options-form.ts";
import type { OptionsHistory, Replay } from "../../api/options-history.ts";
import { number, percent } from "../format.ts";
import { Card, Failure, Stat } from "../parts/card.tsx";
import type { Lane } from "../parts/lanes.tsx";
import { PriceChart } from "../prices/chart.tsx";
import { t } from "../texts.ts";
import type { Trial } from "./use-trial.ts";

const CHART_HEIGHT = { narrow: 140, wide: 280 };
const WIDE = "(min-width: 900px)";
const FIGURES = [
  ["bestHours", "best_hours", "h"],
  ["peakHours", "peak_hours", "h"],
  ["savingPercent", "saving", "%"],
] as const;

function laneOf({ id, title }: FormStep, runs: readonly StateRun[]): Lane {
  return {
    name: title,
    runs: runs.map(({ state, percent: spread, ...span }) => {
      const figure = spread === undefined ? "" : ` · ${percent(spread)}`;
      return { ...span, tone: `state-${state}`, label: t(`states.${id}.${state}`) + figure };
    }),
  };
}

/** Most runs are too narrow for their label. */
function LaneLegend({ runs }: Lane) {
  const labels = new Map(runs.map(({ label, tone }) => [label, tone]));
  return (
    <div class="legend">
      {[...labels].map(([label, tone]) => (
        <span key={label} class="level">
          <span class={`run ${tone}`} />
          {label}
        </span>
      ))}
    </div>
  );
}

function History({ data, stale, error }: Trial<OptionsHistory>) {
  if (!data) return <Failure error={error} />;
  const { saved, tried } = data;
  if (saved.days === 0) return <p class="help">{t("panel_options.no_history")}</p>;
  return (
    <div class="history" aria-busy={stale}>
      <p class="muted">{t("panel_options.history", { days: saved.days })}</p>
      {FIGURES.map(([key, label, unit]) => {
        const show = ({ [key]: value }: Replay) => {
          if (value === null) return "–";
          const hours = number(value, 1);
          return unit === "h" ? t("panel.hours", { hours }) : percent(value);
        };
        const note = tried ? t("panel_options.was", { value: show(saved) }) : "\u00a0";
        return (
          <Stat key={key} label={t(`panel_options.${label}`)} note={note}>
            {show(tried ?? saved)}
          </Stat>
        );
      })}
    </div>
  );
}

interface PreviewProps {
  readonly step: FormStep;
  readonly preview: OptionsPreview;
  readonly history: Trial<OptionsHistory>;
}

export function Preview({
  step,
  preview: { view, effect, sample, ...rest },
  history,
}: PreviewProps) {
  if (step.id === "chart_export") {
    return (
      <Card>
        <p class="muted">{t("panel_options.sample")}</p>
        <pre>{JSON.stringify(sample, null, 1) ?? "–"}</pre>
      </Card>
    );
  }
  const height = CHART_HEIGHT[matchMedia(WIDE).matches ? "wide" : "narrow"];
  const lanes = effect && rest.step === step.id ? [laneOf(step, effect)] : [];
  return (
    <Card>
      <PriceChart view={view} lanes={lanes} height={height} compact />
      {lanes[0] && <LaneLegend {...lanes[0]} />}
      <History {...history} />
    </Card>
  );
}
