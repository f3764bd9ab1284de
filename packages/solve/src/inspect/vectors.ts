// The few operations that `solve` does on plain vectors.

import { type Field, norm, type Operator, type Vector } from "@favard/kernels";
import {
  applyCsr,
  arithmeticOf,
  type Csr,
  commonField,
  dataIn,
  dataOf,
  fieldOf,
  promoteCsr,
  wrap,
} from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { layOut, tunedOperator, VectorSpace } from "@favard/kernels/internal-spaces";
import type { Partition } from "@favard/preconditioners/internal";

/** A vector of zeros. */
export function zeros(length: number, field: Field): Vector {
  return wrap(new Float64Array(length * arithmeticOf(field).width), field);
}

/** A copy of `x`. */
export function copyVector(x: Vector): Vector {
  return wrap(dataOf(x).slice(), fieldOf(x));
}

/** `x + y`, for vectors of one field. */
export function sumOf(x: Vector, y: Vector): Vector {
  const [sum, other] = [dataOf(x).slice(), dataOf(y)];
  for (let k = 0; k < sum.length; k++) sum[k] += other[k];
  return wrap(sum, fieldOf(x));
}

/** `x − y` */
export function differenceOf(x: Vector, y: Vector): Vector {
  const field = commonField(fieldOf(x), fieldOf(y));
  const [difference, other] = [dataIn(x, field).slice(), dataIn(y, field)];
  for (let k = 0; k < difference.length; k++) difference[k] -= other[k];
  return wrap(difference, field);
}

/** `A x`, or `Aᴴ x`. */
export function productOf(A: Csr, x: Vector, adjoint = false): Vector {
  const field = commonField(A.field, fieldOf(x));
  const y = zeros(adjoint ? A.cols : A.rows, field);
  if (largestOf(x) !== 0) applyCsr(promoteCsr(A, field), adjoint, dataIn(x, field), dataOf(y));
  return y;
}

/** The entries of `x` at `indices`. */
export function picked(x: Vector, indices: ArrayLike<number>): Vector {
  const part = zeros(indices.length, fieldOf(x));
  const [arithmetic, to, from] = [arithmeticOf(fieldOf(x)), dataOf(part), dataOf(x)];
  for (let k = 0; k < indices.length; k++) arithmetic.copy(to, k, from, indices[k]);
  return part;
}

/** A vector with `values` at `indices`, and elsewhere the entries of `others`, or zeros. */
export function placed(
  values: Vector,
  indices: ArrayLike<number>,
  length: number,
  others?: Vector,
): Vector {
  const field = commonField(fieldOf(values), others && fieldOf(others));
  const whole = zeros(length, field);
  const [arithmetic, to, from] = [arithmeticOf(field), dataOf(whole), dataIn(values, field)];
  if (others) to.set(dataIn(others, field));
  for (let k = 0; k < indices.length; k++) arithmetic.copy(to, indices[k], from, k);
  return whole;
}

/** Whether two arrays are equal, or both absent. */
export function isSame<T extends Int32Array | Float64Array>(
  a: T | undefined,
  b: T | undefined,
): boolean {
  return a?.length === b?.length && (a ?? []).every((value, k) => value === b?.[k]);
}

/** `x` with each entry times its weight. */
export function weighted(x: Vector, weights: Float64Array): Vector {
  const data = dataOf(x).slice();
  const shift = fieldOf(x) === "real" ? 0 : 1;
  for (let k = 0; k < data.length; k++) data[k] *= weights[k >> shift];
  return wrap(data, fieldOf(x));
}

/** The largest part of an entry. */
export function largestOf(x: Vector): number {
  const data = dataOf(x);
  let largest = 0;
  for (let k = 0; k < data.length; k++)
    if (!(Math.abs(data[k]) <= largest)) largest = Math.abs(data[k]);
  return largest;
}

/** The length of the vector of which each process of `partition` has a `part`, or of `part` itself. */
export function lengthOver(partition: Partition | undefined, part: Vector): number {
  return partition?.collect(norm(part)).reduce((sum, each) => Math.hypot(sum, each)) ?? norm(part);
}

/** `A x` for any operator, or `Aᴴ x`. The field of `x` covers that of `A`. */
export function applyOperator(A: Operator, x: Vector, adjoint = false): Vector {
  const field = fieldOf(x);
  return withArena((arena) => {
    const [domain, range] = (adjoint ? [A.rows, A.cols] : [A.cols, A.rows]).map(
      (length) => new VectorSpace(arena, length, field),
    );
    const [input, output] = [domain.vector(), range.vector()];
    const apply = layOut("A", A, domain, range, adjoint);
    domain.view(input).set(dataOf(x));
    apply(input, output);
    return wrap(range.view(output).slice(), field);
  });
}

/** The operator `Aᴴ`. */
export function adjointOperator(A: Operator): Operator {
  const { rows: cols, cols: rows, field } = A;
  const shape = { rows, cols, field: field ?? "real" };
  const adjoint = tunedOperator(shape, {
    layOut: (domain, range, isTwice) => layOut("A", A, domain, range, !isTwice),
  });
  return Object.assign(adjoint, { field });
}
