import { MINUTE, SECOND } from "../../../core/time/span.ts";
import type { Command } from "../adapter.ts";
import type { Control } from "../control.ts";
import type { Order } from "../job.ts";
import type { SkipReason, TestScript, TestStep } from "./steps.ts";

/** Long enough for a cloud integration to be polled, and for a failed write to be sent again. */
const STEP_WAIT = 3 * MINUTE;
/** For the power sensor to catch up with a change of mode. */
const SETTLE = MINUTE;
/** A reading that only passes through the right range does not count. */
const STEADY = 5 * SECOND;

export interface StepResult {
  readonly mode: string;
  /** `unclear`: the device took the command, but its power would have been the same without. */
  readonly outcome: "passed" | "unclear" | "wrong_power" | "not_taken" | "skipped";
  readonly skipped?: SkipReason;
  readonly askedKw?: number;
  readonly measuredKw?: number;
}

export interface TestReport {
  readonly phase: "starting" | "trying" | "restoring" | "ended";
  /** The mode being tried. */
  readonly mode?: string;
  readonly results: readonly StepResult[];
  /** Why not every mode was reached. */
  readonly stopped?: "cancelled" | "no_failsafe" | "no_power" | "not_taken" | "write_cap";
  readonly fault?: string;
  /** Once ended: whether the device was seen back in its safe mode. */
  readonly isRestored?: boolean;
}

export type Borrowable<Setup, Mode extends string> = Pick<
  Control<Setup, Mode>,
  "borrow" | "tick" | "resume" | "override" | "fault" | "isApplied" | "isEngaged"
>;

export interface TestSubject<Setup, Mode extends string> {
  readonly control: Borrowable<Setup, Mode>;
  readonly setup: Setup;
  readonly script: TestScript<Mode>;
}

/** One test of a device: borrows its control, tries each mode, and hands the device back. */
export class TestRun<Setup, Mode extends string> {
  report: TestReport = { phase: "starting", results: [] };
  readonly #subject: TestSubject<Setup, Mode>;
  readonly #modes: Mode[];
  #step: TestStep<Mode> | undefined;
  #restKw = 0;
  #since: number;
  /** Since when the present phase or step has looked right. */
  #goodSince: number | undefined;

  constructor(subject: TestSubject<Setup, Mode>, now: number) {
    this.#subject = subject;
    this.#modes = [...subject.script.modes];
    this.#since = now;
    subject.control.resume();
    this.#order({ mode: subject.script.restMode }, now);
  }

  tick(now: number): void {
    const { phase } = this.report;
    if (phase === "ended") return;
    this.#subject.control.tick({ because: "test_ended" }, now);
    // Setting the clock back must not prolong a forced mode.
    const isLate = Math.abs(now - this.#since) >= STEP_WAIT;
    if (phase === "starting") this.#start(now, isLate);
    else if (phase === "restoring") this.#awaitRestore(isLate);
    else if (this.#step) this.#judge(this.#step, now, isLate);
  }

  cancel(now: number): void {
    if (["starting", "trying"].includes(this.report.phase)) this.#restore(now, "cancelled");
  }

  /** Gives the control back at once, so that its owner restores the device. */
  abort(): void {
    this.report = { phase: "ended", results: this.report.results, stopped: "cancelled" };
    this.#subject.control.borrow(undefined);
  }

  get #isFollowed(): boolean {
    const { override, isApplied } = this.#subject.control;
    return override === undefined && isApplied;
  }

  #hasLasted(isGood: boolean, wait: number, now: number): boolean {
    this.#goodSince = isGood ? (this.#goodSince ?? now) : undefined;
    return this.#goodSince !== undefined && now - this.#goodSince >= wait;
  }

  #start(now: number, isLate: boolean): void {
    const { control, script } = this.#subject;
    if (this.#hasLasted(this.#isFollowed, SETTLE, now)) {
      this.#restKw = script.powerKw() ?? 0;
      this.#next(now);
    } else if (control.override === "write_cap") this.#restore(now, "write_cap");
    else if (isLate && !this.#isFollowed) {
      this.#restore(now, control.override === "no_failsafe" ? "no_failsafe" : "not_taken");
    }
  }

  #next(now: number): void {
    const { script } = this.#subject;
    const beforeKw = script.powerKw();
    const mode = this.#modes.shift();
    if (mode === undefined) this.#restore(now);
    else if (beforeKw === undefined) this.#restore(now, "no_power");
    else this.#try(script.step(mode, this.#restKw, beforeKw), now);
  }

  #try(step: TestStep<Mode>, now: number): void {
    const { mode } = step.command;
    const skipped = step.obstacle();
    if (skipped) {
      this.#conclude({ mode, outcome: "skipped", skipped }, now);
      return;
    }
    this.#step = step;
    this.report = { ...this.report, phase: "trying", mode };
    this.#order(step.command, now);
  }

  #judge(step: TestStep<Mode>, now: number, isLate: boolean): void {
    const { control, script } = this.#subject;
    const { command, askedKw } = step;
    const measuredKw = script.powerKw();
    const conclude = (outcome: StepResult["outcome"], skipped?: SkipReason) =>
      this.#conclude({ mode: command.mode, outcome, skipped, askedKw, measuredKw }, now);
    const obstacle = step.obstacle();
    if (control.override === "write_cap" || control.override === "no_failsafe") {
      this.#restore(now, control.override);
    } else if (measuredKw === undefined) this.#restore(now, "no_power");
    else if (obstacle) conclude("skipped", obstacle);
    else if (this.#hasLasted(this.#isFollowed && step.shows(measuredKw), STEADY, now)) {
      conclude(step.provesNothing ? "unclear" : "passed");
    } else if (isLate) conclude(this.#isFollowed ? "wrong_power" : "not_taken");
  }

  #conclude(result: StepResult, now: number): void {
    this.report = { ...this.report, results: [...this.report.results, result] };
    this.#next(now);
  }

  #order(command: Command<Mode>, now: number): void {
    const { control, setup } = this.#subject;
    this.#since = now;
    this.#goodSince = undefined;
    const values: Order<Mode>["values"] = command.currentA ? { current: command.currentA } : {};
    control.borrow({ setup, order: { ...command, reason: "test", values } });
    control.tick({ because: "test_ended" }, now);
  }

  #restore(now: number, stopped?: TestReport["stopped"]): void {
    const { control } = this.#subject;
    const { results } = this.report;
    this.report = { phase: "restoring", results, stopped, fault: control.fault };
    this.#since = now;
    control.borrow({ because: "test_ended" });
    control.tick({ because: "test_ended" }, now);
  }

  /** After the wait, the control goes on trying by itself, with the failsafe still armed. */
  #awaitRestore(isLate: boolean): void {
    const { control } = this.#subject;
    if (control.isEngaged && !isLate) return;
    const fault = control.fault ?? this.report.fault;
    this.report = { ...this.report, phase: "ended", fault, isRestored: !control.isEngaged };
    control.borrow(undefined);
  }
}
