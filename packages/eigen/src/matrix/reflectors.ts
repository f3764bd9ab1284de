import type { Field } from "@favard/kernels";
import {
  type Address,
  type Arena,
  type Corner,
  multiplyInHeap,
  Padded,
  withArena,
} from "@favard/kernels/internal-heap";
import { Reflectors as ReflectorsRecord } from "../generated/dense";
import { denseKernels } from "./heap-matrix";

/** Reflections that are applied as one product. */
const BLOCK = 48;
/** With fewer columns than this to reflect, forming that product does not pay. */
const BLOCKED_COLUMNS = 96;

/** Fills `to` with the adjoint of the matrix at `from`. */
export function writeAdjoint(to: Padded, { address: from, stride }: Corner): void {
  const target = { to: to.address, toStride: to.stride, isComplex: to.width === 2 };
  denseKernels().adjoint({ ...target, from, stride, rows: to.cols, cols: to.rows });
}

/** The product of `count` reflections `I − tau v vᴴ` in the heap. Number `k` starts at row `k + shift`. */
export class Reflectors {
  /** The kernels' view of them. */
  readonly record: Address;
  private readonly V: Padded;
  private readonly taus: Address;

  constructor(
    readonly arena: Arena,
    readonly rows: number,
    private readonly count: number,
    private readonly shift: number,
    field: Field,
  ) {
    this.V = new Padded(arena, rows, count, field);
    this.taus = arena.allocate(8 * count);
    this.record = arena.record(ReflectorsRecord, {
      vectors: this.V.address,
      stride: this.V.stride,
      taus: this.taus,
    });
  }

  /** `C ← Q C`, for the first `cols` columns. If `C` is the identity, saying so saves a third of the work. */
  multiply(C: Padded, cols: number, isIdentity = false): void {
    const firstColumn = (k: number): number => (isIdentity ? k + this.shift : 0);
    for (let end = this.count; end > 0; ) {
      const isBlocked = cols - firstColumn(end) >= BLOCKED_COLUMNS;
      const start = isBlocked ? Math.max(0, end - BLOCK) : end - 1;
      if (isBlocked) this.reflectTogether(start, end, C, firstColumn(start), cols);
      else this.reflect(start, C, firstColumn(start), cols);
      end = start;
    }
  }

  /** `C ← C Q`, for the first `rows` rows, one reflection at a time. */
  multiplyFromRight(C: Padded, rows: number): void {
    const { V, shift } = this;
    const work = this.arena.allocate(C.stride);
    for (let k = 0; k < this.count; k++) {
      if (this.tau(k) === 0) continue;
      const top = k + shift;
      const block = {
        a: C.at(0, top),
        stride: C.stride,
        bytes: 8 * V.width * rows,
        cols: V.rows - top,
      };
      denseKernels().reflectColumns({
        ...block,
        v: V.at(top, k),
        tau: this.tau(k),
        complex: V.width === 2,
        work,
      });
    }
  }

  private tau(k: number): number {
    return this.arena.heap.f64[this.taus / 8 + k];
  }

  private reflect(k: number, C: Padded, first: number, end: number): void {
    if (this.tau(k) === 0) return;
    const { V } = this;
    const top = k + this.shift;
    const [a, bytes, v] = [C.at(top, first), 8 * V.width * (V.rows - top), V.at(top, k)];
    denseKernels().reflectRows({
      a,
      stride: C.stride,
      bytes,
      cols: end - first,
      v,
      tau: this.tau(k),
      complex: V.width === 2,
    });
  }

  /** As `I − Y Vᴴ`: Bischof and Van Loan, The WY representation for products of Householder matrices (1987). */
  private reflectTogether(
    start: number,
    end: number,
    C: Padded,
    first: number,
    cols: number,
  ): void {
    const { V } = this;
    const { field } = V;
    const top = start + this.shift;
    const [size, height, width] = [end - start, V.rows - top, cols - first];
    withArena((arena) => {
      const Y = new Padded(arena, V.rows, size, field);
      const adjoint = new Padded(arena, size, height, field);
      const W = new Padded(arena, size, width, field);
      const { f64 } = arena.heap;
      for (let k = end - 1; k >= start; k--) {
        const [from, to, tau] = [V.at(top, k) / 8, Y.at(top, k - start) / 8, this.tau(k)];
        for (let i = 0; i < height * V.width; i++) f64[to + i] = tau * f64[from + i];
        this.reflect(k, Y, k - start + 1, size);
      }
      writeAdjoint(adjoint, V.from(top, start));
      multiplyInHeap(field, [size, width, height], W, "=", adjoint, C.from(top, first));
      multiplyInHeap(field, [height, width, size], C.from(top, first), "-=", Y.from(top, 0), W);
    });
  }
}
