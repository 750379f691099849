import { useState } from "preact/hooks";
import { floorTo, HOUR, QUARTER } from "../../../core/time/span.ts";
import type { NowView } from "../../api/battery-view.ts";
import { api, useTask } from "../api.ts";
import { text } from "../control/words.ts";
import { clock, dayAndClock, isoDay } from "../format.ts";
import type { Moment } from "../home-plan/words.ts";
import { Failure, Notice } from "../parts/card.tsx";
import { SelectField, TextField } from "../parts/fields.tsx";
import { Prompt } from "../parts/prompt.tsx";
import { t } from "../texts.ts";
import { modeName } from "./words.ts";

const MODES = ["charge", "hold", "export"] as const;

interface OverrideProps {
  readonly homeId: string;
  readonly override: NonNullable<NowView["override"]>;
  readonly moment: Moment;
  /** Absent for those who may only look. */
  readonly onChange?: () => Promise<void>;
}

/** "Charge, hold or export until…", and the way back to the plan. */
export function BatteryOverride({ homeId, override, moment, onChange }: OverrideProps) {
  const { now, zone } = moment;
  const [draft, setDraft] = useState<{ mode: (typeof MODES)[number]; until: string }>();
  const task = useTask();
  const send = (change: object) =>
    api(`homes/${homeId}/battery/override`, "PUT", change).then(onChange);
  const close = () => setDraft(undefined);
  const open = () => {
    const until = override.until ?? floorTo(now + override.hours * HOUR, QUARTER) + QUARTER;
    const mode = MODES.find((one) => one === override.mode) ?? "charge";
    setDraft({ mode, until: `${isoDay(until, zone)}T${clock(until, zone)}` });
  };
  if (draft) {
    return (
      <Prompt
        submit={t("panel.save")}
        onSubmit={() => send(draft).then(close)}
        leave={t("panel.cancel")}
        onLeave={close}
      >
        <div class="grid">
          <SelectField
            label={text("battery.mode")}
            choices={MODES.map((value) => ({ value, label: modeName(value) }))}
            value={draft.mode}
            onChange={(mode) => setDraft({ ...draft, mode })}
          />
          <TextField
            type="datetime-local"
            label={text("battery.until")}
            required
            value={draft.until}
            onChange={(until) => setDraft({ ...draft, until })}
          />
        </div>
      </Prompt>
    );
  }
  const { mode, until } = override;
  return (
    <>
      {mode && until && (
        <Notice kind="info">
          {text("battery.active", { mode: modeName(mode), until: dayAndClock(until, now, zone) })}
        </Notice>
      )}
      {onChange && (
        <div class="row">
          <button type="button" onClick={open}>
            {text("battery.open")}
          </button>
          {mode && (
            <button type="button" onClick={() => task.run(() => send({ mode: "resume" }))}>
              {text("override.resume")}
            </button>
          )}
        </div>
      )}
      <Failure error={task.error} />
    </>
  );
}
