import type { DenseMatrix, Field, Scalar } from "@favard/kernels";
import { arithmeticOf, conj, makeReflector, mul } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  doublesAt,
  kernelsOf,
  past,
} from "@favard/kernels/internal-heap";
import { binary, type Kernels } from "../generated/dense";
import { NEGLIGIBLE, scaleToUnit } from "../scaling";

/** The SIMD kernels on dense matrices. */
export function denseKernels(): Kernels {
  return kernelsOf(binary);
}

/** The reflection `I − tau v vᴴ` on the indices from `start`, which takes a vector to `beta e₁`. */
export interface Reflector {
  readonly start: number;
  readonly v: Float64Array;
  readonly tau: number;
  readonly beta: Scalar;
}

/** The reflector of the entries `v`, which it takes over. */
export function reflectorOf(v: Float64Array, field: Field, start: number): Reflector {
  const arithmetic = arithmeticOf(field);
  // The remains of a matrix of low rank sink to subnormal numbers, which have too few digits.
  const scale = scaleToUnit(v);
  if (arithmetic.abs(v, 0) < NEGLIGIBLE) arithmetic.set(v, 0, 0);
  const { tau, beta } = makeReflector(arithmetic, v.length / arithmetic.width, v, 0);
  return { start, v, tau, beta: mul(beta, scale) };
}

/** A copy of a matrix in WebAssembly memory, where reflections run on SIMD lanes. */
export class HeapMatrix {
  readonly address: Address;
  private readonly width: number;
  private readonly reflector: Address;
  private readonly work: Address;

  constructor(
    private readonly arena: Arena,
    private readonly source: DenseMatrix,
  ) {
    this.width = arithmeticOf(source.field).width;
    this.address = arena.store(source.data);
    this.reflector = arena.allocate(8 * this.width * Math.max(source.rows, source.cols));
    this.work = arena.allocate(8 * this.width * source.rows);
  }

  /** A view of the entries, valid until the next allocation. */
  get data(): Float64Array {
    return doublesAt(this.address, this.source.data.length);
  }

  /** Copies the entries back to the matrix that they came from. */
  save(): void {
    this.source.data.set(this.data);
  }

  /** Clears column `j` below row `i` by a reflection of the later columns too, and returns it. */
  eliminateBelow(i: number, j: number): Reflector {
    const { rows, field } = this.source;
    const column = this.data.subarray((i + j * rows) * this.width, (j + 1) * rows * this.width);
    const reflector = reflectorOf(column.slice(), field, i);
    arithmeticOf(field).set(column.fill(0), 0, reflector.beta);
    this.reflectRows(reflector, j + 1);
    return reflector;
  }

  /** Finds the reflection that clears row `i` past column `j`, and applies it to the later rows. */
  eliminateRightOf(i: number, j: number): Reflector {
    const { rows, cols, field } = this.source;
    const { data } = this;
    const arithmetic = arithmeticOf(field);
    const row = new Float64Array((cols - j) * this.width);
    for (let k = j; k < cols; k++)
      arithmetic.set(row, k - j, conj(arithmetic.get(data, i + k * rows)));
    const reflector = reflectorOf(row, field, j);
    this.reflectColumns(reflector, i + 1);
    return reflector;
  }

  /** Reflects from the left, in the columns from `first`. */
  reflectRows({ start, v, tau }: Reflector, first = 0): void {
    if (tau === 0) return;
    const { rows, cols } = this.source;
    const entry = 8 * this.width;
    this.arena.heap.f64.set(v, this.reflector / 8);
    const a = past(this.address, (start + first * rows) * entry);
    const block = { a, stride: rows * entry, bytes: v.byteLength, cols: cols - first };
    denseKernels().reflectRows({ ...block, v: this.reflector, tau, complex: this.width === 2 });
  }

  /** Reflects from the right, in the rows from `first`. */
  reflectColumns({ start, v, tau }: Reflector, first = 0): void {
    if (tau === 0) return;
    const { rows } = this.source;
    const entry = 8 * this.width;
    this.arena.heap.f64.set(v, this.reflector / 8);
    const { width, reflector, work } = this;
    const a = past(this.address, (first + start * rows) * entry);
    const block = {
      a,
      stride: rows * entry,
      bytes: (rows - first) * entry,
      cols: v.length / width,
    };
    denseKernels().reflectColumns({ ...block, v: reflector, tau, complex: width === 2, work });
  }
}

/** Overwrites the zero matrix `Q` with the first columns of the product of `reflectors`. */
export function accumulate<F extends Field>(
  arena: Arena,
  reflectors: readonly Reflector[],
  Q: DenseMatrix<F>,
): DenseMatrix<F> {
  for (let j = 0; j < Q.cols; j++) Q.set(j, j, 1);
  const product = new HeapMatrix(arena, Q);
  for (const reflector of reflectors.toReversed()) product.reflectRows(reflector, reflector.start);
  product.save();
  return Q;
}
