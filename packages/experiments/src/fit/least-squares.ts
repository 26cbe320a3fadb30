// Levenberg-Marquardt's steps, for residuals that come from slow, noisy runs. A library such as ml-levenberg-marquardt
// calls a synchronous function for one point at a time, so its runs could not go on several threads. It also has no
// unknowns that are whole numbers, and cannot skip the loads that an unknown does not move.

/** One figure's error, and how it changes with each unknown. */
export interface Row {
  error: number;
  slopes: readonly number[];
  /** 1 / variance. */
  weight: number;
}

/** A row that draws one of `count` unknowns back by `error`. */
export function pull(count: number, index: number, error: number, deviation: number): Row {
  return {
    error,
    slopes: Array.from({ length: count }, (_, at) => Number(at === index)),
    weight: deviation ** -2,
  };
}

/** Gauss-Jordan elimination. The normal equations are positive definite, so it needs no pivots. */
function solve(matrix: readonly number[][], right: readonly number[]): number[] {
  const rows = matrix.map((row, index) => [...row, right[index] as number]);
  for (const index of rows.keys()) {
    const lead = rows[index] as number[];
    const unit = lead.map((cell) => cell / (lead[index] as number));
    for (const [at, row] of rows.entries())
      rows[at] =
        at === index
          ? unit
          : row.map((cell, column) => cell - (row[index] as number) * (unit[column] as number));
  }
  return rows.map((row) => row.at(-1) as number);
}

function sums(rows: readonly Row[], factor: (row: Row) => number): number[] {
  return (rows[0]?.slopes ?? []).map((_, index) =>
    rows.reduce((sum, row) => sum + row.weight * (row.slopes[index] as number) * factor(row), 0),
  );
}

function normalMatrix(rows: readonly Row[]): number[][] {
  return (rows[0]?.slopes ?? []).map((_, index) => sums(rows, (row) => row.slopes[index] as number));
}

/**
 * The step that takes away most of the errors. `allow` gives the nearest step that an unknown can take. One that must
 * differ is pinned there, and the others make up for it.
 */
export function bestStep(given: readonly Row[], allow: (step: number, index: number) => number): number[] {
  const rows = [...given];
  const pinned = new Set<number>();
  for (;;) {
    const step = solve(
      normalMatrix(rows),
      sums(rows, (row) => -row.error),
    );
    const taken = step.map(allow);
    const index = step.findIndex(
      (one, at) => !pinned.has(at) && Math.abs(one - (taken[at] as number)) > 1e-3,
    );
    if (index === -1) return taken;
    pinned.add(index);
    rows.push(pull(step.length, index, -(taken[index] as number), 1e-4));
  }
}

/** Each unknown's standard deviation. */
export function deviations(rows: readonly Row[]): number[] {
  const matrix = normalMatrix(rows);
  return matrix.map((row, index) =>
    Math.sqrt(
      solve(
        matrix,
        row.map((_, at) => Number(at === index)),
      )[index] as number,
    ),
  );
}
