import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner, invert } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import {
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import {
  applyCsr,
  arithmeticOf,
  asCsr,
  type Csr,
  diagonalCsr,
  promoteCsr,
  RowWriter,
  randomAt,
  scaleCsr,
  sparseOf,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { inSequence, productWith } from "@favard/kernels/internal-spaces";
import { Accumulator } from "../sparse/accumulator";
import { hubsOf } from "../sparse/hubs";
import { type BlockSplittingOptions, blockNumbering } from "../splitting/splittings";
import { columnsOf, defaultPattern, patternOf } from "./pattern";

/** A pattern that is found on the way, by keeping the large entries of each column. */
export interface AdaptivePattern {
  /** Entries up to this share of the norm of their column are dropped. Default 0. */
  readonly dropTolerance?: number;
  /** The most entries in a column. Default 20. */
  readonly maxEntries?: number;
}

/** The options of `factoredInverse`. */
export interface FactoredInverseOptions extends BlockSplittingOptions {
  /** The pattern of `W`: that of a matrix, with the diagonal, or adaptive. Default: that of `Aᵀ`. */
  readonly patternW?: SparseMatrix | DenseMatrix | AdaptivePattern;
  /** That of `V`. Unless it is a matrix, `V` lies in diagonal blocks of `blockSize`, by default 1. */
  readonly patternV?: SparseMatrix | DenseMatrix | AdaptivePattern;
  /** Steps of the power method. It is meant to stop early. Default 10. */
  readonly sweeps?: number;
  /** The `W` to improve, such as another approximate inverse. Default: the identity. */
  readonly initialW?: SparseMatrix | DenseMatrix;
}

/** `W V⁻¹`, with its factors. */
export interface FactoredInverse<F extends Field = Field> extends Preconditioner<F> {
  readonly W: SparseMatrix<F>;
  readonly V: SparseMatrix<F>;
}

/** Lists the entries of `w` that column `j` of a factor keeps. */
type Projection = (w: Accumulator, j: number) => Int32Array;

/** The shift of the power method over `‖A‖₂²`. It must exceed ½ even if the norm is underestimated. */
const SHIFT = 0.75;
const POWER_STEPS = 200;

/** `‖A‖₂`, from below. */
function estimateNorm(A: Csr): number {
  const real = arithmeticOf("real");
  const x = new Float64Array(A.rows * arithmeticOf(A.field).width).map(
    (_, k) => randomAt(1, k) - 0.5,
  );
  const y = new Float64Array(x.length);
  let norm = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    const [from, to] = step % 2 ? [y, x] : [x, y];
    real.divide(x.length, real.norm(x.length, from, 0) || 1, from, 0);
    applyCsr(A, step % 2 === 1, from, to);
    norm = real.norm(x.length, to, 0);
  }
  return norm;
}

function onPattern(columns: Csr): Projection {
  return (w, j) => columnsOf(columns, j).filter((i) => w.has(i));
}

function projectionOf(
  name: string,
  pattern: NonNullable<FactoredInverseOptions["patternW"]>,
  A: Csr,
  blockOf: (index: number) => number,
): Projection {
  if ("rows" in pattern) return onPattern(transposeCsr(patternOf(name, pattern, A)));
  checkOptions(pattern, { dropTolerance: checkNonNegative, maxEntries: checkPositiveInteger });
  const { dropTolerance = 0, maxEntries = 20 } = pattern;
  const isHub = name === "patternW" ? hubsOf(transposeCsr(A)) : () => false;
  return (w, j) => {
    const admits = (i: number): boolean => blockOf(i) === blockOf(j) && (i === j || !isHub(i));
    const list = w.indices.subarray(0, w.size).filter(admits);
    const floor = dropTolerance * w.norm(list, list.length);
    return list.subarray(0, w.keepLargest(list.sort(), list.length, floor, maxEntries));
  };
}

/** The power method for the `W` that minimises the part of `A W` outside the pattern of `V`. */
function iterate(
  A: Csr,
  initial: Csr,
  keepW: Projection,
  keepV: Projection,
  sweeps: number,
): { W: Csr; V: Csr } {
  const { rows: n, field } = A;
  const arithmetic = arithmeticOf(field);
  // With ‖A‖₂ = 1, no square of an entry can overflow.
  const norm = estimateNorm(A) || 1;
  const columns = transposeCsr(scaleCsr(A, -1 / norm));
  const adjointColumns = transposeCsr(scaleCsr(transposeCsr(A), 1 / (norm * SHIFT)), true);
  const [w, y] = [new Accumulator(n, field), new Accumulator(n, field)];
  const W = new RowWriter(n, n, field, A.colIndices.length);
  const V = new RowWriter(n, n, field, A.colIndices.length);
  const isHub = hubsOf(A);
  const column = new RowWriter(1, n, field, n);
  for (let j = 0; j < n; j++) {
    w.load(initial, j);
    let list: Int32Array = w.indices.slice(0, w.size);
    for (let sweep = 0; ; sweep++) {
      // Scaling a column of W scales that of V alike, and leaves W V⁻¹ as it is.
      column.size = 0;
      w.writeTo(column, list, list.length);
      arithmetic.divide(
        column.size,
        arithmetic.norm(column.size, column.data, 0) || 1,
        column.data,
        0,
      );
      w.clear();
      y.clear();
      for (let t = 0; t < column.size; t++) {
        const k = column.colIndices[t];
        w.touch(k);
        arithmetic.copy(w.values, k, column.data, t);
        y.subtract(column.data, t, columns, columns.rowPointers[k], columns.rowPointers[k + 1]);
      }
      const inV = keepV(y, j);
      if (sweep === sweeps) {
        y.writeTo(V, inV, inV.length);
        break;
      }
      for (const i of inV) arithmetic.set(y.values, i, 0);
      for (let t = 0; t < y.size; t++) {
        const i = y.indices[t];
        // A hub would make every column cost as much as its own.
        if (i !== j && isHub(i)) continue;
        w.subtract(y.values, i, adjointColumns, A.rowPointers[i], A.rowPointers[i + 1]);
      }
      list = keepW(w, j);
    }
    w.writeTo(W);
    W.endRow();
    V.endRow();
  }
  return { W: transposeCsr(W.finish()), V: transposeCsr(scaleCsr(V.finish(), norm)) };
}

/**
 * The approximate inverse `W V⁻¹`, where `W` is sparse, `V` is easy to solve with, and `A W ≈ V`.
 * It is not Hermitian, so not for `cg`.
 *
 * @throws FactorizationError if `V` comes out singular.
 * @example
 * const M = factoredInverse(A, { patternW: { maxEntries: 10 }, blockSize: 72, sweeps: 5 });
 * @see Byckling and Huhtanen, "Approximate factoring of the inverse" (2011)
 */
export function factoredInverse<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: FactoredInverseOptions = {},
): FactoredInverse<F> {
  checkOptions(options, {
    patternW: checkObject,
    patternV: checkObject,
    blockSize: checkPositiveInteger,
    sweeps: checkInteger,
    initialW: asCsr,
  });
  const { patternW, blockSize = 1, patternV = { maxEntries: blockSize }, sweeps = 10 } = options;
  type Report = Pick<FactoredInverse<F>, "W" | "V">;
  return buildPreconditioner<F, Report>("factoredInverse", A, (csr) => {
    const initial = options.initialW
      ? transposeCsr(patternOf("initialW", options.initialW, csr))
      : diagonalCsr(new Float64Array(csr.rows).fill(1), "real");
    if (initial.field === "complex" && csr.field === "real") {
      throw new ArgumentRangeError("initialW", "a real matrix, as A is", "a complex one");
    }
    const keepW = patternW
      ? projectionOf("patternW", patternW, csr, () => 0)
      : onPattern(defaultPattern(csr));
    const keepV = projectionOf("patternV", patternV, csr, blockNumbering(csr.rows, blockSize));
    const { W, V } = iterate(csr, promoteCsr(initial, csr.field), keepW, keepV, sweeps);
    return {
      nnz: W.colIndices.length + V.colIndices.length,
      layOut: inSequence(invert("factoredInverse, factor V", V).layOut, productWith(W)),
      report: { W: sparseOf(W), V: sparseOf(V) },
    };
  });
}
