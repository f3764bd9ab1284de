import { svd } from "@favard/eigen";
import type { DenseMatrix } from "@favard/kernels";
import { re } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import {
  classical,
  normalize,
  orthonormalize,
  orthonormalizeAgainst,
} from "../basis/orthogonalization/gram-schmidt";
import { recombine } from "../basis/orthogonalization/recombine";
import { denseOf, diagonalOf, lengthOf } from "../basis/small-matrices";
import { isNegligible } from "../driver/breakdown";
import type { Part, RestartedBasis } from "./iterate";

/** A matrix with no fewer rows than columns, laid out. */
export interface TallMatrix {
  readonly space: VectorSpace;
  readonly range: VectorSpace;
  readonly multiply: Apply;
  readonly multiplyAdjoint: Apply;
}

/** A part `B Q = P T` of the projected matrix. */
export interface SingularPart extends Part {
  readonly P: DenseMatrix;
}

/** Recovering `u` as `A v / σ` magnifies rounding by `‖A‖ / σ`, which may be this much. */
const MAGNIFICATION = 2 ** 12;
/** Up to this factor, such vectors are orthonormal as they come. */
const HARMLESS = 2 ** 5;
/** Gram–Schmidt is repeated while it takes away more than it leaves, up to this many times. */
const PASSES = 3;

/**
 * The decomposition `A V = U B`, `Aᴴ U = V Bᵀ + β v eᵀ`, which can shrink to its leading triplets and
 * grow again. While `B` is well conditioned, an orthonormal `V` keeps `U` nearly so, and the long
 * vectors `U` need be neither orthogonalised nor stored.
 *
 * @see Baglama and Reichel, "Augmented implicitly restarted Lanczos bidiagonalization methods" (2005);
 * Simon and Zha, "Low-rank matrix approximation using the Lanczos bidiagonalization process with
 * applications" (2000)
 */
export class ThickGolubKahan implements RestartedBasis<SingularPart> {
  readonly V: Vec[];
  normEstimate = 0;
  /** Set if `B` has proved too ill conditioned to go on without `U`. */
  needsLeft = false;
  /** All the left vectors, or the last one and a spare. */
  private readonly U: Vec[];
  private readonly spare: Vec;
  /** By columns. */
  private B: number[][] = [];
  /** The next column of `B`, above its diagonal. */
  private above: number[] = [];
  private isRestarted = true;

  constructor(
    private readonly A: TallMatrix,
    readonly capacity: number,
    private seed: number,
    private readonly storesLeft: boolean,
  ) {
    [this.spare, ...this.V] = A.space.vectors(capacity + 2);
    this.U = A.range.vectors(storesLeft ? capacity : 2);
    this.refresh(A.space, this.V, 0);
  }

  get size(): number {
    return this.B.length;
  }

  get length(): number {
    return this.A.range.dimension;
  }

  get isExhausted(): boolean {
    return this.size === this.A.space.dimension;
  }

  step(): boolean {
    const { space, multiplyAdjoint } = this.A;
    const { V, size: j, above } = this;
    const [u, alpha] = this.storesLeft ? this.nextStoredLeft() : this.nextLeft();
    this.normEstimate = Math.max(this.normEstimate, lengthOf([...above, alpha]));
    if (!Number.isFinite(alpha) || this.isTooSmall(alpha)) return false;
    multiplyAdjoint(u, V[j + 1]);
    space.axpy(-alpha, V[j], V[j + 1]);
    for (let pass = 0; pass < PASSES; pass++) {
      const removed = lengthOf(classical(space)(V.slice(0, j + 1), V[j + 1]));
      if (!(removed > space.norm(V[j + 1]))) break;
    }
    const beta = normalize(space, V[j + 1]);
    this.B.push([...above, alpha]);
    this.normEstimate = Math.max(this.normEstimate, beta);
    const isInvariant = isNegligible(beta, 16 * this.normEstimate) || this.isExhausted;
    this.above = [...above.map(() => 0), isInvariant ? 0 : beta];
    this.isRestarted = false;
    if (isInvariant) this.refresh(space, V, j + 1);
    return Number.isFinite(beta);
  }

  decompose(): (count: number) => SingularPart {
    const m = this.size;
    const { U, values, V } = svd(denseOf(this.B, m, "real"));
    return (count) => {
      const best = Array.from(values.subarray(0, count));
      const P = U.slice(0, m, 0, best.length);
      return {
        P,
        Q: V.slice(0, m, 0, best.length),
        T: diagonalOf(best),
        values: best.map((value) => ({ re: value, im: 0 })),
        coupling: Array.from(P.adjoint().multiply(this.above) as Float64Array),
      };
    };
  }

  shrink({ P, Q, values, coupling }: SingularPart, isLocked: boolean): void {
    const { A, V, U } = this;
    recombine(A.space, V.slice(0, Q.rows), Q);
    if (this.storesLeft) recombine(A.range, U.slice(0, P.rows), P);
    [V[Q.cols], V[Q.rows]] = [V[Q.rows], V[Q.cols]];
    this.B = values.map((value, j) => [...Array<number>(j).fill(0), value.re]);
    this.above = coupling.map((entry) => (isLocked ? 0 : re(entry)));
    this.isRestarted = true;
    this.isTooSmall(values[values.length - 1].re);
    if (isLocked) this.refresh(A.space, V, Q.cols);
  }

  /** The left vectors, right after shrinking. */
  leftVectors(): Vec[] {
    const { A, B, size } = this;
    if (this.storesLeft) return this.U.slice(0, size);
    const U = A.range.vectors(size);
    for (const [j, u] of U.entries()) {
      A.multiply(this.V[j], u);
      normalize(A.range, u);
    }
    if (B[0][0] > HARMLESS * B[size - 1][size - 1]) orthonormalize(A.range, U);
    return U;
  }

  private isTooSmall(value: number): boolean {
    this.needsLeft ||= !this.storesLeft && MAGNIFICATION * value <= this.normEstimate;
    return this.needsLeft;
  }

  /** The next left vector and diagonal entry, from the last left vector alone. */
  private nextLeft(): [Vec, number] {
    const { space, range, multiply } = this.A;
    const { V, B, size: j, above, spare } = this;
    const [u, last] = this.U.reverse();
    if (this.isRestarted) {
      // The left vectors that were kept are A vᵢ / σᵢ, so they can be removed before the product.
      space.combine([...above.map((entry, i) => -entry / B[i][i]), 1], V, spare);
      multiply(spare, u);
    } else {
      multiply(V[j], u);
      range.axpy(-above[j - 1], last, u);
    }
    return [u, normalize(range, u)];
  }

  /** The same, orthogonal to all the left vectors. */
  private nextStoredLeft(): [Vec, number] {
    const { range, multiply } = this.A;
    const { U, size: j } = this;
    multiply(this.V[j], U[j]);
    const alpha = re(orthonormalizeAgainst(range, U.slice(0, j), U[j])[j] ?? 0);
    if (!isNegligible(alpha, this.normEstimate)) return [U[j], alpha];
    this.refresh(range, U, j);
    return [U[j], 0];
  }

  /** Makes vector `j` a random one, orthogonal to those before it. */
  private refresh(space: VectorSpace, basis: readonly Vec[], j: number): void {
    space.randomize(basis[j], this.seed++);
    orthonormalizeAgainst(space, basis.slice(0, j), basis[j]);
  }
}
