import { useContext } from "preact/hooks";
import { MODES } from "../../../core/battery/model.ts";
import type { InverterAction, InverterSettings } from "../../../settings/battery-inverter.ts";
import { choicesOf, SelectField } from "../parts/fields.tsx";
import { type BlockProps, Entities, EntityField, inDomains, SuggestField } from "./bound.tsx";
import { actionOf, COMMAND_DOMAINS, commandOf, kindOf } from "./commands.ts";
import { Rows } from "./rows.tsx";
import { modeName, text } from "./words.ts";

export const BLANK_ACTION = actionOf({ entityId: "", value: "" });
const FILLED_IN = ["{power_w}", "{power_kw}", "{target_percent}", "{soc_percent}"];

function useOptionsOf(entityId: string | undefined): readonly string[] {
  return useContext(Entities).find(({ id }) => id === entityId)?.options ?? [];
}

function ActionFields({ value: action, onChange }: BlockProps<InverterAction>) {
  const command = commandOf(action);
  const options = useOptionsOf(command?.entityId);
  if (!command) return <code>{`${action.action} ${JSON.stringify(action.data)}`}</code>;
  const kind = kindOf(command.entityId);
  const input = {
    label: text("fields.set_to"),
    value: command.value,
    onChange: (value: string) => onChange(actionOf({ ...command, value })),
  };
  const states = choicesOf<string>(["on", "off"], "panel_battery.choices");
  const suggestions = (kind === "option" ? options : FILLED_IN).map((id) => ({ id }));
  return (
    <>
      <EntityField
        required
        label={text("fields.entity")}
        fits={inDomains(...COMMAND_DOMAINS)}
        value={command.entityId}
        onChange={(entityId) => onChange(actionOf({ entityId, value: "" }))}
      />
      {kind === "state" && <SelectField {...input} choices={states} />}
      {(kind === "option" || kind === "value") && (
        <SuggestField {...input} required suggestions={suggestions} />
      )}
    </>
  );
}

/** For any inverter: what to set for each mode, and how to see that it worked. */
export function ModeMap({ value: inverter, onChange }: BlockProps<InverterSettings>) {
  const { modes = {}, read_back: readBack = { entity_id: "", states: {} } } = inverter;
  const suggestions = useOptionsOf(readBack.entity_id).map((id) => ({ id }));
  const setReadBack = (change: object) =>
    onChange({ ...inverter, read_back: { ...readBack, ...change } });
  return (
    <>
      <p class="muted">{text("setup.map_help")}</p>
      <EntityField
        required
        label={text("fields.read_back")}
        fits={inDomains("select", "input_select", "sensor")}
        value={readBack.entity_id}
        onChange={(entity_id) => setReadBack({ entity_id })}
      />
      {MODES.map((mode) => (
        <details key={mode} open={modes[mode] !== undefined}>
          <summary>{modeName(mode)}</summary>
          <fieldset class="stack" aria-label={modeName(mode)}>
            <Rows
              rows={modes[mode] ?? []}
              least={mode === "self_consumption" ? 1 : 0}
              blank={BLANK_ACTION}
              addLabel={text("setup.add_action")}
              onChange={(rows) =>
                onChange({ ...inverter, modes: { ...modes, [mode]: rows[0] && rows } })
              }
            >
              {(row) => <ActionFields {...row} />}
            </Rows>
            {modes[mode] && (
              <SuggestField
                required
                label={text("fields.read_state")}
                suggestions={suggestions}
                value={readBack.states[mode] ?? ""}
                onChange={(state) => setReadBack({ states: { ...readBack.states, [mode]: state } })}
              />
            )}
          </fieldset>
        </details>
      ))}
    </>
  );
}
