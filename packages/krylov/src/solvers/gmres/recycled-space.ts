import { leastSquares, schur } from "@favard/eigen";
import { type DenseMatrix, norm, qr, type Scalar } from "@favard/kernels";
import { abs, dataIn, mul } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { normalize, orthonormalizeAgainst } from "../../basis/orthogonalization/gram-schmidt";
import { recombine } from "../../basis/orthogonalization/recombine";
import type { Expand } from "../../basis/processes/arnoldi";
import { selectBest } from "../../basis/projection/selection";
import {
  backSubstitute,
  type Columns,
  columnsOf,
  combineColumns,
  denseOf,
  lengthOf,
} from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";

/** A unit vector lies in a span if its part there is shorter by no more than this. */
const OUTSIDE = 2 ** -44;

/** Unit vectors `U` whose images under `A M⁻¹` are the orthonormal `C` times `gains`. */
export class RecycledSpace {
  gains: number[] = [];
  private readonly banks: Vec[][];

  constructor(
    private readonly space: VectorSpace,
    private readonly wanted: number,
  ) {
    // One more, for a conjugate pair.
    this.banks = [0, 1].map(() => space.vectors(wanted + 1));
  }

  get U(): Vec[] {
    return this.banks[0].slice(0, this.gains.length);
  }

  get C(): Vec[] {
    return this.banks[1].slice(0, this.gains.length);
  }

  /** Takes the independent columns of `given`. */
  load(given: DenseMatrix, expand: Expand): void {
    const { space } = this;
    for (let j = 0; j < Math.min(given.cols, this.wanted + 1); j++) {
      const k = this.gains.length;
      const [u, c] = [this.banks[0][k], this.banks[1][k]];
      space.view(u).set(dataIn(given.column(j), space.field));
      expand(u, c, 0);
      const h = orthonormalizeAgainst(space, this.C, c);
      if (h.length === k) continue;
      space.accumulate(
        this.gains.map((gain, i) => mul(-1 / gain, h[i])),
        this.U,
        u,
      );
      this.gains.push(abs(h[k]) / normalize(space, u));
    }
  }

  /** Moves to the harmonic Ritz vectors nearest zero, given `A M⁻¹ V = C B + V H` from a cycle. */
  update(V: readonly Vec[], B: Columns, H: Columns): void {
    const { space, gains, U, C } = this;
    const [sources, images] = [
      [...U, ...V.slice(0, -1)],
      [...C, ...V],
    ];
    const dense = (columns: Columns): DenseMatrix => denseOf(columns, images.length, space.field);
    const at = (row: number, entry: Scalar): Scalar[] => [...Array<Scalar>(row).fill(0), entry];
    const G = dense([
      ...gains.map((gain, i) => at(i, gain)),
      ...H.map((column, j) => [...B[j], ...column]),
    ]);
    const overlap = dense([...this.overlapWith(V), ...H.map((_, j) => at(C.length + j, 1))]);
    // The eigenvalues of G⁺ times the overlap are the reciprocals of the harmonic Ritz values.
    const { Q: P, selected } = selectBest(schur(leastSquares(G, overlap).x), abs, this.wanted);
    const kept = P.slice(0, P.rows, 0, Math.min(selected, this.wanted + 1));
    const { Q, R } = qr(G.multiply(kept));
    const triangle = columnsOf(R).map((column, j) => column.slice(0, j + 1));
    if (triangle.some((column, j) => isNegligible(column[j], norm(G.data)))) return;
    const weights = columnsOf(kept);
    const preimages = triangle.map((_, j) =>
      combineColumns(weights, backSubstitute(triangle.slice(0, j + 1), at(j, 1))),
    );
    const [nextU, nextC] = this.banks.map((bank) => bank.slice(0, triangle.length));
    recombine(space, sources, denseOf(preimages, sources.length, space.field), nextU);
    recombine(space, images, Q.slice(0, Q.rows, 0, triangle.length), nextC);
    this.gains = nextU.map((u) => 1 / normalize(space, u));
  }

  /**
   * `[C V]ᴴ U`. While one system is being solved, `U` lies in the span of `C` and the residual, which is
   * the first of `V`. Pythagoras shows that, and the other products are then zero.
   */
  private overlapWith(V: readonly Vec[]): Scalar[][] {
    const { space, U, C } = this;
    const head = space.gram([...C, V[0]], U);
    if (head.every((column) => Math.abs(lengthOf(column) - 1) < OUTSIDE)) return head;
    return space.gram(V.slice(1), U).map((tail, j) => [...head[j], ...tail]);
  }
}
