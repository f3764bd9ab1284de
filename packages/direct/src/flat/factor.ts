// The values of a flat factor, and solves with them; `assembly/flat` does the work.

import type { Field } from "@favard/kernels";
import { arithmeticOf } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  checkTime,
  doublesAt,
  entryBytes,
  Movable,
  NOWHERE,
  past,
  recordAt,
  withArena,
} from "@favard/kernels/internal-heap";
import { inSequence, type LayOut } from "@favard/kernels/internal-spaces";
import type { ColumnSource } from "../columns/store";
import { Columns } from "../generated/columns";
import { Elimination, Flat, Shape } from "../generated/flat";
import { gather } from "../input/heap-arrays";
import type { Input } from "../input/input";
import { KINDS, type Rules } from "../numeric/eliminate";
import { flatKernels, flatOperator, Task } from "../result/flat-operator";
import { Intake, stepperOf } from "../result/intake";
import { applyToColumns, type Parts } from "../result/parts";
import { inverseRoots, Pivots } from "../result/pivots";
import { entriesOn, type FlatShape, layOutShape, TURN } from "./shape";

/** Beside its row, a pivot below this may be a zero. Fronts, which can pivot, decide that. */
const DOUBTFUL = 2 ** -32;
/** If the size of a row changes by this factor, or the least pivot falls by it, the scales are out of date. */
const DRIFT = 2 ** 10;
/** A pivot that fronts took at the threshold may round to just below it here. */
const SLACK = 1 + 2 ** -20;

/** The values of one factorisation on a `FlatShape`. */
class FlatFactor {
  readonly order: number;
  readonly nnz: number;
  readonly field: Field;
  private readonly storage: Movable;

  constructor(
    arena: Arena,
    readonly shape: FlatShape,
    readonly rules: Rules,
  ) {
    this.order = shape.arrays.unknowns.length;
    this.nnz = entriesOn(shape);
    this.field = rules.entry.field;
    this.storage = Movable.allocate(arena, entryBytes(this.field) * (2 * this.order + this.nnz));
  }

  /** Lays out the elimination of the matrix at `A`. What it returns runs that, and says whether the pivots held. */
  layOutElimination(
    arena: Arena,
    A: Address,
    leastPivot: number,
    mostDrift: number,
  ): { run(): boolean; readonly elimination: Address } {
    const { order, rules } = this;
    const elimination = arena.record(Elimination, {
      ...{ A, leastPivot, mostDrift, flat: this.layOut(arena), kind: KINDS.indexOf(rules.name) },
      mostMultiplier: SLACK / rules.threshold,
      scales: arena.store(gather(rules.colScales, this.shape.arrays.unknowns)),
      sizes: past(this.storage.holdIn(arena), entryBytes(this.field) * (order + this.nnz)),
      weights: arena.allocate(8 * order),
    });
    const { eliminate } = flatKernels(this.field);
    const call = { elimination, first: 0, end: 0 };
    function run(): boolean {
      for (call.first = 0; call.first < order; call.first = call.end) {
        if (call.first > 0) checkTime();
        call.end = Math.min(call.first + TURN, order);
        if (!eliminate(call)) return false;
      }
      return true;
    }
    return { run, elimination };
  }

  /** The operator that does one task, and as its adjoint the next. */
  operator(task: number): LayOut {
    return flatOperator(this, (arena) => this.layOut(arena), task);
  }

  /** A symmetric factor as a source of columns. */
  columns(): ColumnSource {
    const { order, field, rules, shape } = this;
    const { unknowns, upperColumns } = shape.arrays;
    const common = {
      isHermitian: rules.isHermitian,
      order,
      used: 0,
      capacity: 0,
      couplings: NOWHERE,
    };
    return {
      ...{ field, isHermitian: rules.isHermitian, unknowns, entries: upperColumns.length },
      copyTo: ({ pack }, to) =>
        withArena((arena) => {
          const flat = recordAt(Flat, this.layOut(arena));
          const { upperStarts: starts, upperColumns: rows } = recordAt(Shape, flat.shape);
          const { pivots, inverses, upper: values, upperEnds: ends } = flat;
          pack({
            from: arena.record(Columns, {
              ...common,
              starts,
              ends,
              rows,
              values,
              pivots,
              inverses,
            }),
            to,
          });
        }),
    };
  }

  pivots(): Pivots {
    const { order, field } = this;
    const { width } = arithmeticOf(field);
    const entries = new Float64Array(4 * order);
    withArena((arena) => {
      const pivots = doublesAt(this.storage.holdIn(arena), width * order);
      for (let k = 0; k < pivots.length; k++)
        entries[4 * Math.floor(k / width) + (k % width)] = pivots[k];
    });
    const { rowOrder, unknowns } = this.shape.arrays;
    return new Pivots(rowOrder, unknowns, entries, { field, isHermitian: this.rules.isHermitian });
  }

  discard(): void {
    this.storage.discard();
  }

  private layOut(arena: Arena): Address {
    const { order, shape } = this;
    const pivots = this.storage.holdIn(arena);
    const after = (entries: number): Address => past(pivots, entryBytes(this.field) * entries);
    const pattern = layOutShape(arena, shape);
    return arena.record(Flat, {
      ...{
        shape: pattern,
        upperEnds: past(recordAt(Shape, pattern).upperStarts, 4),
        isHermitian: this.rules.isHermitian,
        work: arena.allocate(16 * order),
      },
      ...{
        pivots,
        inverses: after(order),
        upper: after(2 * order),
        lower: after(2 * order + shape.arrays.upperColumns.length),
      },
    });
  }
}

/** The parts of a flat factor, which know its smallest pivot beside its row. */
export type FlatParts = Parts & { readonly smallestPivot: number };

function partsOf(factor: FlatFactor, leastPivot: number, smallestPivot: number): FlatParts {
  const { name, isHermitian } = factor.rules;
  const layOut = factor.operator(Task.Inverse);
  const roots = inverseRoots(() => factor.pivots());
  return {
    name,
    nnz: factor.nnz,
    replacedPivots: 0,
    smallestPivot,
    columns: factor.shape.isSymmetric ? () => factor.columns() : undefined,
    layOut,
    inverseFactor:
      name === "sparseCholesky" ? inSequence(roots, factor.operator(Task.Upper)) : undefined,
    solveColumns: (B, adjoint) => applyToColumns(layOut, B, B.rows, adjoint),
    inertia: () => (isHermitian ? factor.pivots().inertia() : undefined),
    logDeterminant: () => factor.pivots().logDeterminant(),
    zeroPivots: () => ({ rows: [], columns: [] }),
    stepper: (A) =>
      stepperOf(
        new Intake(A, factor.shape.isSymmetric ? { isHermitian } : {}),
        (arena, { address }) => factor.layOutElimination(arena, address, leastPivot, DRIFT).run,
      ),
    discard: () => factor.discard(),
  };
}

/** Factors `input` on `shape`, unless a pivot fails the `rules`. */
export function flatParts(input: Input, shape: FlatShape, rules: Rules): FlatParts | undefined {
  return withArena((arena) => {
    const factor = new FlatFactor(arena, shape, rules);
    let parts: FlatParts | undefined;
    try {
      const { run, elimination } = factor.layOutElimination(arena, input.address, DOUBTFUL, 0);
      if (!run()) return undefined;
      const { smallest } = recordAt(Elimination, elimination);
      parts = partsOf(
        factor,
        rules.name === "sparseCholesky" ? DOUBTFUL : Math.max(DOUBTFUL, smallest / DRIFT),
        smallest,
      );
      return parts;
    } finally {
      if (!parts) factor.discard();
    }
  });
}
