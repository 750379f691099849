import * as z from "zod";
import { blankAs } from "../fields.ts";
import { freeTextField, originField } from "../source-fields.ts";

const MAX_PASSWORD_LENGTH = 200;
const error = "must be your password for the Bright app; put it in quotes if it is all digits";

export const glowmarktSchema = z.strictObject({
  username: freeTextField("must be your e-mail address in the Bright app"),
  // Not trimmed: a space may be part of it.
  password: z.string({ error }).min(1, { error }).max(MAX_PASSWORD_LENGTH, { error }),
  site: blankAs(undefined, freeTextField("must be the name or id of a site in Bright").optional()),
  base_url: blankAs(undefined, originField.optional()),
});

export type GlowmarktSettings = z.output<typeof glowmarktSchema>;
