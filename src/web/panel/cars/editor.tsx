import { useState } from "preact/hooks";
import { CHARGER_PRESETS } from "../../../core/cars/charger-settings.ts";
import type { CarDraft } from "../../api/car-draft.ts";
import type { CarCheck, CarsReply } from "../../api/cars.ts";
import type { Detected, FoundView } from "../../api/detection.ts";
import { api, useApi } from "../api.ts";
import { GridCard } from "../grid/card.tsx";
import { Failure } from "../parts/card.tsx";
import { DeviceForm } from "../parts/device-form.tsx";
import { t } from "../texts.ts";
import { CarFields } from "./fields.tsx";
import { USUAL_DEPARTURE } from "./form.ts";

export interface CarEditorProps {
  readonly homeId: string;
  /** Without an id, the car is a new one. */
  readonly id?: string;
  readonly onClose: () => Promise<void>;
}

export const removeCar = (homeId: string, id: string) =>
  api(`homes/${homeId}/cars/${id}`, "DELETE");

/** The one charger that was found and that no other car has, if there is just one. */
function foundCharger(others: readonly CarDraft[], { chargers }: Detected): CarDraft["charger"] {
  const isTaken = ({ preset, device, anchorId }: FoundView) =>
    others.some(
      ({ charger }) =>
        charger?.preset === preset && [undefined, device, anchorId].includes(charger.device),
    );
  const [found, second] = chargers.filter((one) => !isTaken(one));
  const preset = CHARGER_PRESETS.find((id) => id === found?.preset);
  if (!preset || second) return undefined;
  const hasTwin = chargers.some((one) => one !== found && one.preset === preset);
  return { preset, device: hasTwin ? found?.device : undefined };
}

function newCar(others: readonly CarDraft[], detected: Detected): CarDraft {
  const name = t("panel_plans.starters.car");
  return {
    name: others.length === 0 ? name : `${name} ${others.length + 1}`,
    charger: foundCharger(others, detected),
    max_kw: 7.4,
    arrives: "18:00",
    departures: [USUAL_DEPARTURE],
  };
}

function Editor(props: CarEditorProps & CarsReply & { detected: Detected }) {
  const { homeId, id, onClose, cars, priceUnit, detected } = props;
  const [draft, setDraft] = useState(cars.find((car) => car.id === id) ?? newCar(cars, detected));
  const ending = id ? `/${id}` : "";
  const check = useApi<CarCheck>(`homes/${homeId}/car-check${ending}`, { body: draft });
  const faults = check.data?.faults ?? {};
  const change = (changes: CarDraft) => setDraft((before) => ({ ...before, ...changes }));
  return (
    <DeviceForm
      title={t(id ? "panel_car_form.edit" : "panel_car_form.new")}
      isFaulty={Object.keys(faults).length > 0}
      fault={faults.car ?? faults.departures}
      error={check.error}
      onSave={() => api(`homes/${homeId}/cars${ending}`, id ? "PUT" : "POST", draft)}
      onClose={onClose}
      aside={<GridCard homeId={homeId} onSaved={check.reload} />}
    >
      <CarFields form={{ draft, faults, change, priceUnit, isNew: !id }} detected={detected} />
    </DeviceForm>
  );
}

/** Loads the car's settings itself. For administrators only. */
export function CarEditor(props: CarEditorProps) {
  const { data, error } = useApi<CarsReply>(`homes/${props.homeId}/cars`);
  const detected = useApi<Detected>("setup/detected");
  if (!data || !detected.data) return <Failure error={error ?? detected.error} />;
  return <Editor {...props} {...data} detected={detected.data} />;
}
