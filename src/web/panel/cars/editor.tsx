import { api } from "../api.ts";

export interface CarEditorProps {
  readonly homeId: string;
  /** Without an id, the car is a new one. */
  readonly id?: string;
  readonly onClose: () => Promise<void>;
}

export const removeCar = (homeId: string, id: string) =>
  api(`homes/${homeId}/cars/${id}`, "DELETE");

/** Loads the car's settings itself. For administrators only. */
export function CarEditor(_: CarEditorProps) {
  return null;
}
