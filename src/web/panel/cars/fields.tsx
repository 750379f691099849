import { useState } from "preact/hooks";
import { CAR_MODES } from "../../../core/cars/car.ts";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import type { CarDraft } from "../../api/car-draft.ts";
import type { Detected } from "../../api/detection.ts";
import { useApi } from "../api.ts";
import { inDomains, measuredIn, SuggestField } from "../battery/bound.tsx";
import { Folded, faultOf } from "../parts/device-form.tsx";
import { choicesOf, NumberField, SelectField, TextField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { ChargerFields } from "./charger.tsx";
import { Departures } from "./departures.tsx";
import { type CarForm, hasSensor, inUnit } from "./form.ts";

type KeyOf<T> = {
  [K in keyof CarDraft]-?: CarDraft[K] extends T | undefined ? K : never;
}[keyof CarDraft];

const UNEXPLAINED = ["name", "capacity_kwh", "mode"];

const SENSORS = {
  soc_entity: (entity: DeviceEntity) =>
    entity.unit === "%" && inDomains("sensor", "number", "input_number")(entity),
  // A charger's status is a sensor without a unit.
  plugged_entity: (entity: DeviceEntity) =>
    !entity.unit && inDomains("binary_sensor", "input_boolean", "sensor")(entity),
  power_entity: measuredIn("W", "kW"),
};

function wired({ faults, change }: CarForm, key: keyof CarDraft) {
  const label = t(`panel_car_form.fields.${key}`);
  const help = UNEXPLAINED.includes(key) ? undefined : t(`panel_car_form.help.${key}`);
  return {
    label,
    help: faultOf(label, faults[key]) ?? help,
    onChange: (value: unknown) => change({ [key]: value === "" ? undefined : value }),
  };
}

function text(form: CarForm, key: KeyOf<string>, type: "text" | "time" = "text") {
  return <TextField {...wired(form, key)} type={type} value={form.draft[key] ?? ""} />;
}

function amount(form: CarForm, key: KeyOf<number>, unit: string) {
  return <NumberField {...wired(form, key)} unit={unit} value={form.draft[key]} />;
}

function sensor(form: CarForm, key: keyof typeof SENSORS, entities: readonly DeviceEntity[]) {
  const { help, ...wiring } = wired(form, key);
  const value = form.draft[key] ?? "";
  const isKnown = !value || entities.length === 0 || entities.some(({ id }) => id === value);
  return (
    <div class="wide">
      <SuggestField
        {...wiring}
        help={isKnown || form.faults[key] ? help : t("panel_battery.setup.unknown_entity")}
        suggestions={entities.filter(SENSORS[key])}
        value={value}
      />
    </div>
  );
}

const usesPercent = ({ departures = [], minimum_percent }: CarDraft) =>
  minimum_percent !== undefined || departures.some(({ percent }) => percent !== undefined);

/** The server blames each percentage for a missing sensor; the form points at what is missing. */
function withSensorFaults(form: CarForm): CarForm {
  const { draft, faults } = form;
  if (!usesPercent(draft) || hasSensor(draft)) return form;
  const missing = (["soc_entity", "capacity_kwh"] as const)
    .filter((key) => draft[key] === undefined)
    .map((key) => [key, t("panel_car_form.needed_for_percent")]);
  const { minimum_percent, ...others } = faults;
  return { ...form, faults: { ...others, ...Object.fromEntries(missing) } };
}

/** Every field of a car, the rare ones folded away. */
export function CarFields(props: { form: CarForm; detected: Detected }) {
  const form = withSensorFaults(props.form);
  const { draft } = form;
  const { data: entities = [] } = useApi<DeviceEntity[]>("setup/switchable-entities");
  const [isPercent, setPercent] = useState(usesPercent(draft));
  const chooseUnit = (unit: string) => {
    setPercent(unit === "percent");
    form.change({
      departures: draft.departures?.map((departure) => inUnit(departure, unit === "percent")),
      [unit === "percent" ? "minimum_kwh" : "minimum_percent"]: undefined,
    });
  };
  const charge = (
    <>
      {sensor(form, "soc_entity", entities)}
      {amount(form, "capacity_kwh", "kWh")}
    </>
  );
  const hasOwnSensors = draft.charger?.preset !== undefined;
  const chargerSensors = (
    <>
      {sensor(form, "plugged_entity", entities)}
      {sensor(form, "power_entity", entities)}
    </>
  );
  return (
    <>
      <div class="grid">
        <div class="wide">{text(form, "name")}</div>
        <ChargerFields form={form} detected={props.detected} entities={entities} />
        {amount(form, "max_kw", "kW")}
        {text(form, "arrives", "time")}
        <div class="wide">
          <SelectField
            label={t("panel_car_form.fields.unit")}
            choices={choicesOf(["kwh", "percent"], "panel_car_form.choices")}
            value={isPercent ? "percent" : "kwh"}
            onChange={chooseUnit}
          />
        </div>
        {isPercent && charge}
        {isPercent && amount(form, "minimum_percent", "%")}
        <Departures form={form} isPercent={isPercent} />
        {!hasOwnSensors && chargerSensors}
      </div>
      <Folded>
        {hasOwnSensors && chargerSensors}
        {amount(form, "max_price", form.priceUnit)}
        {amount(form, "minimum_kwh", "kWh")}
        {amount(form, "min_kw", "kW")}
        <SelectField
          {...wired(form, "mode")}
          choices={choicesOf(CAR_MODES, "panel_car_form.choices")}
          value={draft.mode ?? "planned"}
        />
        {!isPercent && charge}
        {amount(form, "losses_percent", "%")}
        {(isPercent || form.faults.usual_kwh) && amount(form, "usual_kwh", "kWh")}
        {form.isNew && text(form, "id")}
      </Folded>
    </>
  );
}
