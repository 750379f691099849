import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

/** Buffers are given back only by the second collection. */
export function memoryInUse() {
  collect();
  collect();
  return process.memoryUsage();
}
