/** Rounds of each comparison; `FAVARD_BENCH_ROUNDS` changes it. */
export const ROUNDS = Number(process.env.FAVARD_BENCH_ROUNDS ?? 3);

/** The middle of `values`. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/** The geometric mean of `values`. */
export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The seconds that `work` takes. */
export function seconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/**
 * The median time of each contender. They take turns, so that a slow spell of the machine falls on
 * all alike. One that returns `undefined` is absent, and so is its result.
 */
export function race<Name extends string>(
  contenders: Record<Name, () => number | undefined>,
  rounds = ROUNDS,
): Record<Name, number | undefined> {
  const names = Object.keys(contenders) as Name[];
  const times = names.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [k, name] of names.entries()) {
      const time = contenders[name]();
      if (time !== undefined) times[k].push(time);
    }
  }
  const medians = names.map((name, k) => [
    name,
    times[k].length > 0 ? median(times[k]) : undefined,
  ]);
  return Object.fromEntries(medians);
}
