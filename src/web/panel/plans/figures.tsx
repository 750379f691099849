import { contains, DAY, overlaps, type Span } from "../../../core/time/span.ts";
import type { PlanDraft } from "../../api/plan-draft.ts";
import type { PlanOutlook, PlansReply } from "../../api/plans.ts";
import { clockRange, dayName, money } from "../format.ts";
import { Notice, Stat } from "../parts/card.tsx";
import type { Lane } from "../parts/lanes.tsx";
import { t } from "../texts.ts";

export function laneOf(name: string, { runs }: PlanOutlook, span: Span): Lane {
  return { name, runs: runs.filter((run) => overlaps(run, span)) };
}

interface FiguresProps {
  readonly draft: PlanDraft;
  readonly outlook: PlanOutlook;
  readonly home: PlansReply;
}

export function Remark({ draft, outlook: { booking }, home }: FiguresProps) {
  if (draft.direction === "export" && !home.hasExportPrices) {
    return <Notice kind="warning">{t("panel_plans.no_export")}</Notice>;
  }
  if (!booking) return draft.once ? <p class="muted">{t("panel_plans.not_armed")}</p> : null;
  if (booking.limitedByGrid) return <Notice kind="warning">{t("panel_grid.plan_limited")}</Notice>;
  if (booking.shortened) return <Notice kind="warning">{t("panel_plans.shortened")}</Notice>;
  if (booking.pauseExceeded)
    return <Notice kind="warning">{t("panel_plans.pause_exceeded")}</Notice>;
  if (booking.runs.some((run) => run.expectedPrice !== undefined)) {
    return <p class="muted">{t("panel_plans.expected")}</p>;
  }
  if (booking.incomplete) return <p class="muted">{t("panel_plans.incomplete")}</p>;
  return booking.runs.length > 0 ? null : <p class="muted">{t("panel_plans.over_limit")}</p>;
}

export function PeakRemark({ draft, outlook: { booking } }: FiguresProps) {
  if (!booking) return null;
  if (booking.overPeakKw === undefined) {
    return draft.keep_under_peak ? <p class="muted">{t("panel_plans.no_peak")}</p> : null;
  }
  return booking.overPeakKw > 0 ? (
    <Notice kind="warning">{t("panel_plans.over_peak")}</Notice>
  ) : null;
}

/** When a plan runs next, and what that costs and saves. */
export function Figures(props: FiguresProps) {
  const { booking } = props.outlook;
  const { now, zone, display } = props.home.view;
  const [run, ...later] = booking?.runs.filter(({ end }) => end > now) ?? [];
  const amount = (value: number | undefined) =>
    value === undefined ? "–" : money(value, display.currency);
  const laterRun = (span: Span) => {
    const isFar = run !== undefined && span.start - run.start >= DAY / 2;
    return `${isFar ? `${dayName(span.start, now, zone)} ` : ""}${clockRange(span, zone)}`;
  };
  const note = [
    run && dayName(run.start, now, zone),
    later.length > 0 && t("panel_plans.then", { runs: later.map(laterRun).join(", ") }),
  ];
  return (
    <>
      <div class="plan-figures">
        <Stat
          label={t(run && contains(run, now) ? "panel_plans.running" : "panel_plans.next_run")}
          note={note.filter(Boolean).join(", ")}
        >
          <span class="nowrap">{run ? clockRange(run, zone) : "–"}</span>
        </Stat>
        <Stat label={t(`panel_plans.${props.draft.direction === "export" ? "earnings" : "cost"}`)}>
          {amount(booking?.cost)}
        </Stat>
        <Stat label={t("panel_plans.saving")}>{amount(booking?.saving)}</Stat>
      </div>
      <Remark {...props} />
      <PeakRemark {...props} />
    </>
  );
}
