import type { CarControlState, CarDecision } from "../../core/cars/car.ts";
import { currentOf } from "../../core/cars/pacing.ts";
import { type Steering, steer } from "../../core/cars/steer.ts";
import type { CapReason } from "../../core/guard/model.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { LoggedDevice, ModeChange } from "../../store/battery-log.ts";
import type { Control } from "../devices/control.ts";
import type { Devices } from "../devices/devices.ts";
import type { Guard } from "../grid/guard.ts";
import { CarResponse } from "./car-response.ts";
import { chargerAdapter } from "./chargers/adapter.ts";
import type { ChargerSetup } from "./chargers/setup.ts";
import type { Meters } from "./surplus.ts";
import { type CarTurn, situationOf, type Turn } from "./turn.ts";
import { FASTEST_PACE, WritePacer } from "./write-pacer.ts";

type Mode = CarDecision["mode"];
type StopReason = "stopped" | "removed";
type ChargerControl = Control<ChargerSetup, Mode>;

export interface ControlSiblings extends Meters {
  readonly devices: Pick<Devices, "open" | "canControl" | "record">;
  readonly guard: Pick<Guard, "ask" | "reportCar" | "freshKw">;
}

export function loggedCar({
  id,
  name,
}: {
  readonly id: string;
  readonly name: string;
}): LoggedDevice {
  return { id: `car_${id}`, name, texts: "car_control" };
}

/** Carries one car's plan out on its charger, or logs what it would do. */
export class CarController {
  state: CarControlState | undefined;
  /** What the guard holds it to for want of a grid reading. */
  blindKw: number | undefined;
  readonly response = new CarResponse();
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: ControlSiblings;
  readonly #pacer: WritePacer;
  readonly #control: ChargerControl | undefined;
  #device: LoggedDevice;
  #safeA: number | undefined;
  #steering: Steering | undefined;
  #decision: CarDecision | undefined;
  #capReason: CapReason | undefined;
  #stopReason: StopReason = "stopped";
  #wasOnSun = false;
  #offer: { readonly kw: number; readonly at: number } | undefined;
  #simulated: string | undefined;
  #planStep: string | undefined;
  #wasPlugged: boolean | undefined;

