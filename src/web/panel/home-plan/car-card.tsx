import { useState } from "preact/hooks";
import { CAR_MODES, type CarMode, type Target } from "../../../core/cars/car.ts";
import { DAY, floorTo, HOUR } from "../../../core/time/span.ts";
import type { CarChange, CarView } from "../../api/home-plan.ts";
import type { DeviceView } from "../../api/home-plan-view.ts";
import { useTask } from "../api.ts";
import { DeviceTest } from "../control/device-test.tsx";
import { type Override, Overrides } from "../control/overrides.tsx";
import { clock, isoDay, percent } from "../format.ts";
import { Failure, Notice } from "../parts/card.tsx";
import { Form, NumberField, TextField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { type Changes, DeviceCard, DeviceFigures } from "./cards.tsx";
import { kwh, type Moment, text, timeName } from "./words.ts";

interface CarProps {
  readonly car: CarView;
  readonly moment: Moment;
}

const modeName = (mode: CarMode) => t(`panel_car_form.choices.${mode}`);

type Change = (change: CarChange) => Promise<void>;

/** The next departure, and how near its target the car will be. */
function Charge({ car, moment }: CarProps) {
  const { departure, expectedKwh, expectedPercent, isPlugged } = car;
  const { percent: targetPercent, energy_kwh: targetKwh }: Target = departure?.target ?? {};
  const inPercent = targetKwh === undefined && expectedPercent !== undefined;
  const [amount, goal] = inPercent ? [expectedPercent, targetPercent] : [expectedKwh, targetKwh];
  const show = inPercent ? percent : kwh;
  const leaves = departure
    ? text(departure.isOneOff ? "car.leaves_once" : "car.leaves", {
        time: timeName(departure.time, moment),
      })
    : text("car.no_departure");
  const plug = isPlugged !== undefined && text(isPlugged ? "car.plugged" : "car.unplugged");
  return (
    <div class="car-charge">
      <p class="plan-sentence">{[leaves, plug].filter(Boolean).join(" · ")}</p>
      <p class="help">
        {goal === undefined
          ? text("car.expected_alone", { expected: show(amount) })
          : text("car.expected", { expected: show(amount), target: show(goal) })}
      </p>
      {goal ? <progress aria-hidden="true" max={goal} value={amount} /> : null}
    </div>
  );
}

function OneOffForm(props: CarProps & { change: Change; onClose: () => void }) {
  const { car, moment, change, onClose } = props;
  const { time = floorTo(moment.now + DAY, HOUR), target = {} } = car.departure ?? {};
  const key = car.takesPercent && target.energy_kwh === undefined ? "percent" : "energy_kwh";
  const [at, setAt] = useState(`${isoDay(time, moment.zone)}T${clock(time, moment.zone)}`);
  const [amount, setAmount] = useState(target[key]);
  const saving = useTask();
  const save = () => saving.run(() => change({ departure: { at, [key]: amount } }).then(onClose));
  return (
    <Form onSubmit={save}>
      <div class="grid">
        <TextField
          type="datetime-local"
          label={text("car.time")}
          value={at}
          onChange={setAt}
          required
        />
        <NumberField
          label={text("car.target")}
          unit={key === "percent" ? "%" : "kWh"}
          min={0}
          value={amount}
          onChange={setAmount}
          required
        />
      </div>
      <Failure error={saving.error} />
      <div class="row end">
        <button type="button" class="plain" onClick={onClose}>
          {t("panel.cancel")}
        </button>
        <button type="submit" class="primary" disabled={saving.busy}>
          {t("panel.save")}
        </button>
      </div>
    </Form>
  );
}

function Controls({ car, moment, change }: CarProps & { change: Change }) {
  const [isOpen, setOpen] = useState(false);
  const task = useTask();
  if (isOpen) {
    return <OneOffForm car={car} moment={moment} change={change} onClose={() => setOpen(false)} />;
  }
  return (
    <>
      <div class="row device-controls">
        <fieldset class="car-modes" aria-label={`${text("car.mode")}: ${car.name}`}>
          {CAR_MODES.map((mode) => (
            <button
              key={mode}
              type="button"
              aria-pressed={mode === car.mode}
              onClick={() => task.run(() => change({ mode }))}
            >
              {modeName(mode)}
            </button>
          ))}
        </fieldset>
        <button type="button" class="plain" onClick={() => setOpen(true)}>
          {text("car.one_off")}
        </button>
        {car.hasOneOff && (
          <button
            type="button"
            class="plain"
            onClick={() => task.run(() => change({ departure: null }))}
          >
            {text("car.back_to_weekly")}
          </button>
        )}
      </div>
      <Failure error={task.error} />
    </>
  );
}

interface CarCardProps extends CarProps {
  /** Absent while the home has no plan. */
  readonly device?: DeviceView;
  readonly currency: string;
  readonly changes?: Changes & {
    readonly change: Change;
    readonly override: Override;
    readonly testPath: string;
  };
}

const chargerMode = (mode: string) => t(`panel_control.car.modes.${mode}`);

function ChargerStatus({ control }: { control: NonNullable<CarView["control"]> }) {
  const { status, mode, currentA, fault } = control;
  const order = [chargerMode(mode), currentA && `${currentA}\u00a0A`].filter(Boolean).join(" · ");
  return (
    <>
      <Notice kind={status === "controlling" ? "success" : "info"}>
        {t(`panel_control.car.status.${status}`)}
        {status !== "by_hand" && <div class="help">{t("panel_control.car.order", { order })}</div>}
      </Notice>
      {fault && <Notice kind="error">{fault}</Notice>}
    </>
  );
}

export function CarCard({ car, device, currency, moment, changes }: CarCardProps) {
  return (
    <DeviceCard name={car.name} changes={changes}>
      <Charge car={car} moment={moment} />
      <DeviceFigures device={device ?? { runs: car.runs }} currency={currency} moment={moment} />
      {car.control && <ChargerStatus control={car.control} />}
      {car.warnings.map((warning) => (
        <Notice key={warning.kind} kind="warning">
          {warning.kind === "short"
            ? text(`car.short.${warning.cause}`, {
                missing: kwh(Math.max(0.1, warning.missingKwh)),
              })
            : text(`car.${warning.kind}`)}
        </Notice>
      ))}
      {changes ? (
        <Controls car={car} moment={moment} change={changes.change} />
      ) : (
        <p class="help">{`${text("car.mode")}: ${modeName(car.mode)}`}</p>
      )}
      <Overrides name={car.name} active={car.override} override={changes?.override} />
      {changes && car.hasCharger && (
        <DeviceTest path={changes.testPath} name={car.name} kind="charger" modeName={chargerMode} />
      )}
    </DeviceCard>
  );
}
