import { useState } from "preact/hooks";
import type { HomeSavings } from "../../../features/home-replay/savings.ts";
import type { ReplayStatus } from "../../api/home-replay.ts";
import { api, useApi, useTask } from "../api.ts";
import { dateLabel, money, number } from "../format.ts";
import { Card, Failure, Notice } from "../parts/card.tsx";
import { Form, SelectField } from "../parts/fields.tsx";
import { t } from "../texts.ts";

const DAYS = ["28", "90", "365"];
const FULL_YEAR_DAYS = 350;
const PROGRESS_MS = 1000;

const text = (key: string, values?: Readonly<Record<string, string | number>>) =>
  t(`panel_replay.${key}`, values);

function Table({ savings: { strategies, currency } }: { savings: HomeSavings }) {
  const { unplanned, planned } = strategies;
  const row = (key: string, cell: (result: typeof planned) => string) => (
    <tr>
      <td>{text(key)}</td>
      <td class="amount">{cell(unplanned)}</td>
      <td class="amount">{cell(planned)}</td>
    </tr>
  );
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <td />
            <th class="amount">{text("unplanned")}</th>
            <th class="amount">{text("planned")}</th>
          </tr>
        </thead>
        <tbody>
          {row("cost", ({ cost }) => money(cost, currency))}
          {row("peak", ({ peakKw }) => `${number(peakKw, 1)}\u00a0kW`)}
          {row("missed", ({ missed }) => number(missed))}
        </tbody>
      </table>
    </div>
  );
}

function Result({ savings }: { savings: HomeSavings }) {
  const { strategies, currency, runsUnknownBefore, pastRunsKwh, leftOut } = savings;
  const saving = strategies.unplanned.cost - strategies.planned.cost;
  const lessKwh = strategies.unplanned.deviceKwh - strategies.planned.deviceKwh;
  const lacks = [
    lessKwh >= 1 && text("less_energy", { kwh: number(lessKwh) }),
    savings.basis === "grid" && text("from_grid"),
    !savings.hasExportPrices && text("no_export_price"),
    runsUnknownBefore && text("runs_unknown", { date: dateLabel(runsUnknownBefore) }),
    leftOut.length > 0 && text("left_out", { names: leftOut.join(", ") }),
  ].filter((lack) => typeof lack === "string");
  const scope = {
    from: dateLabel(savings.from),
    to: dateLabel(savings.to),
    // Rounded down, so that 100 means all of it.
    share: number(Math.floor(savings.coveragePercent)),
  };
  return (
    <>
      <p role="status">
        <strong>
          {text(saving < 0 ? "not_saved" : "saved", { amount: money(Math.abs(saving), currency) })}
        </strong>{" "}
        {text("scope", scope)}
      </p>
      <Table savings={savings} />
      {lacks.map((lack) => (
        <Notice key={lack} kind="info">
          {lack}
        </Notice>
      ))}
      <p class="help">
        {pastRunsKwh >= 1 && text("past_runs", { kwh: number(pastRunsKwh) })} {text("counts")}{" "}
        {savings.days < FULL_YEAR_DAYS && text("season")}
      </p>
    </>
  );
}

/** Replays the home's stored readings with its devices. */
export function HomeReplayCard({ homeId, isAdmin }: { homeId: string; isAdmin: boolean }) {
  const path = `homes/${homeId}/replay`;
  const task = useTask();
  const status = useApi<ReplayStatus>(path, { refreshMs: task.busy ? PROGRESS_MS : undefined });
  const [days, setDays] = useState("28");
  const [savings, setSavings] = useState<HomeSavings>();
  if (!status.data) return <Failure error={status.error} />;
  const { lacks, progress } = status.data;
  if (lacks) {
    return (
      <Card title={text("title")}>
        <p class="muted">{text(`no_${lacks}`)}</p>
        {lacks === "readings" && isAdmin && <a href="#/meters">{text("add_readings")}</a>}
      </Card>
    );
  }
  const run = () =>
    task.run(async () => {
      setSavings(undefined);
      setSavings(await api<HomeSavings>(path, "POST", { days: Number(days) }));
    });
  return (
    <Card title={text("title")}>
      <p class="muted">{text("intro")}</p>
      <Form onSubmit={run}>
        <div class="grid" style={{ alignItems: "end" }}>
          <SelectField
            label={text("period")}
            value={days}
            choices={DAYS.map((value) => ({ value, label: text("days", { days: value }) }))}
            onChange={setDays}
          />
          <button type="submit" class="primary" disabled={task.busy}>
            {text(task.busy ? "busy" : "run")}
          </button>
        </div>
      </Form>
      {task.busy && (
        <progress aria-label={text("busy")} value={progress ?? 0} style={{ width: "100%" }} />
      )}
      <Failure error={task.error} />
      {savings && <Result savings={savings} />}
    </Card>
  );
}
