import { svd } from "@favard/eigen";
import {
  DenseMatrix,
  type Field,
  type FieldOf,
  type Operator,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import { checkBoolean, checkOperator, checkOptions } from "@favard/kernels/internal-checks";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { isNegligible } from "../../driver/breakdown";
import { RectangularSystem } from "../../driver/rectangular-system";
import { load } from "../../driver/scaling";
import { normalize, reorthogonalized } from "../orthogonalization/gram-schmidt";
import { VectorList } from "../orthogonalization/vector-list";
import { GolubKahanProcess } from "../processes/golub-kahan";
import type { BasisField, LanczosOptions } from "./bases";
import {
  copyOut,
  type GrowingBasis,
  publish,
  Recording,
  type Snapshot,
  startOf,
} from "./krylov-basis";
import { replayable } from "./replay";

/** Approximate singular values and vectors, with `A right = left diag(values)`. */
export interface SingularTriplets<F extends Field = Field> {
  /** Descending. */
  values: Float64Array;
  left: DenseMatrix<F>;
  right: DenseMatrix<F>;
  /** Other names for `left` and `right`. */
  U: DenseMatrix<F>;
  V: DenseMatrix<F>;
}

/** Orthonormal bases on both sides of a matrix of any shape, with `A V = U B`. */
export interface GolubKahanBasis<F extends Field = Field> extends GrowingBasis {
  /** `k + 1` columns. */
  readonly U: DenseMatrix<F>;
  /** `k` columns. */
  readonly V: DenseMatrix<F>;
  /** Lower bidiagonal, `(k + 1) × k`. */
  readonly B: DenseMatrix<F>;
  singularTriplets(): SingularTriplets<F>;
}

/** Keeps a copy of each unit vector given, first making it orthogonal to those; returns what was left of it. */
function keeper(space: VectorSpace): (v: Vec) => number {
  const kept = new VectorList(space, Infinity);
  let count = 0;
  return (v) => {
    reorthogonalized(space)(kept.slice(0, count), v);
    const rest = normalize(space, v);
    space.copy(v, kept.at(count++));
    return rest;
  };
}

/**
 * The bidiagonalisation of `A` from the left vector `u`, before any step.
 *
 * @example
 * golubKahan(A, u).extend(30).singularTriplets().values[0]; // about ‖A‖₂
 * @see Golub and Kahan, "Calculating the singular values and pseudo-inverse of a matrix" (1965)
 */
export function golubKahan<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  u: V,
  options: LanczosOptions = {},
): GolubKahanBasis<BasisField<F, V>> {
  checkOperator("A", A);
  checkOptions(options, { reorthogonalize: checkBoolean });
  const { v: start, field } = startOf(A, u);
  const next = replayable((arena) => {
    const system = new RectangularSystem(A, undefined, field, arena);
    const { space, range } = system;
    const process = new GolubKahanProcess(system, 0);
    const [keepLeft, keepRight] = [range, space].map((side) =>
      options.reorthogonalize === false ? () => 1 : keeper(side),
    );
    let steps = -1;
    return (): Snapshot<Vector> | undefined => {
      if (++steps === 0) {
        load("v", range, start, process.u);
        process.normalizeLeft();
        keepLeft(process.u);
        return { v: copyOut(range, process.u), column: [], extra: start };
      }
      if (steps === 1) process.start();
      else process.stepRight();
      process.alpha *= keepRight(process.v);
      if (isNegligible(process.alpha, steps === 1 ? 0 : 16 * process.beta)) return undefined;
      process.stepLeft();
      process.beta *= keepLeft(process.u);
      return {
        v: copyOut(range, process.u),
        column: [process.alpha, process.beta],
        extra: copyOut(space, process.v),
      };
    };
  });
  const recording = new Recording(next, field, "invariant");
  const right = (): DenseMatrix =>
    recording.steps === 0
      ? DenseMatrix.zeros(A.cols, 0, field)
      : DenseMatrix.fromColumns(recording.snapshots.slice(1).map(({ extra }) => extra));
  function singularTriplets(): SingularTriplets {
    const small = svd(recording.H);
    const [U, V] = [recording.V.multiply(small.left), right().multiply(small.right)];
    return { values: small.values, left: U, right: V, U, V };
  }
  const basis = publish<GolubKahanBasis>(
    recording,
    { U: () => recording.V, V: right, B: () => recording.H },
    { singularTriplets },
  );
  return basis as GolubKahanBasis<BasisField<F, V>>;
}
