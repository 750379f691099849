import { clamp, sum } from "../numbers.ts";
import { MINUTE, SECOND } from "../time/span.ts";
import { type CapReason, LOAD_KINDS, type Load, type Share, type Supply } from "./model.ts";

/** Power is given back once there has been room for this long. */
export const RESTORE_WAIT = 3 * MINUTE;
const URGENT_WAIT = MINUTE;
/** A change shows in the sensors after the first of these at the earliest, and by the second. */
const SETTLE = { least: 5 * SECOND, most: 90 * SECOND };
/** Left free by a cut and asked of a restore, so that a small swing causes neither. */
const MARGIN_KW = 0.2;
/** The least restore that is worth a write, and the steps in which a battery is limited. */
const STEP_KW = 0.5;
const SAME_KW = 1e-6;

/** A load in one decision. It draws between `lowKw` and `highKw`, which differ just after a change. */
interface Entry {
  readonly load: Load;
  readonly before: Share;
  readonly lowKw: number;
  readonly highKw: number;
  goalKw: number;
  reason?: CapReason;
}

interface Room {
  readonly entries: readonly Entry[];
  readonly supply: Supply;
  readonly gridKw: number;
  /** What the battery can give. */
  readonly supportKw: number;
  readonly battery: Entry | undefined;
}

function isSettled({ measuredKw }: Load, share: Share, supply: Supply, now: number): boolean {
  if (!share.change || Math.abs(now - share.change.at) >= SETTLE.most) return true;
  const isRead = (supply.reading?.at ?? -Infinity) >= share.change.at + SETTLE.least;
  const nearKw = Math.min(STEP_KW, Math.abs(share.change.fromKw - share.kw) / 2);
  return isRead && Math.abs((measuredKw ?? share.kw) - share.kw) <= nearKw;
}

function entryOf(load: Load, known: Share | undefined, supply: Supply, now: number): Entry {
  const { measuredKw, wantKw, isFixed, kind } = load;
  // One that begins to ask may be running already.
  const isNew = !known || (known.kw === 0 && !known.reason && !known.change);
  const shownKw = measuredKw ?? (load.isRunning ? wantKw : 0);
  const runningKw = kind === "battery" && known ? 0 : clamp(shownKw, 0, wantKw);
  const last = isNew ? { kw: runningKw >= load.minKw ? runningKw : 0 } : known;
  const before: Share = isSettled(load, last, supply, now) ? { ...last, change: undefined } : last;
  // What a device draws beyond its cap is not ours to share, so the next in line gives way.
  const mostKw = isFixed || isNew || kind === "battery" ? Infinity : before.kw;
  const drawKw = Math.min(
    measuredKw ?? before.kw,
    wantKw === 0 && kind !== "battery" ? before.kw : mostKw,
  );
  const draws = before.change ? [drawKw, before.kw, before.change.fromKw] : [drawKw];
  const highKw = Math.max(...draws);
  return { load, before, lowKw: Math.min(...draws), highKw, goalKw: isFixed ? highKw : 0 };
}

/** A battery that was told to discharge, and gives less, is counted on for no more than it gives. */
function supportOf(battery: Entry | undefined): number {
  if (!battery) return 0;
  const { load, before, highKw } = battery;
  const fallsShort = before.kw < 0 && !before.change && highKw > before.kw + STEP_KW;
  return Math.min(load.supportKw ?? 0, fallsShort ? Math.max(0, -highKw) : Infinity);
}

function suppliedKw({ battery, supportKw }: Room, { kind }: Load): number {
  return battery?.load.supplies?.includes(kind) ? supportKw : 0;
}

function runnable(kw: number, { minKw }: Load): number {
  return kw >= minKw - SAME_KW ? Math.max(0, kw) : 0;
}

/**
 * The most that `entry` can have beside the others' goals. In doubt about the sensors, it keeps
 * what it has and gets no more. Power that is `needed` heeds only the connection's limit.
 */
