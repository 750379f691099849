import { isDeepStrictEqual } from "node:util";
import type { Plan, PlanStatus } from "../../core/planning/plan.ts";
import { isProgramme, usesOffset } from "../../core/planning/plan-device.ts";
import { dateAt } from "../../core/time/days.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import type { Control } from "../devices/control.ts";
import type { Devices } from "../devices/devices.ts";
import { WriteBudget } from "../devices/write-budget.ts";
import { DeviceReader } from "./device-reader.ts";
import { DeviceStates } from "./device-states.ts";
import { isHeating, setPointOf, targetIn } from "./set-point.ts";
import { deviceIdOf, Shedding, type SheddingSiblings } from "./shedding.ts";
import { type SwitchMode, type SwitchSetup, switchAdapter } from "./switch-setup.ts";
import { type SwitchReason, type Wanted, wantedAt } from "./wanted.ts";

/** Two changes in each quarter hour. */
const CHANGES_PER_DAY = 192;

export interface SwitchSiblings extends SheddingSiblings {
  readonly devices: Pick<Devices, "open" | "record" | "canControl" | "isHeldByOther">;
  readonly wake: () => void;
}

export interface SwitchState {
  readonly status: "controlling" | "by_hand" | "paused" | "waiting";
  /** Absent while the device is left as it is. */
  readonly mode?: SwitchMode;
  readonly reason?: SwitchReason;
  readonly normalSetPoint?: number;
  readonly fault?: string;
}

interface Remembered {
  /** The latest order. `left` is a programme that has been switched off since it ended. */
  readonly mode?: SwitchMode | "left";
  readonly runId?: number;
  /** The end of the run that was last started. */
  readonly until?: number;
  /** What the plan wanted when the user chose a new set point, or overruled the guard. */
  readonly byHandIn?: Wanted["state"];
}

interface Choice {
  readonly mode?: SwitchMode;
  readonly reason: SwitchReason;
}

/** One plan's device. */
export class SwitchedDevice {
  state: SwitchState = { status: "waiting" };
  #plan: Plan;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: SwitchSiblings;
  readonly #reader: DeviceReader;
  readonly #budget: WriteBudget;
  #control: Control<SwitchSetup, SwitchMode> | undefined;
  readonly #states: DeviceStates;
  readonly #shedding: Shedding;
  #memory: Remembered;

  constructor(plan: Plan, home: Home, context: FeatureContext, siblings: SwitchSiblings) {
    this.#plan = plan;
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.#reader = new DeviceReader(this.held);
    this.#budget = new WriteBudget(this.#stored("writes"), (at) => dateAt(at, home.prices.zone));
    this.#memory = this.#stored<Remembered>("switch").read() ?? {};
    this.#shedding = new Shedding(siblings);
    this.#states = new DeviceStates(context, siblings.wake);
    this.#states.watch(plan);
    this.#open();
  }

  get running(): Promise<unknown> | undefined {
    return this.#control?.running;
  }

  get isEngaged(): boolean {
    return this.#control?.isEngaged ?? false;
  }

  /** The setup with which the device may be away from its safe state. */
  get held(): SwitchSetup | undefined {
    return this.#stored<SwitchSetup | null>("held").read() ?? undefined;
  }

