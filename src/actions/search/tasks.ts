import * as z from "zod";
import { quartersIn } from "../../core/planning/plan.ts";
import type { ScheduleTask } from "../../core/planning/schedule.ts";
import { ActionError } from "../action.ts";
import { isGiven } from "../arguments.ts";
import { type Field, textField } from "../fields.ts";
import { blockDurationField, powerProfileField, profileKw } from "./durations.ts";

const MAX_TASKS = 4;
const MAX_QUOTED_LENGTH = 60;
const TASK_KEYS = ["name", "duration", "power_profile"];

type Draft = Readonly<Record<string, unknown>>;

export interface Task extends ScheduleTask {
  readonly name: string;
  readonly minutes: number;
}

const draftsSchema = z.preprocess(
  (value) => (Array.isArray(value) ? value.slice(0, MAX_TASKS + 1) : [value]),
  z.array(z.record(z.string(), z.unknown())).min(1).max(MAX_TASKS),
);

/** Checks only the list. `readTasks` checks each task, so that an error can name it. */
export const tasksField: Field<Draft[]> = {
  expects: `a list of 1 to ${MAX_TASKS} tasks, each with name, duration and optionally power_profile`,
  selector: {
    object: {
      multiple: true,
      label_field: "name",
      fields: {
        name: { required: true, selector: textField.selector },
        duration: { required: true, selector: blockDurationField.selector },
        power_profile: { selector: powerProfileField.selector },
      },
    },
  },
  schema: () => draftsSchema,
};

export function readTasks(drafts: readonly Draft[], zone: string): Task[] {
  const tasks = drafts.map((draft, index) => readTask(draft, index, zone));
  const names = tasks.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return tasks;
  throw new ActionError(
    "duplicate_task_names",
    `tasks has more than one with the name "${repeated}"`,
  );
}

function readTask(draft: Draft, index: number, zone: string): Task {
  const isBlank = (key: string) => ![draft[key]].flat().some(isGiven);
  const read = <T>(key: string, field: Field<T>, task: string): T => {
    const { success, data } = field.schema(zone).safeParse(draft[key]);
    if (success) return data;
    const error = isBlank(key) ? "missing_field" : "invalid_field";
    throw new ActionError(error, `${key} of ${task} must be ${field.expects}`);
  };
  const name = read("name", textField, `item ${index + 1} of tasks`);
  const task = `"${name}" in tasks`;
  const unknown = Object.keys(draft).find((key) => !TASK_KEYS.includes(key));
  if (unknown !== undefined) {
    throw new ActionError(
      "unknown_field",
      `${task} has no field "${unknown.slice(0, MAX_QUOTED_LENGTH)}". Its fields are ${TASK_KEYS.join(", ")}`,
    );
  }
  const minutes = read("duration", blockDurationField, task);
  const count = quartersIn(minutes);
  const watts = isBlank("power_profile")
    ? undefined
    : read("power_profile", powerProfileField, task);
  return { name, minutes, count, weights: profileKw(watts, count, `power_profile of ${task}`) };
}
