import {
  ArgumentRangeError,
  DenseMatrix,
  type Field,
  type FieldOf,
  type Scalar,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  commonField,
  conj,
  dataIn,
  dataOf,
  div,
  fieldOf,
  hypot,
  mul,
  neg,
  phase,
  wrap,
} from "@favard/kernels/internal-data";
import { checkSquareDense } from "../checks";
import { type SquareOperator, squareOperator } from "../operator";
import { NEGLIGIBLE } from "../scaling";
import {
  asParameters,
  type SchurParameters,
  type SchurParametersInput,
  UNITARITY,
} from "./parameters";

/** A unitary Hessenberg matrix whose products cost O(n). */
export interface UnitaryHessenberg<F extends Field = Field>
  extends SquareOperator<F>,
    SchurParameters<F> {
  /** All its entries. */
  toDense(): DenseMatrix<F>;
}

/** The Schur parameters of `Dᴴ H D`. */
export interface SchurParametrization<F extends Field = Field> extends SchurParameters<F> {
  /** The diagonal of the unitary `D`: all ones if `H` has a subdiagonal of positive numbers. */
  readonly phases: VectorOf<F>;
}

function multiply({ gamma, sigma }: SchurParameters, x: Vector, isAdjoint: boolean): Vector {
  const n = gamma.length;
  const field = commonField(fieldOf(gamma), fieldOf(x));
  const arithmetic = arithmeticOf(field);
  const [g, y] = [dataIn(gamma, field), Float64Array.from(dataIn(x, field))];
  for (let step = 0; step < n; step++) {
    const k = isAdjoint ? step : n - 1 - step;
    const value = isAdjoint ? conj(arithmetic.get(g, k)) : arithmetic.get(g, k);
    const upper = arithmetic.get(y, k);
    arithmetic.set(y, k, mul(neg(value), upper));
    if (k === n - 1) continue;
    const lower = arithmetic.get(y, k + 1);
    arithmetic.axpy(1, sigma[k], y, k + 1, y, k);
    arithmetic.set(y, k + 1, add(mul(sigma[k], upper), mul(conj(value), lower)));
  }
  return wrap(y, field);
}

/**
 * The unitary Hessenberg matrix with the given Schur parameters, as an operator.
 *
 * @example
 * unitaryHessenberg({ gamma: [0, 0, -1] }).multiply([1, 2, 3]); // [3, 1, 2], a cyclic shift
 */
export function unitaryHessenberg<V extends VectorInput>(
  parameters: SchurParametersInput<V>,
): UnitaryHessenberg<FieldOf<V>>;
export function unitaryHessenberg(parameters: SchurParametersInput): UnitaryHessenberg {
  const checked = asParameters(parameters);
  const [n, field] = [checked.gamma.length, fieldOf(checked.gamma)];
  function toDense(): DenseMatrix {
    const H = DenseMatrix.identity(n, field);
    for (let j = 0; j < n; j++)
      dataOf(H.column(j)).set(dataOf(multiply(checked, H.column(j), false)));
    return H;
  }
  return {
    ...squareOperator(n, field, (x, isAdjoint) => multiply(checked, x, isAdjoint)),
    ...checked,
    toDense,
  };
}

/**
 * The Schur parameters of a dense unitary Hessenberg matrix, in O(n²) operations. For any other
 * unitary matrix use `productForm`.
 *
 * @throws ArgumentRangeError if `H` is further than about 1e-8 from unitary or from Hessenberg.
 */
export function schurParameters<F extends Field>(H: DenseMatrix<F>): SchurParametrization<F> {
  checkSquareDense("H", H);
  const { rows: n, field } = H;
  const arithmetic = arithmeticOf(field);
  const [gamma, phases] = [0, 1].map(() => new Float64Array(n * arithmetic.width));
  const sigma = new Float64Array(Math.max(0, n - 1));
  let turn: Scalar = 1;
  for (let k = 0; k < n; k++) {
    arithmetic.set(phases, k, turn);
    if (k + 1 === n) break;
    sigma[k] = abs(H.get(k + 1, k));
    turn = sigma[k] < NEGLIGIBLE ? 1 : phase(mul(turn, H.get(k + 1, k)));
  }
  // Taking off one factor after another from the left must leave the identity.
  for (let j = 0; j < n; j++) {
    if (arithmetic.norm(n - j - 2, H.data, j + 2 + j * n) > UNITARITY) {
      throw new ArgumentRangeError(
        "H",
        "a Hessenberg matrix",
        `entries below the subdiagonal in column ${j}`,
      );
    }
    const entry = (i: number): Scalar =>
      mul(mul(conj(arithmetic.get(phases, i)), H.get(i, j)), arithmetic.get(phases, j));
    let carried = entry(0);
    let departure = 0;
    for (let k = 0; k < j; k++) {
      const [value, lower] = [arithmetic.get(gamma, k), entry(k + 1)];
      departure = hypot(departure, abs(add(mul(neg(conj(value)), carried), mul(sigma[k], lower))));
      carried = add(mul(sigma[k], carried), mul(value, lower));
    }
    const length = hypot(abs(carried), j + 1 < n ? sigma[j] : 0);
    if (!(hypot(departure, length - 1) <= UNITARITY)) {
      throw new ArgumentRangeError(
        "H",
        "a unitary matrix",
        `one whose columns up to ${j} are not orthonormal`,
      );
    }
    arithmetic.set(gamma, j, div(carried, -length));
    if (j + 1 < n) sigma[j] /= length;
  }
  return { gamma: wrap(gamma, field), sigma, phases: wrap(phases, field) };
}
