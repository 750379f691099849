import { useContext } from "preact/hooks";
import type { InverterSettings } from "../../../settings/battery-inverter.ts";
import type { BatteryDraft } from "../../api/battery-settings.ts";
import type { Detected } from "../../api/detection.ts";
import { FoundNotice, PresetNotes } from "../control/found.tsx";
import { Notice } from "../parts/card.tsx";
import { choicesOf, More, SelectField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { type BlockProps, Entities, fieldsOf, measuredIn } from "./bound.tsx";
import { presetSettings, USUAL_PREFIX, withSign } from "./detected.ts";
import { BLANK_ACTION, ModeMap } from "./mode-map.tsx";
import { text } from "./words.ts";

export const POWER = measuredIn("W", "kW");
const SIGENERGY_MODE = /^select\.(\w+)_remote_ems_control_mode$/;

export function BatteryFields({
  currency,
  ...block
}: BlockProps<BatteryDraft> & { currency: string }) {
  const field = fieldsOf(block);
  return (
    <>
      <div class="grid">
        {field.number("capacity_kwh", "kWh")}
        {field.number("charge_kw", "kW")}
        {field.number("discharge_kw", "kW")}
        {field.number("inverter_kw", "kW")}
        {field.number("reserve_percent", "%")}
        {field.choice("strategy", ["optimal", "rules"])}
      </div>
      {field.flag("grid_charging")}
      {field.flag("battery_export")}
      <More>
        {field.flag("curtailment")}
        <div class="grid">
          {field.number("max_percent", "%")}
          {field.number("charge_efficiency", "%")}
          {field.number("discharge_efficiency", "%")}
          {field.number("import_limit_kw", "kW", false)}
          {field.number("export_limit_kw", "kW", false)}
          {field.number("wear_cost", `${currency}/kWh`)}
          {field.number("switch_cost", currency)}
          {field.number("load_kw", "kW")}
          {field.text("notify", "notify.mobile_app_phone")}
        </div>
        {field.flag("keep_under_peak")}
        <p class="help">{text("setup.in_file")}</p>
      </More>
    </>
  );
}

type InverterProps<Block> = BlockProps<Block> & { readonly detected: Detected };

/** Where the registry shows no Sigenergy, its entities are taken by the start of their ids. */
function PrefixFields(block: BlockProps<InverterSettings>) {
  const entities = useContext(Entities);
  const isFound = entities.some(({ id }) => SIGENERGY_MODE.exec(id)?.[1] === block.value.prefix);
  return (
    <>
      <Notice kind={isFound ? "success" : "warning"}>
        {text(isFound ? "setup.preset_found" : "setup.preset_missing")}
      </Notice>
      <div class="grid">{fieldsOf(block).text("prefix", USUAL_PREFIX)}</div>
      <Notice kind="info">{text("control.untried")}</Notice>
    </>
  );
}

function PresetFields({ detected, ...block }: InverterProps<InverterSettings>) {
  const { preset, device } = block.value;
  const found = detected.inverters.filter((one) => one.preset === preset);
  if (preset === "sigenergy" && found.length === 0) return <PrefixFields {...block} />;
  return (
    <PresetNotes
      title={detected.inverterPresets.find(({ id }) => id === preset)?.title ?? ""}
      found={found}
      device={device}
      onChange={(chosen) => block.onChange({ ...block.value, device: chosen })}
    />
  );
}

export function InverterFields({ detected, ...block }: InverterProps<BatteryDraft>) {
  const { value: battery, onChange } = block;
  const { inverter } = battery;
  const [prefix] = useContext(Entities).flatMap(({ id }) => SIGENERGY_MODE.exec(id)?.[1] ?? []);
  const startOf = (chosen: string): InverterSettings | undefined => {
    if (chosen === "mapped") {
      return { prefix: USUAL_PREFIX, modes: { self_consumption: [BLANK_ACTION] } };
    }
    const settings = presetSettings(chosen, detected);
    return settings && chosen === "sigenergy" && prefix ? { ...settings, prefix } : settings;
  };
  const kind = inverter ? (inverter.preset ?? "mapped") : "none";
  const isPreset = inverter?.preset !== undefined;
  const choices = [
    ...choicesOf<string>(["none"], "panel_battery.choices"),
    ...detected.inverterPresets.map(({ id, title }) => ({ value: id, label: title })),
    ...choicesOf<string>(["mapped"], "panel_battery.choices"),
  ];
  const { soc, gridPower, solarPower, batteryPower } = detected.energy;
  const chosenIds: unknown[] = Object.values(battery.sensors);
  const usesEnergy = [soc, gridPower, solarPower, batteryPower].some(
    (id) => id && chosenIds.includes(id),
  );
  const setInverter = (given?: InverterSettings) => onChange({ ...battery, inverter: given });
  const own = inverter && { value: inverter, onChange: setInverter };
  const sensor = fieldsOf({
    value: battery.sensors,
    onChange: (sensors) =>
      onChange({ ...battery, sensors: withSign(battery.sensors, sensors, detected) }),
  });
  const sensors = (
    <div class="grid">
      {sensor.entity("soc", measuredIn("%"), !isPreset)}
      {sensor.entity("battery_power", POWER)}
      {sensor.entity("solar_power", POWER)}
      {sensor.entity("grid_power", POWER)}
      {sensor.entity("load_power", POWER)}
    </div>
  );
  return (
    <>
      <FoundNotice found={detected.inverters} />
      <SelectField
        label={text("fields.inverter")}
        help={text("setup.inverter_help")}
        value={kind}
        choices={choices}
        onChange={(chosen) => setInverter(startOf(chosen))}
      />
      {own && isPreset && <PresetFields {...own} detected={detected} />}
      {usesEnergy && <p class="help">{t("panel_control.found.energy")}</p>}
      {!isPreset && sensors}
      {own && !isPreset && <ModeMap {...own} />}
      <More>
        {isPreset && sensors}
        <div class="grid">
          {sensor.choice("battery_positive", ["charging", "discharging"])}
          {sensor.choice("grid_positive", ["import", "export"])}
          {sensor.number("stale_minutes", "min")}
          {fieldsOf(block).number("writes_per_day", "")}
          {own && fieldsOf(own).number("keep_alive_seconds", "s", false)}
        </div>
      </More>
    </>
  );
}
