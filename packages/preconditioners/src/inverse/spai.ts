import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner, checkFraction } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { checkOptions, checkPositiveInteger } from "@favard/kernels/internal-checks";
import {
  type Arithmetic,
  add,
  arithmeticOf,
  asCsr,
  type Csr,
  conj,
  div,
  mul,
  neg,
  RowWriter,
  type Scalar,
  sub,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { productWith } from "@favard/kernels/internal-spaces";
import { checkNoOverflow } from "../incomplete/factors";
import { Accumulator } from "../sparse/accumulator";
import { hubsOf } from "../sparse/hubs";
import { columnsOf, defaultPattern, patternOf } from "./pattern";

/** The options of `spai`. */
export interface SpaiOptions {
  /** A matrix with entries where the inverse may have them, beside the diagonal. */
  readonly pattern?: SparseMatrix | DenseMatrix;
  /** If it is set, each column's pattern grows until `‖A mⱼ − eⱼ‖₂` is at most this. */
  readonly tolerance?: number;
  /** A column stops growing at this many entries. Default 30. */
  readonly maxEntries?: number;
}

/** Entries that join a column's pattern at a time. */
const GROWTH = 5;
/** A column of `A` that loses this much in orthogonalisation adds nothing to the fit. */
const DEPENDENT = 1e-12;

/** The least-squares fit of a unit vector by a growing set of columns of `A`. */
class ColumnFit {
  readonly chosen: number[] = [];
  /** The rows that those columns touch. All vectors here are indexed by the place in this list. */
  readonly rows: number[];
  residual: Float64Array;
  private readonly placeOf = new Map<number, number>();
  private readonly arithmetic: Arithmetic;
  private readonly Q: Float64Array[] = [];
  private readonly R: Scalar[][] = [];

  constructor(
    private readonly columns: Csr,
    target: number,
  ) {
    this.arithmetic = arithmeticOf(columns.field);
    this.rows = [target];
    this.placeOf.set(target, 0);
    this.residual = new Float64Array(this.arithmetic.width);
    this.residual[0] = 1;
  }

  get error(): number {
    return arithmeticOf("real").norm(this.residual.length, this.residual, 0);
  }

  /** Whether the best fit is no fit at all. */
  get isZero(): boolean {
    return this.Q.every((q) => this.arithmetic.abs(q, 0) === 0);
  }

  include(j: number): void {
    const { arithmetic, columns, rows, placeOf } = this;
    const pattern = columnsOf(columns, j);
    for (const i of pattern) if (!placeOf.has(i)) placeOf.set(i, rows.push(i) - 1);
    const size = rows.length;
    const v = new Float64Array(size * arithmetic.width);
    for (const [t, i] of pattern.entries()) {
      arithmetic.copy(v, placeOf.get(i) ?? 0, columns.data, columns.rowPointers[j] + t);
    }
    const before = arithmetic.norm(size, v, 0);
    const parts: Scalar[] = this.Q.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      for (const [k, q] of this.Q.entries()) {
        const part = arithmetic.dot(q.length / arithmetic.width, q, 0, v, 0);
        arithmetic.axpy(q.length / arithmetic.width, neg(part), q, 0, v, 0);
        parts[k] = add(parts[k], part);
      }
    }
    const after = arithmetic.norm(size, v, 0);
    if (after <= DEPENDENT * before) return;
    arithmetic.divide(size, after, v, 0);
    const residual = new Float64Array(v.length);
    residual.set(this.residual);
    arithmetic.axpy(size, neg(conj(arithmetic.get(v, 0))), v, 0, residual, 0);
    this.residual = residual;
    this.Q.push(v);
    this.R.push([...parts, after]);
    this.chosen.push(j);
  }

  /** Writes the coefficients of the chosen columns as a row of `writer`. */
  writeTo(writer: RowWriter): void {
    const { arithmetic, R } = this;
    const g = this.Q.map((q) => conj(arithmetic.get(q, 0)));
    const entry = new Float64Array(2);
    for (let k = g.length - 1; k >= 0; k--) {
      const coefficient = div(g[k], R[k][k]);
      for (let i = 0; i < k; i++) g[i] = sub(g[i], mul(R[k][i], coefficient));
      arithmetic.set(entry, 0, coefficient);
      writer.push(this.chosen[k], entry, 0);
    }
    writer.endRow();
  }
}

