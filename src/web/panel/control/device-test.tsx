import { useEffect, useState } from "preact/hooks";
import type { StepResult, TestReport } from "../../../features/devices/testing/test-run.ts";
import type { TestReply } from "../../api/device-control.ts";
import { api, useApi, useTask } from "../api.ts";
import { kw } from "../battery/words.ts";
import { Failure, Notice } from "../parts/card.tsx";
import { t } from "../texts.ts";
import { text } from "./words.ts";
import "./control.css";

const REFRESH_MS = 2000;
const KINDS = {
  passed: "success",
  unclear: "info",
  skipped: "info",
  wrong_power: "error",
  not_taken: "error",
} as const;

type ModeName = (mode: string) => string;

function Result({ result, modeName }: { result: StepResult; modeName: ModeName }) {
  const { mode, outcome, skipped, askedKw, measuredKw } = result;
  const figures = [
    askedKw !== undefined && text("test.asked", { power: kw(askedKw) }),
    measuredKw !== undefined &&
      text(measuredKw < 0 ? "test.given" : "test.measured", { power: kw(Math.abs(measuredKw)) }),
  ].filter(Boolean);
  return (
    <Notice kind={KINDS[outcome]}>
      <strong>{modeName(mode)}: </strong>
      {text(skipped ? `test.skipped.${skipped}` : `test.outcomes.${outcome}`)}
      {!skipped && <div class="help">{figures.join(" · ")}</div>}
    </Notice>
  );
}

function Report({ report, modeName }: { report: TestReport; modeName: ModeName }) {
  const { phase, mode, results, stopped, fault, isRestored } = report;
  return (
    <div class="stack test-report">
      {results.map((result) => (
        <Result key={result.mode} result={result} modeName={modeName} />
      ))}
      {stopped && <Notice kind="warning">{text(`test.stopped.${stopped}`)}</Notice>}
      {fault && <Notice kind="error">{fault}</Notice>}
      {isRestored === false ? (
        <Notice kind="error">{text("test.not_restored")}</Notice>
      ) : (
        <p role="status">{text(`test.phases.${phase}`, { mode: mode ? modeName(mode) : "" })}</p>
      )}
    </div>
  );
}

interface TestProps {
  /** The home's route for this device's test. */
  readonly path: string;
  readonly name: string;
  readonly kind: "inverter" | "charger";
  readonly modeName: ModeName;
}

/** The Test button, and what the latest test found. For administrators only. */
export function DeviceTest({ path, name, kind, modeName }: TestProps) {
  const [isAsking, setAsking] = useState(false);
  const [isRunning, setRunning] = useState(false);
  const { data, reload } = useApi<TestReply>(path, { refreshMs: isRunning ? REFRESH_MS : 0 });
  const report = data?.report;
  useEffect(() => setRunning(report !== undefined && report.phase !== "ended"), [report]);
  const task = useTask();
  const send = (method: string) => () =>
    task.run(async () => {
      await api(path, method);
      await reload();
      setAsking(false);
    });
  const button = (label: string, onClick: () => void, style = "") => (
    <button
      type="button"
      class={style}
      aria-label={`${label}: ${name}`}
      disabled={task.busy}
      onClick={onClick}
    >
      {label}
    </button>
  );
  return (
    <>
      {report && !isAsking && <Report report={report} modeName={modeName} />}
      {isAsking && <Notice kind="warning">{text(`test.intro.${kind}`)}</Notice>}
      {isAsking && <p class="help">{text("failsafe")}</p>}
      <div class="row">
        {isRunning && report?.phase !== "restoring" && button(text("test.stop"), send("DELETE"))}
        {!isRunning && !isAsking && button(text("test.button"), () => setAsking(true))}
        {isAsking && button(text("test.start"), send("POST"), "primary")}
        {isAsking && button(t("panel.cancel"), () => setAsking(false), "plain")}
      </div>
      <Failure error={task.error} />
    </>
  );
}
