/** A real vector, or a complex one with interleaved `data`. */
export type Numbers = ArrayLike<number> | { readonly data: Float64Array };

/** The arrays of a sparse matrix. */
export interface Entries {
  readonly rows: number;
  readonly rowPointers: ArrayLike<number>;
  readonly colIndices: ArrayLike<number>;
  readonly values: Numbers;
}

/** The entries of `v` as interleaved complex numbers, whether or not it is real. */
export function doublesOf(v: Numbers): Float64Array {
  if ("data" in v) return v.data;
  const data = new Float64Array(2 * v.length);
  for (let i = 0; i < v.length; i++) data[2 * i] = v[i];
  return data;
}

/** `A x` by plain loops, as a complex vector. */
export function plainProduct(A: Entries, x: Numbers): { data: Float64Array } {
  const [a, u] = [doublesOf(A.values), doublesOf(x)];
  const data = new Float64Array(2 * A.rows);
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      const j = A.colIndices[k];
      data[2 * i] += a[2 * k] * u[2 * j] - a[2 * k + 1] * u[2 * j + 1];
      data[2 * i + 1] += a[2 * k] * u[2 * j + 1] + a[2 * k + 1] * u[2 * j];
    }
  }
  return { data };
}

/** `‖v‖₂`, at any scale. */
export function plainNorm(v: Numbers): number {
  const data = doublesOf(v);
  const largest = data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (largest === 0) return 0;
  return largest * Math.sqrt(data.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/** `u − v`, as a complex vector. */
export function difference(u: Numbers, v: Numbers): { data: Float64Array } {
  const q = doublesOf(v);
  return { data: doublesOf(u).map((value, k) => value - q[k]) };
}

/** `‖u − v‖₂`; NaN if their lengths differ. */
export function distance(u: Numbers, v: Numbers): number {
  return doublesOf(u).length === doublesOf(v).length ? plainNorm(difference(u, v)) : NaN;
}

/** `‖b − A x‖₂ / ‖b‖₂` by plain loops. */
export function trueResidual(A: Entries, x: Numbers, b: Numbers): number {
  return distance(b, plainProduct(A, x)) / plainNorm(b);
}
