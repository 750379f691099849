import { useState } from "preact/hooks";
import type { Detected } from "../../api/detection.ts";
import type { CarChange, HomePlanReply } from "../../api/home-plan.ts";
import type { PlanUse } from "../../api/plan-use.ts";
import type { PlanEntry } from "../../api/plans.ts";
import { api, useApi } from "../api.ts";
import { BatteryOverride } from "../battery/override.tsx";
import { CarEditor, removeCar } from "../cars/editor.tsx";
import { FoundNotice } from "../control/found.tsx";
import { DeviceLog } from "../control/log.tsx";
import { dayNames } from "../format.ts";
import { GridCard } from "../grid/card.tsx";
import { CarCard } from "../home-plan/car-card.tsx";
import { BatteryCard } from "../home-plan/cards.tsx";
import { PlanCard } from "../home-plan/plan-card.tsx";
import { HomePlanCard, Warnings } from "../home-plan/summary.tsx";
import type { HomePageProps } from "../page.ts";
import { Card, Failure } from "../parts/card.tsx";
import { PriceChart } from "../prices/chart.tsx";
import { t } from "../texts.ts";
import { type Editing, Editor } from "./editor.tsx";
import { laneOf } from "./figures.tsx";
import { HomeReplayCard } from "./replay.tsx";
import { starters } from "./starters.ts";
import "./page.css";

const REFRESH_MS = 60_000;

/** Without an id, the car is a new one. */
type Open = { readonly plan: Editing } | { readonly car: { readonly id?: string } };

/** What Home Assistant has that the home does not use yet. */
function Found({ home }: { home: HomePlanReply }) {
  const { data } = useApi<Detected>("setup/detected");
  if (!data) return null;
  const inverters = home.hasBattery ? [] : data.inverters;
  const isAllUsed = home.cars.filter((car) => car.hasCharger).length >= data.chargers.length;
  return (
    <>
      <FoundNotice found={[...inverters, ...(isAllUsed ? [] : data.chargers)]} />
      {inverters.length > 0 && <a href="#/battery">{t("panel_control.found.set_up_battery")}</a>}
    </>
  );
}

function NewDevice({ home, open }: { home: HomePlanReply; open?: (one: Open) => void }) {
  const choices = [
    ...(home.hasRoomForCar ? [{ label: t("panel_plans.starters.car"), opens: { car: {} } }] : []),
    ...starters().map(({ label, draft }) => ({ label, opens: { plan: { draft } } })),
  ];
  return (
    <Card title={t(open ? "panel_plans.new" : "panel.pages.plans")}>
      <p class="muted">{t("panel_plans.intro")}</p>
      {open && <Found home={home} />}
      {open ? (
        <div class="row plan-starters">
          {choices.map(({ label, opens }) => (
            <button key={label} type="button" onClick={() => open(opens)}>
              <span aria-hidden="true">+</span>
              {label}
            </button>
          ))}
        </div>
      ) : (
        <p class="muted">{t("panel_plans.admin_only")}</p>
      )}
    </Card>
  );
}

/** The home's plan, or while there is none, what each device does by price. */
function Overview({ home: { view, plans, plan, warnings, cars } }: { home: HomePlanReply }) {
  if (plan) return <HomePlanCard plan={plan} warnings={warnings} moment={view} />;
  const lanes = [...cars, ...plans].map(({ name, runs }) =>
    laneOf(name, { runs, frozen: false }, view.span),
  );
  if (lanes.length + warnings.length === 0) return null;
  return (
    <Card title={dayNames(view.span, view.now, view.zone)}>
      <Warnings warnings={warnings} />
      <PriceChart view={view} lanes={lanes} height={200} compact />
    </Card>
  );
}

interface DevicesProps {
  readonly home: HomePlanReply;
  readonly homeId: string;
  readonly reload: () => Promise<void>;
  /** Absent for those who may only look. */
  readonly open?: (one: Open) => void;
}

function Devices({ homeId, home, reload, open }: DevicesProps) {
  const { view } = home;
  const shared = { currency: view.display.currency, moment: view };
  const send = (path: string, method: string, body?: unknown) =>
    api(`homes/${homeId}/${path}`, method, body).then(reload);
  const deviceOf = (id: string) => home.plan?.devices.find((device) => device.id === id);
  const uses = useApi<Partial<Record<string, PlanUse>>>(`homes/${homeId}/plan-uses`, {
    refreshMs: REFRESH_MS,
  }).data;
  const overrideOf = (device: string) => (override: string) =>
    api("actions/override_device", "POST", { entry_id: homeId, device, override }).then(reload);
  const carChanges = (id: string) =>
    open && {
      edit: () => open({ car: { id } }),
      remove: () => removeCar(homeId, id).then(reload),
      change: (change: CarChange) => send(`home-plan/cars/${id}`, "PUT", change),
      override: overrideOf(id),
      testPath: `homes/${homeId}/device-tests/car_${id}`,
    };
  const planChanges = ({ id, draft }: PlanEntry) =>
    open && {
      edit: () => open({ plan: { id, draft } }),
      remove: () => send(`plans/${id}`, "DELETE"),
      arm: (armed: boolean) => send(`home-plan/plans/${id}`, "PUT", { armed }),
      override: overrideOf(id),
    };
  return (
    <div class="columns plan-list">
      {home.cars.map((car) => (
        <CarCard
          key={car.id}
          {...shared}
          car={car}
          device={deviceOf(car.id)}
          changes={carChanges(car.id)}
        />
      ))}
      {home.plans.map((plan) => (
        <PlanCard
          key={plan.id}
          plan={plan}
          home={home}
          device={deviceOf(plan.id)}
          isArmed={home.once.find(({ id }) => id === plan.id)?.isArmed}
          use={uses?.[plan.id]}
          changes={planChanges(plan)}
        />
      ))}
      {home.plan?.battery && (
        <BatteryCard {...shared} battery={home.plan.battery}>
          {home.batteryOverride && (
            <BatteryOverride
              homeId={homeId}
              override={home.batteryOverride}
              moment={view}
              onChange={open && reload}
            />
          )}
        </BatteryCard>
      )}
    </div>
  );
}

export function Page({ home, session: { isAdmin } }: HomePageProps) {
  const { data, error, reload } = useApi<HomePlanReply>(`homes/${home.id}/home-plan`, {
    refreshMs: REFRESH_MS,
  });
  const [opened, setOpened] = useState<Open>();
  if (!data) return <Failure error={error} />;
  const close = () => reload().then(() => setOpened(undefined));
  if (opened && "car" in opened)
    return <CarEditor {...opened.car} homeId={home.id} onClose={close} />;
  if (opened) return <Editor {...opened.plan} homeId={home.id} home={data} onClose={close} />;
  const open = isAdmin ? setOpened : undefined;
  const hasDevices = data.plans.length + data.cars.length > 0 || data.plan !== undefined;
  return (
    <>
      <Failure error={error} />
      <Overview home={data} />
      <Devices homeId={home.id} home={data} reload={reload} open={open} />
      <NewDevice home={data} open={open} />
      {hasDevices && <DeviceLog homeId={home.id} moment={data.view} />}
      {hasDevices && <HomeReplayCard homeId={home.id} isAdmin={isAdmin} />}
      {isAdmin && <GridCard homeId={home.id} onSaved={reload} />}
    </>
  );
}
