// The term F Gᴴ by which a matrix departs from a structure.
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type Operator,
  type Scalar,
} from "@favard/kernels";
import {
  checkDense,
  checkInteger,
  checkOptions,
  type OptionChecks,
} from "@favard/kernels/internal-checks";
import { conj, dataIn } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { gatherColumns } from "../../basis/orthogonalization/gather";
import { normalize, reorthogonalized } from "../../basis/orthogonalization/gram-schmidt";
import { sumOfProducts } from "../../basis/small-matrices";
import { randomProbe } from "../../driver/claimed-structure";
import { checkSquareOperator } from "../../driver/set-up";
import { System } from "../../driver/system";

/** The matrix `F Gᴴ`, by its factors of a few columns each. */
export interface LowRankFactors<Entries extends Field = Field> {
  readonly F: DenseMatrix<Entries>;
  readonly G: DenseMatrix<Entries>;
}

/** Factors in the kernels' memory. */
export interface LoadedFactors {
  readonly F: readonly Vec[];
  readonly G: readonly Vec[];
}

/** Checks for each of `LowRankFactors` on its own. */
export function factorChecks(): OptionChecks<LowRankFactors> {
  return { F: checkDense, G: checkDense };
}

/** Throws unless both factors are given, and `F Gᴴ` has the size of `A`. */
export function checkFactors(A: Operator, { F, G }: Partial<LowRankFactors>): void {
  checkDense("F", F);
  checkDense("G", G);
  if (F.rows !== A.rows) throw new ArgumentRangeError("F", `${A.rows} rows`, `${F.rows}`);
  if (G.rows === F.rows && G.cols === F.cols) return;
  throw new ArgumentRangeError("G", `the size of F, ${F.rows}×${F.cols}`, `${G.rows}×${G.cols}`);
}

/** Whether either factor is complex. */
export function hasComplexFactor({ F, G }: Partial<LowRankFactors>): boolean {
  return F?.field === "complex" || G?.field === "complex";
}

/** Copies of the columns of `M` as vectors of `space`. */
function loadColumns(space: VectorSpace, M: DenseMatrix | undefined): Vec[] {
  const columns = space.vectors(M?.cols ?? 0);
  for (let j = 0; M && j < M.cols; j++)
    space.view(columns[j]).set(dataIn(M.column(j), space.field));
  return columns;
}

/** Copies of the factors as vectors of `space`. Absent ones have no columns. */
export function loadFactors(space: VectorSpace, { F, G }: Partial<LowRankFactors>): LoadedFactors {
  return { F: loadColumns(space, F), G: loadColumns(space, G) };
}

/** `uᴴ F Gᴴ v` */
export function lowRankForm(space: VectorSpace, { F, G }: LoadedFactors, u: Vec, v: Vec): Scalar {
  return sumOfProducts(space.dots(F, u).map(conj), space.dots(G, v));
}

/**
 * `error / size` for two Frobenius norms, with the second taken for one column. Beside the whole of
 * a large matrix, any term of low rank would look small.
 */
export function lowRankDeparture(space: VectorSpace, error: number, size: number): number {
  return (error / size) * Math.sqrt(space.dimension);
}

/** The options of `skewHermitianFactors`. */
export interface SkewFactorsOptions {
  /** The rank beyond which the call throws. Default 32. */
  readonly maxRank?: number;
}

/** A part of `(A − Aᴴ) z` below this share of `A z` is rounding error. */
const NOISE = 2 ** -42;

/**
 * Factors `A − Aᴴ = F Gᴴ` as `progressiveGmres` takes them, with orthonormal `F`. It samples the
 * range with random vectors, for two products with `A` and two with `Aᴴ` a column.
 *
 * @throws ArgumentRangeError if the rank exceeds `maxRank`.
 * @example
 * progressiveGmres(A, b, skewHermitianFactors(A));
 */
export function skewHermitianFactors<F extends Field = "real">(
  A: Operator<F>,
  options: SkewFactorsOptions = {},
): LowRankFactors<F> {
  checkSquareOperator(A);
  checkOptions(options, { maxRank: checkInteger });
  const { maxRank = 32 } = options;
  return withArena((arena) => {
    const system = new System(A, undefined, A.field ?? "real", arena);
    const { space, multiply } = system;
    const { multiplyAdjoint } = system.layOutAdjoints();
    const [z, Az] = space.vectors(2);
    /** `(Aᴴ − A) x` in a new vector. */
    function skew(x: Vec): Vec {
      const y = space.vector();
      multiply(x, Az);
      multiplyAdjoint(x, y);
      space.axpy(-1, Az, y);
      return y;
    }
    const F: Vec[] = [];
    for (;;) {
      const f = skew(randomProbe(space, z, 2 + F.length));
      if (!Number.isFinite(space.norm(f)))
        throw new ArgumentRangeError("A", "finite products", "NaN or infinity");
      reorthogonalized(space)(F, f);
      if (normalize(space, f) <= NOISE * space.norm(Az)) break;
      if (F.push(f) > maxRank)
        throw new ArgumentRangeError("A", `A − Aᴴ of rank at most ${maxRank}`, "a higher rank");
    }
    return {
      F: gatherColumns(space, F),
      G: gatherColumns(space, F.map(skew)),
    } as LowRankFactors<F>;
  });
}
