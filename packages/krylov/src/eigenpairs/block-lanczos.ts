import { hermitianEigen } from "@favard/eigen";
import { ComplexVector, DenseMatrix, type Scalar } from "@favard/kernels";
import { abs, add, conj, neg, re } from "@favard/kernels/internal-data";
import { type Apply, applyToBlock, type Vec } from "@favard/kernels/internal-spaces";
import { recombine } from "../basis/orthogonalization/recombine";
import { rank, type Score } from "../basis/projection/selection";
import { type Columns, columnsOf, denseOf, diagonalOf, lengthOf } from "../basis/small-matrices";
import { isNegligible } from "../driver/breakdown";
import type { Part, RestartedBasis } from "./iterate";
import type { Metric } from "./metric";

/** A vector that shrinks by this factor within its block is orthogonalised again, on its own. */
const CANCELLED = 2 ** -8;

/** A part, with its coupling to each vector of the next block. */
interface BlockPart extends Part {
  readonly couplings: Columns;
}

/**
 * Thick-restart Lanczos that multiplies `width` vectors at a time. The metric must be definite, and
 * the space must have room for the basis and two more blocks.
 *
 * @see Grimes, Lewis and Simon, "A shifted block Lanczos algorithm for solving sparse symmetric
 * generalized eigenproblems" (1994); Zhou and Saad, "Block Krylov–Schur method for large symmetric
 * eigenvalue problems" (2008)
 */
export class BlockLanczos implements RestartedBasis<BlockPart> {
  readonly isExhausted = false;
  normEstimate = 0;
  /** The basis, and then the block that is to be multiplied next. */
  private readonly V: Vec[];
  /** The products of that block with the matrix of the metric, if there is one. */
  private readonly images: Vec[];
  /** By columns. Only the lower triangle is read. */
  private H: Scalar[][] = [];

  constructor(
    private readonly metric: Metric,
    private readonly apply: Apply,
    readonly capacity: number,
    private seed: number,
    private readonly locked: readonly Vec[],
    private readonly width: number,
  ) {
    this.V = metric.space.vectors(capacity + 2 * width);
    this.images = metric.space.vectors(metric.mass ? width : 0);
  }

  get size(): number {
    return this.H.length;
  }

  get length(): number {
    return this.metric.space.dimension;
  }

  /** Makes the next block afresh: the product of the operator with random vectors, after `start`. */
  refresh(start?: Vec): void {
    const { space } = this.metric;
    const [X, Z] = [this.blockAt(this.size), this.blockAt(this.size + this.width)];
    for (const z of Z) space.randomize(z, this.seed++);
    this.subtract([...this.locked, ...this.V.slice(0, this.size)], Z);
    applyToBlock(this.apply, Z, X);
    if (start !== undefined) space.copy(start, X[0]);
    const sizes = X.map((x) => space.norm(x));
    for (const [j, x] of X.entries()) if (sizes[j] > 0) space.scale(1 / sizes[j], x);
    this.subtract([...this.locked, ...this.V.slice(0, this.size)], X);
    this.orthonormalize(this.size);
  }

  step(): boolean {
    const { metric, size, width, H, V } = this;
    const { space } = metric;
    const [X, W] = [this.blockAt(size), this.blockAt(size + width)];
    applyToBlock(this.apply, X, W);
    // Symmetry gives the parts along the older vectors.
    const coupled = [...H.keys()].filter((i) => X.some((_, j) => abs(H[i][size + j] ?? 0) > 0));
    const own = space.gram(metric.mass ? this.images : X, W);
    const known = own.map((column, j) => [
      ...coupled.map((i) => conj(H[i][size + j] ?? 0)),
      ...column,
    ]);
    const largest = Math.max(...known.map(lengthOf));
    if (!Number.isFinite(largest)) return false;
    this.normEstimate = Math.max(this.normEstimate, largest);
    this.remove([...coupled.map((i) => V[i]), ...X], known, W);
    const R = this.orthonormalize(size + width, this.normEstimate);
    for (const [j, column] of own.entries())
      H.push([...Array<Scalar>(size).fill(0), ...column, ...R[j]]);
    return Number.isFinite(lengthOf(R.flat()));
  }

