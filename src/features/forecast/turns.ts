/** About a quarter of a second of forecasting. */
const AT_ONCE = 2;

/** Spreads the forecasts of many homes over turns of the event loop, so that none holds it long. */
export class Turns {
  readonly #waiting: (() => void)[] = [];
  #taken = 0;

  /** Undefined if the caller may work now. Otherwise it settles at the caller's turn. */
  take(): Promise<void> | undefined {
    if (this.#taken >= AT_ONCE) return new Promise((resolve) => this.#waiting.push(resolve));
    if (this.#taken++ === 0) setImmediate(() => this.#next());
    return undefined;
  }

  #next(): void {
    const resume = this.#waiting.shift();
    this.#taken = resume ? AT_ONCE : 0;
    if (!resume) return;
    resume();
    setImmediate(() => this.#next());
  }
}
