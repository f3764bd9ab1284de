// Linear constraints `C x = d`, held by a border of Lagrange multipliers.
import { sparseLdl } from "@favard/direct";
import { partsOf } from "@favard/direct/internal";
import { ArgumentRangeError, SparseMatrix, type Vector } from "@favard/kernels";
import { checkLength, checkOptions } from "@favard/kernels/internal-checks";
import {
  allocateCsr,
  asCsr,
  asFiniteVector,
  type Csr,
  csrOf,
  sparseOf,
} from "@favard/kernels/internal-data";
import type { LinearConstraints } from "../options";
import { rowWeights } from "./units";

/** The checked matrix and values of the option `constraints`, for `n` unknowns. */
export function checkConstraints(given: LinearConstraints, n: number): { C: Csr; values: Vector } {
  checkOptions(given, { matrix: () => {}, values: () => {} });
  const C = asCsr("constraints.matrix", given.matrix);
  if (C.cols !== n)
    throw new ArgumentRangeError("constraints.matrix", `${n} columns, as A has`, `${C.cols}`);
  const values = asFiniteVector("constraints.values", given.values ?? new Float64Array(C.rows));
  checkLength("constraints.values", values.length, C.rows, "one for each row");
  return { C, values };
}

/** As many rows of `C` as are independent. Rows that differ by less than about 1e-7 are taken for one. */
export function independentRows(C: Csr): number[] {
  if (C.rows === 0) return [];
  const rows = sparseOf(C).scaleRows(rowWeights(C));
  const columns = rows.scaleColumns(rowWeights(csrOf(rows.transpose())));
  const parts = partsOf(sparseLdl(columns.multiply(columns.adjoint())));
  const dependent = new Set(parts?.zeroPivots().rows);
  parts?.discard(true);
  return [...Array(C.rows).keys()].filter((i) => !dependent.has(i));
}

/** `[A Cᴴ; C 0]` */
export function bordered(A: Csr, C: Csr): Csr {
  const border = sparseOf(C);
  const corner = sparseOf(allocateCsr(C.rows, C.rows, "real", 0));
  return csrOf(
    SparseMatrix.fromBlocks([
      [sparseOf(A), border.adjoint()],
      [border, corner],
    ]),
  );
}

/** `[A 0; 0 0]`, of the given order. */
export function padded(A: Csr, order: number): Csr {
  const rowPointers = new Int32Array(order + 1).fill(A.rowPointers[A.rows]);
  rowPointers.set(A.rowPointers);
  return { ...A, rows: order, cols: order, rowPointers };
}
