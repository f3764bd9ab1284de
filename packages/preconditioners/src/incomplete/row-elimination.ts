// Gaussian elimination a row at a time, with dropping and with pivoting by columns. It is behind
// ILUT, the k-Hessenberg solver and the LH factorisations.

import { FactorizationError } from "@favard/kernels";
import {
  type Csr,
  identityOrder,
  invertPermutation,
  isIdentity,
} from "@favard/kernels/internal-data";
import {
  type Arena,
  allocate,
  entryBytes,
  intsAt,
  kernelsOf,
  recordAt,
  type StoredMatrix,
  store,
  viewOf,
  withArena,
} from "@favard/kernels/internal-heap";
import {
  inSequence,
  type LayOut,
  productWith,
  selection,
  solveWith,
} from "@favard/kernels/internal-spaces";
import { binary, Work } from "../generated/elimination";
import { sliceRows } from "../sparse/parts";
import { checkNoOverflow } from "./factors";

/** What is dropped, and which entry is the pivot. */
export interface EliminationRules {
  /** Entries up to this share of the norm of their row of `A` are dropped. Default 0. */
  readonly dropTolerance?: number;
  /** The most entries that a row keeps in each factor, beside its pivot. Default: all. */
  readonly rowLimit?: (row: number) => number;
  /** Nothing is dropped from this column on. */
  readonly keepFrom?: number;
  /** A pivot is at least this share of the largest candidate in its row. */
  readonly pivotThreshold: number;
  /** From this row on, it is the largest. */
  readonly strictFrom?: number;
  /** Whether the leftmost entry is preferred, and not the diagonal one. If it is too small, the largest is taken. */
  readonly leftmost?: boolean;
  /** The share of its row's norm that stands in for a zero pivot. By default there is none. */
  readonly replacement?: number;
  /** What to say of a row whose pivot is zero and has no stand-in. By default, that `A` is singular. */
  readonly describeZeroPivot?: (row: number) => string;
}

/** `A Q ≈ L U`, with sorted rows. `L` holds the pivots, and the ones of `U` are left out. */
export interface RowFactors {
  readonly L: Csr;
  readonly U: Csr;
  /** Column `j` of `A Q` is column `colOrder[j]` of `A`. */
  readonly colOrder: Int32Array;
  readonly replacedPivots: number;
}

/** With dropping, a pivot this far below its row is no better than zero. */
const LOST_PIVOT = 2 ** -44;

/** The first `rows` rows of `factor`, in the heap. */
function finishedRows(factor: StoredMatrix, rows: number): Csr {
  return sliceRows(viewOf(factor), 0, rows);
}

/** A factor with room for `nnz` entries, and the first `done` rows of `old`. */
function regrown(arena: Arena, old: StoredMatrix, done: number, nnz: number): StoredMatrix {
  const larger = allocate(arena, { ...old, nnz });
  const [from, to] = [finishedRows(old, done), viewOf(larger)];
  to.rowPointers.set(from.rowPointers);
  to.colIndices.set(from.colIndices);
  to.data.set(from.data);
  return larger;
}

function copyOut(name: string, factor: StoredMatrix, rows: number, cols: number): Csr {
  const { field, rowPointers, colIndices, data } = finishedRows(factor, rows);
  const T = { rows, cols, field, rowPointers, colIndices: colIndices.slice(), data: data.slice() };
  checkNoOverflow(name, T);
  return T;
}

/** Factors `A`, which may be rectangular and unsorted, for the method `name`. */
export function eliminateRows(name: string, A: Csr, rules: EliminationRules): RowFactors {
  const { rows, cols, field } = A;
  const { dropTolerance = 0, keepFrom = cols, strictFrom = rows, replacement = -1 } = rules;
  const { eliminate, renumberAndSort } = kernelsOf(binary);
  const size = entryBytes(field);
  const limits = new Int32Array(rows).fill(cols);
  if (rules.rowLimit) for (let i = 0; i < rows; i++) limits[i] = Math.min(rules.rowLimit(i), cols);
  return withArena((arena) => {
    const natural = identityOrder(cols);
    const [w, placeOf, columnAt] = [
      arena.zeros(size * cols),
      arena.store(natural),
      arena.store(natural),
    ];
    const work = arena.record(Work, {
      ...{ w, placeOf, columnAt, present: arena.zeros(cols), limits: arena.store(limits) },
      ...{ due: arena.zeros(8 * (rows >> 6) + 8), dueGroups: arena.zeros(8 * (rows >> 12) + 8) },
      ...{ candidates: arena.allocate(4 * cols), scratch: arena.allocate(8 * cols + 16) },
    });
    const matrix = store(arena, A);
    let room = 3 * matrix.nnz;
    let [L, U] = [0, 1].map(() => allocate(arena, { rows, cols, field, nnz: room + cols + 1 }));
    viewOf(L).rowPointers[0] = viewOf(U).rowPointers[0] = 0;
    for (let row = 0; row < rows; ) {
      const end = row < strictFrom ? strictFrom : rows;
      row = eliminate({
        ...{ A: matrix.address, L: L.address, U: U.address, work, first: row, rows: end },
        ...{ cols, room, size, dropTolerance, keepFrom, replacement },
        threshold: row < strictFrom ? rules.pivotThreshold : 1,
        leftmost: rules.leftmost ?? false,
        lost: dropTolerance > 0 ? LOST_PIVOT : 0,
      });
      if (row < 0) {
        const cause =
          rules.describeZeroPivot?.(-1 - row) ??
          `the matrix is singular: zero pivot in row ${-1 - row}`;
        throw new FactorizationError(`${name}: ${cause}`, -1 - row);
      }
      if (row === end) continue;
      room = 2 * (room + cols);
      [L, U] = [L, U].map((factor) => regrown(arena, factor, row, room + cols + 1));
    }
    const rank = Math.min(rows, cols);
    renumberAndSort({ matrix: U.address, rows: rank, placeOf, size, scratch: w });
    return {
      L: copyOut(name, L, rows, rank),
      U: copyOut(name, U, rank, cols),
      colOrder: intsAt(columnAt, cols).slice(),
      replacedPivots: recordAt(Work, work).replacedPivots,
    };
  });
}

/** Solves with the factors of a square matrix. */
export function solveWithRows({ L, U, colOrder }: RowFactors): LayOut {
  const sweeps = [
    solveWith(L, { part: "lower", unit: false }),
    solveWith(U, { part: "upper", unit: true }),
  ];
  if (isIdentity(colOrder)) return inSequence(...sweeps);
  return inSequence(...sweeps, productWith(selection(invertPermutation(colOrder))));
}