  follow(status: PlanStatus, known: { hasPrice: boolean; isFahrenheit: boolean }, now: number) {
    const { plan } = status;
    if (plan.device !== this.#plan.device) this.#remember({});
    this.#plan = plan;
    this.#budget.cap =
      CHANGES_PER_DAY * Math.max(plan.on_actions?.length ?? 1, plan.off_actions?.length ?? 1);
    this.#states.watch(plan);
    const wanted = wantedAt(status, {
      now,
      hasPrice: known.hasPrice,
      shedUntil: this.#shedding.span?.end,
    });
    const setup = this.#readSetup(known.isFahrenheit, now, wanted);
    if (status.override?.kind === "pause") return this.#handBack("paused", now);
    if (!setup) return this.#wait(now);
    const choice = this.#guarded(this.#choose(status, wanted, setup, now), status, setup, now);
    const { mode, reason } = choice;
    const runId = this.#noteOrder(mode, wanted, now);
    const control = this.#control;
    if (mode) control?.tick({ setup, order: { mode, runId, reason, values: {} } }, now);
    // A thermostat that was switched off stays held, as a write might switch it on.
    else if (!isDeepStrictEqual(setup, this.held)) control?.tick({ because: "control_off" }, now);
    const isByHand = control?.isManual || this.#memory.byHandIn !== undefined;
    this.state = {
      status: isByHand ? "by_hand" : mode && control?.override ? "waiting" : "controlling",
      ...choice,
      normalSetPoint: setup.normal?.value,
      fault: control?.fault ?? this.#states.fault(now),
    };
  }

  /** Restores the safe state, as the plan is gone or no longer switches anything. */
  release(now: number): void {
    this.#readSetup(false, now);
    this.#handBack("control_off", now);
    this.#remember({});
  }

  /** The user has asked for something anew, which ends a change by hand. */
  resume(): void {
    this.#control?.resume();
    this.#remember({ ...this.#memory, byHandIn: undefined });
  }

  async stop(): Promise<void> {
    this.#states.stop();
    await this.#control?.stop();
  }

  #handBack(because: "paused" | "control_off", now: number): void {
    this.#control?.tick({ because }, now);
    if (!this.isEngaged) this.#reader.forget();
    this.#shedding.leave(this.#plan, now);
    this.state = { status: "paused", fault: this.#control?.fault };
  }

  #wait(now: number): void {
    this.#control?.tick({ because: "inverter_changed" }, now);
    const { device = "" } = this.#plan;
    const cause = usesOffset(this.#plan)
      ? `${device} shows no set point; use switch_by: on_off`
      : `switch ${device} on once, so that its usual mode is known`;
    const entity = this.#states.device;
    const isReady = entity && (!usesOffset(this.#plan) || isHeating(device, entity));
    const fault = this.#control?.fault ?? (isReady ? cause : this.#states.fault(now));
    this.state = { status: "waiting", fault };
  }

  /** What the user sets while the device is held is what it must be handed back with. */
  #readSetup(isFahrenheit: boolean, now: number, wanted?: Wanted): SwitchSetup | undefined {
    const entity = this.#states.device;
    const setup = this.#reader.setupOf(this.#plan, entity, isFahrenheit, now);
    const held = (setup?.normal ?? setup?.onState) ? this.held : undefined;
    if (!setup || !held || held.device !== setup.device || held.safeMode !== setup.safeMode) {
      return setup;
    }
    if (isDeepStrictEqual([held.normal, held.onState], [setup.normal, setup.onState])) return setup;
    this.#control?.abandon();
    this.#stored("held").write(setup);
    this.#open();
    if (setup.normal) this.#remember({ ...this.#memory, byHandIn: wanted?.state });
    const change = { at: now, mode: setup.safeMode ?? "on", values: {}, writes: 0 };
    if (setup.normal) {
      this.#record({ ...change, reason: "new_set_point", simulated: false, success: true });
    }
    return setup;
  }

  #choose(status: PlanStatus, wanted: Wanted, setup: SwitchSetup, now: number): Choice {
    const { state, reason } = wanted;
    if (this.#memory.byHandIn !== state) this.#remember({ ...this.#memory, byHandIn: undefined });
    if (setup.normal) return this.#offsetFor(wanted, setup);
    if (state !== "rest") {
      this.#states.noteRunning();
      return { mode: "on", reason };
    }
    if (!setup.writes.off) return { reason };
    const { switch_off, power_entity } = this.#plan;
    if (!isProgramme(this.#plan) || (switch_off && !power_entity)) return { mode: "off", reason };
    return this.#afterProgramme(status, reason, now);
  }

  #offsetFor({ state, reason }: Wanted, setup: SwitchSetup): Choice {
    const { device = "" } = setup;
    const entity = this.#states.device;
    if (entity && !isHeating(device, entity)) {
      const shown = setPointOf(entity)?.value;
      const isOffset = [targetIn(setup, "raised"), targetIn(setup, "lowered")].includes(shown);
      const isOurs = isOffset && this.held !== undefined;
      return { ...(isOurs && { mode: "normal" }), reason: "not_heating" };
    }
    if (this.#memory.byHandIn) return { mode: "normal", reason: "new_set_point" };
    return { mode: ({ run: "raised", rest: "lowered", safe: "normal" } as const)[state], reason };
  }

  /** It is switched off once, so that a programme that the user starts later is not cut short. */
  #afterProgramme({ override }: PlanStatus, reason: SwitchReason, now: number): Choice {
    const { mode, until = -Infinity } = this.#memory;
    const control = this.#control;
    if (mode === "off" && !control?.running && (control?.mode === "off" || control?.isManual)) {
      // One more order lets the driver log that it has worked.
      this.#remember({ ...this.#memory, mode: "left" });
    }
    if (mode === "left" || (mode === "off" && control?.isManual)) return { reason };
    if (override?.kind === "skip" && override.since <= until) return { mode: "off", reason };
    return this.#states.hasPowerFallen(now) ? { mode: "off", reason: "power_fell" } : { reason };
  }

  #guarded(choice: Choice, status: PlanStatus, setup: SwitchSetup, now: number): Choice {
    const isToggled = this.#control?.isManual ?? false;
    // The driver forgets a change by hand with the next order, and the guard would then undo it.
    if (isToggled && this.#shedding.span) this.#remember({ ...this.#memory, byHandIn: "run" });
    const isManual = isToggled || this.#memory.byHandIn !== undefined;
    const mode = isToggled ? this.#control?.mode : choice.mode;
    const drawKw = status.plan.power_entity ? this.#states.powerKw : undefined;
    const isRunning = this.#states.device?.state === "on";
    const isSwitch = /^(switch|input_boolean)\./.test(status.plan.device ?? "");
    const draw = {
      isOff: isSwitch && !isRunning && this.#context.hass?.connected === true,
      isOn: mode === "on" || mode === "raised",
      isRunning,
      isManual,
      drawKw,
      ...choice,
    };
    if (!this.#shedding.mustGiveWay(status, draw, now)) return choice;
    return { mode: setup.normal ? "lowered" : "off", reason: "guard" };
  }

  /** Returns the id that the order keeps for as long as it stands, also across a restart. */
  #noteOrder(mode: SwitchMode | undefined, { run }: Wanted, now: number): number | undefined {
    const last = this.#memory;
    const { until = -Infinity } = last;
    if (mode) this.#reader.noteOrder(mode, now);
    if (!run && until > now) this.#remember({ ...last, until: now });
    if (!mode || (last.mode === "left" && mode === "off" && this.state.mode === "off")) {
      return last.runId;
    }
    // A split plan's quarter hours follow on each other, and are one run.
    const gap = run && !this.#shedding.span ? run.start - until : -1;
    const isNewRun = isProgramme(this.#plan) ? gap >= 0 : gap > 0;
    const runId = mode === last.mode && !isNewRun ? last.runId : now;
    this.#remember({ ...this.#memory, mode, runId, ...(run && { until: run.end }) });
    return runId;
  }

  #remember(memory: Remembered): void {
    if (JSON.stringify(memory) === JSON.stringify(this.#memory)) return;
    this.#memory = memory;
    this.#stored("switch").write(memory);
  }

  #record(change: ModeChange<SwitchMode>): void {
    const device = { id: deviceIdOf(this.#plan), name: this.#plan.name, texts: "plan_control" };
    const reason = change.reason === "guard" ? (this.#shedding.reason ?? "guard") : change.reason;
    this.#siblings.devices.record(device, { ...change, reason });
  }

  #open(): void {
    this.#control = this.#siblings.devices.open({
      id: deviceIdOf(this.#plan),
      noun: this.#plan.name,
      heldKey: this.#keyOf("held"),
      adapterOf: switchAdapter,
      budget: this.#budget,
      report: (change) => this.#record(change),
      wake: this.#siblings.wake,
    });
  }

  #keyOf(name: string): string {
    return `plan/${this.#home.id}/${this.#plan.id}/${name}`;
  }

  #stored<Value>(name: string) {
    return this.#context.store.value<Value>(this.#keyOf(name));
  }
}
