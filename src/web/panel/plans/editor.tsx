import { useState } from "preact/hooks";
import type { PlanDraft } from "../../api/plan-draft.ts";
import type { PlanPreview, PlansReply } from "../../api/plans.ts";
import { api, useApi } from "../api.ts";
import { GridCard } from "../grid/card.tsx";
import { Card, Notice } from "../parts/card.tsx";
import { DeviceForm } from "../parts/device-form.tsx";
import { PriceChart } from "../prices/chart.tsx";
import { t } from "../texts.ts";
import { withoutIdleFields } from "./device.tsx";
import { PlanFields } from "./fields.tsx";
import { Figures, laneOf } from "./figures.tsx";
import { sentenceOf } from "./sentence.ts";

const REFRESH_MS = 60_000;

/** Without an id, the plan is a new one. */
export interface Editing {
  readonly id?: string;
  readonly draft: PlanDraft;
}

interface PreviewProps extends Editing {
  readonly home: PlansReply;
  readonly outlook: PlanPreview["outlook"];
}

function Preview({ id, draft, home, outlook }: PreviewProps) {
  const { view } = home;
  const own = laneOf(draft.name ?? "", outlook ?? { runs: [], frozen: false }, view.span);
  const others = home.plans
    .filter((plan) => plan.id !== id)
    .map((plan) => laneOf(plan.name, plan, view.span))
    .map(({ name, runs }) => ({ name, runs: runs.map((run) => ({ ...run, tone: "other-plan" })) }));
  return (
    <Card title={t("panel_plans.preview")}>
      <p class="plan-sentence">{sentenceOf(draft, view.display)}</p>
      <PriceChart view={view} lanes={[own, ...others]} height={180} compact />
      {outlook && <Figures draft={draft} outlook={outlook} home={home} />}
      {outlook?.frozen && <Notice kind="info">{t("panel_plans.frozen")}</Notice>}
    </Card>
  );
}

interface EditorProps extends Editing {
  readonly homeId: string;
  readonly home: PlansReply;
  readonly onClose: () => Promise<void>;
}

export function Editor({ homeId, home, id, draft: first, onClose }: EditorProps) {
  const [draft, setDraft] = useState(first);
  const ending = id ? `/${id}` : "";
  // The times can be tried out before the plan has a name.
  const tried = { ...draft, name: draft.name || t("panel_plans.new") };
  const preview = useApi<PlanPreview>(`homes/${homeId}/plan-preview${ending}`, {
    body: tried,
    refreshMs: REFRESH_MS,
  });
  const faults = preview.data?.faults ?? {};
  const change = (changes: PlanDraft) =>
    setDraft((before) => withoutIdleFields({ ...before, ...changes }));
  return (
    <DeviceForm
      title={t(id ? "panel_plans.edit" : "panel_plans.new")}
      isFaulty={Object.keys(faults).length > 0}
      fault={faults.plan}
      error={preview.error}
      onSave={() => api(`homes/${homeId}/plans${ending}`, id ? "PUT" : "POST", draft)}
      onClose={onClose}
      aside={
        <>
          <Preview id={id} draft={tried} home={home} outlook={preview.data?.outlook} />
          <GridCard homeId={homeId} onSaved={preview.reload} />
        </>
      }
    >
      <PlanFields form={{ draft, faults, change, priceUnit: home.view.display.unit, isNew: !id }} />
    </DeviceForm>
  );
}