  constructor(
    car: { readonly id: string; readonly name: string },
    home: Home,
    context: FeatureContext,
    siblings: ControlSiblings & { readonly wake: () => void },
  ) {
    const key = `car/${home.id}/${car.id}`;
    this.#device = loggedCar(car);
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.#pacer = new WritePacer(key, home, context.store);
    this.#control = siblings.devices.open<ChargerSetup, Mode>({
      id: this.#device.id,
      noun: "the charger",
      heldKey: `${key}/held`,
      adapterOf: chargerAdapter,
      budget: this.#pacer.budget,
      report: (change) => this.#report(change),
      wake: siblings.wake,
    });
  }

  get running(): Promise<unknown> | undefined {
    return this.#control?.running;
  }

  /** It was given another power so lately that the grid sensor may not show it. */
  isSettling(now: number): boolean {
    return Math.abs(now - (this.#offer?.at ?? -Infinity)) < FASTEST_PACE;
  }

  get fault(): string | undefined {
    const fault = this.#control?.fault;
    return fault && this.#context.secrets.mask(fault);
  }

  /** Returns the power that the car has been given beyond what it draws. */
  tick(given: CarTurn): number {
    const { now, tracked, link } = given;
    const { car } = tracked;
    const [setup, range] = [link.setup, link.rangeOf(car)];
    this.#device = loggedCar(car);
    this.blindKw = undefined;
    if (link.isStarting(now)) return 0;
    if (!setup || !range) {
      this.state = undefined;
      tracked.assume(undefined);
      this.#control?.tick({ because: "control_off" }, now);
      return 0;
    }
    const turn = { ...given, setup, range };
    const control = car.control && this.#siblings.devices.canControl ? this.#control : undefined;
    this.#pacer.configure(setup);
    // A charger still held at the start is put in its safe state first, which sets its current.
    if (this.#safeA === undefined && this.#control?.isEngaged)
      this.#pacer.noteCurrent(range.safeA, now);
    this.#safeA = range.safeA;

    const drawnKw = control ? this.response.drawnKw(turn) : (tracked.powerKw ?? 0);
    const situation = situationOf(turn, drawnKw, this.#home, this.#siblings);
    const surplusKw = this.#pacer.mayFollowSun(now) ? situation.surplusKw : undefined;
    const steering = this.#held(
      turn,
      this.#inTurn(turn, steer({ ...situation, surplusKw }, this.#steering)),
    );
    const decision = control
      ? this.#carryOut(control, turn, steering)
      : this.#simulate(turn, steering);
    this.#steering = steering;
    this.#decision = decision;

    const shown = control?.override
      ? { mode: "safe" as const, reason: control.override }
      : decision;
    const status = control?.isManual ? "by_hand" : control ? "controlling" : "simulating";
    this.state = { ...shown, status, fault: this.fault };
    const kw = currentOf({ ...decision, mode: shown.mode }, range) * range.kwPerA;
    this.response.noteOffer(turn, kw);
    tracked.assume(status === "controlling" ? kw : undefined);
    if (status !== "controlling") return 0;
    if (kw !== this.#offer?.kw) this.#offer = { kw, at: now };
    return Math.max(0, kw - drawnKw);
  }

  /** The user has asked for something anew. */
  resume(): void {
    this.#control?.resume();
    this.response.reset();
  }

  async stop(reason: StopReason = "stopped"): Promise<void> {
    this.#stopReason = reason;
    await this.#control?.stop();
  }

  /** A stop that the next runs undo at once would only wear the contactor. */
  #held({ awaitsRuns }: Turn, steering: Steering): Steering {
    const last = this.#steering;
    const wasPlanned = last?.decision.mode === "charge" && last.decision.reason !== "surplus";
    return awaitsRuns && wasPlanned && steering.decision.reason === "waiting" ? last : steering;
  }

  /** Two cars that both answered the same cloud would overshoot, and never settle. */
  #inTurn({ mustWait }: Turn, steering: Steering): Steering {
    const last = this.#decision;
    const keeps = mustWait && last?.reason === "surplus" && steering.decision.reason === "surplus";
    return keeps ? { ...steering, decision: last } : steering;
  }

  #simulate({ now, range }: Turn, { decision }: Steering): CarDecision {
    this.#control?.tick({ because: "control_off" }, now);
    this.response.reset();
    const { mode, reason } = decision;
    const values = { current: currentOf(decision, range) };
    // On surplus the current moves all the time, and would crowd out the rest of the log.
    const line = `${mode} ${reason === "surplus" ? reason : values.current}`;
    if (line !== this.#simulated) {
      const change = { at: now, previous: this.#decision?.mode, mode, reason, values, writes: 0 };
      this.#siblings.devices.record(this.#device, { ...change, simulated: true, success: true });
    }
    this.#simulated = line;
    return decision;
  }

  #carryOut(control: ChargerControl, turn: Turn, steering: Steering): CarDecision {
    const { now, setup, range, tracked } = turn;
    const { isPlugged } = tracked.facts;
    const isPlugIn = isPlugged === true && this.#wasPlugged === false;
    this.#wasPlugged = isPlugged ?? this.#wasPlugged;
    this.#simulated = undefined;
    const isNewStep = this.#notePlanStep(turn, steering);
    if (isPlugIn || (isNewStep && control.isManual)) control.resume();
    const capKw = this.#askGuard(turn, steering, control.isManual);
    const decision = control.isManual
      ? (this.#decision ?? steering.decision)
      : this.#adjusted(
          control,
          turn,
          this.#pacer.allowed(turn, steering.decision, capKw, control.pacedUntil(now)),
        );
    if (isPlugIn) this.#pacer.repeatOrder();
    // Without a car, chargers refuse or ignore orders, and a car elsewhere must not be stopped.
    if (isPlugged === false && setup.preset) return decision;
    const current = currentOf(decision, range);
    const order = { ...decision, runId: this.#pacer.runId, values: { current } };
    control.tick({ setup, order }, now);
    if (current > 0 && !control.override && !control.isManual)
      this.#pacer.noteCurrent(current, now);
    return decision;
  }

  /** Acts on a car that does not draw what it was offered. */
  #adjusted(control: ChargerControl, turn: Turn, decision: CarDecision): CarDecision {
    const isShownStopped = control.mode === "stop";
    if (isShownStopped && this.response.isSensorStuck(turn)) turn.link.distrustPower();
    const mayRepeat =
      decision.mode === "stop" && !control.running && this.#pacer.budget.allows(1, turn.now);
    if (mayRepeat && this.response.hasStartedItself(turn)) this.#pacer.repeatOrder();
    const isObeyed = !control.override && !control.fault && !isShownStopped;
    return this.response.withWaking(turn, decision, isObeyed);
  }

  /** True when the plan itself starts or stops the car, which ends a change by hand. */
  #notePlanStep({ tracked }: Turn, { decision }: Steering): boolean {
    if (decision.mode === "safe") return false;
    const isOn = decision.mode === "charge" && decision.reason !== "surplus";
    const [before, step] = [this.#planStep, `${isOn} ${tracked.facts.isPlugged}`];
    this.#planStep = step;
    return before !== undefined && before !== step;
  }

  /** The cap, if it is less than the car wants. */
  #askGuard({ now, tracked, range }: Turn, { decision, neededKw }: Steering, isFixed: boolean) {
    const wantKw = isFixed ? (tracked.powerKw ?? 0) : currentOf(decision, range) * range.kwPerA;
    const load = {
      id: this.#device.id,
      name: this.#device.name,
      kind: "car",
      wantKw,
      minKw: Math.min(wantKw, range.minA * range.kwPerA),
      safeKw: Math.min(wantKw, range.safeA * range.kwPerA),
      neededKw,
      isFixed,
      drawKw: () => tracked.powerKw,
    } as const;
    const { kw, reason } = this.#siblings.guard.ask(load, now);
    this.#capReason = reason ?? this.#capReason;
    if (reason === "no_grid_reading") this.blindKw = kw;
    return reason ? kw : undefined;
  }

  #report(change: ModeChange<Mode>): void {
    if (change.mode === "safe" && change.writes > 0 && this.#safeA !== undefined) {
      this.#pacer.noteCurrent(this.#safeA, change.at);
    }
    const isFineTuning = change.reason === "surplus" && change.previous === "charge";
    const reason = this.#loggedReason(change.reason);
    this.#wasOnSun = change.reason === "surplus";
    if (isFineTuning && change.success) return;
    this.#siblings.devices.record(this.#device, { ...change, reason });
  }

  #loggedReason(reason: string): string {
    if (reason === "guard") return this.#capReason ?? reason;
    if (reason === "stopped") return this.#stopReason;
    return reason === "waiting" && this.#wasOnSun ? "no_surplus" : reason;
  }
}
