import { binary, type Kernels, type Products, Term } from "../generated/core";
import type { Arena } from "../runtime/arena";
import type { Batch } from "../runtime/batch";
import { type Address, type Chunked, past } from "../runtime/record";
import { kernelsOf, runtime } from "../runtime/runtime";
import { arithmeticOf } from "../scalar/arithmetic";
import { randomAt } from "../scalar/random";
import { type Field, im, isSafeSquare, re, type Scalar } from "../scalar/scalar";

declare const brand: unique symbol;

/** A vector of a `VectorSpace`. Methods pass it around; only kernels treat it as an address. */
export type Vec = Address & { readonly [brand]: true };

/** How the vectors of a space are split between processes. Every process makes the same calls. */
export interface Distribution {
  /** Entries over all processes. */
  readonly dimension: number;
  /** The global index of this process's first entry. */
  readonly offset: number;
  /** Replaces each value by its sum over all processes. */
  sum(values: Float64Array): void;
  /** Says that this process has left a shared task with `error`, so the others wait in vain. */
  abandon(error: unknown): void;
}

/**
 * Real or complex vectors of one length, in the kernels' memory. A method is written against this
 * class alone, and so once for both fields, any number of threads and any number of processes.
 *
 * Updates are queued, and run fused when an inner product or a norm needs them. So it pays to put
 * all the updates of a step before its next inner product. An output may be any of the inputs.
 */
export class VectorSpace {
  /** Doubles in a vector, on this process. */
  readonly doubles: number;
  /** Entries in a vector, over all processes. */
  readonly dimension: number;
  readonly batch: Batch = runtime().batch;
  readonly core: Kernels = kernelsOf(binary);
  private readonly entryShift: number;

  constructor(
    readonly arena: Arena,
    /** Entries in a vector, on this process. */
    readonly length: number,
    readonly field: Field,
    readonly distribution?: Distribution,
  ) {
    this.doubles = field === "complex" ? 2 * length : length;
    this.entryShift = field === "complex" ? 4 : 3;
    this.dimension = distribution?.dimension ?? length;
  }

  /** A space on this process alone, in the same arena and field, with another length. */
  withLength(length: number): VectorSpace {
    return new VectorSpace(this.arena, length, this.field);
  }

  /** A new vector with arbitrary contents: write it before reading it. */
  vector(): Vec {
    return this.arena.allocate(8 * this.doubles) as Vec;
  }

  /** `count` new vectors with arbitrary contents. */
  vectors(count: number): Vec[] {
    return Array.from({ length: count }, () => this.vector());
  }

  /** The doubles of `x`, valid until the next call on any space. */
  view(x: Vec): Float64Array {
    this.batch.finish();
    return this.arena.heap.f64.subarray(x / 8, x / 8 + this.doubles);
  }

  /** `x ← 0` */
  zero(x: Vec): void {
    this.view(x).fill(0);
  }

  /** Fills `x` with sequence `seed` of numbers uniform in (−1, 1); imaginary parts too if `complex`. */
  randomize(x: Vec, seed: number, complex = false): void {
    const data = this.view(x);
    const offset = this.distribution?.offset ?? 0;
    for (let i = 0; i < this.length; i++) {
      const real = 2 * randomAt(seed, 2 * (offset + i)) - 1;
      if (this.field === "real") {
        data[i] = real;
      } else {
        data[2 * i] = real;
        data[2 * i + 1] = complex ? 2 * randomAt(seed, 2 * (offset + i) + 1) - 1 : 0;
      }
    }
  }

  /** `y ← x` */
  copy(x: Vec, y: Vec): void {
    if (x !== y) this.combine([1], [x], y);
  }

  /** `y ← alpha x` */
  scale(alpha: Scalar, x: Vec, y: Vec = x): void {
    this.combine([alpha], [x], y);
  }

  /** `y ← alpha x + y` */
  axpy(alpha: Scalar, x: Vec, y: Vec): void {
    this.combine([1, alpha], [y, x], y);
  }

  /** `y ← alpha x + beta y` */
  axpby(alpha: Scalar, x: Vec, beta: Scalar, y: Vec): void {
    this.combine([beta, alpha], [y, x], y);
  }

  /** `y ← y + Σ coefficients[j] V[j]` */
  accumulate(coefficients: ArrayLike<Scalar>, V: readonly Vec[], y: Vec): void {
    if (coefficients.length > 0) this.combine([1, ...Array.from(coefficients)], [y, ...V], y);
  }

  /** `y ← Σ coefficients[j] V[j]`, over the coefficients given. `y` may be in `V` once. */
  combine(coefficients: ArrayLike<Scalar>, V: readonly Vec[], y: Vec): void {
    const count = coefficients.length;
    if (count === 0) {
      this.zero(y);
      return;
    }
    let complex = false;
    let lead = 0;
    for (let j = 0; j < count; j++) {
      complex ||= im(coefficients[j]) !== 0;
      if (V[j] === y) lead = j;
    }
    const { batch, core } = this;
    const kernel = complex && this.field === "complex" ? core.combineComplex : core.combineReal;
    batch.willWrite(y);
    const job = { shift: this.entryShift, out: y, count };
    const work = this.doubles * (count + 1);
    batch.squares = batch.add(kernel, job, this.length, work, 1, Term.bytes * count);
    batch.squared = y;
    const { view } = this.arena.heap;
    for (let term = 0; term < count; term++) {
      // The kernel overwrites y after its first few terms, so y's own term goes first.
      const j = term === 0 ? lead : term === lead ? 0 : term;
      const imaginary = im(coefficients[j]);
      const fields = {
        vector: V[j],
        re: re(coefficients[j]),
        negatedIm: -imaginary,
        im: imaginary,
      };
      Term.write(view, past(batch.tail, Term.bytes * term), fields);
    }
  }

