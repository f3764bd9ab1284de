import { hermitianEigen } from "@favard/eigen";
import { ComplexVector, DenseMatrix, qr } from "@favard/kernels";
import { abs, conj, div, neg, re } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { normalize } from "../basis/orthogonalization/gram-schmidt";
import { recombine } from "../basis/orthogonalization/recombine";
import { rank, type Score } from "../basis/projection/selection";
import { columnsOf, denseOf, diagonalOf, lengthOf } from "../basis/small-matrices";
import type { Part } from "./iterate";
import { KrylovSchur, type Projected } from "./krylov-schur";

/**
 * The Krylov–Schur decomposition of an operator that is self-adjoint in the metric.
 *
 * @see Wu and Simon, "Thick-restart Lanczos method for large symmetric eigenvalue problems" (2000)
 */
export class ThickLanczos extends KrylovSchur {
  override decompose(score: Score): (count: number) => Part {
    // The matrix is real, since each coupling is a norm or comes from a real eigenvector.
    const { values, vectors } = hermitianEigen(denseOf(this.H, this.size, "real"));
    const all = ComplexVector.fromParts(values).toArray();
    const order = rank(all, score);
    return (count) => {
      const best = order.slice(0, count);
      return this.partOf(
        DenseMatrix.fromColumns(best.map((i) => vectors.column(i))),
        diagonalOf(best.map((i) => values[i])),
        best.map((i) => all[i]),
      );
    };
  }

  /** Symmetry gives all but the diagonal entry; a last pass removes rounding. */
  protected override project(V: readonly Vec[], w: Vec): Projected {
    const { metric } = this;
    const j = V.length - 1;
    const known = this.H.map((column) => conj(column[j] ?? 0));
    const coupled = known.map((_, i) => i).filter((i) => abs(known[i]) > 0);
    metric.space.accumulate(
      coupled.map((i) => neg(known[i])),
      coupled.map((i) => V[i]),
      w,
    );
    const [alpha] = metric.project([V[j]], w);
    const change = metric.project([...this.locked, ...V], w);
    const column = [...known, re(alpha) + re(change[change.length - 1])];
    return { column, lastPass: lengthOf(change) };
  }
}

/** The 2-norm of a basis vector may grow by this factor before the basis is purified. */
const GROWTH = 2 ** 10;

/**
 * Thick-restart Lanczos on `(A − σ M)⁻¹ M`, where `M` may be singular. The metric cannot see errors
 * in the null space of `M`, so they grow unchecked, but a product with the operator removes them.
 *
 * @see Nour-Omid, Parlett, Ericsson and Jensen, "How to implement the spectral transformation"
 * (1987); Meerbergen and Spence, "Implicitly restarted Arnoldi with purification for the
 * shift-invert transformation" (1997)
 */
export class PurifiedLanczos extends ThickLanczos {
  private readonly spare = this.metric.space.vector();
  /** The 2-norm of the newest vector when it was last pure. */
  private pureNorm = 0;
  /** Whether a step has dropped a remainder that only the metric took for zero. */
  private isTainted = false;

  override step(): boolean {
    if (!super.step()) return false;
    this.isTainted ||= this.H[this.size - 1][this.size] === 0;
    if (this.size > 1 && !this.isExhausted && this.newestNorm() > GROWTH * this.pureNorm)
      this.purify();
    return true;
  }

  override finish(part: Part): Vec[] {
    const X = super.finish(part);
    if (this.isTainted) return this.multiplyAgain(X);
    // The product of a Ritz vector with the operator, which the decomposition gives for nothing.
    for (const [j, { re: theta }] of part.values.entries()) {
      const weight = div(part.coupling[j], theta);
      if (abs(weight) < 2 ** -26) this.metric.space.axpy(weight, this.V[this.size], X[j]);
    }
    return X;
  }

  protected override admit(others: readonly Vec[], v: Vec): boolean {
    const { metric, spare } = this;
    // Constraints chain an infinite eigenvalue in pairs, which takes two products to remove.
    for (let product = 0; product < 2; product++) {
      if (!super.admit(others, v)) return false;
      this.apply(v, spare);
      normalize(metric.space, spare);
      metric.space.copy(spare, v);
    }
    const isIndependent = super.admit(others, v);
    this.pureNorm = metric.space.norm(v);
    return isIndependent;
  }

  private multiplyAgain(X: Vec[]): Vec[] {
    for (const [j, x] of X.entries()) {
      this.apply(x, this.spare);
      normalize(this.metric.space, this.spare);
      this.metric.space.copy(this.spare, x);
      this.metric.orthonormalize([...this.locked, ...X.slice(0, j)], x);
    }
    this.isTainted = false;
    return X;
  }

  private newestNorm(): number {
    return this.metric.space.norm(this.V[this.size]);
  }

  /** A QR step with shift zero multiplies the basis by the operator, at the cost of one vector. */
  private purify(): void {
    const { size: m } = this;
    const { Q, R } = qr(denseOf(this.H, m + 1, "real"));
    recombine(this.metric.space, this.V.slice(0, m + 1), Q);
    const H = R.multiply(Q.slice(0, m, 0, m - 1));
    this.H = columnsOf(H);
    this.pureNorm = Math.max(this.pureNorm, this.newestNorm());
  }
}
