import type { Plan } from "../../core/planning/plan.ts";
import { domainOf, THERMOSTAT_DOMAINS, usesOffset } from "../../core/planning/plan-device.ts";
import { MINUTE } from "../../core/time/span.ts";
import type { EntityState } from "../../home/home-assistant.ts";
import { toleranceFor } from "../devices/adapter.ts";
import { isHeating, offsetSetup, setPointOf, targetIn } from "./set-point.ts";
import {
  onOffSetup,
  plainSetup,
  type SetPoint,
  type SwitchMode,
  type SwitchSetup,
} from "./switch-setup.ts";

/** A cloud may report a value that we wrote for this long after we wrote another. */
const ECHO = 15 * MINUTE;
/** Right after a write, a value this close to ours is the device's rounding. */
const ROUNDING = { degrees: 0.5, within: 3 * MINUTE };
const OFFSET_MODES = ["raised", "lowered"] as const;

/** Works out a device's setup, and tells the user's own set point from those that we wrote. */
export class DeviceReader {
  #setup: SwitchSetup | undefined;
  #seen: SetPoint | undefined;
  #order: { readonly mode: SwitchMode; readonly since: number } | undefined;
  readonly #orderedAt = new Map<SwitchMode, number>();

  /** `held` is the setup with which the device may have been left. */
  constructor(held: SwitchSetup | undefined) {
    this.#setup = held;
  }

  noteOrder(mode: SwitchMode, now: number): void {
    if (mode !== this.#order?.mode) this.#order = { mode, since: now };
    this.#orderedAt.set(mode, now);
  }

  /** The device was handed back, so whatever it shows from now on is the user's. */
  forget(): void {
    this.#setup = this.#seen = this.#order = undefined;
    this.#orderedAt.clear();
  }

  /** Undefined until the entity has shown what is needed. */
  setupOf(plan: Plan, entity: EntityState | undefined, isFahrenheit: boolean, now: number) {
    const { device } = plan;
    if (!device || !THERMOSTAT_DOMAINS.includes(domainOf(device))) return plainSetup(plan);
    const last = this.#setup;
    if (last && (last.device !== device || usesOffset(plan) !== !!last.normal)) this.forget();
    if (!entity) return this.#setup;
    if (!usesOffset(plan)) this.#setup = onOffSetup(device, entity, this.#setup?.onState);
    else if (isHeating(device, entity)) {
      const normal = this.#normalAfter(setPointOf(entity), now);
      this.#setup = normal && offsetSetup({ ...plan, device }, normal, entity, isFahrenheit);
    }
    return this.#setup;
  }

  #normalAfter(shown: SetPoint | undefined, now: number): SetPoint | undefined {
    const [setup, seen] = [this.#setup, this.#seen];
    this.#seen = shown ?? seen;
    if (!shown || !setup?.normal) return shown ?? setup?.normal;
    const isOurs = shown.value === seen?.value || this.#wasWritten(setup, shown.value, !seen, now);
    return { ...shown, value: isOurs ? setup.normal.value : shown.value };
  }

  #wasWritten(setup: SwitchSetup, value: number, isFirst: boolean, now: number): boolean {
    return OFFSET_MODES.some((mode) => {
      const target = targetIn(setup, mode) ?? Number.NaN;
      const isFresh = this.#order?.mode === mode && now - this.#order.since < ROUNDING.within;
      const isRecent = now - (this.#orderedAt.get(mode) ?? -Infinity) < ECHO;
      const mayBeRounded = (isFirst || isFresh) && Number.isInteger(value) && target % 1 !== 0;
      const slack = mayBeRounded ? ROUNDING.degrees : toleranceFor(target);
      return (isFirst || isRecent) && Math.abs(value - target) <= slack;
    });
  }
}
