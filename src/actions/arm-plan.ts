import { isArmed } from "../core/planning/plan-renewal.ts";
import { ActionError, defineAction } from "./action.ts";
import { booleanField, required, textField, withDefault } from "./fields.ts";

export const armPlan = defineAction({
  name: "arm_plan",
  area: "plan_actions",
  icon: "mdi:numeric-1-circle",
  writes: true,
  fields: { plan: required(textField), armed: withDefault(booleanField, true) },
  example: { plan: "dishwasher" },
  run({ plan: typed, armed }, { home, now }) {
    const { plans } = home.settings;
    const wanted = typed.trim().toLowerCase();
    const named = plans.filter(({ name }) => name.toLowerCase() === wanted);
    const plan =
      plans.find(({ id }) => id === wanted) ?? (named.length === 1 ? named[0] : undefined);
    if (!plan) {
      const ids = plans.filter(({ once }) => once).map(({ id }) => id);
      const hint =
        ids.length > 0
          ? `one of ${ids.join(", ")}`
          : "a plan with once: true, and this home has none";
      throw new ActionError("invalid_field", `plan must name ${hint}`);
    }
    home.armPlan(plan.id, armed);
    const status = home.features.plans.state(now).find((one) => one.plan.id === plan.id);
    return { home_id: home.id, plan: plan.id, armed: isArmed(status ?? {}, now) };
  },
});