function mostFor(entry: Entry, room: Room, isNeeded: boolean) {
  const { entries, supply, gridKw, supportKw } = room;
  const { load, before } = entry;
  const restKw = isNeeded ? Infinity : supply.restKw;
  const keepLimitKw = Math.min(supply.connectionKw, restKw);
  // What was saved early in an interval is not spent on a start that the next one would undo.
  const raiseLimitKw = Math.min(keepLimitKw, isNeeded ? Infinity : supply.peakKw);
  const othersKw = sum(entries.map((other) => (other === entry ? 0 : other.goalKw)));
  const leastUseKw = gridKw - sum(entries.map(({ highKw }) => highKw)) + othersKw;
  const mostUseKw = gridKw - sum(entries.map(({ lowKw }) => lowKw)) + othersKw;
  const keepKw = keepLimitKw - leastUseKw + (load.kind === "battery" ? 0 : supportKw);
  const marginKw = before.reason && before.roomSince !== 0 ? MARGIN_KW : 0;
  const raiseKw = raiseLimitKw - mostUseKw + suppliedKw(room, load) - marginKw;
  const isCut = keepKw < Math.min(before.kw, load.wantKw) - SAME_KW;
  const cutKw = keepKw >= load.minKw ? Math.max(load.minKw, keepKw - MARGIN_KW) : keepKw;
  const reason: CapReason = raiseLimitKw < supply.connectionKw ? "peak" : "connection";
  return { kw: isCut ? cutKw : Math.max(before.kw, raiseKw), reason };
}

/** What a deadline needs drifts, so it is given in steps, and a cap just above it stays. */
function deadlineKw({ load, before }: Entry): number {
  const { wantKw, minKw, neededKw = 0 } = load;
  if (neededKw <= 0) return 0;
  const isEnough = before.kw >= neededKw && before.kw <= neededKw + 2 * STEP_KW;
  const kw = isEnough ? before.kw : Math.ceil(neededKw / STEP_KW) * STEP_KW;
  return Math.min(wantKw, Math.max(kw, minKw));
}

function setGoals(room: Room): void {
  const flexible = room.entries.filter((entry) => !entry.load.isFixed && entry !== room.battery);
  for (const isNeeded of [true, false]) {
    for (const entry of flexible) {
      const askedKw = isNeeded ? deadlineKw(entry) : entry.load.wantKw;
      const { kw, reason } = mostFor(entry, room, isNeeded);
      entry.goalKw = Math.max(entry.goalKw, runnable(Math.min(askedKw, kw), entry.load));
      entry.reason = entry.goalKw < deadlineKw(entry) ? "connection" : reason;
    }
  }
  if (room.battery) setBatteryGoal(room.battery, room);
}

/** What a device has been given and does not draw, as a car that sleeps. */
function idleKw({ load, before, goalKw, highKw }: Entry): number {
  return load.kind === "battery" ? 0 : Math.max(0, Math.min(goalKw, before.kw) - highKw);
}

function setBatteryGoal(battery: Entry, room: Room): void {
  const { entries, supportKw } = room;
  const { load, before } = battery;
  const { kw: mostKw, reason } = mostFor(battery, room, false);
  const kw = mostKw < 0 ? Math.min(0, mostKw + sum(entries.map(idleKw))) : mostKw;
  // The driver ignores a change of less than a step.
  const steppedKw = Math.floor(Math.min(kw, load.wantKw - STEP_KW) / STEP_KW) * STEP_KW;
  const limitedKw = kw === before.kw ? kw : kw >= 0 ? Math.max(0, steppedKw) : steppedKw;
  const dischargeKw = Math.min(-limitedKw, before.kw < 0 ? (load.supportKw ?? 0) : supportKw);
  if (kw >= load.wantKw - SAME_KW) battery.goalKw = load.wantKw;
  else battery.goalKw = limitedKw < 0 ? 0 - dischargeKw : runnable(limitedKw, load);
  battery.reason = reason;
}

