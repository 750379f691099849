import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { useTask } from "../api.ts";
import { t } from "../texts.ts";
import { Card, Failure, Notice } from "./card.tsx";
import { Form } from "./fields.tsx";
import "./device-form.css";

/** Stands in the place of a field's help. The server's faults are sentences without a subject. */
export function faultOf(label: string, fault: string | undefined) {
  return fault ? <span class="field-fault" role="alert">{`${label} ${fault}`}</span> : undefined;
}

/** The fields that few people need. They unfold when one of them is at fault. */
export function Folded({ children }: { children: ComponentChildren }) {
  const unfold = (details: HTMLDetailsElement | null) => {
    if (details?.querySelector(".field-fault")) details.open = true;
  };
  return (
    <details ref={unfold}>
      <summary>{t("panel.more")}</summary>
      <div class="grid">{children}</div>
    </details>
  );
}

interface DeviceFormProps {
  readonly title: string;
  readonly isFaulty: boolean;
  /** What is wrong that concerns no single field. */
  readonly fault: string | undefined;
  readonly error: Error | undefined;
  readonly onSave: () => Promise<unknown>;
  readonly onClose: () => Promise<void>;
  /** The cards beside the form. */
  readonly aside: ComponentChildren;
  readonly children: ComponentChildren;
}

/** The frame that the forms of plans and cars share. */
export function DeviceForm(props: DeviceFormProps) {
  const { onSave, onClose, fault } = props;
  const saving = useTask();
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => holder.current?.querySelector<HTMLElement>("input, select")?.focus(), []);
  return (
    <div class="columns device-form" ref={holder}>
      <Card title={props.title}>
        <Form onSubmit={() => saving.run(() => onSave().then(onClose))}>
          {props.children}
          {fault && <Notice kind="error">{fault}</Notice>}
          <Failure error={saving.error ?? props.error} />
          <div class="row end">
            <button type="button" class="plain" onClick={onClose}>
              {t("panel.cancel")}
            </button>
            <button type="submit" class="primary" disabled={saving.busy || props.isFaulty}>
              {t("panel.save")}
            </button>
          </div>
        </Form>
      </Card>
      <div class="stack">{props.aside}</div>
    </div>
  );
}
