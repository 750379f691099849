import type { DeviceView } from "../../api/home-plan-view.ts";
import type { PlanUse } from "../../api/plan-use.ts";
import type { PlanEntry, PlansReply } from "../../api/plans.ts";
import { useTask } from "../api.ts";
import { type Override, Overrides } from "../control/overrides.tsx";
import { Failure, Notice } from "../parts/card.tsx";
import { Figures, PeakRemark, Remark } from "../plans/figures.tsx";
import { sentenceOf } from "../plans/sentence.ts";
import { t } from "../texts.ts";
import { type Changes, DeviceCard, DeviceFigures } from "./cards.tsx";
import { text } from "./words.ts";

interface PlanCardProps {
  readonly plan: PlanEntry;
  readonly home: PlansReply;
  /** Absent while the home has no plan. */
  readonly device?: DeviceView;
  /** Only of a plan that runs once. */
  readonly isArmed?: boolean;
  readonly use?: PlanUse;
  readonly changes?: Changes & {
    readonly arm: (armed: boolean) => Promise<void>;
    readonly override: Override;
  };
}

export function PlanCard({ plan, home, device, isArmed, use, changes }: PlanCardProps) {
  const arming = useTask();
  const { draft, name } = plan;
  const { view } = home;
  const own = { draft, outlook: plan, home };
  const armLabel = text(isArmed ? "once.disarm" : "once.arm");
  // A plan that follows export prices earns, and the home's plan knows it only as a load.
  const figures =
    device && draft.direction !== "export" ? (
      <>
        <DeviceFigures device={device} currency={view.display.currency} moment={view} />
        <Remark {...own} />
        <PeakRemark {...own} />
      </>
    ) : (
      <Figures {...own} />
    );
  return (
    <DeviceCard name={name} changes={changes}>
      <p class="plan-sentence">{sentenceOf(draft, view.display)}</p>
      {use?.device && (
        <p class="help">{t("panel_control.plan.switches", { device: use.device })}</p>
      )}
      {use?.isUnused && <Notice kind="warning">{t("panel_control.plan.unused")}</Notice>}
      {isArmed === false ? <p class="muted">{text("once.idle")}</p> : figures}
      {plan.booking?.pauseExceeded && <Notice kind="warning">{text("pause_exceeded")}</Notice>}
      {changes && isArmed !== undefined && (
        <div class="row device-controls">
          <button
            type="button"
            class={isArmed ? "" : "primary"}
            aria-label={`${armLabel}: ${name}`}
            disabled={arming.busy}
            onClick={() => arming.run(() => changes.arm(!isArmed))}
          >
            {armLabel}
          </button>
        </div>
      )}
      <Failure error={arming.error} />
      <Overrides name={name} active={plan.override} override={changes?.override} />
      <code class="plan-entity muted">{plan.entityId}</code>
    </DeviceCard>
  );
}
