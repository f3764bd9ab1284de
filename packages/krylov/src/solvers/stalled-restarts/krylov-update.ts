import {
  ArgumentRangeError,
  ArgumentTypeError,
  norm,
  type Operator,
  type VectorInput,
} from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import { re } from "@favard/kernels/internal-data";
import { columnsOf } from "../../basis/small-matrices";
import { arnoldi } from "../../basis/step-by-step/bases";
import { checkSquareOperator, fieldOfProblems, problemOf } from "../../driver/set-up";

/**
 * The `y` in the Krylov space of `A` and `b` that changes the first row of the Hessenberg matrix
 * by `−weigh(H)`, in `steps` steps. The argument `name` needs that space to have this `dimension`.
 */
export function updateInKrylovSpace(
  A: Operator<"real">,
  b: VectorInput,
  name: string,
  steps: number,
  dimension: number,
  weigh: (H: number[][]) => number[],
): Float64Array {
  checkSquareOperator(A);
  const problem = problemOf(A, b, undefined);
  if (fieldOfProblems(A, [problem]) !== "real")
    throw new ArgumentTypeError("A and b", "real data", "complex data");
  const beta = norm(problem.b);
  if (beta === 0) throw new ArgumentRangeError("b", "a nonzero vector", "zero");
  const { V, H, status } = arnoldi(A, problem.b).extend(steps);
  const found = status === "growing" ? H.rows : H.cols;
  if (found < dimension) {
    const expected = `at most ${found + steps - dimension}, as the Krylov space of A and b ends`;
    throw new ArgumentRangeError(name, expected, `${steps}`);
  }
  const weights = weigh(columnsOf(H).map((column, j) => column.slice(0, j + 2).map(re)));
  const y = V.multiply([...weights.map((weight) => weight / beta), 0]) as Float64Array;
  if (findNonFinite(y) >= 0) throw new ArgumentRangeError(name, "a finite update", "an overflow");
  return y;
}
