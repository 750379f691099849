import { useState } from "preact/hooks";
import type { BatteryReply } from "../../api/battery-view.ts";
import { useApi } from "../api.ts";
import type { HomePageProps } from "../page.ts";
import { Card, Failure } from "../parts/card.tsx";
import { LogCard } from "./log.tsx";
import { ControlCard, NowCard } from "./now.tsx";
import { BatteryOverride } from "./override.tsx";
import { PlanCard } from "./plan.tsx";
import { ReplayCard } from "./replay.tsx";
import { ReserveCard } from "./reserve.tsx";
import { Setup } from "./setup.tsx";
import { SolarCards } from "./solar.tsx";
import { text } from "./words.ts";
import "./page.css";

const REFRESH_MS = 20_000;

export function Page({ home, session: { isAdmin } }: HomePageProps) {
  const base = `homes/${home.id}/battery`;
  const { data, error, reload } = useApi<BatteryReply>(base, { refreshMs: REFRESH_MS });
  const [isSettingUp, setSettingUp] = useState(false);
  if (isSettingUp) {
    return <Setup base={base} onClose={() => reload().then(() => setSettingUp(false))} />;
  }
  if (!data) return <Failure error={error} />;
  const { battery, plan, log, hasSolar, now, currency, size } = data;
  const when = { now, zone: home.zone };
  const setUp = isAdmin && (
    <div>
      <button type="button" class={battery ? "" : "primary"} onClick={() => setSettingUp(true)}>
        {text(battery || hasSolar ? "setup.change" : "setup.start")}
      </button>
    </div>
  );
  return (
    <>
      <Failure error={error} />
      {battery ? (
        <NowCard battery={battery} currency={currency} {...when}>
          {battery.override && (
            <BatteryOverride
              homeId={home.id}
              override={battery.override}
              moment={when}
              onChange={isAdmin ? reload : undefined}
            />
          )}
        </NowCard>
      ) : (
        <Card title={text("intro.title")}>
          <p>{text("intro.text")}</p>
          {setUp || <p class="muted">{text("intro.ask_admin")}</p>}
        </Card>
      )}
      {battery && isAdmin && (
        <ControlCard
          battery={battery}
          base={base}
          testPath={`homes/${home.id}/device-tests/battery`}
          onChange={reload}
        >
          {setUp}
        </ControlCard>
      )}
      {plan && <PlanCard plan={plan} {...when} />}
      {battery?.reserve && (
        <ReserveCard
          reserve={battery.reserve}
          base={base}
          isAdmin={isAdmin}
          onChange={reload}
          {...when}
        />
      )}
      {battery && <LogCard log={log} {...when} />}
      {hasSolar && <SolarCards base={base} />}
      <ReplayCard base={base} size={size} isAdmin={isAdmin} />
    </>
  );
}
