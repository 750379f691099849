import { InputError } from "../core/errors.ts";
import type { HomeSettings } from "../settings/schema.ts";
import { ActionError, defineAction } from "./action.ts";
import { choiceField, required, textField } from "./fields.ts";

function chosenDevice({ plans, cars }: HomeSettings, typed: string) {
  const all = [
    ...plans.map(({ id, name }) => ({ kind: "plan", id, name })),
    ...cars.map(({ id, name }) => ({ kind: "car", id, name })),
  ];
  const wanted = typed.trim().toLowerCase();
  const byId = all.filter(({ id }) => id === wanted);
  const found = byId.length > 0 ? byId : all.filter(({ name }) => name.toLowerCase() === wanted);
  const [first, second] = found;
  if (first && !second) return first;
  const choices = (first ? found : all).map(({ id }) => id);
  const hint =
    all.length > 0 ? `one of ${choices.join(", ")}` : "a plan or a car, and this home has none";
  throw new ActionError("invalid_field", `device must name ${hint}`);
}

export const overrideDevice = defineAction({
  name: "override_device",
  area: "device_actions",
  icon: "mdi:gesture-tap-button",
  writes: true,
  fields: {
    device: required(textField),
    override: required(choiceField(["now", "skip", "pause", "resume"])),
  },
  example: { device: "dishwasher", override: "now" },
  run({ device, override }, { home, now }) {
    const { kind, id } = chosenDevice(home.settings, device);
    try {
      if (kind === "plan") home.overridePlan(id, override);
      else home.cars.override(id, override, now);
    } catch (error) {
      throw error instanceof InputError ? new ActionError("invalid_field", error.message) : error;
    }
    return { home_id: home.id, device: id, kind, override };
  },
});