/** How far `entry` can rise before those that make room for it have done so. */
function freeNowKw(entry: Entry, room: Room, granted: ReadonlyMap<Entry, number>): number {
  const { entries, supply, gridKw, battery } = room;
  const comingKw = entries.map((other) => {
    const kw = granted.get(other) ?? Math.min(other.before.kw, other.goalKw);
    return other === entry || kw <= 0 ? 0 : Math.max(0, kw - other.lowKw);
  });
  const unusedKw = Math.max(0, suppliedKw(room, entry.load) + Math.min(0, battery?.lowKw ?? 0));
  return Math.max(0, supply.connectionKw - gridKw - sum(comingKw) + entry.lowKw + unusedKw);
}

/** A cut is made at once, and a restore after a wait. A `roomSince` of 0 has nothing to wait for. */
function stepOf(entry: Entry, freeKw: number, now: number): Omit<Share, "change"> {
  const { load, before, goalKw, reason } = entry;
  if (load.isFixed) return { kw: load.wantKw };
  if (goalKw <= before.kw) return { kw: goalKw, reason };
  const isSmall = goalKw < load.wantKw && before.kw > 0 && goalKw - before.kw < STEP_KW;
  const isUrgent = (load.neededKw ?? 0) > before.kw;
  if (isSmall && !(isUrgent && goalKw >= deadlineKw(entry))) return { kw: before.kw, reason };
  const roomSince = before.reason ? Math.min(now, before.roomSince ?? now) : 0;
  const isBlind = before.reason === "no_grid_reading";
  if (now - roomSince < (isUrgent || isBlind ? URGENT_WAIT : RESTORE_WAIT)) {
    return { kw: before.kw, reason: before.reason, roomSince };
  }
  if (goalKw <= freeKw + SAME_KW) return { kw: goalKw, reason };
  return { kw: Math.max(before.kw, runnable(freeKw, load)), reason: "connection", roomSince: 0 };
}

function blindStep({ load }: Entry): Omit<Share, "change"> {
  const { wantKw, minKw, safeKw = minKw, isFixed } = load;
  const kw = isFixed ? wantKw : runnable(Math.min(wantKw, safeKw), load);
  return { kw, reason: "no_grid_reading" };
}

function shareOf({ load, before, highKw }: Entry, step: Omit<Share, "change">, now: number): Share {
  const isChanged = Math.abs(step.kw - before.kw) > SAME_KW;
  const change = isChanged
    ? { at: now, fromKw: step.kw < before.kw ? highKw : before.kw }
    : before.change;
  return step.kw >= load.wantKw - SAME_KW ? { kw: load.wantKw, change } : { ...step, change };
}

/** Each load's cap, by its id. Deadlines are served first, then plans, cars and the battery. */
export function shareOut(
  loads: readonly Load[],
  supply: Supply,
  before: ReadonlyMap<string, Share>,
  now: number,
): Map<string, Share> {
  const entries = LOAD_KINDS.flatMap((kind) => loads.filter((load) => load.kind === kind)).map(
    (load) => entryOf(load, before.get(load.id), supply, now),
  );
  const sharesBy = (step: (entry: Entry) => Omit<Share, "change">) =>
    new Map(entries.map((entry) => [entry.load.id, shareOf(entry, step(entry), now)]));
  if (Math.min(supply.connectionKw, supply.peakKw) === Infinity) {
    return sharesBy(({ load }) => ({ kw: load.wantKw }));
  }
  if (!supply.reading) return sharesBy(blindStep);
  const battery = entries.find(({ load }) => load.kind === "battery");
  const room = {
    entries,
    supply,
    battery,
    gridKw: supply.reading.kw,
    supportKw: supportOf(battery),
  };
  setGoals(room);
  const granted = new Map<Entry, number>();
  return sharesBy((entry) => {
    const step = stepOf(entry, freeNowKw(entry, room, granted), now);
    granted.set(entry, step.kw);
    return step;
  });
}
