// The smallest singular values of `A` are the inverses of the largest of its pseudo-inverse. QR gives
// that without forming `AᴴA`, whose condition number is the square.
import { type Factorization, sparseQr } from "@favard/direct";
import { partsOf } from "@favard/direct/internal";
import { norm, type Operator, qr, SparseMatrix, type Vector } from "@favard/kernels";
import { dataOf } from "@favard/kernels/internal-data";
import { type Status, svds } from "@favard/krylov";
import { copyVector } from "../inspect/vectors";
import type { Journal } from "../run/journal";
import { columnsOf, divided, gather, inner, matrixOf, randomVector, subtract } from "./columns";
import { productsOf } from "./products";
import { iterate } from "./route";

/** `A right = value · left` */
export interface Triplet {
  readonly value: number;
  readonly left: Vector;
  readonly right: Vector;
}

/** QR passes over a column that is within this share of its length from those before it. */
const DEPENDENT = 32 * Number.EPSILON;
/** What `leastByRaising` adds to a matrix. */
const FLOOR = 2 ** -44;
/** One run finds values accurately up to this multiple of its least. */
const SPREAD = 2 ** 14;

/** Takes from `x` its parts along the orthonormal `basis`, and returns it. */
function deflated(x: Vector, basis: readonly Vector[]): Vector {
  for (let pass = 0; pass < 2; pass++) for (const v of basis) subtract(x, inner(v, x), v);
  return x;
}

/** The least singular triplets of a matrix, in ascending order, as they are asked for. */
export class LeastTriplets {
  /** Those so far that are not exact zeros. */
  readonly found: Triplet[] = [];
  readonly rank: number;
  status: Status = "converged";
  private readonly F: Factorization;

  constructor(
    private readonly A: SparseMatrix,
    private readonly journal: Journal,
    maxMemory?: number,
    rankTolerance = DEPENDENT,
  ) {
    const F = sparseQr(A, { rankTolerance, maxMemory });
    [this.F, this.rank] = [F, F.rank];
  }

  /** `count` orthonormal vectors that `A`, or on the left `Aᴴ`, takes to zero. QR has shown that there are so many. */
  nullVectors(side: "left" | "right", count: number): Vector[] {
    const { A, F } = this;
    if (count === 0) return [];
    const [matrix, solve] = side === "right" ? [A, F.solve] : [A.adjoint(), F.solveAdjoint];
    let Z = Array.from({ length: count }, (_, j) => randomVector(matrix.cols, j + 1, A.field));
    // The later passes remove what rounding left in the first.
    for (let pass = 0; pass < 3; pass++) {
      const images = productsOf(matrix, Z).map(({ image }) => image);
      const parts = columnsOf(solve(matrixOf(images, matrix.rows, A.field)));
      Z = columnsOf(
        qr(
          matrixOf(
            Z.map((z, j) => subtract(z, 1, parts[j])),
            matrix.cols,
            A.field,
          ),
        ).Q,
      );
    }
    return Z;
  }

  /** Finds more, until there are `count` or all, or a run fails. */
  extendTo(count: number, rtol: number): void {
    const { F, found, journal } = this;
    while (found.length < Math.min(count, this.rank) && this.status === "converged") {
      const [lefts, rights] = [found.map(({ left }) => left), found.map(({ right }) => right)];
      const through =
        (solve: Factorization["solve"], before: Vector[], after: Vector[]) =>
        (x: Vector, y: Vector): void =>
          dataOf(y).set(dataOf(deflated(solve(deflated(copyVector(x), before)), after)));
      const rest: Operator = {
        ...{ rows: F.rows, cols: F.cols, field: F.field },
        apply: through(F.solve, lefts, rights),
        applyAdjoint: through(F.solveAdjoint, rights, lefts),
      };
      const options = {
        count: Math.min(count, this.rank) - found.length,
        rtol,
        seed: 1000 * found.length,
      };
      const run = iterate(journal, undefined, (limits) =>
        svds(found.length > 0 ? rest : F, { ...limits, ...options }),
      );
      // Rounding in the solves shows in the residuals of the inverse, but not in those of A.
      this.status = run.status === "stagnated" && run.values[0] > 0 ? "converged" : run.status;
      for (const [j, value] of run.values.entries()) {
        if (SPREAD * value < run.values[0] && this.status === "converged") break;
        found.push({ value: 1 / value, left: run.right.column(j), right: run.left.column(j) });
      }
    }
  }

  /** Frees the factors. */
  discard(): void {
    partsOf(this.F)?.discard(true);
  }
}

/** Runs `work` on the least triplets of `A`, and frees their factors. */
export function withLeastTriplets<T>(
  parts: ConstructorParameters<typeof LeastTriplets>,
  work: (least: LeastTriplets) => T,
): T {
  const least = new LeastTriplets(...parts);
  try {
    return work(least);
  } finally {
    least.discard();
  }
}

/**
 * `A` above `floor · I`. It has the right vectors of `A`, and the values `√(σ² + floor²)`. A value far
 * below rounding, which QR has missed, would otherwise magnify rounding errors until they hide the rest.
 */
export function raised(A: SparseMatrix, floor: number): SparseMatrix {
  return SparseMatrix.fromBlocks([[A], [SparseMatrix.identity(A.cols).scale(floor)]]);
}

/** Triplets in ascending order, and how the search for them ended. */
export type Least = Pick<LeastTriplets, "found" | "status">;

/** The `count` least triplets of `A`, whose norm is near 1. */
export function leastByQr(
  A: SparseMatrix,
  count: number,
  rtol: number,
  journal: Journal,
  maxMemory?: number,
): Least {
  return withLeastTriplets([A, journal, maxMemory], (least) => {
    const zeros = Math.min(count, Math.min(A.rows, A.cols) - least.rank);
    const [lefts, rights] = [least.nullVectors("left", zeros), least.nullVectors("right", zeros)];
    least.extendTo(count - zeros, rtol);
    const nulls = lefts.map((left, j) => ({ value: 0, left, right: rights[j] }));
    return { found: [...nulls, ...least.found], status: least.status };
  });
}

/** The same from `raised` matrices. */
export function leastByRaising(
  A: SparseMatrix,
  count: number,
  rtol: number,
  journal: Journal,
  maxMemory?: number,
): Least {
  if (A.rows < A.cols) {
    const { found, status } = leastByRaising(A.adjoint(), count, rtol, journal, maxMemory);
    return {
      status,
      found: found.map(({ value, left, right }) => ({ value, left: right, right: left })),
    };
  }
  const leastOf = (B: SparseMatrix, wanted: number): Least =>
    withLeastTriplets([raised(B, FLOOR), journal, maxMemory, 0], (least) => {
      least.extendTo(wanted, rtol);
      return least;
    });
  const { found, status } = leastOf(A, count);
  // A value near the floor has next to nothing of its left vector, so that comes from the adjoint.
  const zeros = found.filter(({ value }) => value < 16 * FLOOR).length;
  const lefts = zeros > 0 ? leastOf(A.adjoint(), zeros).found : [];
  const rows = [...Array(A.rows).keys()];
  const triplets = found.map(({ left, right }, j) => ({
    value: norm(A.multiply(right)),
    left: lefts[j]?.right ?? divided(gather(left, rows)),
    right,
  }));
  return { found: triplets.sort((p, q) => p.value - q.value), status };
}
