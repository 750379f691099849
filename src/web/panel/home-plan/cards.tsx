import type { ComponentChildren } from "preact";
import { contains, joined, overlaps, type Span } from "../../../core/time/span.ts";
import type { BatteryView, DeviceView } from "../../api/home-plan-view.ts";
import { useTask } from "../api.ts";
import { modeName } from "../battery/words.ts";
import { clockRange, dayName, money, percent } from "../format.ts";
import { Card, Failure, Stat } from "../parts/card.tsx";
import { t } from "../texts.ts";
import { Saving } from "./summary.tsx";
import { batteryWhyOf, dayAndRange, type Moment, text, whyOf } from "./words.ts";

/** The later runs that a card names. */
const LATER_RUNS = 2;

export interface Changes {
  readonly edit: () => void;
  readonly remove: () => Promise<void>;
}

interface DeviceCardProps {
  readonly name: string;
  /** Absent for those who may only look. */
  readonly changes?: Changes;
  readonly children: ComponentChildren;
}

export function DeviceCard({ name, changes, children }: DeviceCardProps) {
  const removal = useTask();
  const tools = changes && (
    <>
      <button
        type="button"
        class="plain"
        aria-label={`${t("panel.edit")}: ${name}`}
        onClick={changes.edit}
      >
        {t("panel.edit")}
      </button>
      <button
        type="button"
        class="plain danger"
        aria-label={`${t("panel.remove")}: ${name}`}
        disabled={removal.busy}
        onClick={() =>
          confirm(t("panel_plans.confirm_remove", { name })) && removal.run(changes.remove)
        }
      >
        {t("panel.remove")}
      </button>
    </>
  );
  return (
    <Card title={name} tools={tools}>
      {children}
      <Failure error={removal.error} />
    </Card>
  );
}

function NextRun({ run, note, moment }: { run?: Span; note?: string; moment: Moment }) {
  const { now, zone } = moment;
  return (
    <Stat
      label={t(run && contains(run, now) ? "panel_plans.running" : "panel_plans.next_run")}
      note={
        run ? [dayName(run.start, now, zone), note].filter(Boolean).join(" · ") : text("no_run")
      }
    >
      <span class="nowrap">{run ? clockRange(run, zone) : "–"}</span>
    </Stat>
  );
}

interface FiguresProps {
  readonly currency: string;
  readonly moment: Moment;
}

/** Without a plan for the home, a car's runs are known and their cost is not. */
type Figured = Pick<DeviceView, "runs"> & Partial<Pick<DeviceView, "cost" | "saving">>;

/** A plan's or a car's next run, and what all its planned runs cost and save. */
export function DeviceFigures({ device, currency, moment }: FiguresProps & { device: Figured }) {
  const [run, ...later] = joined(device.runs);
  const parts = device.runs.filter((part) => run && overlaps(part, run));
  const named = later.slice(0, LATER_RUNS).map((span) => dayAndRange(span, moment));
  const runs = [...named, ...(later.length > LATER_RUNS ? ["…"] : [])].join(" · ");
  const isExpected = parts.some((part) => part.isExpected);
  return (
    <>
      <div class="plan-figures">
        <NextRun run={run} note={isExpected ? text("expected") : undefined} moment={moment} />
        <Stat
          label={text("device_cost")}
          note={later.length > 0 && text("run_count", { count: later.length + 1 })}
        >
          {run && device.cost !== undefined ? money(device.cost, currency) : "–"}
        </Stat>
        <Stat label={text("saving")} note={run && text("against.at_once")}>
          <Saving amount={run && device.saving} currency={currency} />
        </Stat>
      </div>
      {run && (
        <div>
          <p class="device-why">
            {[...new Set(parts.map((part) => whyOf(part, moment)))].join(" · ")}
          </p>
          {runs && <p class="help">{text("later", { runs })}</p>}
        </div>
      )}
    </>
  );
}

export function BatteryCard({
  battery,
  currency,
  moment,
  children,
}: FiguresProps & { battery: BatteryView; children: ComponentChildren }) {
  const [run] = battery.runs;
  const link = (
    <a class="button device-link" href="#/battery">
      {text("battery.open")}
    </a>
  );
  return (
    <Card title={text("rows.battery")} tools={link}>
      <p class="plan-sentence">{text("battery.level", { level: percent(battery.socPercent) })}</p>
      <div class="plan-figures">
        <NextRun run={run} note={run && modeName(run.mode)} moment={moment} />
        <Stat label={text("device_cost")} note={text("battery.cost")}>
          {money(battery.cost, currency)}
        </Stat>
        <Stat label={text("saving")} note={text("against.battery")}>
          <Saving amount={battery.saving} currency={currency} />
        </Stat>
      </div>
      <p class="device-why">{run ? batteryWhyOf(run) : text("battery.why.self_consumption")}</p>
      {children}
    </Card>
  );
}
