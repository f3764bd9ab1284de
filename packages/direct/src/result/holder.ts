// The factors behind a `Factorization`, which an update replaces or refills.

import {
  ArgumentRangeError,
  FactorizationError,
  type Field,
  isFavardError,
  type SparseMatrix,
} from "@favard/kernels";
import {
  addCsr,
  asCsr,
  type Csr,
  commonField,
  dataOf,
  hasPattern,
  isSparseMatrix,
  promoteCsr,
} from "@favard/kernels/internal-data";
import { Arena, HeapDoubles, Resident, runtime, withLimits } from "@favard/kernels/internal-heap";
import { type Apply, type LayOut, type Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { type Input, withInput } from "../input/input";
import { oneNormOf } from "../scaling/equilibrate";
import type { Method, Parts, Stepper } from "./parts";

/** A pattern is joined with the last one while that makes it at most this many times as large. */
const MOST_PADDING = 1.5;

/** A solve that is laid out with its two vectors. */
interface Solver {
  readonly b: HeapDoubles;
  readonly x: HeapDoubles;
  readonly apply: Apply;
}

/** `A` with zeros added where `kept` has entries, unless those are too many. */
function joined(A: Csr, kept: Csr): Csr {
  const both = addCsr(A, {
    ...kept,
    field: "real",
    data: new Float64Array(kept.colIndices.length),
  });
  const size = both.colIndices.length;
  return size === kept.colIndices.length || size <= MOST_PADDING * A.colIndices.length ? both : A;
}

/** The current factors of one `Factorization`. */
export class Holder {
  readonly rows: number;
  readonly cols: number;
  field: Field;
  /** The entries of the matrix. */
  entries = 0;
  /** The pattern of the last update. */
  kept: Csr | undefined;
  private current: Parts | undefined;
  private failure = "";
  private stepper: Stepper | undefined;
  /** The 1-norm of the matrix, unless the stepper has taken another since. */
  private norm: number | undefined;
  /** Counts the changes of the factors, so that layouts know when they are out of date. */
  private version = 0;
  private steps = 0;
  /** For real and complex vectors, with `A` and with `Aᴴ`. */
  private readonly solvers: (Resident<Solver> | undefined)[] = [
    undefined,
    undefined,
    undefined,
    undefined,
  ];

  constructor(
    public method: Method,
    input: Input,
  ) {
    ({ rows: this.rows, cols: this.cols, field: this.field } = input.A);
    this.take(method.compute(input, false), input);
  }

  /** Throws if the last update did. */
  get parts(): Parts {
    if (this.current) return this.current;
    throw new FactorizationError(
      `These factors are void until an update succeeds, since the last failed: ${this.failure}`,
      -1,
    );
  }

  get oneNorm(): number {
    this.norm ??= this.stepper?.oneNorm() ?? NaN;
    return this.norm;
  }

  zeroPivots(): ReturnType<Parts["zeroPivots"]> {
    return this.parts.zeroPivots();
  }

  /** Factors any matrix of the same shape. */
  update(matrix: unknown): void {
    const isAlike =
      this.kept && isSparseMatrix(matrix) && hasPattern(matrix as SparseMatrix, this.kept);
    try {
      if (isAlike && this.step(dataOf((matrix as SparseMatrix).values))) return;
      this.refactor(asCsr("A", matrix));
    } catch (error) {
      this.discard(false);
      this.failure = isFavardError(error) ? error.message : String(error);
      throw error;
    }
  }

  /** Tries to factor `values`, on the pattern that is `kept`, in place. If it fails, an update must follow. */
  step(values: Float64Array): boolean {
    const { stepper, field } = this;
    if (!stepper || values.length !== (field === "complex" ? 2 : 1) * this.entries) return false;
    this.stepper = undefined;
    let isDone = false;
    try {
      isDone = stepper.step(values);
    } finally {
      if (isDone) this.stepper = stepper;
      else stepper.discard();
    }
    this.norm = undefined;
    this.steps = (this.steps + 1) | 0;
    return isDone;
  }

  /** Writes to `x` the solution for `b`. Both are the doubles of vectors in `field`. */
  solve(b: Float64Array, x: Float64Array, field: Field, adjoint: boolean): void {
    const index = (field === "complex" ? 2 : 0) + (adjoint ? 1 : 0);
    const resident = this.solvers[index] ?? this.addSolver(index, field, adjoint);
    try {
      const solver = resident.enter();
      solver.b.view.set(b);
      solver.apply(solver.b.address as Vec, solver.x.address as Vec);
      runtime().batch.finish();
      x.set(solver.x.view);
    } finally {
      resident.leave();
    }
  }

  /** The layout that `choose` takes from the factors, which follows them through updates. One that `copiesValues` is renewed at every step. */
  following(choose: (parts: Parts) => LayOut, copiesValues = false): LayOut {
    return (domain, range, adjoint) => {
      const arena = new Arena();
      const [from, to] = [domain, range].map(
        ({ length, field }) => new VectorSpace(arena, length, field),
      );
      domain.arena.borrow(0, () => arena.release());
      const layOut = (): Apply => {
        if (this.field === "complex" && from.field === "real")
          throw new ArgumentRangeError(
            "x",
            "a complex vector, as the factors are now complex",
            "a real one",
          );
        return choose(this.parts)(from, to, adjoint);
      };
      let [version, steps, apply] = [this.version, this.steps, layOut()];
      domain.arena.borrow(arena.bytes, () => {});
      return (x, y) => {
        if (version !== this.version || (copiesValues && steps !== this.steps)) {
          arena.release();
          [apply, version, steps] = [layOut(), this.version, this.steps];
        }
        apply(x, y);
      };
    };
  }

  /** Frees the factors now, and if asked their analysis too. */
  discard(withAnalysis: boolean): void {
    for (const solver of this.solvers) solver?.drop();
    this.stepper?.discard();
    this.current?.discard();
    this.current = this.stepper = undefined;
    this.version++;
    if (withAnalysis) this.method.analysis.discard();
  }

  private addSolver(index: number, field: Field, adjoint: boolean): Resident<Solver> {
    const resident = new Resident((arena): Solver => {
      const [domain, range] = (adjoint ? [this.cols, this.rows] : [this.rows, this.cols]).map(
        (length) => new VectorSpace(arena, length, field),
      );
      const [b, x] = [domain, range].map((space) => new HeapDoubles(space.vector(), space.doubles));
      return { b, x, apply: this.parts.layOut(domain, range, adjoint) };
    });
    this.solvers[index] = resident;
    return resident;
  }

  private refactor(given: Csr): void {
    const { rows, cols, kept } = this;
    if (given.rows !== rows || given.cols !== cols)
      throw new ArgumentRangeError(
        "A",
        `a matrix of size ${rows}×${cols}, as before`,
        `one of size ${given.rows}×${given.cols}`,
      );
    // Entries that come and go stay in the pattern, so that it settles.
    const own = promoteCsr(given, commonField(this.field, given.field));
    const A = kept && !hasPattern(own, kept) ? joined(own, kept) : own;
    const isAlike = kept !== undefined && hasPattern(A, kept);
    if (isAlike && this.step(A.data)) return;
    this.discard(false);
    withLimits({ maxMemory: this.method.maxMemory }, () =>
      withInput(A, (input) => {
        this.method = this.method.renew(input);
        this.take(this.method.compute(input, true), input);
      }),
    );
    const { rowPointers, colIndices } = isAlike
      ? kept
      : { rowPointers: A.rowPointers.slice(), colIndices: A.colIndices.slice() };
    this.kept = { ...A, rowPointers, colIndices, data: new Float64Array(0) };
    this.stepper = this.parts.stepper?.(this.kept);
  }

  private take(parts: Parts, input: Input): void {
    this.current = parts;
    this.field = input.A.field;
    this.entries = input.nnz;
    this.norm = oneNormOf(input);
  }
}
