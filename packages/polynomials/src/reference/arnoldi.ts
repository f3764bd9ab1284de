import type { DenseMatrix, VectorInput } from "@favard/kernels";
import { rationalArnoldi } from "../rational/arnoldi";
import type { ComponentPole } from "../rational/pencil";
import { asProblem, type RationalVectors, scalarEntries, vectorsOf } from "../rational/vectors";

/**
 * `orthogonalRationalVectors` by Arnoldi's method with every finite pole applied to the starting
 * vector. `Q` is orthonormal, but evaluation loses digits exponentially.
 */
export function plainRationalArnoldi(
  nodes: VectorInput,
  weights: DenseMatrix,
  poles: readonly ComponentPole[],
): RationalVectors {
  return vectorsOf(
    rationalArnoldi(asProblem(scalarEntries("nodes", nodes), weights, poles), "first"),
  );
}
