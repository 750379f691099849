import type { Plan } from "../core/planning/plan.ts";
import {
  canSwitchOff,
  DEVICE_DOMAINS,
  domainOf,
  fitsKind,
  isProgramme,
  THERMOSTAT_DOMAINS,
  usesOffset,
} from "../core/planning/plan-device.ts";
import { block, rangeField } from "./battery-fields.ts";
import { actionList, actionShape, plainAction } from "./device-actions.ts";
import { flagSchema } from "./fields.ts";
import { choiceField, dottedIdField } from "./source-fields.ts";

export type Conflict = readonly [isBroken: boolean, keyof Plan, string];

/** A room's thermostat is moved by less than a tank's. */
const MAX_ROOM_OFFSET = 5;

const planActions = actionList(block(actionShape([])).transform(plainAction));

/** The fields that say what a plan switches, and how. */
export const deviceShape = {
  device: dottedIdField("an entity id, such as switch.dishwasher")
    .refine(
      (id) => fitsKind(id, "heating"),
      `must be one of ${DEVICE_DOMAINS.heating.join(", ")}; for anything else use on_actions`,
    )
    .optional(),
  on_actions: planActions.optional(),
  off_actions: planActions.optional(),
  switch_by: choiceField(["offset", "on_off"]).optional(),
  raise_by: rangeField(0, 20, "in °C").optional(),
  lower_by: rangeField(0, 30, "in °C").optional(),
  switch_off: flagSchema.optional(),
  power_entity: dottedIdField("a power sensor, such as sensor.dishwasher_power").optional(),
};

export function deviceConflicts(plan: Plan): Conflict[] {
  const { device, on_actions, off_actions } = plan;
  const domain = domainOf(device);
  const offsets = (["raise_by", "lower_by"] as const).flatMap((key): Conflict[] => [
    [
      plan[key] !== undefined && !usesOffset(plan),
      key,
      "needs a climate or water_heater as the device, switched by an offset",
    ],
    [
      domain === "climate" && (plan[key] ?? 0) > MAX_ROOM_OFFSET,
      key,
      `must be at most ${MAX_ROOM_OFFSET} °C for a thermostat`,
    ],
  ]);
  const endings = (["switch_off", "power_entity"] as const).map(
    (key): Conflict => [
      !!plan[key] && !(isProgramme(plan) && canSwitchOff(plan)),
      key,
      "is for a continuous appliance with a switch or off_actions",
    ],
  );
  return [
    [!!device && !!on_actions, "on_actions", "cannot go with device"],
    [!!off_actions && !on_actions, "off_actions", "needs on_actions"],
    [
      !!plan.switch_by && !THERMOSTAT_DOMAINS.includes(domain),
      "switch_by",
      "needs a climate or water_heater as the device",
    ],
    ...offsets,
    ...endings,
  ];
}

/** The entities that a plan holds in a state. Starting a script or pressing a button holds nothing. */
function heldBy(plan: Plan): string[] {
  const actions = [...(plan.on_actions ?? []), ...(plan.off_actions ?? [])];
  const ids = plan.device ? [plan.device] : actions.map(({ data }) => String(data.entity_id ?? ""));
  return ids.filter((id) => id !== "" && canSwitchOff({ ...plan, device: id }));
}

const onlyStarts = (plan: Plan) =>
  !canSwitchOff(plan) || (isProgramme(plan) && !plan.switch_off && !plan.power_entity);

/** Two plans may share a device only if neither ever switches it off. */
export function sharedDevices(plans: readonly Plan[]) {
  return plans.flatMap((plan, index) => {
    const own = heldBy(plan);
    return plans.slice(0, index).flatMap((other) => {
      const shared = heldBy(other).find((id) => own.includes(id));
      if (!shared || (onlyStarts(plan) && onlyStarts(other))) return [];
      const message = `${shared} is already switched by the plan "${other.name}", and the two would work against each other`;
      return [{ path: [index, plan.device ? "device" : "on_actions"], message }];
    });
  });
}
