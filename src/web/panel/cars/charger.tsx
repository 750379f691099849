import {
  CHARGER_PRESETS,
  type ChargerSettings,
  LEAST_CURRENT_A,
} from "../../../core/cars/charger-settings.ts";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import type { Detected } from "../../api/detection.ts";
import { inDomains } from "../battery/bound.tsx";
import { EntitySelect } from "../control/entity-select.tsx";
import { FoundNotice, PresetNotes } from "../control/found.tsx";
import { text } from "../control/words.ts";
import { faultOf } from "../parts/device-form.tsx";
import { NumberField, SelectField, SwitchField } from "../parts/fields.tsx";
import type { CarForm } from "./form.ts";

interface ChargerProps {
  readonly form: CarForm;
  readonly detected: Detected;
  readonly entities: readonly DeviceEntity[];
}

function labelsOf({ faults }: CarForm, key: string, path = key) {
  const label = text(`car.fields.${key}`);
  return { label, help: faultOf(label, faults[path]) ?? text(`car.help.${key}`) };
}

function kindOf(charger: ChargerSettings | undefined): string {
  if (!charger) return "none";
  return charger.preset ?? (charger.modes ? "actions" : "switch");
}

function chargerOf(kind: string): ChargerSettings | undefined {
  if (kind === "none") return undefined;
  return { preset: CHARGER_PRESETS.find((preset) => preset === kind) };
}

function Mapping({ form, entities, set }: ChargerProps & { set: (part: ChargerSettings) => void }) {
  const { switch_entity, current_entity } = form.draft.charger ?? {};
  const isCurrent = (entity: DeviceEntity) =>
    inDomains("number", "input_number")(entity) && (entity.unit ?? "A") === "A";
  return (
    <>
      <EntitySelect
        {...labelsOf(form, "switch_entity", "charger.switch_entity")}
        none="–"
        entities={entities.filter(inDomains("switch", "input_boolean"))}
        value={switch_entity}
        onChange={(id) => set({ switch_entity: id })}
      />
      <EntitySelect
        {...labelsOf(form, "current_entity", "charger.current_entity")}
        none="–"
        entities={entities.filter(isCurrent)}
        value={current_entity}
        onChange={(id) => set({ current_entity: id })}
      />
    </>
  );
}

function ControlFields({ form }: { form: CarForm }) {
  const { draft, change } = form;
  const phases = ["1", "2", "3"].map((value) => ({ value, label: value }));
  return (
    <>
      <SelectField
        {...labelsOf(form, "phases")}
        choices={[{ value: "", label: text("car.by_power") }, ...phases]}
        value={String(draft.phases ?? "")}
        onChange={(count) => change({ phases: Number(count) || undefined })}
      />
      <NumberField
        {...labelsOf(form, "safe_current_a")}
        unit="A"
        min={LEAST_CURRENT_A}
        value={draft.safe_current_a}
        onChange={(safe_current_a) => change({ safe_current_a })}
      />
      <div class="wide">
        <SwitchField
          {...labelsOf(form, "control")}
          value={draft.control ?? false}
          onChange={(control) => change({ control })}
        />
        {draft.control && <p class="help">{text("failsafe")}</p>}
      </div>
    </>
  );
}

/** The charger that Wattwhen tells when to charge, and whether it really does. */
export function ChargerFields(props: ChargerProps) {
  const { form, detected } = props;
  const { charger } = form.draft;
  const kind = kindOf(charger);
  const foundOf = (id: string) => detected.chargers.filter(({ preset }) => preset === id);
  const presets = detected.chargerPresets
    .map(({ id, title }) => ({ value: id, label: title }))
    .sort((a, b) => foundOf(b.value).length - foundOf(a.value).length);
  const own = (value: string) => ({ value, label: text(`car.kinds.${value}`) });
  const title = presets.find(({ value }) => value === kind)?.label;
  // What the user agreed to was control of the charger as it was described then.
  const replace = (next?: ChargerSettings) => form.change({ charger: next, control: false });
  const set = (part: ChargerSettings) => replace({ ...charger, ...part });
  const actions = kind === "actions" ? [own("actions")] : [];
  return (
    <>
      <div class="wide stack">
        <FoundNotice found={detected.chargers} />
        <SelectField
          {...labelsOf(form, "charger")}
          choices={[own("none"), ...presets, own("switch"), ...actions]}
          value={kind}
          onChange={(chosen) => replace(chargerOf(chosen))}
        />
        {title && (
          <PresetNotes
            title={title}
            found={foundOf(kind)}
            device={charger?.device}
            onChange={(device) => set({ device })}
          />
        )}
        {kind === "switch" && <Mapping {...props} set={set} />}
      </div>
      {charger && <ControlFields form={form} />}
    </>
  );
}
