import { useState } from "preact/hooks";
import type { NowView } from "../../api/battery-view.ts";
import { api, useTask } from "../api.ts";
import { dayAndClock, percent } from "../format.ts";
import { Card, Failure } from "../parts/card.tsx";
import { Form, NumberField } from "../parts/fields.tsx";
import { text } from "./words.ts";

const SUGGESTED_PERCENT = 80;

interface ReserveProps {
  readonly reserve: NonNullable<NowView["reserve"]>;
  readonly base: string;
  readonly now: number;
  readonly zone: string;
  readonly isAdmin: boolean;
  readonly onChange: () => Promise<void>;
}

export function ReserveCard({ reserve, base, now, zone, isAdmin, onChange }: ReserveProps) {
  const { until, usualPercent } = reserve;
  const [wanted, setWanted] = useState<number | undefined>(
    until ? reserve.percent : SUGGESTED_PERCENT,
  );
  const [hours, setHours] = useState<number | undefined>(reserve.hours);
  const task = useTask();
  const set = (change: object) => () =>
    task.run(async () => {
      await api(`${base}/reserve`, "PUT", change);
      await onChange();
    });
  const values = { percent: percent(reserve.percent), usual: percent(usualPercent) };
  return (
    <Card title={text("reserve.title")}>
      <p>
        {until
          ? text("reserve.raised", { ...values, until: dayAndClock(until, now, zone) })
          : text("reserve.usual", values)}
      </p>
      {isAdmin && (
        <Form onSubmit={set({ percent: wanted, hours })}>
          <div class="grid">
            <NumberField
              label={text("reserve.percent")}
              unit="%"
              required
              min={Math.floor(usualPercent) + 1}
              max={100}
              value={wanted}
              onChange={setWanted}
            />
            <NumberField
              label={text("reserve.hours")}
              unit="h"
              required
              min={1}
              value={hours}
              onChange={setHours}
            />
          </div>
          <div class="row">
            <button type="submit" disabled={task.busy}>
              {text("reserve.raise")}
            </button>
            {until && (
              <button type="button" disabled={task.busy} onClick={set({ percent: 0 })}>
                {text("reserve.end")}
              </button>
            )}
          </div>
        </Form>
      )}
      <Failure error={task.error} />
    </Card>
  );
}
