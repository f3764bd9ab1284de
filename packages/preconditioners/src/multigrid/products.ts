// Sparse products in the kernels' memory, where their operands cost no fresh pages.
import type { Field } from "@favard/kernels";
import { type Arena, arithmeticOf, type Csr, runtime } from "@favard/kernels/internal";
import { binary } from "../generated/multigrid";
import { RowWriter } from "../sparse/rows";

/** A matrix in the heap. Its `address` is that of the addresses of its three arrays. */
export interface StoredMatrix extends Pick<Csr, "rows" | "cols" | "field"> {
  readonly address: number;
  readonly nnz: number;
}

/** Entries that pass from the kernel to the result at a time. */
const CHUNK = 2 ** 15;

function entryBytes(field: Field): number {
  return 8 * arithmeticOf(field).width;
}

function allocateArrays(arena: Arena, ...bytes: number[]): number {
  return arena.store(Uint32Array.from(bytes, (size) => arena.allocate(size)));
}

function allocateRow(arena: Arena, length: number, size: number): number {
  const row = allocateArrays(arena, 4 * length + 4, size * length, length + 4);
  const { u32 } = arena.heap;
  const [, values, listed] = u32.subarray(row / 4, row / 4 + 3);
  u32.fill(0, values / 4, (values + size * length) / 4);
  u32.fill(0, listed / 4, listed / 4 + Math.ceil(length / 4));
  return row;
}

function allocate(arena: Arena, shape: Omit<StoredMatrix, "address">): StoredMatrix {
  const { rows, cols, field, nnz } = shape;
  const address = allocateArrays(arena, 4 * rows + 4, 4 * nnz, entryBytes(field) * nnz);
  return { rows, cols, field, nnz, address };
}

/** The arrays of `M`, valid until the next allocation. */
export function viewOf(M: StoredMatrix): Csr {
  const { u32 } = runtime().heap;
  const [pointers, indices, values] = u32.subarray(M.address / 4, M.address / 4 + 3);
  return {
    ...M,
    rowPointers: new Int32Array(u32.buffer, pointers, M.rows + 1),
    colIndices: new Int32Array(u32.buffer, indices, M.nnz),
    data: new Float64Array(u32.buffer, values, M.nnz * arithmeticOf(M.field).width),
  };
}

/** A copy of `A` in `arena`. */
export function store(arena: Arena, A: Csr): StoredMatrix {
  const M = allocate(arena, { ...A, nnz: A.colIndices.length });
  const { rowPointers, colIndices, data } = viewOf(M);
  rowPointers.set(A.rowPointers);
  colIndices.set(A.colIndices);
  data.set(A.data);
  return M;
}

/** `Mᴴ` in `arena`. */
export function storeAdjoint(arena: Arena, M: StoredMatrix): StoredMatrix {
  const out = allocate(arena, { ...M, rows: M.cols, cols: M.rows });
  const { adjoint } = runtime().kernels.load(binary).functions;
  adjoint(M.address, M.rows, M.cols, out.address, entryBytes(M.field));
  return out;
}

/** `A B`, with unsorted rows; or `A B C`, with sorted ones and without storing `A B`. */
export function multiply(arena: Arena, A: StoredMatrix, B: StoredMatrix, C?: StoredMatrix): Csr {
  const { rows, field } = A;
  const { cols } = C ?? B;
  const size = entryBytes(field);
  const [inner, outer] = [B.cols, cols].map((n) => allocateRow(arena, n, size));
  const chunk = allocate(arena, { rows: CHUNK, cols, field, nnz: CHUNK + cols });
  const { rowPointers: ends, colIndices, data } = viewOf(chunk);
  const { multiplyRows } = runtime().kernels.load(binary).functions;
  // Room that is never written costs nothing, and growing would cost a copy.
  const product = new RowWriter(rows, cols, field, Math.max(A.nnz, B.nnz));
  const [a, b, c] = [A.address, B.address, C?.address ?? 0];
  for (let first = 0; first < rows; ) {
    const end = Math.min(first + CHUNK, rows);
    const next = multiplyRows(a, b, c, first, end, inner, outer, chunk.address, CHUNK, size);
    const count = ends[next - first - 1];
    product.reserve(count);
    product.colIndices.set(colIndices.subarray(0, count), product.size);
    product.data.set(data.subarray(0, (count * size) / 8), (product.size * size) / 8);
    for (let i = first; i < next; i++) product.rowPointers[i + 1] = product.size + ends[i - first];
    product.size += count;
    first = next;
  }
  return product.finish();
}
