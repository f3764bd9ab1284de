import type { DenseMatrix, Field, Scalar } from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  commonField,
  div,
  mul,
  neg,
  sub,
} from "@favard/kernels/internal-data";

/** A pole of one component of a vector of rational functions. */
export interface ComponentPole {
  /** `Infinity` raises the component's polynomial degree by one. */
  readonly pole: Scalar;
  /** Counting from 0. */
  readonly component: number;
}

/** Nodes with a row of weights each, and the poles that follow the constant vectors. */
export interface RationalProblem {
  readonly field: Field;
  readonly nodes: readonly Scalar[];
  readonly W: DenseMatrix;
  readonly poles: readonly ComponentPole[];
}

/**
 * The recurrence `z Φ K = Φ H` of functions `Φ = [φ₀ φ₁ …]`, of which the first `k` are the columns
 * of `R⁻¹`. Column `j` has `k` entries below the diagonal, and brings in `φⱼ₊ₖ` with pole `j`.
 */
export interface Pencil {
  readonly H: DenseMatrix;
  readonly K: DenseMatrix;
  readonly R: DenseMatrix;
  readonly poles: readonly ComponentPole[];
}

/** A pencil, and the weighted values of its functions at the nodes. */
export interface PencilBasis extends Pencil {
  readonly Q: DenseMatrix;
}

/** Whether two points of the extended plane are the same. */
export function isSamePoint(a: Scalar, b: Scalar): boolean {
  return a === b || abs(sub(a, b)) === 0;
}

/** Column `j` of `z K − H` about `point`, as `a + s b`, where `z = point + s`, or `z = 1 / s` at ∞. */
export function localEntry(
  { H, K }: Pencil,
  point: Scalar,
  i: number,
  j: number,
): [a: Scalar, b: Scalar] {
  const arithmetic = arithmeticOf(H.field);
  const [h, k] = [arithmetic.get(H.data, i + j * H.rows), arithmetic.get(K.data, i + j * H.rows)];
  return point === Infinity ? [k, neg(h)] : [sub(mul(point, k), h), k];
}

/**
 * One component of the first `count` functions at `point`; where that component has a pole among
 * them, the coefficients of its highest power. The recurrence runs on series about the point, since
 * each function with a pole there divides by `s`, and so uses up a term.
 */
export function leadingValues(
  pencil: Pencil,
  point: Scalar,
  component: number,
  count: number,
  /** A later term of the series in place of the first. */
  power = 0,
): Scalar[] {
  const { R, poles } = pencil;
  const k = R.cols;
  const here = poles.filter(({ pole }, j) => j + k < count && isSamePoint(pole, point));
  const order = here.filter((entry) => entry.component === component).length;
  const length = here.length + 1 + power;
  const arithmetic = arithmeticOf(
    commonField(R.field, typeof point === "number" ? "real" : "complex"),
  );
  const series = new Float64Array(arithmetic.width * count * length);
  const term = (i: number, t: number): Scalar => arithmetic.get(series, i * length + t);

  for (let i = 0; i < Math.min(k, count); i++) {
    let sum: Scalar = Number(i === component);
    for (let l = 0; l < i; l++) sum = sub(sum, mul(term(l, order), R.get(l, i)));
    arithmetic.set(series, i * length + order, div(sum, R.get(i, i)));
  }
  for (let next = k; next < count; next++) {
    const at = next * length;
    for (let i = 0; i < next; i++) {
      const [a, b] = localEntry(pencil, point, i, next - k);
      arithmetic.axpy(length, a, series, i * length, series, at);
      if (length > 1) arithmetic.axpy(length - 1, b, series, i * length, series, at + 1);
    }
    const [a, b] = localEntry(pencil, point, next, next - k);
    const isPole = isSamePoint(poles[next - k].pole, point);
    for (let t = 0; t < length; t++) {
      const quotient = isPole
        ? div(t + 1 < length ? term(next, t + 1) : 0, b)
        : div(t > 0 ? add(term(next, t), mul(b, term(next, t - 1))) : term(next, 0), a);
      arithmetic.set(series, at + t, neg(quotient));
    }
  }
  return Array.from({ length: count }, (_, i) => term(i, power));
}
