import type { CarControlState, CarDecision, CarStatus } from "../../core/cars/car.ts";
import type { CurrentRange } from "../../core/cars/current.ts";
import { currentOf, paced, type SetCurrent } from "../../core/cars/pacing.ts";
import { type Steering, steer } from "../../core/cars/steer.ts";
import {
  AWAKE,
  DRAWING_KW,
  RESPONSE_TIME,
  type Waking,
  watchResponse,
} from "../../core/cars/waking.ts";
import type { PowerRun } from "../../core/home-plan/model.ts";
import { dateAt } from "../../core/time/days.ts";
import { MINUTE, SECOND, spanAt } from "../../core/time/span.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import type { StoredValue } from "../../store/values.ts";
import type { Control } from "../devices/control.ts";
import type { Devices } from "../devices/devices.ts";
import { WriteBudget } from "../devices/write-budget.ts";
import type { Guard } from "../grid/guard.ts";
import type { ChargerLink } from "./charger-link.ts";
import { chargerAdapter } from "./chargers/adapter.ts";
import { chargerProfile } from "./chargers/profile.ts";
import type { ChargerSetup } from "./chargers/setup.ts";
import { liveSurplus, type Meters, prefersExport } from "./surplus.ts";
import type { TrackedCar } from "./tracked-car.ts";

type Mode = CarDecision["mode"];

/** A faster loop would chase its own effect on the grid sensor. */
const FASTEST_PACE = 30 * SECOND;
/** Once half of the day's writes are used, the rest must last. */
const SPARING_PACE = 10 * MINUTE;
/** Stopping and the safe state are never refused, so they need room under the charger's limit. */
const RESERVED_SHARE = 0.1;
/** The share of the day's writes after which the sun is no longer followed. */
const SUN_SHARE = 0.75;

export interface ControlSiblings extends Meters {
  readonly devices: Pick<Devices, "open" | "canControl" | "record">;
  readonly guard: Pick<Guard, "ask" | "reportCar" | "freshKw">;
}

/** What one tick knows of a car. */
export interface CarTurn {
  readonly now: number;
  readonly tracked: TrackedCar;
  readonly link: ChargerLink;
  readonly status: CarStatus;
  readonly runs: readonly PowerRun[];
  readonly headroomKw: number;
  /** Surplus that cars before it have just been given, which the grid sensor does not show yet. */
  readonly claimedKw: number;
}

type Turn = CarTurn & { readonly setup: ChargerSetup; readonly range: CurrentRange };

interface Remembered {
  readonly last?: SetCurrent;
  /** Counted up to have an order sent anew. */
  readonly runId?: number;
}

/** Carries one car's plan out on its charger, or logs what it would do. */
export class CarController {
  state: CarControlState | undefined;
  readonly #id: string;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: ControlSiblings;
  readonly #budget: WriteBudget;
  readonly #stored: StoredValue<Remembered>;
  readonly #control: Control<ChargerSetup, Mode> | undefined;
  #name = "";
  #range: CurrentRange | undefined;
  #last: SetCurrent | undefined;
  #runId: number;
  #steering: Steering | undefined;
  #decision: CarDecision | undefined;
  #logged: string | undefined;
  #planStep: string | undefined;
  #waking: Waking = AWAKE;
  #wasFull = false;
  #wasPlugged: boolean | undefined;
  /** The power reading when the decision last changed. */
  #changed: { readonly at: number; readonly powerKw: number | undefined } | undefined;

