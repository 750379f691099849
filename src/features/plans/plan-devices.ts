import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { PlanStatus } from "../../core/planning/plan.ts";
import { switchesDevice, usesOffset } from "../../core/planning/plan-device.ts";
import { MINUTE, spanAt } from "../../core/time/span.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { Waker } from "../../system/waker.ts";
import { PlanUsage } from "./plan-usage.ts";
import type { Planner } from "./planner.ts";
import { deviceIdOf } from "./shedding.ts";
import { SwitchedDevice, type SwitchSiblings, type SwitchState } from "./switched-device.ts";

const UNIT_RETRY = 5 * MINUTE;
const Config = z.object({ unit_system: z.object({ temperature: z.string() }) });

interface Siblings extends Omit<SwitchSiblings, "wake"> {
  readonly plans: Pick<Planner, "state" | "noteShed" | "overrides">;
  readonly homePlan: { readonly isAwaited: boolean };
}

/** A plan's entry. One that switches nothing has only `isUnused`. */
export interface PlanDeviceState extends Partial<SwitchState> {
  readonly id: string;
  /** It switches nothing, and no automation or script uses it. Its text is `plan_control.unused`. */
  readonly isUnused?: boolean;
}

/** Switches the devices of a home's plans. */
export class PlanDevices implements Feature {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #usage: PlanUsage;
  /** By plan id. That of a removed plan stays until it has been handed back. */
  readonly #devices = new Map<string, SwitchedDevice>();
  #state: readonly PlanDeviceState[] | undefined;
  #unit: { readonly at: number; readonly isFahrenheit?: boolean } | undefined;
  #askingUnit: Promise<void> | undefined;
  readonly #waker = new Waker(() => {
    if (!this.#isStopped) this.#context.changed();
  });
  #isStopped = false;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.#usage = new PlanUsage(context.hass, this.#wake);
    siblings.plans.overrides.add((plan, kind, at) => {
      this.#devices.get(plan.id)?.resume();
      const note = { at, mode: kind, reason: `asked_${kind}`, values: {}, writes: 0 };
      const device = { id: deviceIdOf(plan), name: plan.name };
      siblings.devices.record(device, { ...note, simulated: false, success: true });
    });
  }

  get running(): Promise<unknown> | undefined {
    const busy = [...this.#devices.values()].find((device) => device.running);
    return this.#waker.running ?? this.#askingUnit ?? this.#usage.running ?? busy?.running;
  }

  /** In the order of the settings. */
  state(): readonly PlanDeviceState[] | undefined {
    return this.#state;
  }

  tick(now: number): void {
    if (this.#isStopped) return;
    const { plans } = this.#home.settings;
    const switched = this.#siblings.devices.canControl ? plans.filter(switchesDevice) : [];
    const siblings = { ...this.#siblings, wake: this.#wake };
    for (const plan of switched.filter(({ id }) => !this.#devices.has(id))) {
      this.#devices.set(plan.id, new SwitchedDevice(plan, this.#home, this.#context, siblings));
    }
    if (switched.some(usesOffset)) this.#askUnit(now);
    for (const [id, device] of this.#devices) {
      if (switched.some((plan) => plan.id === id)) continue;
      device.release(now);
      if (device.isEngaged) continue;
      void device.stop();
      this.#devices.delete(id);
      this.#reportFault(id, undefined);
    }
    if (switched.length > 0 && !this.#siblings.homePlan.isAwaited) {
      for (const status of this.#siblings.plans.state(now)) {
        if (switched.includes(status.plan)) this.#follow(status, now);
      }
    }
    const idle = plans.filter((plan) => !switchesDevice(plan)).map(({ id }) => id);
    if (!this.#context.isRemoved?.()) this.#usage.tick(this.#home.id, idle, now);
    this.#updateState(idle);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    for (const id of this.#devices.keys()) this.#reportFault(id, undefined);
    await Promise.all([...this.#devices.values()].map((device) => device.stop()));
  }

  #follow(status: PlanStatus, now: number): void {
    const { plan } = status;
    const device = this.#devices.get(plan.id);
    if (!device || (usesOffset(plan) && this.#askingUnit)) return;
    // Another plan's offset must not be taken for the normal set point.
    if (!device.isEngaged && this.#siblings.devices.isHeldByOther(deviceIdOf(plan), plan.device)) {
      return;
    }
    const quarters = this.#home.quartersToPlanOn(plan.direction, now);
    const hasPrice = spanAt(quarters, now) !== undefined;
    device.follow(status, { hasPrice, isFahrenheit: this.#unit?.isFahrenheit ?? false }, now);
  }

  /** Until it is known, offsets are in °C, which is the smaller change. */
  #askUnit(now: number): void {
    const { hass } = this.#context;
    const { at = -Infinity, isFahrenheit } = this.#unit ?? {};
    if (!hass?.connected || isFahrenheit !== undefined || Math.abs(now - at) < UNIT_RETRY) return;
    this.#unit = { at: now };
    const ask = async () => {
      const { unit_system } = Config.parse(await hass.send({ type: "get_config" }));
      this.#unit = { at: now, isFahrenheit: unit_system.temperature === "°F" };
    };
    this.#askingUnit = ask()
      .catch(() => this.#context.log.debug("Home Assistant did not name its unit of temperature"))
      .then(() => {
        this.#askingUnit = undefined;
        this.#wake();
      });
  }

  #updateState(idle: readonly string[]): void {
    for (const [id, { state }] of this.#devices) this.#reportFault(id, state.fault);
    const entries = this.#home.settings.plans.map(({ id }): PlanDeviceState => {
      if (idle.includes(id)) return { id, isUnused: this.#usage.unused.has(id) };
      const state = this.#devices.get(id)?.state;
      return { id, ...state, fault: state?.fault && this.#context.secrets.mask(state.fault) };
    });
    const state = entries.length > 0 ? entries : undefined;
    if (!isDeepStrictEqual(state, this.#state)) this.#state = state;
  }

  #reportFault(planId: string, fault: string | undefined): void {
    const { problems, secrets } = this.#context;
    const { id, name, plans } = this.#home.settings;
    const plan = plans.find((one) => one.id === planId)?.name ?? planId;
    const key = `plan_device_${id}_${planId}`;
    if (fault) problems.report(key, `${name}, ${plan}: ${secrets.mask(fault)}`);
    else problems.clear(key);
  }

  readonly #wake = (): void => this.#waker.wake();
}
