/** One value for each row. NaN is unknown. */
export type Series = Float64Array;

/** Unknown outside the series. */
export function at(series: ArrayLike<number>, index: number): number {
  return series[index] ?? Number.NaN;
}

export function seriesOf(length: number, value: (row: number) => number): Series {
  const series = new Float64Array(length);
  for (let row = 0; row < length; row++) series[row] = value(row);
  return series;
}

export function minus(a: Series, b: Series): Series {
  return seriesOf(a.length, (row) => at(a, row) - at(b, row));
}

export function known(series: Series): Series {
  return series.filter((value) => !Number.isNaN(value));
}

export function meanOfKnown(series: Series): number {
  const values = known(series);
  return values.reduce((total, value) => total + value, 0) / values.length;
}

/** For every row, the mean of the known values from `before` rows before it to `after` rows after. */
export function rollingMean(series: Series, before: number, after: number): Series {
  const totals = new Float64Array(series.length + 1);
  const counts = new Float64Array(series.length + 1);
  for (let row = 0; row < series.length; row++) {
    const value = at(series, row);
    const isKnown = !Number.isNaN(value);
    totals[row + 1] = at(totals, row) + (isKnown ? value : 0);
    counts[row + 1] = at(counts, row) + Number(isKnown);
  }
  return seriesOf(series.length, (row) => {
    const first = Math.max(0, row - before);
    const end = Math.min(series.length, row + after + 1);
    return (at(totals, end) - at(totals, first)) / (at(counts, end) - at(counts, first));
  });
}

/** Interpolates between the two nearest of the sorted values. */
export function quantile(sorted: Series, share: number): number {
  const position = (sorted.length - 1) * share;
  const lower = at(sorted, Math.floor(position));
  return lower + (at(sorted, Math.ceil(position)) - lower) * (position % 1);
}

/** Weights of the past rows, which halve every `halfLifeDays` back from the last. */
export function decayWeights(pastRows: number, halfLifeDays: number): Series {
  return seriesOf(pastRows, (row) => 0.5 ** ((pastRows - 1 - row) / 24 / halfLifeDays));
}

/**
 * For every row, the weighted mean of the known past values in its group, or 0 if there are none.
 * `shrinkage` is added to the sum of weights, which pulls a thin group towards 0.
 */
export function groupMeans(
  values: Series,
  weights: Series,
  groups: Uint8Array,
  shrinkage = 0,
): Series {
  const totals = new Float64Array(256);
  const weightSums = new Float64Array(256).fill(shrinkage);
  for (let row = 0; row < weights.length; row++) {
    const value = at(values, row);
    if (Number.isNaN(value)) continue;
    const group = at(groups, row);
    totals[group] = at(totals, group) + at(weights, row) * value;
    weightSums[group] = at(weightSums, group) + at(weights, row);
  }
  return seriesOf(groups.length, (row) => {
    const group = at(groups, row);
    return at(weightSums, group) > 0 ? at(totals, group) / at(weightSums, group) : 0;
  });
}
