import "./configure-zod.ts";
import { runProgram } from "./program.ts";

// A reader such as `head` may stop listening, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

void runProgram(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
