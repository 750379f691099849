import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
// An import would also load those parts of these modules that Node leaves until they are used.
const { existsSync, readFileSync }: typeof import("node:fs") = require("node:fs");
const { Script }: typeof import("node:vm") = require("node:vm");

/** The bundle of `cli/main.ts`: one function, which takes `require` and its own URL. */
const PROGRAM = new URL("program.js", import.meta.url);
/** The program as V8 has compiled it. Another version of V8 ignores it, and compiles anew. */
export const CODE_CACHE = new URL("program.cache", import.meta.url);

export function runBundle({ useCache }: { readonly useCache: boolean }) {
  const cachedData = useCache && existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined;
  const script = new Script(readFileSync(PROGRAM, "utf8"), { filename: PROGRAM.href, cachedData });
  script.runInThisContext()(require, PROGRAM.href);
  return script;
}
