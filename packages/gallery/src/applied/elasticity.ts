import type { DenseMatrix } from "@favard/kernels";
import { checkInteger, checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { checkDimensions, type GridShape } from "../grid/stencil";
import type { LinearSystem } from "../published/system";
import { assembleOnTetrahedra, positionsOf } from "./tetrahedra";

/** The options of `elasticityProblem`. */
export interface ElasticityOptions {
  /** How much the material narrows as it is stretched, from 0 to below 0.5. Default 0.3. */
  readonly poissonRatio?: number;
}

/** A system with three unknowns for each node of a mesh. */
export interface ElasticSystem extends LinearSystem {
  /** The position of each node, in a row. */
  readonly coordinates: DenseMatrix<"real">;
}

/**
 * An elastic box of linear tetrahedra, clamped at one face and pulled down by an equal force at
 * each node. `shape` counts the free nodes along each of three axes; they are one unit apart, and
 * Young's modulus is 1. The matrix is symmetric positive definite.
 *
 * @example
 * const { A, b, coordinates } = elasticityProblem([30, 10, 10]); // 9,000 unknowns
 */
export function elasticityProblem(
  shape: GridShape,
  options: ElasticityOptions = {},
): ElasticSystem {
  checkDimensions(shape, 3);
  for (const axis of [1, 2]) checkInteger(`shape[${axis}]`, shape[axis], 2);
  checkOptions(options, {
    poissonRatio: (name, value) =>
      checkNumber(name, value, "a number from 0 to below 0.5", (x) => x >= 0 && x < 0.5),
  });
  const { poissonRatio: nu = 0.3 } = options;
  const [lambda, mu] = [nu / ((1 + nu) * (1 - 2 * nu)), 1 / (2 * (1 + nu))];
  const A = assembleOnTetrahedra(shape, (v, u, r, c) => {
    const along = r === c ? v[0] * u[0] + v[1] * u[1] + v[2] * u[2] : 0;
    return lambda * v[r] * u[c] + mu * (v[c] * u[r] + along);
  });
  const b = new Float64Array(A.rows);
  for (let i = 2; i < A.rows; i += 3) b[i] = -1;
  return { A, b, coordinates: positionsOf(shape) };
}
