// Small problems, and those of which most eigenpairs are wanted, are solved whole.

import { eigen, generalizedEigen, generalizedHermitianEigen, hermitianEigen } from "@favard/eigen";
import {
  ArgumentRangeError,
  cholesky,
  DenseMatrix,
  isFavardError,
  norm,
  type Operator,
  type Scalar,
  type Vector,
} from "@favard/kernels";
import {
  abs,
  arithmeticOf,
  dataIn,
  dataOf,
  fieldOf,
  neg,
  wrap,
} from "@favard/kernels/internal-data";
import { applyOperator } from "../inspect/vectors";
import { plainPlan } from "../result";
import type { Eigenpairs, Pencil } from "./pencil";
import { listOf, mostWanted, type Pairs } from "./selection";

/** A mass whose pivots spread more widely than this is treated as singular. */
const SINGULAR_MASS = 1e-10;
/** Inverse eigenvalues below this share of the largest are zeros. */
const INFINITE = 1e-13;

/** The matrix of any operator. */
export function denseOf(A: Operator, field = A.field ?? "real"): DenseMatrix {
  const matrix = DenseMatrix.zeros(A.rows, A.cols, field);
  for (let j = 0; j < A.cols; j++) {
    const unit = new Float64Array(A.cols).fill(1, j, j + 1);
    dataOf(matrix.column(j)).set(dataOf(applyOperator(A, wrap(dataIn(unit, field), field))));
  }
  return matrix;
}

function isDefinite(M: DenseMatrix): boolean {
  try {
    const { L } = cholesky(M);
    return Array.from({ length: M.rows }, (_, i) => abs(L.get(i, i)) ** 2 / abs(M.get(i, i))).every(
      (share) => share > SINGULAR_MASS,
    );
  } catch (error) {
    if (isFavardError(error) && error.code === "FAVARD_FACTORIZATION") return false;
    throw error;
  }
}

/** With a singular mass the roles are exchanged: `M x = μ (A − σ M) x`, for a `σ` below the spectrum. */
function withSingularMass(A: DenseMatrix, M: DenseMatrix): Pairs {
  for (
    let shift = -(norm(A.data) / norm(M.data) || 1) / 1e4, tries = 0;
    tries < 8;
    shift *= 30, tries++
  ) {
    const B = A.slice();
    for (let k = 0; k < B.data.length; k++) B.data[k] -= shift * M.data[k];
    if (!isDefinite(B)) continue;
    const { values, vectors } = generalizedHermitianEigen(M, B);
    const least = INFINITE * values[values.length - 1];
    for (const [j, value] of values.entries()) {
      if (value > least)
        arithmeticOf(vectors.field).divide(A.rows, Math.sqrt(value), vectors.data, j * A.rows);
    }
    return {
      values: values.map((value) => (value > least ? shift + 1 / value : Infinity)),
      vectors,
    };
  }
  throw new ArgumentRangeError(
    "mass",
    "a definite matrix, or else an A that is positive definite where the mass is zero",
    "neither",
  );
}

function decompose(
  A: DenseMatrix,
  M: DenseMatrix | undefined,
  isHermitian: boolean,
): [method: string, Pairs] {
  if (!M) return isHermitian ? ["hermitianEigen", hermitianEigen(A)] : ["eigen", eigen(A)];
  if (!isHermitian) return ["generalizedEigen", generalizedEigen(A, M)];
  return [
    "generalizedHermitianEigen",
    isDefinite(M) ? generalizedHermitianEigen(A, M) : withSingularMass(A, M),
  ];
}

function residualOf(A: DenseMatrix, M: DenseMatrix | undefined, value: Scalar, x: Vector): number {
  const r = A.multiply(x);
  arithmeticOf(fieldOf(r)).axpy(
    r.length,
    neg(value),
    dataOf(M ? M.multiply(x) : x),
    0,
    dataOf(r),
    0,
  );
  return norm(r);
}

/** The wanted pairs, out of all. */
export function denseEigenpairs(pencil: Pencil): Eigenpairs {
  const { field, count, order, options } = pencil;
  const [A, M] = [denseOf(pencil.A, field), options.mass && denseOf(options.mass, field)];
  const [method, all] = decompose(A, M, pencil.isHermitian);
  const { values, vectors } = mostWanted(pencil, [all]);
  if (vectors.cols < count)
    throw new ArgumentRangeError(
      "count",
      `at most the ${vectors.cols} finite eigenvalues that this mass leaves`,
      `${count}`,
    );
  const list = listOf({ values, vectors });
  const residualNorms = Float64Array.from(list, (value, j) =>
    residualOf(A, M, value, vectors.column(j)),
  );
  // The Frobenius norm over the root of the order is never more than the 2-norm.
  const [size, weight] = [norm(A.data) / Math.sqrt(order), M ? norm(M.data) / Math.sqrt(order) : 1];
  const converged = list.every(
    (value, j) =>
      residualNorms[j] <=
      (options.rtol ?? 1e-10) * (size + abs(value) * weight) * norm(vectors.column(j)),
  );
  const plan = plainPlan("direct", method, "none", `${method}(A${M ? ", mass" : ""})`);
  return {
    values,
    vectors,
    residualNorms,
    converged,
    status: converged ? "converged" : "stagnated",
    iterations: 0,
    matvecs: order,
    plan,
    complete: true,
  };
}
