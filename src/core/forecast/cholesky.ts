import { at } from "./series.ts";

/**
 * Solves `matrix` × x = `right`, for a symmetric, positive definite matrix stored row by row.
 * Only its lower triangle is read. Any other matrix gives values that are not finite.
 */
export function solveCholesky(matrix: Float64Array, right: Float64Array): Float64Array {
  const size = right.length;
  const lower = new Float64Array(size * size);
  const cell = (row: number, column: number) => at(lower, row * size + column);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = at(matrix, row * size + column);
      for (let k = 0; k < column; k++) rest -= cell(row, k) * cell(column, k);
      lower[row * size + column] = row === column ? Math.sqrt(rest) : rest / cell(column, column);
    }
  }
  const x = right.slice();
  for (let row = 0; row < size; row++) {
    let rest = at(x, row);
    for (let k = 0; k < row; k++) rest -= cell(row, k) * at(x, k);
    x[row] = rest / cell(row, row);
  }
  for (let row = size - 1; row >= 0; row--) {
    let rest = at(x, row);
    for (let k = row + 1; k < size; k++) rest -= cell(k, row) * at(x, k);
    x[row] = rest / cell(row, row);
  }
  return x;
}
