// `(λ² M + λ C + K) x = 0` as a linear problem of twice the order, for the vector `(x, λ x / γ)`.
import { norm, type Scalar, SparseMatrix } from "@favard/kernels";
import { abs, type Csr, csrOf, div, mul, sparseOf } from "@favard/kernels/internal-data";
import {
  inSequence,
  type LayOut,
  layOut,
  productWith,
  tunedOperator,
} from "@favard/kernels/internal-spaces";
import { applyOperator } from "../../inspect/vectors";
import { divided, randomVector } from "../columns";
import type { Factorer } from "../factors";
import type { Entries } from "../scaling";
import { type Inverted, invertNear, type Problem } from "./problem";

/** The low frequencies are taken to be no less than this share of the high ones. */
const LOWEST = 2 ** -17;

/** A damped problem, whose `K` and `M` have entries near 1. */
export class Quadratic {
  private readonly K: SparseMatrix;
  private readonly M: SparseMatrix;

  constructor(
    entries: Entries,
    private readonly C: SparseMatrix,
    /** About the frequency of the softest row. */
    private readonly grain: number,
  ) {
    [this.K, this.M] = [sparseOf(entries.A), sparseOf(entries.M)];
  }

  /** About the size of the eigenvalues nearest `target`, from two steps of inverse iteration. */
  sizeNear(factorer: Factorer, target: Scalar): number {
    if (abs(target) > 0) return Math.max(abs(target), LOWEST * this.grain);
    const { inverse } = this.factorNear(factorer, target);
    let x = randomVector(this.K.rows, 1, inverse.field);
    for (let step = 0; step < 2; step++) x = applyOperator(inverse, this.M.multiply(divided(x)));
    return Math.min(1, Math.max(1 / Math.sqrt(norm(x)), LOWEST * this.grain));
  }

  /**
   * The linear problem, which is best conditioned for the eigenvalues of size `gamma`.
   *
   * @see Tisseur and Meerbergen, "The quadratic eigenvalue problem" (2001); Fan, Lin and Van Dooren,
   * "Normwise scaling of second order polynomial matrices" (2004)
   */
  linearized(gamma: number): Problem {
    const { K, C, M } = this;
    const I = SparseMatrix.identity(K.rows);
    return {
      A: SparseMatrix.fromBlocks([
        [undefined, I.scale(gamma)],
        [K.scale(-1 / gamma), C.scale(-1)],
      ]),
      mass: SparseMatrix.fromBlocks([
        [I, undefined],
        [undefined, M],
      ]),
      grain: Math.min(gamma, this.grain),
      invert: (factorer, point) => this.eliminated(this.factorNear(factorer, point), gamma),
    };
  }

  private factorNear(factorer: Factorer, point: Scalar): Inverted {
    const { K, C, M } = this;
    const matrixAt = (shift: Scalar): Csr =>
      csrOf(K.add(C.scale(shift)).add(M.scale(mul(shift, shift))));
    return invertNear(factorer, matrixAt, point, this.grain);
  }

  /**
   * The inverse of the shifted linear problem, from that of `Q = σ² M + σ C + K`. It takes `(f, g)` to
   * `(u, (f + σ u) / γ)`, where `Q u = −(C + σ M) f − γ g`.
   */
  private eliminated({ shift, inverse, isFaithful }: Inverted, gamma: number): Inverted {
    const { C, M } = this;
    const [n, I] = [M.rows, SparseMatrix.identity(M.rows)];
    const [before, after] = [
      [
        [C.add(M.scale(shift)).scale(-1), I.scale(-gamma)],
        [I, undefined],
      ],
      [
        [I, undefined],
        [I.scale(div(shift, gamma)), I.scale(1 / gamma)],
      ],
    ].map((blocks) => productWith(csrOf(SparseMatrix.fromBlocks(blocks))));
    const solveFirstHalf: LayOut = (space, _, isAdjoint) => {
      const half = space.withLength(n);
      const [solve, [b, u]] = [
        layOut("shiftedInverse", inverse, half, half, isAdjoint),
        half.vectors(2),
      ];
      return (x, y) => {
        space.copy(x, y);
        half.view(b).set(space.view(x).subarray(0, half.doubles));
        solve(b, u);
        space.view(y).set(half.view(u));
      };
    };
    const shape = { rows: 2 * n, cols: 2 * n, field: inverse.field ?? "real" };
    return {
      shift,
      isFaithful,
      inverse: tunedOperator(shape, { layOut: inSequence(before, solveFirstHalf, after) }),
    };
  }
}
