import type { Cap, Demand } from "../../core/guard/model.ts";
import type { Feature } from "../../home/feature.ts";

export interface GuardedLoad extends Demand {
  /** For the log. */
  readonly name: string;
  /** Reads its power sensor; undefined without a reading. It is also called between ticks. */
  readonly drawKw?: () => number | undefined;
}

/** Shares the connection among the controlled devices, by live grid power. */
export class Guard implements Feature {
  /**
   * The most that a device may draw. Ask at every tick while it is under control: before it starts,
   * and with `wantKw: 0` while it is off. The home is ticked again whenever a cap changes.
   */
  ask(load: GuardedLoad, _now: number): Cap {
    return { kw: load.wantKw };
  }

  /** Call it when a car's measured power changes, whoever started the car. 0 is not unknown. */
  reportCar(_id: string, _kw: number | undefined): void {}

  tick(): void {}
}
