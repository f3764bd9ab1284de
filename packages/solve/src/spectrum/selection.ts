// Keeping the wanted pairs, in order.
import { ComplexVector, DenseMatrix, type Scalar } from "@favard/kernels";
import { abs, dataOf, im, re, sub } from "@favard/kernels/internal-data";
import type { Pencil } from "./pencil";

/** Eigenvalues, and a column for each. */
export interface Pairs {
  readonly values: Float64Array | ComplexVector;
  readonly vectors: DenseMatrix;
}

/** The values of `pairs`, one by one. */
export function listOf({ values }: Pairs): Scalar[] {
  return values instanceof Float64Array ? [...values] : values.toArray();
}

/** How far each eigenvalue is from being the most wanted. */
function distanceOf({
  options: { near, which = "largest-magnitude" },
  field,
}: Pencil): (value: Scalar) => number {
  if (near !== undefined) return (value) => abs(sub(value, near));
  const [end, kind] = which.split("-");
  const measure =
    kind === "magnitude"
      ? abs
      : kind === "real"
        ? re
        : (z: Scalar): number => (field === "real" ? Math.abs(im(z)) : im(z));
  return (value) => (end === "largest" ? -measure(value) : measure(value));
}

/** The `count` most wanted of the finite values in `found`, and where each was among them all. */
export function mostWanted(
  pencil: Pencil,
  found: readonly Pairs[],
  count = pencil.count,
): Pairs & { places: number[] } {
  const distance = distanceOf(pencil);
  const values = found.flatMap(listOf);
  const columns = found.flatMap(({ vectors }) =>
    Array.from({ length: vectors.cols }, (_, j) => vectors.column(j)),
  );
  const places = [...values.keys()]
    .filter((k) => Number.isFinite(abs(values[k])))
    .sort((p, q) => distance(values[p]) - distance(values[q]))
    .slice(0, count);
  const vectors = DenseMatrix.zeros(pencil.order, places.length, found[0].vectors.field);
  for (const [j, k] of places.entries()) dataOf(vectors.column(j)).set(dataOf(columns[k]));
  const kept = places.map((k) => values[k]);
  const parts = Float64Array.from(
    pencil.isHermitian ? kept.map(re) : kept.flatMap((value) => [re(value), im(value)]),
  );
  return { values: pencil.isHermitian ? parts : new ComplexVector(parts), vectors, places };
}
