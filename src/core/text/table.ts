import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../errors.ts";

const SEPARATORS = ["\t", ";", "|", ","];
const SAMPLE_LINES = 60;
const MAX_ROW_CHARACTERS = 65_536;
const BLOCK_CHARACTERS = 8192;

export interface Row {
  /** From 1, as an editor shows it. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** The separator that most lines hold. The comma comes last, since it may be a decimal mark. */
function separatorOf(text: string): string {
  const lines = text.split("\n", SAMPLE_LINES).map((line) => line.replace(/"[^"]*"/g, ""));
  const linesWith = SEPARATORS.map((mark) => lines.filter((l) => l.trim().includes(mark)).length);
  const most = Math.max(...linesWith);
  return SEPARATORS.find((_, index) => (linesWith[index] ?? 0) >= most * 0.8) ?? ",";
}

function tidyCell(cell: string): string {
  const text = cell.trim();
  return text.endsWith('"') ? text.replace(/^=?"(.*)"$/, "$1") : text;
}

function tidyRow(line: number, record: readonly string[]): Row | undefined {
  const cells = record.map(tidyCell);
  return cells.some(Boolean) ? { line, cells } : undefined;
}

/** Undefined if the block ends inside quotes that a later line may close. */
function parseBlock(block: string, delimiter: string, linesBefore: number, isLast: boolean) {
  // Without quotes there is nothing to parse, and splitting is several times faster.
  if (!block.includes('"') && block.length <= MAX_ROW_CHARACTERS) {
    return block
      .split("\n")
      .map((line, at) => tidyRow(linesBefore + at + 1, line.split(delimiter)));
  }
  const rows: (Row | undefined)[] = [];
  try {
    parse(block, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      max_record_size: MAX_ROW_CHARACTERS,
      on_record(record: string[], { lines }) {
        rows.push(tidyRow(linesBefore + lines, record));
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const tooLong = error.code === "CSV_MAX_RECORD_SIZE";
    if (!tooLong && !isLast) return undefined;
    const cause = tooLong
      ? `the row is longer than the limit of ${MAX_ROW_CHARACTERS} characters, or a quote is open`
      : "a quote is never closed";
    throw new InputError(`line ${linesBefore + Number(error.lines)}: ${cause}`);
  }
  return rows;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The rows of a CSV text that are not blank, with trimmed cells, parsed a block at a time. */
export function* rowsOf(text: string, separator?: string): Generator<Row> {
  const declared = /^"?sep=(.)"?[^\n]*\n/i.exec(text);
  const delimiter = declared?.[1] ?? separator ?? separatorOf(text);
  let [from, linesBefore, size] = [declared?.[0].length ?? 0, declared ? 1 : 0, BLOCK_CHARACTERS];
  while (from < text.length) {
    const to = text.indexOf("\n", from + size) + 1 || text.length;
    const block = text.slice(from, to);
    const rows = parseBlock(block, delimiter, linesBefore, to === text.length);
    size = rows ? BLOCK_CHARACTERS : 2 * size;
    if (!rows) continue;
    for (const row of rows) if (row) yield row;
    from = to;
    linesBefore += countLineEnds(block);
  }
}

export function parseTable(text: string): Row[] {
  return [...rowsOf(text)];
}

/** A header as `export_price`, however it was capitalised or spaced. */
export function headerKey(cell: string): string {
  return cell.toLowerCase().replace(/[\s_-]+/g, "_");
}

export function cellError(row: Row, column: number, problem: string): InputError {
  return new InputError(`line ${row.line}: "${(row.cells[column] ?? "").slice(0, 40)}" ${problem}`);
}
