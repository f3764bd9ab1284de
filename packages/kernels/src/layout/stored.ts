import { Sparse } from "../generated/survey";
import type { Arena } from "../runtime/arena";
import type { Address } from "../runtime/record";
import { doublesAt, intsAt, recordAt } from "../runtime/views";
import { arithmeticOf } from "../scalar/arithmetic";
import type { Field } from "../scalar/scalar";
import type { Csr } from "../sparse/csr";

/** A matrix in the heap. Its `address` is that of the addresses of its three arrays. */
export interface StoredMatrix extends Pick<Csr, "rows" | "cols" | "field"> {
  readonly address: Address;
  readonly nnz: number;
}

/** The length of an entry. */
export function entryBytes(field: Field): number {
  return 8 * arithmeticOf(field).width;
}

/** A matrix with arbitrary contents. */
export function allocate(arena: Arena, shape: Omit<StoredMatrix, "address">): StoredMatrix {
  const { rows, cols, field, nnz } = shape;
  const address = arena.record(Sparse, {
    starts: arena.allocate(4 * rows + 4),
    columns: arena.allocate(4 * nnz),
    values: arena.allocate(entryBytes(field) * nnz),
  });
  return { rows, cols, field, nnz, address };
}

/** The arrays of `M`, valid until the next allocation. */
export function viewOf(M: StoredMatrix): Csr {
  const { starts, columns, values } = recordAt(Sparse, M.address);
  return {
    rows: M.rows,
    cols: M.cols,
    field: M.field,
    rowPointers: intsAt(starts, M.rows + 1),
    colIndices: intsAt(columns, M.nnz),
    data: doublesAt(values, M.nnz * arithmeticOf(M.field).width),
  };
}

/** A copy of `A` in `arena`. */
export function store(arena: Arena, A: Csr): StoredMatrix {
  const M = allocate(arena, {
    rows: A.rows,
    cols: A.cols,
    field: A.field,
    nnz: A.colIndices.length,
  });
  const { rowPointers, colIndices, data } = viewOf(M);
  rowPointers.set(A.rowPointers);
  colIndices.set(A.colIndices);
  data.set(A.data);
  return M;
}
