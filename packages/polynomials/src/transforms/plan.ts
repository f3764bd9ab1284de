import {
  ComplexVector,
  type FieldOf,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import { checkLength } from "@favard/kernels/internal-checks";
import { asFiniteVector } from "@favard/kernels/internal-data";

/** A linear map from real vectors to new real ones and from complex to complex. */
export type VectorMap = <V extends VectorInput>(input: V) => VectorOf<FieldOf<V>>;

/** A change between the coefficients of a series and its values at nodes, prepared for many uses. */
export interface TransformPlan {
  /** Ascending. */
  readonly nodes: Float64Array;
  /** Of the Gauss rule at the nodes; for a basis of functions, divided by the weight function. */
  readonly weights: Float64Array;
  /** From coefficients to values. */
  readonly synthesize: VectorMap;
  /** From values to the coefficients of their interpolant. */
  readonly analyze: VectorMap;
}

/** The checked map of an argument called `name`. `real` must leave its input unchanged. */
export function vectorMap(
  name: string,
  length: number | undefined,
  real: (x: Float64Array) => Float64Array,
): VectorMap {
  function map(input: VectorInput): Vector {
    const x = asFiniteVector(name, input);
    checkLength(name, x.length, length ?? x.length, "the size of the plan");
    if (x instanceof Float64Array) return real(x);
    return ComplexVector.fromParts(real(x.real()), real(x.imaginary()));
  }
  return map as VectorMap;
}
