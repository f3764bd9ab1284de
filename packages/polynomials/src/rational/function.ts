import {
  type Complex,
  ComplexVector,
  type Field,
  type Scalar,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import { checkScalar, isArray } from "@favard/kernels/internal-checks";
import { isComplexVector } from "@favard/kernels/internal-data";
import { type EvaluationOptions, orderOf } from "../derivative";
import { fieldOfAll, scalarEntries } from "./vectors";

/** A quotient of two polynomials. Its poles, residues and zeros are computed at each call. */
export interface RationalFunction<F extends Field = Field> {
  /** Its value or a derivative, at a point or many. */
  evaluate(z: number, options: EvaluationOptions): F extends "real" ? number : Scalar;
  evaluate(
    z: ArrayLike<number>,
    options: EvaluationOptions,
  ): F extends "real" ? Float64Array : Vector;
  evaluate(z: Complex, options: EvaluationOptions): Complex;
  evaluate(z: ComplexVector, options: EvaluationOptions): ComplexVector;
  evaluate(z: number): F extends "real" ? number : Scalar;
  evaluate(z: ArrayLike<number>): F extends "real" ? Float64Array : Vector;
  evaluate(z: Complex): Complex;
  evaluate(z: ComplexVector): ComplexVector;
  /** Its finite poles. One with a tiny residue is all but cancelled by a zero, and means nothing. */
  poles(): ComplexVector;
  /** For each pole `p`, taken as simple, the coefficient of `1 / (z − p)`. */
  residues(): ComplexVector;
  /** Its finite zeros. */
  zeros(): ComplexVector;
}

/** `evaluate` for a derivative at one point, which is told the name of that argument. */
export function evaluatorOf(
  at: (point: Scalar, order: number, name: string) => Scalar,
): RationalFunction["evaluate"] {
  function evaluate(points: Scalar | VectorInput, options?: EvaluationOptions): Scalar | Vector {
    const order = orderOf(options);
    if (!isArray(points) && !isComplexVector(points)) {
      checkScalar("z", points);
      return at(points, order, "z");
    }
    const results = scalarEntries("z", points).map((point, i) => at(point, order, `z[${i}]`));
    return fieldOfAll(results) === "real" && !isComplexVector(points)
      ? Float64Array.from(results as number[])
      : ComplexVector.from(results);
  }
  return evaluate as RationalFunction["evaluate"];
}
