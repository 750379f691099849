import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { NowView } from "../../api/battery-view.ts";
import { api, useTask } from "../api.ts";
import { DeviceTest } from "../control/device-test.tsx";
import { dayAndClock, money, percent } from "../format.ts";
import { Card, Failure, Notice, Stat } from "../parts/card.tsx";
import { Form, SwitchField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { kw, modeName, text } from "./words.ts";

const TONES = { simulating: "info", controlling: "success", paused: "warning" } as const;

interface NowProps {
  readonly battery: NowView;
  readonly now: number;
  readonly zone: string;
  readonly currency: string;
  readonly children: ComponentChildren;
}

export function NowCard({ battery, now, zone, currency, children }: NowProps) {
  const { status, mode, next, reason, socPercent, saving, fault, powerKw } = battery;
  return (
    <Card>
      <Notice kind={TONES[status]}>{text(`status.${status}`)}</Notice>
      {fault && <Notice kind="error">{fault}</Notice>}
      {battery.cannotCurtail && <Notice kind="info">{text("curtail.cannot")}</Notice>}
      <div class="stats">
        <Stat label={text("now.mode")} note={powerKw === undefined ? undefined : kw(powerKw)}>
          {modeName(mode)}
        </Stat>
        <Stat
          label={text("now.next")}
          note={next ? dayAndClock(next.at, now, zone) : text("now.no_change")}
        >
          {next ? modeName(next.mode) : "–"}
        </Stat>
        <Stat label={text("now.charge")}>
          {socPercent === undefined ? "–" : percent(socPercent)}
        </Stat>
        {saving !== undefined && (
          <Stat label={text("now.saving")} note={text("now.saving_note")}>
            {money(saving, currency)}
          </Stat>
        )}
      </div>
      <p>{reason}</p>
      {children}
    </Card>
  );
}

function Consent({ onAgree, onCancel }: { onAgree: () => void; onCancel: () => void }) {
  const [agreed, setAgreed] = useState(false);
  return (
    <Form onSubmit={onAgree}>
      <Notice kind="warning">{text("control.untried")}</Notice>
      {["writes", "automation", "rewrites"].map((point) => (
        <p key={point}>{text(`control.${point}`)}</p>
      ))}
      <SwitchField label={text("control.agree")} value={agreed} onChange={setAgreed} />
      <div class="row end">
        <button type="button" onClick={onCancel}>
          {t("panel.cancel")}
        </button>
        <button type="submit" class="primary" disabled={!agreed}>
          {text("control.confirm")}
        </button>
      </div>
    </Form>
  );
}

interface ControlProps {
  readonly battery: NowView;
  readonly base: string;
  readonly testPath: string;
  readonly onChange: () => Promise<void>;
  readonly children: ComponentChildren;
}

export function ControlCard({ battery, base, testPath, onChange, children }: ControlProps) {
  const { control, status, hasInverter } = battery;
  const paused = status === "paused";
  const [asking, setAsking] = useState(false);
  const task = useTask();
  const set = (change: object) => () =>
    task.run(async () => {
      await api(`${base}/control`, "PUT", change);
      await onChange();
      setAsking(false);
    });
  const button = (key: string, onClick: () => void) => (
    <button type="button" disabled={task.busy} onClick={onClick}>
      {text(`control.${key}`)}
    </button>
  );
  return (
    <Card title={text("control.title")}>
      {!hasInverter && <p class="muted">{text("control.no_inverter")}</p>}
      {asking ? (
        <Consent onAgree={set({ control: true })} onCancel={() => setAsking(false)} />
      ) : (
        <div class="row">
          {(control || paused) && button(paused ? "resume" : "pause", set({ paused: !paused }))}
          {control && button("off", set({ control: false }))}
          {!control && hasInverter && button("on", () => setAsking(true))}
          {children}
        </div>
      )}
      <Failure error={task.error} />
      {hasInverter && !asking && (
        <DeviceTest
          path={testPath}
          name={text("fields.inverter")}
          kind="inverter"
          modeName={(mode) => t(`states.battery_mode.${mode}`)}
        />
      )}
    </Card>
  );
}
