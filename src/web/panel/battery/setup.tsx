import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { round, sum } from "../../../core/numbers.ts";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import type { BatterySettingsReply, Drafts, SolarDraft } from "../../api/battery-settings.ts";
import type { Detected } from "../../api/detection.ts";
import { api, useApi, useTask } from "../api.ts";
import { FoundNotice } from "../control/found.tsx";
import { Card, Failure } from "../parts/card.tsx";
import { Form, SwitchField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { BatteryFields, InverterFields } from "./battery-steps.tsx";
import { type BlockProps, Entities } from "./bound.tsx";
import { withDetected } from "./detected.ts";
import { ChargerFields, ImmersionFields } from "./device-step.tsx";
import { BLANK_PLANE, SolarFields } from "./solar-step.tsx";
import { text } from "./words.ts";

const STEPS = ["battery", "inverter", "solar", "devices"] as const;
type SetupStep = (typeof STEPS)[number];

interface OptionalProps<Block> {
  readonly name: keyof Drafts;
  readonly value: Block | null;
  readonly blank: Block;
  readonly onChange: (value: Block | null) => void;
  readonly children: (block: BlockProps<Block>) => ComponentChildren;
}

function Optional<Block>({ name, value, blank, onChange, children }: OptionalProps<Block>) {
  return (
    <>
      <SwitchField
        label={text(`setup.has.${name}`)}
        value={value !== null}
        onChange={(on) => onChange(on ? blank : null)}
      />
      {value !== null && children({ value, onChange })}
    </>
  );
}

const kwpOf = (solar: SolarDraft | null) =>
  round(sum(solar?.planes.map(({ kwp }) => kwp) ?? []), 3);

type Known = BatterySettingsReply & { readonly detected: Detected };

function blanksOf({ drafts: stored, defaults, detected }: Known, { solar, battery }: Drafts) {
  const array: SolarDraft = {
    latitude: undefined,
    longitude: undefined,
    planes: [BLANK_PLANE],
    inverter_kw: battery?.inverter_kw,
    calibrate: true,
    forecasts: [{ type: "forecast_solar" }],
  };
  return {
    battery: stored.battery ?? withDetected({ ...defaults, solar_kwp: kwpOf(solar) }, detected),
    solar: stored.solar ?? array,
    immersion: stored.immersion ?? {},
    ev_charger: stored.ev_charger ?? { power_entity: "", upstream: false },
  };
}

type BodyProps = BlockProps<Drafts> & {
  readonly step: SetupStep;
  readonly known: Known;
};

function Body({ step, known, value: drafts, onChange }: BodyProps) {
  const { battery } = drafts;
  const blanks = blanksOf(known, drafts);
  const optional = <Name extends keyof Drafts>(name: Name) => ({
    name,
    value: drafts[name],
    blank: blanks[name],
    onChange: (block: unknown) => onChange({ ...drafts, [name]: block }),
  });
  const setSolar = (solar: SolarDraft | null) =>
    onChange({ ...drafts, solar, battery: battery && { ...battery, solar_kwp: kwpOf(solar) } });
  switch (step) {
    case "battery":
      return (
        <Optional {...optional("battery")}>
          {(block) => <BatteryFields {...block} currency={known.currency} />}
        </Optional>
      );
    case "inverter":
      return (
        battery && (
          <InverterFields
            detected={known.detected}
            value={battery}
            onChange={optional("battery").onChange}
          />
        )
      );
    case "solar":
      return (
        <Optional {...optional("solar")} onChange={setSolar}>
          {(block) => <SolarFields {...block} known={known} />}
        </Optional>
      );
    case "devices":
      return (
        <>
          <Optional {...optional("immersion")}>
            {(block) => <ImmersionFields {...block} />}
          </Optional>
          <Optional {...optional("ev_charger")}>{(block) => <ChargerFields {...block} />}</Optional>
          <p class="muted">{text("setup.last_help")}</p>
        </>
      );
  }
}

/** A step is checked before the next one opens, without what later steps may have left half done. */
function checkedIn(step: SetupStep, { battery, solar }: Drafts): object {
  if (step === "solar") return { solar };
  if (step === "inverter") return { battery };
  return { battery: battery && { ...battery, inverter: undefined, sensors: undefined } };
}

interface SetupProps {
  readonly base: string;
  readonly onClose: () => Promise<unknown>;
}

function Steps({ base, known, onClose }: SetupProps & { known: Known }) {
  const { drafts: stored } = known;
  const [drafts, setDrafts] = useState<Drafts>(
    stored.solar ? stored : { ...stored, battery: blanksOf(known, stored).battery },
  );
  const [step, go] = useState<SetupStep>("battery");
  const task = useTask();
  const steps = STEPS.filter((one) => one !== "inverter" || drafts.battery);
  const index = steps.indexOf(step);
  const [before, after] = [steps[index - 1], steps[index + 1]];
  const submit = () =>
    task.run(() =>
      after
        ? api(`${base}/settings/check`, "POST", checkedIn(step, drafts)).then(() => go(after))
        : api(`${base}/settings`, "PUT", drafts).then(onClose),
    );
  const cancel = (
    <button type="button" class="plain" onClick={onClose}>
      {t("panel.cancel")}
    </button>
  );
  return (
    <Card title={text(`setup.steps.${step}`)} tools={cancel}>
      <progress aria-label={t("panel_homes.progress")} max={steps.length} value={index + 1} />
      <Form onSubmit={submit}>
        {step === "battery" && <FoundNotice found={known.detected.inverters} />}
        <Body key={step} step={step} known={known} value={drafts} onChange={setDrafts} />
        <Failure error={task.error} />
        <div class="row end">
          {before && (
            <button type="button" onClick={() => go(before)}>
              {t("panel.back")}
            </button>
          )}
          <button type="submit" class="primary" disabled={task.busy}>
            {t(after ? "panel.next" : "panel.save")}
          </button>
        </div>
      </Form>
    </Card>
  );
}

export function Setup(props: SetupProps) {
  const { data: known, error } = useApi<BatterySettingsReply>(`${props.base}/settings`);
  const { data: entities = [] } = useApi<DeviceEntity[]>("setup/device-entities");
  const detected = useApi<Detected>("setup/detected");
  if (!known || !detected.data) return <Failure error={error ?? detected.error} />;
  return (
    <Entities.Provider value={entities}>
      <div class="battery-setup">
        <Steps {...props} known={{ ...known, detected: detected.data }} />
      </div>
    </Entities.Provider>
  );
}
