import { useContext } from "preact/hooks";
import type { InverterSettings } from "../../../settings/battery-inverter.ts";
import type { BatteryDraft } from "../../api/battery-settings.ts";
import { Notice } from "../parts/card.tsx";
import { choicesOf, More, SelectField } from "../parts/fields.tsx";
import { type BlockProps, Entities, fieldsOf, measuredIn } from "./bound.tsx";
import { BLANK_ACTION, ModeMap } from "./mode-map.tsx";
import { text } from "./words.ts";

export const POWER = measuredIn("W", "kW");
const SIGENERGY_MODE = /^select\.(\w+)_remote_ems_control_mode$/;
const USUAL_PREFIX = "sigen_plant";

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

function PresetFields(block: BlockProps<InverterSettings>) {
  const entities = useContext(Entities);
  const isFound = entities.some(({ id }) => SIGENERGY_MODE.exec(id)?.[1] === block.value.prefix);
  return (
    <>
      <Notice kind={isFound ? "success" : "warning"}>
        {text(isFound ? "setup.preset_found" : "setup.preset_missing")}
      </Notice>
      <div class="grid">{fieldsOf(block).text("prefix", USUAL_PREFIX)}</div>
    </>
  );
}

export function InverterFields(block: BlockProps<BatteryDraft>) {
  const { value: battery, onChange } = block;
  const { inverter } = battery;
  const prefixes = useContext(Entities).flatMap(({ id }) => SIGENERGY_MODE.exec(id)?.[1] ?? []);
  const starts = {
    none: undefined,
    sigenergy: { preset: "sigenergy", prefix: prefixes[0] ?? USUAL_PREFIX },
    mapped: { prefix: USUAL_PREFIX, modes: { self_consumption: [BLANK_ACTION] } },
  } satisfies Record<string, InverterSettings | undefined>;
  // A preset without a driver controls nothing, like no inverter at all.
  const presetKind = inverter?.preset === "sigenergy" ? "sigenergy" : "none";
  const kind = inverter && !inverter.preset ? "mapped" : presetKind;
  const setInverter = (given?: InverterSettings) => onChange({ ...battery, inverter: given });
  const own = inverter && kind !== "none" && { value: inverter, onChange: setInverter };
  const sensor = fieldsOf({
    value: battery.sensors,
    onChange: (sensors) => onChange({ ...battery, sensors }),
  });
  const sensors = (
    <div class="grid">
      {sensor.entity("soc", measuredIn("%"), kind !== "sigenergy")}
      {sensor.entity("battery_power", POWER)}
      {sensor.entity("solar_power", POWER)}
      {sensor.entity("grid_power", POWER)}
      {sensor.entity("load_power", POWER)}
    </div>
  );
  return (
    <>
      <SelectField
        label={text("fields.inverter")}
        help={text("setup.inverter_help")}
        value={kind}
        choices={choicesOf(["none", "sigenergy", "mapped"] as const, "panel_battery.choices")}
        onChange={(chosen) => setInverter(starts[chosen])}
      />
      {kind !== "sigenergy" && sensors}
      {own && (kind === "sigenergy" ? <PresetFields {...own} /> : <ModeMap {...own} />)}
      <More>
        {kind === "sigenergy" && sensors}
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
