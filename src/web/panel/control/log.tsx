import { useEffect, useState } from "preact/hooks";
import type { LogReply } from "../../api/device-control.ts";
import { useApi } from "../api.ts";
import { dayAndClock } from "../format.ts";
import type { Moment } from "../home-plan/words.ts";
import { Card, Failure } from "../parts/card.tsx";
import { t } from "../texts.ts";
import { text } from "./words.ts";
import "./control.css";

const AT_FIRST = 6;
const REFRESH_MS = 10_000;

/** What every device was told, and why. It is loaded again with each new `moment`. */
export function DeviceLog({ homeId, moment }: { homeId: string; moment: Moment }) {
  const [isWhole, setWhole] = useState(false);
  const { data, error, reload } = useApi<LogReply>(`homes/${homeId}/device-log`, {
    refreshMs: REFRESH_MS,
  });
  useEffect(() => void (data && reload()), [moment]);
  const lines = data?.lines ?? [];
  return (
    <Card title={text("log.title")}>
      <Failure error={error} />
      {data && lines.length === 0 && <p class="muted">{text("log.none")}</p>}
      <ol class="control-log">
        {lines.slice(0, isWhole ? undefined : AT_FIRST).map((line, index) => (
          <li key={lines.length - index}>
            <div class="help">{dayAndClock(line.at, moment.now, moment.zone)}</div>
            <p class={line.success ? "" : "fault"}>{line.text}</p>
          </li>
        ))}
      </ol>
      {!isWhole && lines.length > AT_FIRST && (
        <button type="button" class="plain" onClick={() => setWhole(true)}>
          {t("panel_battery.log.more")}
        </button>
      )}
    </Card>
  );
}
