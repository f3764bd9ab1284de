import { givens, rotate, type Scalar } from "@favard/kernels";
import { abs, add, arithmeticOf, conj, div, neg, sub } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";

/** Updates err by a rounding of what a column once was, so one that shrinks this much is rebuilt. */
const SHRUNK = 2 ** -4;
/** Inverse iteration has settled once the singular value changes by less than this share. */
const SETTLED = 2 ** -26;
const MOST_STEPS = 40;

/** `out[i] = (f[i] − f[j]) / (z[i] − z[j])`; with no `f`, the numerator is 1. */
function quotients(
  out: Float64Array,
  z: Float64Array,
  f: Float64Array | undefined,
  j: number,
  isComplex: boolean,
): void {
  if (!isComplex) {
    for (let i = 0; i < out.length; i++) out[i] = (f ? f[i] - f[j] : 1) / (z[i] - z[j]);
    return;
  }
  for (let i = 0, k = 2 * j; i < out.length; i += 2) {
    const [x, y] = [z[i] - z[k], z[i + 1] - z[k + 1]];
    const [u, v] = f ? [f[i] - f[k], f[i + 1] - f[k + 1]] : [1, 0];
    out[i] = (u * x + v * y) / (x * x + y * y);
    out[i + 1] = (v * x - u * y) / (x * x + y * y);
  }
}

/**
 * The QR factors of the Loewner matrix `(fᵢ − fⱼ) / (zᵢ − zⱼ)`, with a column for each support point
 * and a row for each other sample. Moving a sample into the support costs O(samples · support).
 *
 * @see Daniel, Gragg, Kaufman and Stewart, Reorthogonalization and stable algorithms for updating the
 * Gram–Schmidt QR factorization (1976)
 */
export class Loewner {
  support: number[] = [];
  /** The columns `1 / (zᵢ − zⱼ)`, which evaluate a fit at the samples. Rows of the support mean nothing. */
  private readonly cauchy = new Map<number, Vec>();
  private readonly Q: Vec[] = [];
  /** By columns, each ending on the diagonal. */
  private R: Float64Array[] = [];
  private firstNorms: number[] = [];
  private readonly spares: Vec[];

  constructor(
    private readonly space: VectorSpace,
    private readonly z: Float64Array,
    private readonly f: Float64Array,
  ) {
    this.spares = space.vectors(2);
  }

  /** Makes sample `i` a support point. */
  add(i: number): void {
    const { space } = this;
    const column = space.vector();
    quotients(space.view(column), this.z, undefined, i, space.field === "complex");
    this.cauchy.set(i, column);
    this.Q.push(space.vector());
    const isSound = this.removeRow(i);
    this.support.push(i);
    if (isSound) this.append(i);
    else this.rebuild(this.support);
  }

  /** Factors afresh, for some of the support points. */
  rebuild(support: number[]): void {
    [this.support, this.R, this.firstNorms] = [support, [], []];
    for (const j of support) this.append(j);
  }

  /** The unit vector that the matrix shrinks most, by inverse iteration on `Rᴴ R`. */
  weights(): Scalar[] {
    const { R } = this;
    const arithmetic = arithmeticOf(this.space.field);
    const m = R.length;
    const pivots = R.map((column, j) => {
      const pivot = arithmetic.get(column, j);
      return abs(pivot) > 0 ? pivot : Number.EPSILON ** 2 * (this.firstNorms[j] || 1);
    });
    const w = new Float64Array(m * arithmetic.width);
    for (let j = 0; j < m; j++) arithmetic.set(w, j, Math.cos(j * j));
    for (let step = 0, last = 0; step < MOST_STEPS; step++) {
      for (let j = 0; j < m; j++)
        arithmetic.set(
          w,
          j,
          div(sub(arithmetic.get(w, j), arithmetic.dot(j, R[j], 0, w, 0)), conj(pivots[j])),
        );
      arithmetic.divide(m, arithmetic.norm(m, w, 0), w, 0);
      for (let j = m - 1; j >= 0; j--) {
        arithmetic.divide(1, pivots[j], w, j);
        arithmetic.axpy(j, neg(arithmetic.get(w, j)), R[j], 0, w, 0);
      }
      const growth = arithmetic.norm(m, w, 0);
      arithmetic.divide(m, growth, w, 0);
      if (growth - last <= SETTLED * growth) break;
      last = growth;
    }
    return pivots.map((_, j) => arithmetic.get(w, j));
  }

