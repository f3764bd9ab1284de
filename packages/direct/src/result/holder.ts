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
  sparseOf,
} from "@favard/kernels/internal-data";
import { Arena, HeapDoubles, Resident, runtime, withLimits } from "@favard/kernels/internal-heap";
import { type Apply, type LayOut, type Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { modifyColumns, type Term } from "../columns/modify";
import { type ColumnSource, ColumnStore } from "../columns/store";
import { type Input, withInput } from "../input/input";
import { oneNormOf } from "../scaling/equilibrate";
import { checkTerms, Ledger, withTerms } from "./ledger";
import { columnParts, estimateNormOf } from "./modified";
import type { Method, Parts, Stepper } from "./parts";

/** A pattern is joined with the last one while that makes it at most this many times as large. */
const MOST_PADDING = 1.5;

/** A factor by columns has room for this share of its entries again, before it is copied. */
const ROOM = 0.25;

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

/** Whether an outer product may need new pivots, and so the matrix itself. */
function needsValues({ name, replacedPivots }: Parts): boolean {
  return name === "sparseLdl" || (name === "sparseCholesky" && replacedPivots > 0);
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
  /** Whether outer products have changed the matrix. */
  isModified = false;
  /** The matrix, unless the stepper has taken another since. */
  private remembered: Ledger | undefined;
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
    /** Whether a user holds it. Then it looks for hidden zero pivots, and remembers what the user may ask for. */
    private readonly isPublic: boolean,
  ) {
    ({ rows: this.rows, cols: this.cols, field: this.field } = input.A);
    this.take(method.compute(input, false, isPublic), input);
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
    this.norm ??= this.stepper?.oneNorm();
    if (this.norm !== undefined) return this.norm;
    const { ledger } = this;
    this.norm = ledger.hasValues
      ? withInput(ledger.matrix(), oneNormOf)
      : estimateNormOf(this.parts.columns?.() as ColumnStore);
    return this.norm;
  }

  /** The pattern of the square matrix, and its values too if a change may need new pivots. */
  get ledger(): Ledger {
    const { kept, stepper } = this;
    if (kept && stepper)
      this.remembered ??= new Ledger(
        needsValues(this.parts) ? { ...kept, data: stepper.values() } : kept,
      );
    if (!this.remembered) throw new Error("This factorisation does not remember its matrix");
    return this.remembered;
  }

  /** Makes these the factors of `A + sign · W Wᴴ`. `name` is the call. */
  modify(name: string, W: unknown, sign: number): void {
    const { parts } = this;
    const terms = checkTerms(name, this, W);
    const { ledger } = this;
    const source = parts.replacedPivots === 0 ? parts.columns?.() : undefined;
    const outcome = source?.isHermitian
      ? withLimits({ maxMemory: this.method.maxMemory }, () =>
          this.modifyInPlace(source, terms, sign),
        )
      : -1;
    if (outcome === "done") ledger.add(terms, sign);
    else if (ledger.hasValues)
      this.factorAfresh(
        withTerms(
          ledger.matrix(),
          terms.map((term) => ({ ...term, sign })),
        ),
        ledger,
      );
    else {
      const cause = sign < 0 ? "would not be positive definite" : "overflows";
      if (sign > 0) this.spoil(`${name}: the matrix overflows`);
      throw new FactorizationError(
        `${name}: the matrix ${cause}, as the pivot in row ${outcome} shows`,
        outcome,
      );
    }
    this.isModified = true;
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
      this.spoil(isFavardError(error) ? error.message : String(error));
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
    this.norm = this.remembered = undefined;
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

  private spoil(failure: string): void {
    this.discard(false);
    this.failure = failure;
  }

  /** Changes the columns of `source`, which become the factors if they are not yet. Returns the row of a pivot that refuses. */
  private modifyInPlace(
    source: ColumnSource,
    terms: readonly Term[],
    sign: number,
  ): "done" | number {
    const { name } = this.parts;
    const roomy = (from: ColumnSource): ColumnStore =>
      new ColumnStore(from, Math.ceil(ROOM * from.entries) + 2 * this.rows);
    let store = source instanceof ColumnStore ? source : roomy(source);
    let outcome = modifyColumns(store, terms, sign, name === "sparseCholesky", false);
    while (outcome === "full") {
      const full = store;
      try {
        store = roomy(full);
      } finally {
        // Fill that has not yet reached the root cannot be left there.
        if (full === source) this.spoil("an outer product needed more memory");
        else full.discard();
      }
      outcome = modifyColumns(store, terms, sign, name === "sparseCholesky", true);
    }
    if (store !== source && (outcome === "done" || !this.current)) {
      this.discard(false);
      this.current = columnParts(name, store);
    } else if (store !== source) store.discard();
    if (outcome !== "done") return outcome;
    this.parts.nnz = store.order + store.entries;
    this.norm = undefined;
    this.steps = (this.steps + 1) | 0;
    return outcome;
  }

  /** Factors `A`, or if that fails what is in `ledger`. */
  private factorAfresh(A: Csr, ledger: Ledger): void {
    try {
      this.update(sparseOf(A));
    } catch (error) {
      this.update(sparseOf(ledger.matrix()));
      throw error;
    }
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
        this.take(this.method.compute(input, true, this.isPublic), input);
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
    const { A } = input;
    if (!this.isPublic || A.rows !== A.cols) return;
    const data = needsValues(parts) ? A.data.slice() : new Float64Array(0);
    this.remembered = new Ledger({
      ...A,
      rowPointers: A.rowPointers.slice(),
      colIndices: A.colIndices.slice(),
      data,
    });
  }
}
