import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { getHeapStatistics, setFlagsFromString } from "node:v8";

const CHECK_INTERVAL_MS = 10_000;
const WORTHWHILE_BYTES = 3_000_000;

const heapBytes = () => getHeapStatistics().total_physical_size;

/** Unlike `gc`, this also compacts and shrinks the heap. A session in the process opens no port. */
async function collectAllGarbage(): Promise<void> {
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  // A session must not end inside its own reply.
  await setImmediate();
  session.disconnect();
}

/** Our only WebAssembly is undici's HTTP parser, and optimising it takes some 20 MB for good. */
export function leaveWebAssemblyUnoptimised(): void {
  setFlagsFromString("--no-wasm-dynamic-tiering");
  setFlagsFromString("--no-wasm-tier-up");
}

/**
 * mqtt-packet keeps a small buffer for every length of message that it has sent. Cut from Node's
 * pool, each would hold on to 8 KB, and a year of messages to many megabytes.
 */
export function stopPoolingBuffers(): void {
  Buffer.poolSize = 0;
}

/**
 * V8 keeps the heap that a burst of work needed, which a process that mostly waits should give back.
 * This costs some speed, so it is done only while `isWanted`. It never ends, and keeps no process alive.
 */
export async function keepHeapSmall(isWanted: () => boolean): Promise<never> {
  let settledBytes = 0;
  for (;;) {
    await sleep(CHECK_INTERVAL_MS, undefined, { ref: false });
    setFlagsFromString(`--semi-space-growth-factor=${isWanted() ? 1 : 2}`);
    if (isWanted() && heapBytes() > settledBytes + WORTHWHILE_BYTES) {
      await collectAllGarbage();
      settledBytes = heapBytes();
    }
  }
}
