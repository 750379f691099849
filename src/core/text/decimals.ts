const NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const SIMPLE = /^\d{1,15}(?:\.\d+)?$/;
const ABSENT = /^(?:|-|n\/?a|#n\/a|null|none|nan|unknown|unavailable)$/i;
const COULD_BE_GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

const tidy = (cell = "") => cell.replace(/^[−–]/, "-");
const markOf = (text: string) => /[.,]/.exec(text)?.[0];

export type DecimalMark = "." | ",";

/** Groups of thousands that cannot be decimals: `1,234.5`, `1.234.567`, `1 234`. */
const GROUPED = /^[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?$/;

export const isPlainNumber = (cell: string) => NUMBER.test(tidy(cell)) || GROUPED.test(cell);
export const mayBeGrouped = (cell: string) => COULD_BE_GROUPED.test(tidy(cell));

/** The decimal mark that a cell proves. */
export function markShownBy(cell: string): DecimalMark | undefined {
  const text = tidy(cell);
  const mark = NUMBER.test(text) ? !mayBeGrouped(text) && markOf(text) : GROUPED.exec(text)?.[2];
  return mark === "." || mark === "," ? mark : undefined;
}

/**
 * Null for a blank, undefined for what is no number. Beside a decimal point, `1,234` is a number
 * only if the mark `isCertain`.
 */
export function parseDecimal(
  cell: string,
  mark: DecimalMark,
  isCertain = false,
): number | null | undefined {
  if (mark === "." && SIMPLE.test(cell)) return Number(cell);
  const text = tidy(cell);
  if (NUMBER.test(text)) {
    const isGrouped = !text.includes(mark) && mayBeGrouped(text);
    if (isGrouped && !isCertain) return undefined;
    const value = Number(isGrouped ? text.replace(/[.,]/, "") : text.replace(",", "."));
    return Number.isFinite(value) ? value : undefined;
  }
  const separator = GROUPED.exec(text)?.[1];
  if (separator) return Number(text.replaceAll(separator, "").replace(",", "."));
  return ABSENT.test(text) ? null : undefined;
}
