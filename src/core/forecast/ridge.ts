import { solveCholesky } from "./cholesky.ts";
import { at, type Series, seriesOf } from "./series.ts";

const MIN_ROWS_PER_HOUR = 28;
const PENALTY = 0.1;
const MIN_DEVIATION = 1e-9;

export interface Regression {
  /** Of the past rows. */
  readonly target: Series;
  readonly weights: Series;
  /** Of every row. */
  readonly features: readonly Series[];
  readonly hours: Uint8Array;
}

/**
 * The fit of one ridge regression for each hour of the day; unknown for a row that lacks a feature.
 * Undefined if an hour has too few rows to learn from.
 */
export function fitByHour({ target, weights, features, hours }: Regression): Series | undefined {
  const training: number[] = [];
  const byHour = Array.from({ length: 24 }, (): number[] => []);
  for (let row = 0; row < target.length; row++) {
    if (Number.isNaN(at(target, row))) continue;
    if (features.some((feature) => Number.isNaN(at(feature, row)))) continue;
    training.push(row);
    byHour[at(hours, row)]?.push(row);
  }
  if (byHour.some((rows) => rows.length < MIN_ROWS_PER_HOUR)) return undefined;

  const size = features.length + 1;
  // Row by row, each beginning with the intercept's 1.
  const design = new Float64Array(hours.length * size).fill(1);
  for (const [index, feature] of features.entries()) {
    const { mean, deviation } = momentsOf(feature, weights, training);
    for (let row = 0; row < hours.length; row++) {
      design[row * size + index + 1] = (at(feature, row) - mean) / deviation;
    }
  }
  const coefficients = new Float64Array(24 * size);
  for (const [hour, rows] of byHour.entries()) {
    coefficients.set(solveRidge({ design, size, target, weights }, rows), hour * size);
  }
  return seriesOf(hours.length, (row) => {
    const first = at(hours, row) * size;
    let fit = 0;
    for (let k = 0; k < size; k++) fit += at(design, row * size + k) * at(coefficients, first + k);
    return fit;
  });
}

function momentsOf(feature: Series, weights: Series, rows: readonly number[]) {
  let weightSum = 0;
  let total = 0;
  for (const row of rows) {
    weightSum += at(weights, row);
    total += at(weights, row) * at(feature, row);
  }
  const mean = total / weightSum;
  let squares = 0;
  for (const row of rows) squares += at(weights, row) * (at(feature, row) - mean) ** 2;
  const deviation = Math.sqrt(squares / weightSum);
  return { mean, deviation: deviation > MIN_DEVIATION ? deviation : 1 };
}

interface Design extends Pick<Regression, "target" | "weights"> {
  readonly design: Float64Array;
  readonly size: number;
}

function solveRidge({ design, size, target, weights }: Design, rows: readonly number[]) {
  const matrix = new Float64Array(size * size);
  const right = new Float64Array(size);
  for (const row of rows) {
    for (let i = 0; i < size; i++) {
      const weighted = at(weights, row) * at(design, row * size + i);
      right[i] = at(right, i) + weighted * at(target, row);
      for (let j = 0; j <= i; j++) {
        matrix[i * size + j] = at(matrix, i * size + j) + weighted * at(design, row * size + j);
      }
    }
  }
  // The intercept is not penalised, and its cell holds the sum of the weights.
  const penalty = PENALTY * at(matrix, 0);
  for (let i = 1; i < size; i++) matrix[i * size + i] = at(matrix, i * size + i) + penalty;
  return solveCholesky(matrix, right);
}
