import {
  ArgumentRangeError,
  DenseMatrix,
  type Field,
  norm,
  type Operator,
  type Scalar,
  type Vector,
} from "@favard/kernels";
import { checkInteger } from "@favard/kernels/internal-checks";
import { abs, dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { isNegligible } from "../../driver/breakdown";
import { load } from "../../driver/scaling";
import { checkSquareOperator, fieldOfProblems, problemOf } from "../../driver/set-up";
import { System } from "../../driver/system";
import type { Process } from "../process";
import { denseOf, lengthOf } from "../small-matrices";
import { replayable } from "./replay";
import type { RitzPairs } from "./ritz";

/** Whether a basis can grow, or why not: it spans an invariant subspace, is full, or has failed. */
export type BasisStatus = "growing" | "invariant" | "full" | "breakdown" | "non-finite";

/** What all bases have. `A` must not change while one is in use; there is nothing to free. */
export interface GrowingBasis {
  /** The steps taken, `k`. */
  readonly steps: number;
  readonly status: BasisStatus;
  /** Takes `count` more steps, by default 1, or as many as it can. */
  extend(count?: number): this;
}

/** A basis of a Krylov space, with `A V[:, :k] = V H`. Each read of a matrix gives a new copy. */
export interface KrylovBasis<F extends Field = Field, Pairs = RitzPairs> extends GrowingBasis {
  /** `k + 1` columns of norm 1, but for the last of an invariant basis, which is zero. */
  readonly V: DenseMatrix<F>;
  /** Upper Hessenberg, `(k + 1) × k`. */
  readonly H: DenseMatrix<F>;
  ritzPairs(): Pairs;
}

/** What a process gives at its start and at each step. */
export interface Snapshot<Extra> {
  readonly v: Vector;
  /** The column of `H`, down to the subdiagonal; empty at the start. */
  readonly column: readonly Scalar[];
  readonly extra: Extra;
}

/** A copy of `v`. */
export function copyOut(space: VectorSpace, v: Vec): Vector {
  return wrap(space.view(v).slice(), space.field);
}

/** A copy of the first vector of a basis, checked against `A`, and the field of the two. */
export function startOf(A: Operator, start: unknown): { v: Vector; field: Field } {
  const { b } = problemOf(A, start, undefined, "v");
  if (norm(b) === 0) throw new ArgumentRangeError("v", "a nonzero vector", "zero");
  return { v: wrap(dataOf(b).slice(), fieldOf(b)), field: fieldOfProblems(A, [{ b }]) };
}

/** The snapshots of a process so far, and the matrices that they make. */
export class Recording<Extra = undefined> implements GrowingBasis {
  status: BasisStatus = "growing";
  readonly snapshots: Snapshot<Extra>[];

  constructor(
    private readonly next: () => Snapshot<Extra> | undefined,
    readonly field: Field,
    /** What it means if `next` gives nothing. */
    private readonly ending: BasisStatus = "breakdown",
  ) {
    this.snapshots = [next() as Snapshot<Extra>];
  }

  get steps(): number {
    return this.snapshots.length - 1;
  }

  get V(): DenseMatrix {
    return DenseMatrix.fromColumns(this.snapshots.map(({ v }) => v));
  }

  get H(): DenseMatrix {
    return this.banded(({ column }) => column);
  }

  /** The `(k + 1) × k` matrix whose columns, down to the subdiagonal, `columnOf` gives. */
  banded(columnOf: (snapshot: Snapshot<Extra>, j: number) => readonly Scalar[]): DenseMatrix {
    const columns = this.snapshots.slice(1).map(columnOf);
    return denseOf(
      columns.map((column, j) => [...Array<Scalar>(j + 2 - column.length).fill(0), ...column]),
      this.steps + 1,
      this.field,
    );
  }

  extend(count = 1): this {
    checkInteger("count", count);
    for (let k = 0; k < count && this.status === "growing"; k++) {
      const snapshot = this.next();
      const size = lengthOf(snapshot?.column ?? []);
      if (!snapshot || !Number.isFinite(size)) {
        this.status = snapshot ? "non-finite" : this.ending;
        break;
      }
      if (isNegligible(abs(snapshot.column[snapshot.column.length - 1]), 16 * size)) {
        this.status = "invariant";
        dataOf(snapshot.v).fill(0);
      }
      this.snapshots.push(snapshot);
    }
    return this;
  }
}

/** How to run a process for a public basis. */
export interface Recipe<Extra> {
  readonly process: Process;
  /** In place of the process's own start. */
  start?(v: Vec): void;
  /** What else to record at the start and after each step. */
  extra?(): Extra;
}

/** Records the process that `prepare` sets up on `A`, from the vector `start`. */
export function recordProcess<Extra>(
  A: Operator,
  start: unknown,
  prepare: (system: System) => Recipe<Extra>,
  isComplex = false,
): Recording<Extra> {
  checkSquareOperator(A);
  const { v, field } = startOf(A, start);
  const next = replayable((arena) => {
    const system = new System(A, undefined, field, arena, isComplex ? "solution" : undefined);
    const { space } = system;
    const recipe = prepare(system);
    const { process } = recipe;
    const first = space.vector();
    let hasStarted = false;
    return (): Snapshot<Extra> | undefined => {
      const step = hasStarted ? process.step() : { column: [] };
      if (!hasStarted) {
        load("v", space, v, first);
        if (recipe.start) recipe.start(first);
        else process.start(first, 0);
      }
      hasStarted = true;
      return typeof step === "string"
        ? undefined
        : { v: copyOut(space, process.v), column: step.column, extra: recipe.extra?.() as Extra };
    };
  });
  return new Recording(next, isComplex ? "complex" : field);
}

/** The public face of `recording`, with a property computed on each read for each of `matrices`. */
export function publish<Basis extends GrowingBasis>(
  recording: GrowingBasis,
  matrices: Record<string, () => unknown>,
  methods: Partial<Basis>,
): Basis {
  const getters = { steps: () => recording.steps, status: () => recording.status, ...matrices };
  const basis = {
    ...methods,
    extend: (count?: number): unknown => recording.extend(count) && basis,
  };
  for (const [name, get] of Object.entries(getters))
    Object.defineProperty(basis, name, { get, enumerable: true });
  return basis as Basis;
}

/** The public basis of `recording`, with its Ritz pairs, and further or other `matrices`. */
export function publishKrylov<Basis extends KrylovBasis<Field, unknown>>(
  recording: Recording<unknown>,
  pairsOf: (V: DenseMatrix, H: DenseMatrix) => ReturnType<Basis["ritzPairs"]>,
  matrices: Record<string, () => unknown> = {},
): Basis {
  const all = { V: () => recording.V, H: () => recording.H, ...matrices };
  return publish<Basis>(recording, all, {
    ritzPairs: () => pairsOf(all.V(), all.H()),
  } as Partial<Basis>);
}
