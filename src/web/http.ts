import type { Context, MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type * as z from "zod";
import { failure } from "../actions/run.ts";
import { InputError } from "../core/errors.ts";
import { firstFault } from "../settings/yaml.ts";

export const MAX_JSON_BYTES = 256 * 1024;

export interface WebEnv {
  Bindings: { readonly peer: string | undefined };
  Variables: { readonly isAdmin: () => Promise<boolean> };
}

/** Throw it, and the caller gets `{ success: false, error, message }`. */
export function refusal(status: ContentfulStatusCode, error: string, message: string) {
  return new HTTPException(status, { res: Response.json(failure(error, message), { status }) });
}

/** For every route that writes, or that shows settings. */
export const adminOnly: MiddlewareHandler<WebEnv> = async (context, next) => {
  if (!(await context.var.isAdmin()))
    throw refusal(403, "admin_only", "Only an administrator may do this");
  await next();
};

export function limitBody(maxBytes: number) {
  return bodyLimit({
    maxSize: maxBytes,
    onError() {
      throw refusal(413, "too_large", `The request is larger than the limit of ${maxBytes} bytes`);
    },
  });
}

/** An empty body is an empty object. */
export async function jsonBody(context: Context): Promise<unknown> {
  const text = await context.req.text();
  try {
    return text.trim() === "" ? {} : JSON.parse(text);
  } catch {
    throw refusal(400, "invalid_json", "The request body is not valid JSON");
  }
}

function valid<T>(given: unknown, schema: z.ZodType<T>): T {
  const result = schema.safeParse(given);
  if (!result.success) throw new InputError(firstFault(result.error, "the request").message);
  return result.data;
}

/** Throws an InputError that names the field. */
export async function validBody<T>(context: Context, schema: z.ZodType<T>): Promise<T> {
  return valid(await jsonBody(context), schema);
}

/** Throws an InputError that names the parameter. */
export function validQuery<T>(context: Context, schema: z.ZodType<T>): T {
  return valid(context.req.query(), schema);
}
