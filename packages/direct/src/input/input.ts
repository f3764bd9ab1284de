import { ArgumentRangeError, type DenseMatrix, type SparseMatrix } from "@favard/kernels";
import { checkSquare } from "@favard/kernels/internal-checks";
import { type Csr, Traits, traitsOf } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  allocate,
  entryBytes,
  kernelsOf,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary } from "../generated/analysis";

/** A matrix in the heap, for as long as `arena` lasts, and what has been learnt of it. */
export class Input {
  /** The address of the stored matrix. */
  readonly address: Address;
  /** Its stored entries, and the bytes of one. */
  readonly nnz: number;
  readonly size: number;
  readonly A: Csr;
  private transposed: Address | undefined;

  constructor(
    readonly arena: Arena,
    readonly traits: Traits,
  ) {
    this.A = traits.A;
    this.address = traits.storeIn(arena).address;
    this.nnz = this.A.colIndices.length;
    this.size = entryBytes(this.A.field);
  }

  /** The address of the transposed matrix. */
  get transpose(): Address {
    if (this.transposed === undefined) {
      const { rows, cols, field } = this.A;
      const T = allocate(this.arena, { rows: cols, cols: rows, field, nnz: this.nnz }).address;
      kernelsOf(binary).transpose({ A: this.address, rows, cols, size: this.size, T });
      this.transposed = T;
    }
    return this.transposed;
  }
}

/** Runs `work` on `A` in the heap. */
export function withInput<T>(A: Csr | Traits, work: (input: Input) => T): T {
  return withArena((arena) => work(new Input(arena, A instanceof Traits ? A : new Traits(A))));
}

/** The traits of the argument `A`, which must be square and finite. */
export function asSquare(matrix: unknown): Traits {
  const traits = traitsOf("A", matrix);
  checkSquare("A", traits.A);
  return traits;
}

/** `withInput` for the argument `A`, which must be square and finite. */
export function withSquare<T>(matrix: SparseMatrix | DenseMatrix, work: (input: Input) => T): T {
  return withInput(asSquare(matrix), work);
}

/** The error for a matrix that lacks the symmetry `expected`. */
export function asymmetryError(
  { traits: { mirroring } }: Input,
  expected: string,
): ArgumentRangeError {
  const [i, j] = mirroring.offender;
  const received =
    i === j
      ? `one whose entry (${i}, ${i}) is not real`
      : `one whose entries (${i}, ${j}) and (${j}, ${i}) do not mirror each other`;
  return new ArgumentRangeError(
    "A",
    `a ${expected} matrix, with both triangles stored`,
    mirroring.isSymmetric ? "a complex symmetric one" : received,
  );
}