  constructor(
    id: string,
    home: Home,
    context: FeatureContext,
    siblings: ControlSiblings,
    wake: () => void,
  ) {
    const key = `car/${home.id}/${id}`;
    this.#id = id;
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.#stored = context.store.value(`${key}/charger`);
    const { last, runId = 0 } = this.#stored.read() ?? {};
    this.#last = last;
    this.#runId = runId;
    this.#budget = new WriteBudget(context.store.value(`${key}/writes`), (time) =>
      dateAt(time, home.prices.zone),
    );
    this.#control = siblings.devices.open<ChargerSetup, Mode>({
      id: `car_${id}`,
      noun: "the charger",
      heldKey: `${key}/held`,
      adapterOf: chargerAdapter,
      budget: this.#budget,
      report: (change) => this.#report(change),
      wake,
    });
  }

  get running(): Promise<unknown> | undefined {
    return this.#control?.running;
  }

  get fault(): string | undefined {
    const fault = this.#control?.fault;
    return fault && this.#context.secrets.mask(fault);
  }

  get isAsleep(): boolean {
    return this.#waking.verdict === "asleep";
  }

  /** Returns the power that the car has been given beyond what it draws. */
  tick(given: CarTurn): number {
    const { now, tracked, link } = given;
    const { car } = tracked;
    const [setup, range] = [link.setup, link.rangeOf(car)];
    this.#name = car.name;
    if (!setup || !range) {
      if (link.isSettled) this.handBack(now);
      return 0;
    }
    const turn = { ...given, setup, range };
    const control = car.control && this.#siblings.devices.canControl ? this.#control : undefined;
    // A charger still held at the start is put in its safe state first, which sets its current.
    if (!this.#range && this.#control?.isEngaged) this.#setCurrent(range.safeA, now, true);
    this.#range = range;
    this.#budget.cap = Math.floor(chargerProfile(setup).writesPerDay * (1 - RESERVED_SHARE));
    const drawnKw = this.#drawnKw(turn, control !== undefined);
    this.#steering = this.#steer(turn, drawnKw);
    const decision = control
      ? this.#carryOut(control, turn, this.#steering)
      : this.#simulate(turn, this.#steering);
    if (currentOf(decision, range) !== this.#offeredA)
      this.#changed = { at: now, powerKw: tracked.powerKw };
    this.#decision = decision;
    const shown = control?.override
      ? { mode: "safe" as const, reason: control.override }
      : decision;
    const status = control?.isManual ? "by_hand" : control ? "controlling" : "simulating";
    this.state = { ...shown, status, fault: this.fault };
    const kw = currentOf({ ...decision, mode: shown.mode }, range) * range.kwPerA;
    tracked.assume(status === "controlling" ? kw : undefined);
    return control ? Math.max(0, kw - drawnKw) : 0;
  }

  handBack(now: number): void {
    this.state = undefined;
    this.#control?.tick({ because: "control_off" }, now);
  }

  /** The user has asked for something anew. */
  resume(): void {
    this.#control?.resume();
    this.#waking = AWAKE;
  }

  async stop(): Promise<void> {
    await this.#control?.stop();
  }

  get #offeredA(): number {
    return this.#decision && this.#range ? currentOf(this.#decision, this.#range) : 0;
  }

  /** A charger that is polled shows its old power for a while, when the grid sensor has moved on. */
  #drawnKw({ now, tracked: { powerKw }, range }: Turn, isControlling: boolean): number {
    if (!isControlling) return powerKw ?? 0;
    const changed = this.#changed;
    const isOld = changed && changed.powerKw === powerKw && now - changed.at < RESPONSE_TIME / 2;
    return powerKw === undefined || (isOld && powerKw >= DRAWING_KW)
      ? this.#offeredA * range.kwPerA
      : powerKw;
  }

  #steer({ now, tracked, link, status, runs, range, ...turn }: Turn, carKw: number): Steering {
    const { claimedKw, headroomKw } = turn;
    const { car, facts } = tracked;
    const departsAt = status.departure?.time;
    const coming = runs.filter(({ start, end }) => end > now && start < (departsAt ?? Infinity));
    const isCarFirst = car.mode === "solar" || spanAt(runs, now)?.reason === "spare_sun";
    const surplus = liveSurplus(this.#home, this.#siblings, { carKw, isCarFirst }, now);
    const maySteer = this.#budget.today(now).count < this.#budget.cap * SUN_SHARE;
    const isCovered = status.warnings.every(({ kind }) => kind !== "short");
    const situation = {
      now,
      car,
      range,
      facts,
      runs: coming,
      departsAt,
      headroomKw,
      isGuarded: this.#siblings.guard.freshKw(now) !== undefined,
      isBlind: link.isBlind,
      remainingKwh: status.wantedKwh - Math.max(0, facts.deliveredKwh - status.deliveredKwh),
      surplusKw: !maySteer
        ? undefined
        : typeof surplus === "number"
          ? surplus - claimedKw
          : surplus,
      prefersExport: isCovered && car.mode !== "solar" && prefersExport(this.#home, coming, now),
    };
    return steer(situation, this.#steering);
  }

  #simulate({ now, range }: Turn, { decision }: Steering): CarDecision {
    this.#control?.tick({ because: "control_off" }, now);
    const { mode, reason } = decision;
    const values = { current: currentOf(decision, range) };
    // On surplus the current moves all the time, and would crowd out the rest of the log.
    const line = `${mode} ${mode === "stop" || reason === "surplus" ? "" : values.current}`;
    if (line !== this.#logged) {
      const previous = this.#decision?.mode;
      this.#record({
        at: now,
        previous,
        mode,
        reason,
        values,
        simulated: true,
        success: true,
        writes: 0,
      });
    }
    this.#logged = line;
    return decision;
  }

  #carryOut(control: Control<ChargerSetup, Mode>, turn: Turn, steering: Steering): CarDecision {
    const { now, setup, range, tracked } = turn;
    const { isPlugged } = tracked.facts;
    const isNewStep = this.#notePlanStep(turn, steering);
    if (isPlugged === false) this.#wasFull = false;
    if (control.isManual && isNewStep) control.resume();
    const cap = this.#askGuard(turn, steering, control.isManual);
    const standing = control.isManual ? this.#decision : undefined;
    const allowed = standing ?? this.#paced(turn, steering.decision, cap, control.pacedUntil(now));
    const decision = this.#withWaking(turn, allowed, control);
    if (
      (isPlugged && this.#wasPlugged === false) ||
      this.#hasStartedItself(turn, decision, control)
    ) {
      this.#runId++;
      this.#changed = { at: now, powerKw: tracked.powerKw };
      this.#stored.write({ last: this.#last, runId: this.#runId });
      if (this.#wasPlugged === false) control.resume();
    }
    this.#wasPlugged = isPlugged ?? this.#wasPlugged;
    this.#logged = undefined;
    // Without a car, chargers refuse or ignore orders, and a car elsewhere must not be stopped.
    if (isPlugged === false && setup.preset) return decision;
    const current = currentOf(decision, range);
    control.tick({ setup, order: { ...decision, runId: this.#runId, values: { current } } }, now);
    if (current > 0 && !control.override && !control.isManual) {
      this.#setCurrent(current, now, chargerProfile(setup).minIntervalSeconds * SECOND > MINUTE);
    }
    return decision;
  }

  /** True when the plan itself starts or stops the car, which ends a change by hand. */
  #notePlanStep({ tracked }: Turn, { decision }: Steering): boolean {
    if (decision.mode === "safe") return false;
    const isOn = decision.mode === "charge" && decision.reason !== "surplus";
    const [before, step] = [this.#planStep, `${isOn} ${tracked.facts.isPlugged}`];
    this.#planStep = step;
    return before !== undefined && before !== step;
  }

  #askGuard({ now, tracked, range }: Turn, { decision, neededKw }: Steering, isFixed: boolean) {
    const wantKw = isFixed ? (tracked.powerKw ?? 0) : currentOf(decision, range) * range.kwPerA;
    const { kw, reason } = this.#siblings.guard.ask(
      {
        id: `car_${this.#id}`,
        name: this.#name,
        kind: "car",
        wantKw,
        minKw: Math.min(wantKw, range.minA * range.kwPerA),
        safeKw: Math.min(wantKw, range.safeA * range.kwPerA),
        neededKw,
        isFixed,
        drawKw: () => tracked.powerKw,
      },
      now,
    );
    return reason ? kw : undefined;
  }

  #paced(
    { now, setup, range }: Turn,
    wanted: CarDecision,
    capKw: number | undefined,
    pacedUntil?: number,
  ) {
    const leastMs = chargerProfile(setup).minIntervalSeconds * SECOND;
    const at = Math.max(this.#last?.at ?? -Infinity, (pacedUntil ?? -Infinity) - leastMs);
    const last = this.#last && { ...this.#last, at };
    const isOverCap = last !== undefined && last.currentA * range.kwPerA > (capKw ?? Infinity);
    const isSparing = this.#budget.today(now).count > this.#budget.cap / 2;
    const isSteered = !isOverCap && (wanted.reason === "surplus" || capKw !== undefined);
    const ownMs = isSteered ? (isSparing ? SPARING_PACE : FASTEST_PACE) : 0;
    return paced(wanted, { now, range, capKw, last, intervalMs: Math.max(leastMs, ownMs) });
  }

  #withWaking(
    turn: Turn,
    decision: CarDecision,
    control: Control<ChargerSetup, Mode>,
  ): CarDecision {
    const { now, tracked, link, setup } = turn;
    const { powerKw, facts } = tracked;
    // Without a plug sensor, a car that draws nothing may simply be away.
    if (
      decision.mode !== "charge" ||
      powerKw === undefined ||
      !facts.isPlugged ||
      control.isManual
    ) {
      this.#waking = AWAKE;
      return decision;
    }
    this.#waking = watchResponse(this.#waking, {
      now,
      powerKw,
      isOffered:
        this.#offeredA > 0 && !control.override && !control.fault && control.mode !== "stop",
      seemsFull: this.#wasFull || link.read().isFinished === true || (facts.socPercent ?? 0) >= 99,
      responseMs: setup.preset === "tesla" ? 4 * RESPONSE_TIME : RESPONSE_TIME,
    });
    if (this.#waking.verdict === "full") {
      this.#wasFull = true;
      tracked.setFull(now);
      return { mode: "stop", reason: "full" };
    }
    return this.#waking.pausedUntil === undefined ? decision : { mode: "stop", reason: "waking" };
  }

  /** Some chargers cannot show that they are paused, so their power must tell. */
  #hasStartedItself(
    { now, tracked }: Turn,
    { mode }: CarDecision,
    control: Control<ChargerSetup, Mode>,
  ): boolean {
    const { powerKw = 0 } = tracked;
    if (mode !== "stop" || this.#offeredA > 0 || powerKw < DRAWING_KW || control.isManual)
      return false;
    const { at = now, powerKw: before = 0 } = this.#changed ?? {};
    this.#changed ??= { at: now, powerKw };
    const isNew = before < DRAWING_KW || Math.abs(now - at) >= 2 * RESPONSE_TIME;
    return isNew && !control.running && this.#budget.allows(1, now);
  }

  #setCurrent(currentA: number, at: number, mustStore: boolean): void {
    if (currentA === this.#last?.currentA) return;
    this.#last = { currentA, at };
    if (mustStore) this.#stored.write({ last: this.#last, runId: this.#runId });
  }

  #report(change: ModeChange<Mode>): void {
    if (change.mode === "safe" && change.writes > 0 && this.#range) {
      this.#setCurrent(this.#range.safeA, change.at, true);
    }
    const isFineTuning = change.reason === "surplus" && change.previous === "charge";
    if (!isFineTuning || !change.success) this.#record(change);
  }

  #record(change: ModeChange<Mode>): void {
    const device = { id: `car_${this.#id}`, name: this.#name || this.#id, texts: "car_control" };
    this.#siblings.devices.record(device, change);
  }
}
