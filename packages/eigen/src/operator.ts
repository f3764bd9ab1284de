import {
  ArgumentTypeError,
  type CommonField,
  type Field,
  type FieldOf,
  type Operator,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import { checkLength, describe } from "@favard/kernels/internal-checks";
import { asVector, dataIn, dataOf, fieldOf, isComplexVector } from "@favard/kernels/internal-data";

/** A structured square matrix, known by its products. Solvers take it as an operator. */
export interface SquareOperator<F extends Field> extends Operator<F> {
  readonly field: F;
  /** Writes `A x` into `y`, which may be `x` itself. */
  apply(x: VectorInput, y: Vector): void;
  /** Writes `Aᴴ x` into `y`, which may be `x` itself. */
  applyAdjoint(x: VectorInput, y: Vector): void;
  /** `A x` */
  multiply<V extends VectorInput>(x: V): VectorOf<CommonField<F, FieldOf<V>>>;
  /** `Aᴴ x` */
  multiplyAdjoint<V extends VectorInput>(x: V): VectorOf<CommonField<F, FieldOf<V>>>;
}

/** The checked operator of order `n` whose products, in new vectors, are those of `product`. */
export function squareOperator<F extends Field>(
  n: number,
  field: F,
  product: (x: Vector, isAdjoint: boolean) => Vector,
): SquareOperator<F> {
  function multiply(x: VectorInput, isAdjoint: boolean): Vector {
    const input = asVector("x", x);
    checkLength("x", input.length, n, "the order of the matrix");
    return product(input, isAdjoint);
  }
  function apply(x: VectorInput, y: Vector, isAdjoint: boolean): void {
    const result = multiply(x, isAdjoint);
    if (!isComplexVector(y) && !(y instanceof Float64Array && fieldOf(result) === "real")) {
      throw new ArgumentTypeError(
        "y",
        fieldOf(result) === "real" ? "a Float64Array" : "a ComplexVector",
        describe(y),
      );
    }
    checkLength("y", y.length, n, "the order of the matrix");
    dataOf(y).set(dataIn(result, fieldOf(y)));
  }
  return {
    rows: n,
    cols: n,
    field,
    apply: (x: VectorInput, y: Vector) => apply(x, y, false),
    applyAdjoint: (x: VectorInput, y: Vector) => apply(x, y, true),
    multiply: (x: VectorInput) => multiply(x, false),
    multiplyAdjoint: (x: VectorInput) => multiply(x, true),
  } as SquareOperator<F>;
}
