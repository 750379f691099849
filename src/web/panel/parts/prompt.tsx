import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { useTask } from "../api.ts";
import { t } from "../texts.ts";
import { Failure } from "./card.tsx";
import { Form } from "./fields.tsx";

/** Takes the keyboard's focus when it appears, since what had the focus is gone by then. */
export function Focused({ children }: { children: ComponentChildren }) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const input = holder.current?.querySelector<HTMLElement>("input, select");
    (input ?? holder.current)?.focus();
  }, []);
  return (
    <div class="stack focused" tabIndex={-1} ref={holder}>
      {children}
    </div>
  );
}

interface PromptProps {
  readonly submit: string;
  readonly onSubmit: () => Promise<unknown>;
  readonly leave: string;
  readonly onLeave: () => void;
  readonly danger?: boolean;
  /** Puts an error into the words of the form. */
  readonly reword?: (error: Error) => Error;
  readonly children: ComponentChildren;
}

/** A short form with a way forward and a way out. */
export function Prompt({
  submit,
  onSubmit,
  leave,
  onLeave,
  danger,
  reword = (error) => error,
  children,
}: PromptProps) {
  const { busy, error, run } = useTask();
  return (
    <Focused>
      <Form onSubmit={() => busy || run(onSubmit)}>
        {children}
        <Failure error={error && reword(error)} />
        <div class="row end">
          <button type="button" class="plain" disabled={busy} onClick={onLeave}>
            {leave}
          </button>
          <button type="submit" class={danger ? "danger" : "primary"} aria-busy={busy}>
            {busy ? t("panel_homes.busy") : submit}
          </button>
        </div>
      </Form>
    </Focused>
  );
}
