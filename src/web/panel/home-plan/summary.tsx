import { useMemo, useState } from "preact/hooks";
import { floorTo, HOUR, lengthOf, QUARTER } from "../../../core/time/span.ts";
import type { HomeWarning } from "../../../features/home-plan/state.ts";
import type { HomePlanView } from "../../api/home-plan-view.ts";
import { money } from "../format.ts";
import { Card, Notice, Stat } from "../parts/card.tsx";
import { Timeline } from "./timeline.tsx";
import { type Moment, text, timeName } from "./words.ts";

/** The hours that the timeline can be cut to. It opens on the last. */
const REACHES = [24, 48];
/** A plan that is only this much longer is not worth cutting. */
const SLACK = 1.25;
const GRAVE: readonly HomeWarning["kind"][] = [
  "deadline",
  "peak",
  "connection",
  "failed",
  "too_slow",
  "no_prices",
];

/** What gave way, and below it what was not known. */
export function Warnings({ warnings }: { warnings: readonly HomeWarning[] }) {
  return (
    <>
      {warnings.map(({ kind, text }) =>
        GRAVE.includes(kind) ? (
          <Notice key={text} kind="warning">
            {text}
          </Notice>
        ) : (
          <p key={text} class="help">
            {text}
          </p>
        ),
      )}
    </>
  );
}

/** Green only if there is something to show for it. */
export function Saving({ amount, currency }: { amount: number | undefined; currency: string }) {
  if (amount === undefined) return <>–</>;
  return <span class={amount >= 0.005 ? "home-saving" : ""}>{money(amount, currency)}</span>;
}

function Totals({ plan, moment }: { plan: HomePlanView; moment: Moment }) {
  const { cost, unplannedCost, span, battery, devices } = plan;
  const { currency } = plan.display;
  const against = devices.length === 0 ? "battery" : battery ? "both" : "devices";
  return (
    <div class="home-totals">
      <Stat
        label={text(cost < 0 ? "earnings" : "cost")}
        note={text("whole_home", { time: timeName(span.end, moment) })}
      >
        {money(Math.abs(cost), currency)}
      </Stat>
      <Stat label={text("saving")} note={text(`against.${against}`)}>
        <Saving amount={unplannedCost - cost} currency={currency} />
      </Stat>
    </div>
  );
}

interface SummaryProps {
  readonly plan: HomePlanView;
  readonly warnings: readonly HomeWarning[];
  readonly moment: Moment;
}

export function HomePlanCard({ plan, warnings, moment }: SummaryProps) {
  const [hours, setHours] = useState(Math.max(...REACHES));
  const reaches = REACHES.filter((reach) => reach * HOUR * SLACK < lengthOf(plan.span));
  const isCut = reaches.includes(hours);
  const span = useMemo(
    () =>
      isCut
        ? { start: plan.span.start, end: floorTo(plan.span.start, QUARTER) + hours * HOUR }
        : plan.span,
    [plan, hours, isCut],
  );
  const choice = reaches.length > 0 && (
    <select
      aria-label={text("reach")}
      value={isCut ? hours : 0}
      onChange={(event) => setHours(Number(event.currentTarget.value))}
    >
      {reaches.map((reach) => (
        <option key={reach} value={reach}>
          {text("hours", { hours: reach })}
        </option>
      ))}
      <option value={0}>{text("all")}</option>
    </select>
  );
  return (
    <Card title={text("title")} tools={choice}>
      <Totals plan={plan} moment={moment} />
      <Warnings warnings={warnings.filter(({ kind }) => GRAVE.includes(kind))} />
      <Timeline plan={plan} span={span} moment={moment} />
      <Warnings warnings={warnings.filter(({ kind }) => !GRAVE.includes(kind))} />
    </Card>
  );
}
