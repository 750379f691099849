import {
  canSwitchOff,
  DEVICE_DOMAINS,
  domainOf,
  fitsKind,
  isProgramme,
  offsetsOf,
  THERMOSTAT_DOMAINS,
  usesOffset,
} from "../../../core/planning/plan-device.ts";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import type { PlanDraft } from "../../api/plan-draft.ts";
import { useApi } from "../api.ts";
import { inDomains, measuredIn } from "../battery/bound.tsx";
import { EntitySelect } from "../control/entity-select.tsx";
import { text } from "../control/words.ts";
import { faultOf } from "../parts/device-form.tsx";
import { choicesOf, NumberField, SelectField, SwitchField } from "../parts/fields.tsx";
import type { PlanForm } from "./form.ts";

type Key = "device" | "switch_by" | "raise_by" | "lower_by" | "switch_off" | "power_entity";

/** The fields that the chosen device gives a meaning. */
function applying(draft: PlanDraft) {
  const plan = { kind: "appliance", mode: "continuous", ...draft } as const;
  return {
    isThermostat: THERMOSTAT_DOMAINS.includes(domainOf(draft.device)),
    hasOffset: usesOffset(plan),
    mayEnd: isProgramme(plan) && canSwitchOff(plan),
  };
}

/** Drops what a change has hidden, which the settings would refuse. */
export function withoutIdleFields(draft: PlanDraft): PlanDraft {
  const { isThermostat, hasOffset, mayEnd } = applying(draft);
  return {
    ...draft,
    ...(!isThermostat && { switch_by: undefined }),
    ...(!hasOffset && { raise_by: undefined, lower_by: undefined }),
    ...(!mayEnd && { switch_off: undefined, power_entity: undefined }),
  };
}

/** "Switch this device", and what follows from the choice. */
export function DeviceFields({ form: { draft, faults, change } }: { form: PlanForm }) {
  const { data: entities = [] } = useApi<DeviceEntity[]>("setup/switchable-entities");
  const { kind = "appliance", device, on_actions } = draft;
  const { isThermostat, hasOffset, mayEnd } = applying(draft);
  const labels = (key: Key, help = text(`plan.help.${key}`)) => {
    const label = text(`plan.fields.${key}`);
    return { label, help: faultOf(label, faults[key]) ?? help };
  };
  const fitting = DEVICE_DOMAINS[kind].flatMap((domain) => entities.filter(inDomains(domain)));
  const kept = entities.filter(({ id }) => id === device && !fitsKind(id, kind));
  const offset = (key: "raise_by" | "lower_by", usual: number) => (
    <NumberField
      {...labels(key, text("plan.help.usual_offset", { usual }))}
      unit="°C"
      min={0}
      value={draft[key]}
      onChange={(value) => change({ [key]: value })}
    />
  );
  const usual = offsetsOf({ device });
  return (
    <>
      <div class="wide">
        <EntitySelect
          {...labels("device", text(`plan.help.${device ? "device" : "no_device"}`))}
          none={text(on_actions ? "plan.own_actions" : "plan.none")}
          entities={[...fitting, ...kept]}
          value={device}
          onChange={(id) => change({ device: id, on_actions: undefined, off_actions: undefined })}
        />
      </div>
      {isThermostat && (
        <div class="wide">
          <SelectField
            {...labels("switch_by")}
            choices={choicesOf(["offset", "on_off"] as const, "panel_control.plan.choices")}
            value={draft.switch_by ?? "offset"}
            onChange={(by) => change({ switch_by: by === "offset" ? undefined : by })}
          />
        </div>
      )}
      {hasOffset && offset("raise_by", usual.raise)}
      {hasOffset && offset("lower_by", usual.lower)}
      {mayEnd && (
        <div class="wide stack">
          <SwitchField
            {...labels("switch_off")}
            value={draft.switch_off ?? false}
            onChange={(on) => change({ switch_off: on || undefined })}
          />
          <EntitySelect
            {...labels("power_entity")}
            none="–"
            entities={entities.filter(measuredIn("W", "kW"))}
            value={draft.power_entity}
            onChange={(power_entity) => change({ power_entity })}
          />
        </div>
      )}
    </>
  );
}
