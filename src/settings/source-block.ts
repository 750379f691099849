import * as z from "zod";
import { isRecord } from "../core/is-record.ts";
import { blockError, withoutBlanks } from "./fields.ts";
import { originField } from "./source-fields.ts";

export function source<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
) {
  return z.strictObject(
    { type: z.literal(type), ...shape, base_url: originField.optional() },
    { error: blockError(shape) },
  );
}

export function withUsualType(block: unknown): unknown {
  if (!isRecord(block) || typeof block.type !== "string") return block;
  const type = block.type.trim().toLowerCase().replace(/[ -]/g, "_");
  return withoutBlanks({ ...block, type });
}

export function typeError(types: readonly string[]) {
  return ({ code }: { readonly code?: string }) =>
    code === "invalid_union"
      ? `must be one of ${types.join(", ")}`
      : `must be a block with a type, such as { type: ${types.at(-1)} }`;
}
