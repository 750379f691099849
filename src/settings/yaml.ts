import {
  type Document,
  isMap,
  isNode,
  isScalar,
  Lexer,
  LineCounter,
  parseDocument,
  type Scalar,
  visit,
} from "yaml";
import type * as z from "zod";
import { InputError } from "../core/errors.ts";

export const MAX_NESTING = 32;
export const MAX_YAML_TOKENS = 100_000;
export const MAX_ALIASES = 1000;
const MAX_INDENT = 4 * MAX_NESTING;

// The parser's own messages can quote the text, and the text can be a key.
const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "indent with spaces, not tabs",
  TAG_RESOLVE_FAILED: "tags such as !secret are not read here; write the value itself",
  MISSING_CHAR: "a closing quote or bracket, a colon or a comma is missing",
  MULTIPLE_DOCS: 'there is a second document; remove the "---"',
  BAD_DQ_ESCAPE: "a backslash stands in double quotes; use single quotes",
};
const GENERAL_FAULT = 'this is not valid YAML; check the indentation and the space after each ":"';

type Path = readonly PropertyKey[];

export interface YamlFile {
  readonly document: Document;
  /** The line of the value at `path`, or of the nearest thing that holds it. */
  lineOf(path: Path): number;
}

/** The parser recurses, so depth is judged before it runs. */
function checkNesting(text: string): void {
  let brackets = 0;
  text.split("\n").forEach((line, index) => {
    const tooDeep = () =>
      new InputError(`line ${index + 1}: nested deeper than the limit of ${MAX_NESTING}`);
    // A line can open lists and keys by the row, as "- - - a" does.
    const indent = /^(?: +|[?:-](?= ))*/.exec(line.slice(0, 2 * MAX_INDENT))?.[0] ?? "";
    const opened = indent.replaceAll(" ", "").length;
    if (opened > MAX_NESTING || (indent.length > MAX_INDENT && line.trim() !== "")) throw tooDeep();
    for (const [bracket] of line.replace(/(^|\s)#.*/s, "").matchAll(/[[\]{}]/g)) {
      brackets = "[{".includes(bracket) ? brackets + 1 : Math.max(0, brackets - 1);
      if (brackets > MAX_NESTING) throw tooDeep();
    }
  });
}

/** The parser takes hundreds of bytes for each word and mark, so they are counted before it runs. */
function checkLength(text: string): void {
  let count = 0;
  for (const token of new Lexer().lex(text)) {
    const isSpace = token <= " " || token.startsWith(" ");
    if (!isSpace && ++count > MAX_YAML_TOKENS) {
      throw new InputError(`it holds more than the limit of ${MAX_YAML_TOKENS} values and marks`);
    }
  }
}

/** The parser's own check holds each key against all before it, which takes minutes for many. */
function repeatedKeyIn(document: Document): Scalar | undefined {
  let repeated: Scalar | undefined;
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      const keys = items.map(({ key }) => key).filter((key) => isScalar(key));
      repeated = keys.find(({ value }) => seen.size === seen.add(value).size);
      return repeated && visit.BREAK;
    },
  });
  return repeated;
}

function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}

export function parseYaml(typed: string): YamlFile {
  // Text pasted from a web page or a word processor brings these along.
  const text = typed.replaceAll("\u00a0", " ").replace(/([:-] +)[“”](.*?)[“”]/g, '$1"$2"');
  checkNesting(text);
  checkLength(text);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line } = lineCounter.linePos(fault.pos[0]);
    throw new InputError(`line ${line}: ${SYNTAX_FAULTS[fault.code] ?? GENERAL_FAULT}`);
  }
  const repeated = repeatedKeyIn(document);
  if (repeated) {
    const { line } = lineCounter.linePos(repeated.range?.[0] ?? 0);
    throw new InputError(`line ${line}: this key is given twice; remove one`);
  }
  return { document, lineOf: (path) => lineCounter.linePos(offsetOf(document, path)).line };
}

export function valueOfYaml({ document }: YamlFile): unknown {
  try {
    return document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch {
    throw new InputError("an alias (*name) has no anchor or expands too far; quote values with *");
  }
}

/** `homes[0].source.token` */
export function fieldName(path: Path): string {
  const parts = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return parts.join("").replace(/^\./, "");
}

/** The first thing that is wrong. A misspelt key comes first, since it explains a missing one. */
export function firstFault(error: z.ZodError, whole = "the file"): { path: Path; message: string } {
  // In a file of another version, unknown keys are no mistake.
  const isOtherVersion = error.issues[0]?.path[0] === "version";
  const unknown = error.issues.find((issue) => issue.code === "unrecognized_keys");
  const key = unknown?.keys[0];
  if (unknown && key !== undefined && !isOtherVersion) {
    const path = [...unknown.path, key];
    // "token:KEY" without its space is a key too, and must not be repeated.
    if (/^[a-z_ -]{1,48}\d?$/i.test(key)) {
      const hint = unknown.message.startsWith("takes ") ? `. The block ${unknown.message}` : "";
      const message = `${fieldName(path)} is not known; check its spelling and indentation${hint}`;
      return { path, message };
    }
    const holder = fieldName(unknown.path) || whole;
    return { path, message: `${holder} has an unknown key; put a space after each ":"` };
  }
  const { path = [], message = "is not valid" } = error.issues[0] ?? {};
  return { path, message: `${fieldName(path) || whole} ${message}` };
}

/** Throws an InputError that names the line and the field. */
export function validateYaml<T>(file: YamlFile, schema: z.ZodType<T>): T {
  const result = schema.safeParse(valueOfYaml(file));
  if (result.success) return result.data;
  const { path, message } = firstFault(result.error);
  throw new InputError(`line ${file.lineOf(path)}: ${message}`);
}