  /** The largest error of the fit with these weights outside the support, and where it is. */
  worstSample(
    weights: readonly Scalar[],
    products: readonly Scalar[],
  ): { index: number; error: number } {
    const { space, support, f, spares } = this;
    const arithmetic = arithmeticOf(space.field);
    const columns = support.map((j) => this.cauchy.get(j) as Vec);
    space.combine(products, columns, spares[0]);
    space.combine(weights, columns, spares[1]);
    const [errors, bottom] = spares.map((vector) => space.view(vector));
    for (let i = 0; i < space.length; i++) {
      arithmetic.subtractProduct(errors, i, f, i, bottom, i);
    }
    for (const j of support) {
      arithmetic.set(errors, j, 0);
      arithmetic.set(bottom, j, 1);
    }
    const worst = { index: 0, error: 0 };
    for (let i = 0; i < space.length; i++) {
      const error = arithmetic.abs(errors, i) / arithmetic.abs(bottom, i);
      if (error <= worst.error) continue;
      worst.index = i;
      worst.error = Number.isNaN(error) ? Infinity : error;
    }
    return worst;
  }

  /** Makes `q` orthonormal to the columns so far, or zero; returns its parts, and the norm of the rest. */
  private orthonormalize(q: Vec): Scalar[] {
    const { space } = this;
    const Q = this.Q.slice(0, this.R.length);
    let parts: Scalar[] = Q.map(() => 0);
    for (let pass = 0, before = space.norm(q); pass < 4; pass++) {
      const h = space.dots(Q, q);
      space.accumulate(h.map(neg), Q, q);
      parts = parts.map((part, i) => add(part, h[i]));
      const rest = space.norm(q);
      if (rest > before / 2) {
        space.scale(1 / rest, q);
        return [...parts, rest];
      }
      before = rest;
    }
    space.zero(q);
    return [...parts, 0];
  }

  private append(j: number): void {
    const { space } = this;
    const arithmetic = arithmeticOf(space.field);
    const q = this.Q[this.R.length];
    const data = space.view(q);
    quotients(data, this.z, this.f, j, space.field === "complex");
    for (const i of this.support) arithmetic.set(data, i, 0);
    const parts = this.orthonormalize(q);
    const column = new Float64Array(parts.length * arithmetic.width);
    for (const [i, part] of parts.entries()) arithmetic.set(column, i, part);
    this.R.push(column);
    this.firstNorms.push(arithmetic.norm(parts.length, column, 0));
  }

  /** Rotates row `i` of `Q` into a spare column, which is then dropped. Says whether that was accurate. */
  private removeRow(i: number): boolean {
    const { space, Q, R, spares } = this;
    const arithmetic = arithmeticOf(space.field);
    const m = R.length;
    if (2 * m + 2 > space.length || R.some((column, j) => arithmetic.abs(column, j) === 0))
      return false;
    const row = Q.slice(0, m).map((q) => conj(arithmetic.get(space.view(q), i)));
    space.zero(spares[0]);
    arithmetic.set(space.view(spares[0]), i, 1);
    let carried = this.orthonormalize(spares[0])[m];
    if (abs(carried) < 2 ** -26) return false;
    const dropped: Scalar[] = R.map(() => 0);
    for (let k = m - 1; k >= 0; k--) {
      const G = givens(carried, row[k]);
      carried = G.r;
      space.combine([G.c, conj(G.s)], [spares[0], Q[k]], spares[1]);
      space.axpby(neg(G.s), spares[0], G.c, Q[k]);
      spares.reverse();
      for (let j = k; j < m; j++) {
        const pair = rotate(G, dropped[j], arithmetic.get(R[j], k));
        dropped[j] = pair[0];
        arithmetic.set(R[j], k, pair[1]);
      }
    }
    return R.every((column, j) => arithmetic.norm(j + 1, column, 0) >= SHRUNK * this.firstNorms[j]);
  }
}
