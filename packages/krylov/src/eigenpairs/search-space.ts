import { hermitianEigen } from "@favard/eigen";
import { DenseMatrix, qr, type Scalar } from "@favard/kernels";
import { conj, div, hypot, neg, re } from "@favard/kernels/internal-data";
import {
  type Apply,
  applyToBlock,
  type Vec,
  type VectorSpace,
} from "@favard/kernels/internal-spaces";
import { recombine } from "../basis/orthogonalization/recombine";
import { type Columns, columnsOf, denseOf, entriesOf, lengthOf } from "../basis/small-matrices";
import { indefiniteMass } from "./metric";

/** A direction of a block of unit vectors with a squared length below this is rounding error. */
const DEPENDENT = 2 ** -44;
/** A pass that shortens no direction below this leaves the block orthonormal to about 1e-13. */
const SOUND = 2 ** -9;
const MOST_PASSES = 4;

/** The Hermitian matrix with the upper triangle of `columns`. */
function hermitianOf(columns: Columns, space: VectorSpace): DenseMatrix {
  const entry = (i: number, j: number): Scalar =>
    i < j ? columns[j][i] : i > j ? conj(columns[i][j]) : re(columns[j][j]);
  const full = columns.map((_, j) => columns.map((_, i) => entry(i, j)));
  return denseOf(full, columns.length, space.field);
}

/**
 * The basis `S = [X P W]` of LOBPCG, orthonormal in the inner product of `M`, beside `A S` and `M S`.
 * All three change in place.
 *
 * @see Duersch, Shao, Yang and Gu, "A robust and efficient implementation of LOBPCG" (2018)
 */
export class SearchSpace {
  readonly S: Vec[];
  readonly AS: Vec[];
  /** `S` itself if there is no mass. */
  readonly MS: Vec[];
  /** The Ritz values of `X`, the most wanted first. */
  values: number[] = [];
  /** The upper triangle of `Sᴴ A S`, by columns. */
  private H: Scalar[][] = [];
  private readonly lockedImages: readonly Vec[];

  constructor(
    private readonly space: VectorSpace,
    private readonly multiply: Apply,
    private readonly mass: Apply | undefined,
    /** The vectors in `X`. */
    private readonly width: number,
    /** Orthonormal vectors, to which the basis stays orthogonal. */
    private readonly locked: readonly Vec[],
  ) {
    this.S = space.vectors(3 * width);
    this.AS = space.vectors(3 * width);
    this.MS = mass ? space.vectors(3 * width) : this.S;
    this.lockedImages = mass ? space.vectors(locked.length) : locked;
    if (mass) applyToBlock(mass, locked, this.lockedImages);
  }

  /** The vectors in the basis. */
  get size(): number {
    return this.H.length;
  }

  /** Empties the basis. Its vectors stay where they are, to be added again with fresh products. */
  clear(): void {
    this.H = [];
  }

  /** Adds what is new in the next `count` vectors of `S`; returns how many, or NaN after an overflow. */
  extend(count: number): number {
    const { space, S, AS, size } = this;
    const added = this.orthonormalize(count);
    if (!(added > 0)) return added;
    const [W, AW] = [S, AS].map((block) => block.slice(size, size + added));
    applyToBlock(this.multiply, W, AW);
    const columns = space.gram(S.slice(0, size + added), AW);
    this.H.push(...columns);
    return Number.isFinite(lengthOf(columns.flat())) ? added : NaN;
  }

  /**
   * The Rayleigh–Ritz step. `X` becomes the best vectors in the basis, and `P` an orthonormal basis
   * of the steps that the `active` ones took, less their parts in the new `X`.
   */
  contract(isLargest: boolean, active: readonly number[]): void {
    const { space, size } = this;
    const width = Math.min(this.width, size);
    const H = hermitianOf(this.H, space);
    const { values, vectors } = hermitianEigen(H);
    const order = Array.from(values.keys(), (j) => (isLargest ? size - 1 - j : j));
    const Z = DenseMatrix.fromColumns(order.map((j) => vectors.column(j)));
    const columns = columnsOf(Z.slice(0, size, 0, width));
    if (size > width && active.length > 0) {
      const rest = Z.slice(0, size, width);
      const steps = active.map((j) => columns[j].map((entry, i) => (i < width ? 0 : entry)));
      const { Q } = qr(rest.adjoint().multiply(denseOf(steps, size, space.field)));
      columns.push(...columnsOf(rest.multiply(Q)));
    }
    const C = denseOf(columns, size, space.field);
    for (const block of new Set([this.S, this.AS, this.MS]))
      recombine(space, block.slice(0, size), C);
    this.H = columnsOf(C.adjoint().multiply(H.multiply(C)));
    this.values = order.slice(0, width).map((j) => values[j]);
  }

  /** Block Gram–Schmidt, and Stathopoulos and Wu's SVQB inside the block, until both are sound. */
  private orthonormalize(count: number): number {
    const { space, mass, size } = this;
    const B = [...this.locked, ...this.S.slice(0, size)];
    const MB = [...this.lockedImages, ...this.MS.slice(0, size)];
    for (let pass = 0; pass < MOST_PASSES && count > 0; pass++) {
      const [W, MW] = [this.S, this.MS].map((block) => block.slice(size, size + count));
      const parts = B.length > 0 ? space.gram(MB, W) : W.map(() => []);
      const weights = parts.map((column, j) => [
        ...column.map(neg),
        ...W.map((_, i) => Number(i === j)),
      ]);
      if (B.length > 0)
        recombine(space, [...B, ...W], denseOf(weights, B.length + count, space.field), W);
      if (mass) applyToBlock(mass, W, MW);
      const G = space.gram(W, MW, true);
      if (!Number.isFinite(lengthOf(G.flat()))) return NaN;

      const lengths = G.map((column, j) => Math.sqrt(Math.abs(re(column[j]))));
      const shares = lengths.map((length, j) => length / hypot(length, lengthOf(parts[j])));
      // A vector that vanishes again in a second pass was nothing but rounding error.
      const scales = lengths.map((length, j) =>
        shares[j] > (pass > 0 ? SOUND : 0) ? length : Infinity,
      );
      const unit = G.map((column, j) =>
        column.map((entry, i) => div(div(entry, scales[i]), scales[j])),
      );
      const { values, vectors } = hermitianEigen(hermitianOf(unit, space));
      if (values[0] < -SOUND) throw indefiniteMass("definite");
      const kept = Array.from(values.keys()).filter((j) => values[j] > DEPENDENT);
      const columns = kept.map((j) =>
        entriesOf(vectors.column(j)).map((entry, i) =>
          div(entry, scales[i] * Math.sqrt(values[j])),
        ),
      );
      const isSound = Math.min(...shares) * values[0] > SOUND;
      const C = denseOf(columns, count, space.field);
      recombine(space, W, C);
      if (mass) recombine(space, MW, C);
      count = kept.length;
      if (isSound) return count;
    }
    return count;
  }
}
