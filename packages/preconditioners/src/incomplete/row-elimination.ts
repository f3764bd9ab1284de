// Gaussian elimination a row at a time, with dropping and with pivoting by columns. It is behind
// ILUT, the k-Hessenberg solver and the LH factorisations.
import { FactorizationError } from "@favard/kernels";
import { arithmeticOf, type Csr, invertPermutation } from "@favard/kernels/internal";
import { inSequence, type LayOut, productWith, selection, solveWith } from "../layout";
import { Accumulator } from "../sparse/accumulator";
import { MinHeap } from "../sparse/heap";
import { identityOrder, RowWriter, sortRows } from "../sparse/rows";
import { checkNoOverflow } from "./factors";

/** What is dropped, and which entry is the pivot. */
export interface EliminationRules {
  /** Entries up to this share of the norm of their row of `A` are dropped. Default 0. */
  readonly dropTolerance?: number;
  /** The most entries that a row keeps in each factor, beside its pivot. Default: all. */
  readonly rowLimit?: (row: number) => number;
  /** Nothing is dropped from this column on. */
  readonly keepFrom?: number;
  /** A pivot of this row is at least this share of its largest candidate. */
  readonly pivotThreshold: (row: number) => number;
  /** Whether the leftmost such entry is taken, and not the diagonal one or else the largest. */
  readonly leftmost?: boolean;
  /** Called for a row with no pivot. It throws, or returns the number to take. */
  readonly zeroPivot: (row: number, norm: number) => number;
}

/** `A Q ≈ L U`, with sorted rows. `L` holds the pivots, and the ones of `U` are left out. */
export interface RowFactors {
  readonly L: Csr;
  readonly U: Csr;
  /** Column `j` of `A Q` is column `colOrder[j]` of `A`. */
  readonly colOrder: Int32Array;
}

/** With dropping, a pivot this far below its row is no better than zero. */
const LOST_PIVOT = 2 ** -44;

/** Factors `A`, which may be rectangular, for the method `name`. */
export function eliminateRows(name: string, A: Csr, rules: EliminationRules): RowFactors {
  const { rows, cols, field } = A;
  const { dropTolerance = 0, keepFrom = cols } = rules;
  const arithmetic = arithmeticOf(field);
  const rank = Math.min(rows, cols);
  const L = new RowWriter(rows, rank, field, 2 * A.colIndices.length + rows);
  const U = new RowWriter(rank, cols, field, 2 * A.colIndices.length);
  const colOrder = identityOrder(cols);
  const placeOf = identityOrder(cols);
  const w = new Accumulator(cols, field);
  const { values, indices } = w;
  const list = new Int32Array(cols);
  const due = new MinHeap();
  const inverse = new Float64Array(2);

  /** Subtracts earlier rows from `w`, and lists the columns of the multipliers that it used. */
  function reduce(i: number, floor: number): number {
    let count = 0;
    for (let seen = 0; ; ) {
      for (; seen < w.size; seen++) {
        if (placeOf[indices[seen]] < i) due.push(placeOf[indices[seen]], indices[seen]);
      }
      if (due.size === 0) return count;
      const j = due.pop();
      if (arithmetic.abs(values, j) <= floor) continue;
      list[count++] = j;
      w.subtract(values, j, U, U.rowPointers[placeOf[j]], U.rowPointers[placeOf[j] + 1]);
    }
  }

  function choosePivot(i: number): number {
    let best = colOrder[i];
    w.touch(best);
    const diagonal = arithmetic.abs(values, best);
    const threshold = rules.pivotThreshold(i);
    if (threshold === 0 && !rules.leftmost) return best;
    let largest = diagonal;
    for (let t = 0; t < w.size; t++) {
      if (placeOf[indices[t]] < i || arithmetic.abs(values, indices[t]) <= largest) continue;
      best = indices[t];
      largest = arithmetic.abs(values, best);
    }
    if (!rules.leftmost) return diagonal >= threshold * largest ? colOrder[i] : best;
    for (let t = 0; t < w.size; t++) {
      const size = arithmetic.abs(values, indices[t]);
      const isCandidate = placeOf[indices[t]] >= i && size > 0 && size >= threshold * largest;
      if (isCandidate && indices[t] < best) best = indices[t];
    }
    return best;
  }

  function writeUpper(i: number, floor: number, limit: number): void {
    const start = U.size;
    let count = 0;
    for (let t = 0; t < w.size; t++) {
      const j = indices[t];
      if (placeOf[j] <= i) continue;
      if (j >= keepFrom) U.push(j, values, j);
      else list[count++] = j;
    }
    w.writeTo(U, list, w.keepLargest(list, count, floor, limit));
    for (let k = start; k < U.size; k++) arithmetic.multiply(U.data, k, inverse, 0);
    U.endRow();
  }

  for (let i = 0; i < rows; i++) {
    w.load(A, i);
    const norm = w.norm();
    const floor = dropTolerance * norm;
    const limit = rules.rowLimit?.(i) ?? cols;
    const kept = w.keepLargest(list, reduce(i, floor), 0, limit);
    for (let t = 0; t < kept; t++) L.push(placeOf[list[t]], values, list[t]);
    if (i < rank) {
      const pivot = choosePivot(i);
      placeOf[colOrder[i]] = placeOf[pivot];
      colOrder[placeOf[pivot]] = colOrder[i];
      placeOf[pivot] = i;
      colOrder[i] = pivot;
      if (arithmetic.abs(values, pivot) <= (dropTolerance > 0 ? LOST_PIVOT * norm : 0)) {
        arithmetic.set(values, pivot, rules.zeroPivot(i, norm));
      }
      L.push(i, values, pivot);
      arithmetic.invert(inverse, 0, values, pivot);
      writeUpper(i, floor, limit);
    }
    L.endRow();
  }
  const [lower, upper] = [L.finish(), U.finish()];
  checkNoOverflow(name, lower);
  checkNoOverflow(name, upper);
  for (let k = 0; k < U.size; k++) U.colIndices[k] = placeOf[U.colIndices[k]];
  return { L: lower, U: sortRows(upper), colOrder };
}

/** Solves with the factors of a square matrix. */
export function solveWithRows({ L, U, colOrder }: RowFactors): LayOut {
  const sweeps = [
    solveWith(L, { part: "lower", unit: false }),
    solveWith(U, { part: "upper", unit: true }),
  ];
  if (colOrder.every((j, place) => j === place)) return inSequence(...sweeps);
  return inSequence(...sweeps, productWith(selection(invertPermutation(colOrder))));
}

/** The `zeroPivot` rule of a complete factorisation by the method `name`. */
export function refuseZeroPivot(name: string): (row: number) => never {
  return (row) => {
    throw new FactorizationError(`${name}: the matrix is singular: zero pivot in row ${row}`, row);
  };
}
