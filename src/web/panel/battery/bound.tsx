import { type ComponentChildren, createContext } from "preact";
import { useContext } from "preact/hooks";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import {
  choicesOf,
  Field,
  NumberField,
  SelectField,
  SwitchField,
  TextField,
} from "../parts/fields.tsx";
import { text } from "./words.ts";

/** Empty without Home Assistant; ids are then typed. */
export const Entities = createContext<readonly DeviceEntity[]>([]);

type Fits = (entity: DeviceEntity) => boolean;

export const measuredIn =
  (...units: string[]): Fits =>
  ({ id, unit }) =>
    id.startsWith("sensor.") && units.includes(unit ?? "");

export const inDomains =
  (...domains: string[]): Fits =>
  ({ id }) =>
    domains.some((domain) => id.startsWith(`${domain}.`));

interface SuggestProps {
  readonly label: string;
  readonly help?: ComponentChildren;
  readonly value: string;
  readonly required?: boolean;
  readonly onChange: (value: string) => void;
}

/** Text that is typed, or picked from a list that narrows as one types. */
export function SuggestField({
  value,
  required,
  onChange,
  suggestions,
  ...labels
}: SuggestProps & { suggestions: readonly { id: string; name?: string }[] }) {
  return (
    <Field {...labels}>
      {(wiring) => (
        <>
          <input
            {...wiring}
            list={`${wiring.id}-list`}
            autocomplete="off"
            spellcheck={false}
            required={required}
            value={value}
            onInput={(event) => onChange(event.currentTarget.value)}
          />
          <datalist id={`${wiring.id}-list`}>
            {suggestions.map(({ id, name }) => (
              <option key={id} value={id} label={name} />
            ))}
          </datalist>
        </>
      )}
    </Field>
  );
}

export function EntityField({ fits, ...props }: SuggestProps & { fits: Fits }) {
  const entities = useContext(Entities);
  const found = entities.find(({ id }) => id === props.value);
  const isUnknown = !found && props.value !== "" && entities.length > 0;
  const help = isUnknown ? text("setup.unknown_entity") : found?.name;
  return <SuggestField {...props} help={help} suggestions={entities.filter(fits)} />;
}

export interface BlockProps<Block> {
  readonly value: Block;
  readonly onChange: (value: Block) => void;
}

/** Makes the fields of a block of settings. The server checks what they hold. */
export function fieldsOf<Block extends object>({ value, onChange }: BlockProps<Block>) {
  type Key = keyof Block & string;
  const input = (key: Key) => ({
    label: text(`fields.${key}`),
    onChange: (given: unknown) => onChange({ ...value, [key]: given === "" ? undefined : given }),
  });
  const words = (key: Key) => ({ ...input(key), value: String(value[key] ?? "") });
  return {
    number(key: Key, unit: string, required = true) {
      const held = value[key];
      const shown = typeof held === "number" ? held : undefined;
      return <NumberField {...input(key)} value={shown} unit={unit} required={required} />;
    },
    flag: (key: Key) => <SwitchField {...input(key)} value={value[key] === true} />,
    text: (key: Key, placeholder: string) => (
      <TextField {...words(key)} placeholder={placeholder} />
    ),
    entity: (key: Key, fits: Fits, required = false) => (
      <EntityField {...words(key)} fits={fits} required={required} />
    ),
    choice(key: Key, values: readonly string[]) {
      const choices = choicesOf(values, "panel_battery.choices");
      return <SelectField {...words(key)} choices={choices} />;
    },
  };
}
