import { isMet, type StateReader } from "./adapter.ts";
import type { InverterMapping, OwnValues } from "./inverter.ts";

/** A limit this low stops the battery. */
const STOPPED = 10;

function actionsIn(table: InverterMapping["modes"] | InverterMapping["curtail"] = {}) {
  return Object.values(table).flat();
}

/** The entities whose values are noted before the first write. */
export function ownEntitiesOf({ modes, curtail, battery_volts }: InverterMapping): string[] {
  const restored = [...actionsIn(modes), ...actionsIn(curtail)]
    .filter((action) => JSON.stringify(action).includes("{own_value}"))
    .map(({ data }) => String(data.entity_id));
  return [...new Set([...restored, ...(typeof battery_volts === "string" ? [battery_volts] : [])])];
}

function isStopped({ modes }: InverterMapping, entityId: string, read: StateReader): boolean {
  return actionsIn(modes).some(
    ({ data: { entity_id, value } }) =>
      entity_id === entityId &&
      typeof value === "number" &&
      value <= STOPPED &&
      isMet({ entityId, state: value }, read),
  );
}

/** The values that are `known`, since their entities may show ours; the rest as they are now. */
export function captureOwnValues(
  mapping: InverterMapping,
  read: StateReader,
  known: OwnValues = {},
): { own: OwnValues; fault?: undefined } | { own?: undefined; fault: string } {
  const own: Record<string, number | string> = {};
  for (const entityId of ownEntitiesOf(mapping)) {
    const state = read(entityId);
    const isNumber = /^(input_number|number|sensor)\./.test(entityId);
    const value = known[entityId] ?? (isNumber ? Number(state) : state);
    const lacksVolts = entityId === mapping.battery_volts && !(Number(value) > 0);
    if (value === undefined || Number.isNaN(value) || lacksVolts) {
      return { fault: `${entityId} has no value` };
    }
    if (!(entityId in known) && isStopped(mapping, entityId, read)) {
      return { fault: `${entityId} is at ${state}, which stops the battery; set your usual value` };
    }
    own[entityId] = value;
  }
  return { own };
}

/** Names a setting that the user must change before control begins. */
export function unmetRequirement({ requires = [] }: InverterMapping, read: StateReader) {
  const unmet = requires.find(({ entityId, states }) => !states.includes(read(entityId) ?? ""));
  return unmet && `${unmet.entityId} must show ${unmet.states.join(" or ")}`;
}
