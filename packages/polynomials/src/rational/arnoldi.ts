import { DenseMatrix, type Scalar } from "@favard/kernels";
import { add, arithmeticOf, div, mul, neg, sub } from "@favard/kernels/internal-data";
import type { PencilBasis, RationalProblem } from "./pencil";

/** Orthonormal vectors, in the leading columns of a matrix. */
class Basis {
  size = 0;

  constructor(readonly Q: DenseMatrix) {}

  column(j: number): Float64Array {
    const length = this.Q.rows * arithmeticOf(this.Q.field).width;
    return this.Q.data.subarray(j * length, (j + 1) * length);
  }

  /** The inner products of the vectors with `v`. */
  project(v: Float64Array): Scalar[] {
    const arithmetic = arithmeticOf(this.Q.field);
    return Array.from({ length: this.size }, (_, j) =>
      arithmetic.dot(this.Q.rows, this.column(j), 0, v, 0),
    );
  }

  /** Appends what two passes of Gram–Schmidt leave of `v`, and returns the coefficients of `v`. */
  append(v: Float64Array): Scalar[] {
    const { rows, field } = this.Q;
    const arithmetic = arithmeticOf(field);
    const rest = this.column(this.size);
    rest.set(v);
    const [first, second] = [0, 1].map(() => {
      const h = this.project(rest);
      for (const [j, entry] of h.entries())
        arithmetic.axpy(rows, neg(entry), this.column(j), 0, rest, 0);
      return h;
    });
    const length = arithmetic.norm(rows, rest, 0);
    if (length > 0) arithmetic.divide(rows, length, rest, 0);
    this.size++;
    return [...first.map((entry, j) => add(entry, second[j])), length];
  }
}

/**
 * Rational Arnoldi for vectors, in O(nodes · functions²) operations. Each component keeps a basis of
 * its own, and continues from the newest vector of that. Continuing from the first vector instead,
 * as printed, makes the recurrence's errors grow exponentially.
 */
export function rationalArnoldi(
  { field, nodes, W, poles }: RationalProblem,
  continuation: "newest" | "first" = "newest",
): PencilBasis {
  const arithmetic = arithmeticOf(field);
  const [rows, k] = [nodes.length, W.cols];
  const count = k + poles.length;
  const whole = new Basis(DenseMatrix.zeros(rows, count, field));
  const [H, K] = [0, 1].map(() => DenseMatrix.zeros(count, poles.length, field));
  const R = DenseMatrix.zeros(k, k, field);
  // Each vector of a component's basis joins the whole basis, where it has these coordinates.
  const own = Array.from({ length: k }, (_, c) => {
    const size = 1 + poles.filter(({ component }) => component === c).length;
    const basis = new Basis(DenseMatrix.zeros(rows, size, field));
    const [length] = basis.append(new Basis(W).column(c));
    const coordinates = [whole.append(basis.column(0))];
    for (const [i, entry] of coordinates[0].entries()) R.set(i, c, mul(length, entry));
    return { basis, coordinates };
  });

  function applyPole(u: Float64Array, pole: Scalar): Float64Array {
    const v = new Float64Array(u.length);
    for (const [i, z] of nodes.entries()) {
      const entry = arithmetic.get(u, i);
      arithmetic.set(v, i, pole === Infinity ? mul(z, entry) : div(entry, sub(z, pole)));
    }
    return v;
  }

  /** Appends the image of vector `from` to a component's basis, where it has the coefficients `g`. */
  function extend(basis: Basis, pole: Scalar): { from: number; g: Scalar[] } {
    const newest = basis.size - 1;
    for (let from = continuation === "first" && pole !== Infinity ? 0 : newest; ; from--) {
      const v = applyPole(basis.column(from), pole);
      const g = basis.append(v);
      const isNew = Number(g[newest + 1]) > 1e-12 * arithmetic.norm(rows, v, 0);
      // A function that vanishes at the pole cannot bring it in, but then the one before can.
      if (isNew || pole === Infinity || from === 0 || from < newest) return { from, g };
      basis.size--;
    }
  }

  for (const [j, { pole, component }] of poles.entries()) {
    const { basis, coordinates } = own[component];
    const { from, g } = extend(basis, pole);
    coordinates.push(whole.append(basis.column(basis.size - 1)));
    for (let i = 0; i < whole.size; i++) {
      const e = coordinates[from][i] ?? 0;
      const h = g.reduce((sum, entry, l) => add(sum, mul(entry, coordinates[l][i] ?? 0)), 0);
      K.set(i, j, pole === Infinity ? e : h);
      H.set(i, j, pole === Infinity ? h : add(mul(pole, h), e));
    }
  }
  return { H, K, R, poles, Q: whole.Q };
}