  /** `xᴴ y` */
  dot(x: Vec, y: Vec): Scalar {
    return this.field === "real" ? this.realDot(x, y) : this.dots([x], y)[0];
  }

  /** The real part of `xᴴ y`, at half the cost on complex vectors. */
  realDot(x: Vec, y: Vec): number {
    const { batch } = this;
    const isKnown = x === y && x === batch.squared;
    const index = isKnown ? batch.squares : this.addDots(this.core.dotsReal, [x], 1, y, y);
    batch.run();
    return this.sum(batch.total(index));
  }

  /** `‖x‖₂`, at any scale. It is free right after the update that wrote `x`. */
  norm(x: Vec): number {
    const squares = this.realDot(x, x);
    if (isSafeSquare(squares) || Number.isNaN(squares)) return Math.sqrt(squares);
    const scale = squares > 1 ? 2 ** -600 : 2 ** 600;
    let rescaled = 0;
    for (const value of this.view(x)) rescaled += value * scale * (value * scale);
    return Math.sqrt(this.sum(rescaled)) / scale;
  }

  /** `xᴴ y` and `‖y‖₂`, in one pass over memory. */
  dotAndNorm(x: Vec, y: Vec): [Scalar, number] {
    const [product, squares] = this.dots([x, y], y);
    return [product, isSafeSquare(re(squares)) ? Math.sqrt(re(squares)) : this.norm(y)];
  }

  /** `V[j]ᴴ w` for each `j`, in one pass over memory. */
  dots(V: readonly Vec[], w: Vec): Scalar[] {
    return V.length === 0 ? [] : this.gram(V, [w])[0];
  }

  /**
   * `Vᴴ W` by columns: entry `[k][j]` is `V[j]ᴴ W[k]`. One pass over memory, one reduction.
   *
   * @param upper - Whether to end each column on the diagonal, which halves the work.
   */
  gram(V: readonly Vec[], W: readonly Vec[], upper = false): Scalar[][] {
    const { batch, core } = this;
    const complex = this.field === "complex";
    const width = complex ? 2 : 1;
    const heightOf = (k: number): number => (upper ? k + 1 : V.length);
    const sums: number[] = [];
    for (let k = 0; k < W.length; ) {
      const columns: { first: number; step: number; count: number }[] = [];
      // Adding to a full batch would run it, and lose the sums of these jobs.
      while (k < W.length && (columns.length === 0 || batch.hasRoom(32 + 8 * V.length))) {
        const step = !complex && k + 1 < W.length ? 2 : 1;
        const last = k + step - 1;
        const real = step === 2 ? core.dotPairsReal : core.dotsReal;
        const rows = upper ? V.slice(0, last + 1) : V;
        const first = this.addDots(
          complex ? core.dotsComplex : real,
          rows,
          width * step,
          W[k],
          W[last],
        );
        for (let lane = 0; lane < step; lane++) {
          columns.push({ first: first + lane, step, count: width * heightOf(k++) });
        }
      }
      batch.run();
      for (const { first, step, count } of columns) {
        for (let j = 0; j < count; j++) sums.push(batch.total(first + step * j));
      }
    }
    const totals = this.sums(sums);
    const result: Scalar[][] = [];
    for (let k = 0, at = 0; k < W.length; k++) {
      const column: Scalar[] = [];
      for (let j = heightOf(k); j > 0; j--)
        column.push(complex ? { re: totals[at++], im: totals[at++] } : totals[at++]);
      result.push(column);
    }
    return result;
  }

  /** `xᵀ y`, with no conjugation. */
  bilinearDot(x: Vec, y: Vec): Scalar {
    if (this.field === "real") return this.realDot(x, y);
    const { batch } = this;
    const first = this.addDots(this.core.dotsBilinear, [x], 2, y, y);
    batch.run();
    const totals = this.sums([batch.total(first), batch.total(first + 1)]);
    return { re: totals[0], im: totals[1] };
  }

  /** Sets the first entries of `x`, counted over all processes, and returns what they were. */
  replaceHead(x: Vec, entries: readonly Scalar[]): Scalar[] {
    const arithmetic = arithmeticOf(this.field);
    const data = this.view(x);
    const offset = this.distribution?.offset ?? 0;
    const old = new Float64Array(arithmetic.width * entries.length);
    for (let i = offset; i < Math.min(entries.length, offset + this.length); i++) {
      arithmetic.copy(old, i, data, i - offset);
      arithmetic.set(data, i - offset, entries[i]);
    }
    this.distribution?.sum(old);
    return entries.map((_, i) => arithmetic.get(old, i));
  }

  /** The sum of `value` over all processes, which lets them agree on a decision. */
  sum(value: number): number {
    return this.distribution ? this.sums([value])[0] : value;
  }

  private sums(values: number[]): ArrayLike<number> {
    if (!this.distribution) return values;
    const totals = Float64Array.from(values);
    this.distribution.sum(totals);
    return totals;
  }

  private addDots(
    kernel: Chunked<Products>,
    V: readonly Vec[],
    sumsEach: number,
    w: Vec,
    other: Vec,
  ): number {
    const { batch, length, doubles } = this;
    const count = V.length;
    const job = { shift: this.entryShift, w, other, count };
    const first = batch.add(
      kernel,
      job,
      length,
      doubles * (count + 1),
      sumsEach * count,
      4 * count,
    );
    batch.list(V);
    return first;
  }
}
