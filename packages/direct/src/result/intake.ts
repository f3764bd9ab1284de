// The way of new values into the heap, in a loop.

import { isFavardError } from "@favard/kernels";
import { type Csr, ROUNDING } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  doublesAt,
  entryBytes,
  HeapDoubles,
  kernelsOf,
  Movable,
  NOWHERE,
  Resident,
  runtime,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Sparse, Watch } from "../generated/scaling";
import type { Stepper } from "./parts";

/** What the values must be like. */
export interface Expectation {
  /** Present if the matrix must mirror itself. */
  readonly isHermitian?: boolean;
  /** If present, `diagonal` gets the diagonal entries with these scales. */
  readonly scales?: Float64Array;
}

/** An `Intake` in the heap. */
export interface Inlet {
  /** The matrix. */
  readonly address: Address;
  readonly diagonal: Address;
  /** Copies `values` in, and says whether they are finite and as expected. */
  take(values: Float64Array): boolean;
}

/** Where each row reaches its diagonal, and where each entry's mirror is; nothing if one has none. */
function mirrorsOf({ rows, rowPointers, colIndices }: Csr): [Int32Array, Int32Array] | undefined {
  const [middles, mirrors] = [rowPointers.slice(0, rows), new Int32Array(colIndices.length)];
  // Going down the rows passes the entries before each diagonal in order.
  for (let i = 0; i < rows; i++) {
    for (let k = middles[i]; k < rowPointers[i + 1]; k++) {
      const j = colIndices[k];
      mirrors[k] = j === i ? k : middles[j]++;
      if (j < i || mirrors[k] === rowPointers[j + 1] || colIndices[mirrors[k]] !== i)
        return undefined;
    }
  }
  return [middles, mirrors];
}

/** The latest values on a pattern. */
export class Intake {
  /** False if the pattern does not mirror itself, though the values must. */
  readonly isUsable: boolean;
  private readonly mirrors: Int32Array[] | undefined;
  private values: Movable | undefined;

  constructor(
    private readonly A: Csr,
    private readonly expected: Expectation,
  ) {
    const isMirrored = expected.isHermitian !== undefined;
    this.mirrors = isMirrored ? mirrorsOf(A) : undefined;
    this.isUsable = !isMirrored || this.mirrors !== undefined;
  }

  layOut(arena: Arena): Inlet {
    const { A, expected } = this;
    const size = entryBytes(A.field);
    const values = this.hold(arena);
    const address = this.describe(arena, values);
    const [middles = NOWHERE, mirrors = NOWHERE] =
      this.mirrors?.map((array) => arena.store(array)) ?? [];
    const scales = expected.scales ? arena.store(expected.scales) : NOWHERE;
    const diagonal = scales && arena.allocate(8 * A.rows);
    const fields = { A: address, order: A.rows, size, middles, mirrors, scales, diagonal };
    const call = {
      watch: arena.record(Watch, {
        ...fields,
        tolerance: ROUNDING,
        isHermitian: expected.isHermitian === true,
      }),
    };
    const doubles = new HeapDoubles(values, (size / 8) * A.colIndices.length);
    const { isAsBefore } = kernelsOf(binary);
    return {
      address,
      diagonal,
      take(given) {
        runtime().batch.finish();
        doubles.view.set(given);
        return isAsBefore(call);
      },
    };
  }

  copyValues(): Float64Array {
    const doubles = (entryBytes(this.A.field) / 8) * this.A.colIndices.length;
    return withArena((arena) => doublesAt(this.hold(arena), doubles).slice());
  }

  oneNorm(): number {
    const { rows, cols, field } = this.A;
    return withArena((arena) => {
      const A = this.describe(arena, this.hold(arena));
      return kernelsOf(binary).oneNorm({
        A,
        rows,
        cols,
        size: entryBytes(field),
        sums: arena.allocate(8 * cols),
      });
    });
  }

  discard(): void {
    this.values?.discard();
  }

  private hold(arena: Arena): Address {
    this.values ??= Movable.allocate(arena, entryBytes(this.A.field) * this.A.colIndices.length);
    return this.values.holdIn(arena);
  }

  private describe(arena: Arena, values: Address): Address {
    return arena.record(Sparse, {
      starts: arena.store(this.A.rowPointers),
      columns: arena.store(this.A.colIndices),
      values,
    });
  }
}

/** The stepper that takes values through `intake`, and then runs what `layOut` made for it. */
export function stepperOf(
  intake: Intake,
  layOut: (arena: Arena, inlet: Inlet) => () => boolean,
): Stepper | undefined {
  if (!intake.isUsable) return undefined;
  const resident = new Resident((arena) => {
    const inlet = intake.layOut(arena);
    return { inlet, factor: layOut(arena, inlet) };
  });
  return {
    step(values) {
      try {
        const { inlet, factor } = resident.enter();
        return inlet.take(values) && factor();
      } catch (error) {
        // The usual way may still fit.
        if (isFavardError(error) && error.code === "FAVARD_MEMORY") return false;
        throw error;
      } finally {
        resident.leave();
      }
    },
    values: () => intake.copyValues(),
    oneNorm: () => intake.oneNorm(),
    discard() {
      resident.drop();
      intake.discard();
    },
  };
}
