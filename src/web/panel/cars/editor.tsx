import { useState } from "preact/hooks";
import type { CarDraft } from "../../api/car-draft.ts";
import type { CarCheck, CarsReply } from "../../api/cars.ts";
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

function newCar(others: readonly CarDraft[]): CarDraft {
  const name = t("panel_plans.starters.car");
  return {
    name: others.length === 0 ? name : `${name} ${others.length + 1}`,
    max_kw: 7.4,
    arrives: "18:00",
    departures: [USUAL_DEPARTURE],
  };
}

function Editor({ homeId, id, onClose, cars, priceUnit }: CarEditorProps & CarsReply) {
  const [draft, setDraft] = useState(cars.find((car) => car.id === id) ?? newCar(cars));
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
      <CarFields form={{ draft, faults, change, priceUnit, isNew: !id }} />
    </DeviceForm>
  );
}

/** Loads the car's settings itself. For administrators only. */
export function CarEditor(props: CarEditorProps) {
  const { data, error } = useApi<CarsReply>(`homes/${props.homeId}/cars`);
  return data ? <Editor {...props} {...data} /> : <Failure error={error} />;
}
