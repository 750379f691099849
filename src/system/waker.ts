/** Runs `work` once after the present call stack, however often it is asked for until then. */
export class Waker {
  running: Promise<void> | undefined;
  readonly #work: () => void;

  constructor(work: () => void) {
    this.#work = work;
  }

  wake(): void {
    this.running ??= Promise.resolve().then(() => {
      this.running = undefined;
      this.#work();
    });
  }
}
