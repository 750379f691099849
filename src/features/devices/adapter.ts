/** What a device is told to do. Each kind of device has its own modes, and uses some of the figures. */
export interface Command<Mode extends string = string> {
  readonly mode: Mode;
  readonly powerKw?: number;
  readonly targetPercent?: number;
  readonly socPercent?: number;
  readonly currentA?: number;
  /** How long the mode is planned to last. */
  readonly minutes?: number;
  /** An inverter is to stop exporting, or to hold back all solar power. */
  readonly curtail?: "export" | "solar";
  /** Tells one run of a mode from the next, such as by its start time. It must outlast a restart. */
  readonly runId?: string | number;
}

/** An entity shows one of `states`, or with `isNegated` a value that is none of them. */
export interface Situation {
  readonly entityId: string;
  /** `unavailable` stands for any lack of a value. */
  readonly states: readonly string[];
  readonly isNegated?: boolean;
}

export interface Expectation {
  readonly entityId: string;
  /** Read in place of the entity's state, such as a thermostat's `temperature`. */
  readonly attribute?: string;
  readonly state: string | number;
  /** It also counts as met in any of these, such as a charger with no car. */
  readonly unless?: readonly Situation[];
}

/** One call of a Home Assistant action. */
export interface Write {
  readonly action: string;
  readonly data: Readonly<Record<string, unknown>>;
  /** The entity state expected after the call, if it can be derived from the action. */
  readonly expected?: Expectation;
  /**
   * Sent once for a mode and its `runId`, as for a button or a script: not again after a restart,
   * nor after an error, since it may have gone through.
   */
  readonly once?: boolean;
  /** Keeps the adapter's `minWriteSeconds` from the last write marked so. */
  readonly paced?: boolean;
  /** It takes effect late and would undo the next write, which therefore waits for its result. */
  readonly isAwaited?: boolean;
}

/** The writes that set a mode, and the entity states that confirm it. */
export interface Recipe {
  readonly writes: readonly Write[];
  readonly expectations: readonly Expectation[];
  /** The writes that keep the mode alive, where that does not take all of them. */
  readonly repeats?: readonly Write[];
}

/** The state of an entity, or one of its attributes; undefined unless it has a value. */
export type StateReader = (entityId: string, attribute?: string) => string | undefined;

/** How one device is told and read. It is built from plain data, and does no I/O. */
export interface Adapter<Mode extends string> {
  /**
   * What the device is left in when Wattwhen stops, dies or cannot tell what to do. Without one it
   * is left as it is, and needs no failsafe.
   */
  readonly safeMode?: Mode;
  readonly entityIds: readonly string[];
  /** A mode that lapses by itself is repeated this often. */
  readonly keepAliveSeconds?: number;
  /** Those repeats count towards the daily cap. */
  readonly countsKeepAlive?: boolean;
  /** The least time between `paced` writes, also across restarts. */
  readonly minWriteSeconds?: number;
  /** Like the safe mode, it never waits for that time or for the daily cap. */
  readonly stopMode?: Mode;
  /**
   * Which changes stand until the order's mode or `runId` changes: those whose context names another
   * user, or with `toggle` also any switching on or off. Every other change is put back.
   */
  readonly byHand?: "user" | "toggle";
  /** The recipe depends on the states, and is sent anew when that changes it. */
  readonly followsStates?: boolean;
  /** The failsafe's recipe is made without `read`. */
  recipe(command: Command<Mode>, read?: StateReader): Recipe;
  /** The modes that match the entities' states. */
  modesShown(read: StateReader): Mode[];
}

/** Devices round what they are sent. */
export function toleranceFor(value: number): number {
  return Math.max(0.051, Math.abs(value) / 200);
}

export function isShown({ entityId, states, isNegated }: Situation, read: StateReader): boolean {
  const found = read(entityId);
  if (found === undefined) return !isNegated && states.includes("unavailable");
  return isNegated ? !states.includes(found) : states.includes(found);
}

export function isMet(expectation: Expectation, read: StateReader): boolean {
  const { entityId, attribute, state, unless } = expectation;
  if (unless?.some((situation) => isShown(situation, read))) return true;
  const found = read(entityId, attribute);
  if (found === undefined) return false;
  if (typeof state === "string") return found === state;
  return Math.abs(Number(found) - state) <= toleranceFor(state);
}

function resultOf(action: string, data: Write["data"]): Expectation["state"] | undefined {
  if (/^(input_)?select\.select_option$/.test(action)) return String(data.option);
  if (/^(input_)?number\.set_value$/.test(action)) return Number(data.value);
  return /^(?:switch|input_boolean)\.turn_(on|off)$/.exec(action)?.[1];
}

export function writeOf(action: string, data: Write["data"]): Write {
  const state = resultOf(action, data);
  const entityId = data.entity_id;
  if (state === undefined || typeof entityId !== "string") return { action, data };
  return { action, data, expected: { entityId, state } };
}