/** The columns that are not yet in `fit` and would each alone reduce its residual most. */
function bestCandidates(A: Csr, norms: Float64Array, fit: ColumnFit, w: Accumulator): number[] {
  const arithmetic = arithmeticOf(A.field);
  const factor = new Float64Array(2);
  const isHub = hubsOf(A);
  w.clear();
  for (let t = 0; t < fit.residual.length / arithmetic.width; t++) {
    if (t > 0 && isHub(fit.rows[t])) continue;
    arithmetic.set(factor, 0, conj(arithmetic.get(fit.residual, t)));
    w.subtract(factor, 0, A, A.rowPointers[fit.rows[t]], A.rowPointers[fit.rows[t] + 1]);
  }
  const gain = (j: number): number => arithmetic.abs(w.values, j) / norms[j];
  return Array.from(w.indices.subarray(0, w.size))
    .filter((j) => gain(j) > DEPENDENT && !fit.chosen.includes(j))
    .sort((j, k) => gain(k) - gain(j));
}

/**
 * The sparse approximate inverse: the `M` on a pattern that minimises `‖A M − I‖` in the Frobenius
 * norm. The pattern is that of `Aᵀ`; or, with a `tolerance`, it grows from the diagonal. Applying
 * it is one product, which runs on all threads. It is not Hermitian; for `cg`, see `fsai`.
 *
 * @throws FactorizationError if a column of `M` comes out zero.
 * @example
 * gmres(A, b, { preconditioner: spai(A, { tolerance: 0.3 }) });
 * @see Grote and Huckle, "Parallel preconditioning with sparse approximate inverses" (1997)
 */
export function spai<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SpaiOptions = {},
): Preconditioner<F> {
  checkOptions(options, {
    pattern: asCsr,
    tolerance: checkFraction,
    maxEntries: checkPositiveInteger,
  });
  const { pattern, tolerance = Infinity, maxEntries = 30 } = options;
  if (options.maxEntries !== undefined && tolerance === Infinity) {
    throw new ArgumentRangeError("maxEntries", "a tolerance beside it", "a fixed pattern");
  }
  return buildPreconditioner("spai", A, (csr) => {
    const n = csr.rows;
    const arithmetic = arithmeticOf(csr.field);
    const columns = transposeCsr(csr);
    const { rowPointers, data } = columns;
    const norms = new Float64Array(n).map((_, j) =>
      arithmetic.norm(rowPointers[j + 1] - rowPointers[j], data, rowPointers[j]),
    );
    const fixed = tolerance === Infinity ? defaultPattern(csr) : undefined;
    const start = pattern ? transposeCsr(patternOf("pattern", pattern, csr)) : fixed;
    const M = new RowWriter(n, n, csr.field, csr.colIndices.length);
    const w = new Accumulator(n, csr.field);
    const isHub = hubsOf(columns);
    for (let j = 0; j < n; j++) {
      const fit = new ColumnFit(columns, j);
      for (const k of start ? columnsOf(start, j) : [j]) fit.include(k);
      for (let size = -1; fit.error > tolerance && fit.chosen.length > size; ) {
        size = fit.chosen.length;
        const room = Math.max(0, Math.min(GROWTH, maxEntries - size));
        const candidates = bestCandidates(csr, norms, fit, w).filter(
          (k) => !isHub(k) || fit.isZero,
        );
        for (const k of candidates.slice(0, room)) fit.include(k);
      }
      if (fit.isZero) {
        throw new FactorizationError(`spai: no column of the pattern has an entry in row ${j}`, j);
      }
      fit.writeTo(M);
    }
    const inverse = transposeCsr(M.finish());
    checkNoOverflow("spai", inverse);
    return { nnz: M.size, layOut: productWith(inverse) };
  });
}