  decompose(score: Score): (count: number) => BlockPart {
    const { H, size, width } = this;
    const { field } = this.metric.space;
    const entry = (i: number, j: number): Scalar =>
      i === j ? re(H[j][j]) : i > j ? (H[j][i] ?? 0) : conj(H[i][j] ?? 0);
    const full = H.map((_, j) => H.map((_, i) => entry(i, j)));
    const { values, vectors } = hermitianEigen(denseOf(full, size, field));
    const below = H.map((column) => Array.from({ length: width }, (_, i) => column[size + i] ?? 0));
    const all = ComplexVector.fromParts(values).toArray();
    const order = rank(all, score);
    return (count) => {
      const best = order.slice(0, count);
      const Q = DenseMatrix.fromColumns(best.map((i) => vectors.column(i)));
      const couplings = columnsOf(denseOf(below, width, field).multiply(Q));
      const T = diagonalOf(best.map((i) => values[i]));
      const coupling = couplings.map(lengthOf);
      return { Q, T, values: best.map((i) => all[i]), couplings, coupling };
    };
  }

  shrink(part: BlockPart, isLocked: boolean): void {
    const { V } = this;
    const { Q, T, couplings } = part;
    this.finish(part);
    this.H = columnsOf(T).map((column, j) => [...column, ...(isLocked ? [] : couplings[j])]);
    V.splice(Q.cols, 0, ...V.splice(Q.rows, this.width));
    if (isLocked) this.refresh();
  }

  /** Puts the vectors of `part` first, and returns them. */
  finish({ Q }: Part): Vec[] {
    recombine(this.metric.space, this.V.slice(0, Q.rows), Q);
    return this.V.slice(0, Q.cols);
  }

  private blockAt(first: number): Vec[] {
    return this.V.slice(first, first + this.width);
  }

  /** `M W`, valid until the next call. */
  private imagesOf(W: readonly Vec[]): readonly Vec[] {
    if (!this.metric.mass) return W;
    applyToBlock(this.metric.mass, W, this.images);
    return this.images;
  }

  /** `W ← W − B parts` */
  private remove(B: readonly Vec[], parts: Columns, W: readonly Vec[]): void {
    const { space } = this.metric;
    const weights = parts.map((part, j) => [...part.map(neg), ...W.map((_, i) => Number(i === j))]);
    recombine(space, [...B, ...W], denseOf(weights, B.length + W.length, space.field), W);
  }

  /** Removes from `W` its parts along the orthonormal `B`, and returns their lengths. */
  private subtract(B: readonly Vec[], W: readonly Vec[]): number[] {
    if (B.length === 0) return W.map(() => 0);
    const parts = this.metric.space.gram(B, this.imagesOf(W));
    this.remove(B, parts, W);
    return parts.map(lengthOf);
  }

  /**
   * Makes the block at `first` orthonormal to all before it, and returns its triangular factor. A
   * vector that is lost beside `scale` gives way to a random one.
   */
  private orthonormalize(first: number, scale = 0): Scalar[][] {
    const { metric } = this;
    const { space, mass } = metric;
    const [B, W] = [[...this.locked, ...this.V.slice(0, first)], this.blockAt(first)];
    const removed = this.subtract(B, W);
    const MW = this.imagesOf(W);
    return W.map((w, j) => {
      let column: Scalar[] = Array<Scalar>(j).fill(0);
      for (let pass = 0; pass < 2 && j > 0; pass++) {
        const parts = space.dots(MW.slice(0, j), w);
        space.accumulate(parts.map(neg), W.slice(0, j), w);
        if (mass) space.accumulate(parts.map(neg), MW.slice(0, j), MW[j]);
        column = column.map((entry, i) => add(entry, parts[i]));
      }
      let beta = mass ? Math.sqrt(Math.max(0, space.realDot(w, MW[j]))) : space.norm(w);
      if (beta > removed[j] && beta > CANCELLED * lengthOf(column)) {
        for (const v of new Set([w, MW[j]])) space.scale(1 / beta, v);
        return [...column, beta];
      }
      const others = [...B, ...W.slice(0, j)];
      beta = metric.normalize(w);
      if (isNegligible(beta, 16 * scale) || !metric.orthonormalize(others, w)) {
        beta = 0;
        space.randomize(w, this.seed++);
        metric.orthonormalize(others, w);
      }
      mass?.(w, MW[j]);
      return [...column, beta];
    });
  }
}
