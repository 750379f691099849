import * as z from "zod";

// Most schemas check one value in a run, which never repays generating code for them.
z.config({ jitless: true });
