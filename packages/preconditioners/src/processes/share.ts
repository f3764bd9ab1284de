// What a method needs of a matrix whose rows are split between processes. `@favard/mpi` supplies
// it, so nothing here depends on MPI. "Together" means that every process must make the call.
import type { Field, SparseMatrix, TunedOperator } from "@favard/kernels";
import type { Csr } from "@favard/kernels/internal-data";
import type { Apply, Distribution, VectorSpace } from "@favard/kernels/internal-spaces";

/** A square matrix whose rows are split between processes, as `distribute` in `@favard/mpi` makes. */
export interface DistributedOperator<F extends Field = Field> extends TunedOperator<F> {
  /** The order of the whole matrix. */
  readonly order: number;
  /** The entries of the whole matrix. */
  readonly nnz: number;
  /** The entries in both this process's rows and its columns. */
  readonly block: SparseMatrix<F>;
}

/** Doubles on their way to or from one process. */
export interface Message {
  readonly peer: number;
  readonly data: Float64Array;
}

/** Consecutive rows for each process in turn. */
export interface Partition extends Distribution {
  readonly rank: number;
  /** The rows of this process. */
  readonly length: number;
  /** The first row of each process, and then the order. */
  readonly starts: readonly number[];
  /** Whether this process has row `index`. */
  owns(index: number): boolean;
  /** The `value` of each process, by rank. Together. */
  collect(value: number): Float64Array;
  /** Delivers `sends`, which their peers do not expect, and returns what came, by rank. Together. */
  deliver(sends: readonly Message[]): Message[];
  /** Another partition, in which this process has `length` rows. Together. */
  withLength(length: number): Partition;
  /** The halo in which this process needs the ascending rows `indices`. Together. */
  haloOf(indices: Float64Array): Halo;
}

/** Moves the entries of a vector that this process needs from others: its ghosts. */
export interface Exchange {
  /** The values of the ghosts, in ascending order of row. */
  readonly ghosts: Float64Array;
  /** Fills `ghosts` from every process's `own` part, and runs `meanwhile` as they travel. */
  fetch(own: Float64Array, meanwhile?: () => void): void;
  /** The adjoint: adds each of `ghosts` to the entry of its owner, in the vector `own()`. */
  giveBack(own: () => Float64Array, meanwhile?: () => void): void;
}

/** Which entries each process sends to which. */
export interface Halo {
  readonly partition: Partition;
  /** The rows of the ghosts, ascending. */
  readonly indices: Float64Array;
  /** The rows wanted from each owner. */
  readonly wanted: readonly Message[];
  /** The rows that each other process wants from this one. */
  readonly owed: readonly Message[];
  /** Buffers for vectors with `width` doubles to an entry. */
  exchange(width: number): Exchange;
}

/** Lays out an operator on the vectors of `space`, or its adjoint. */
export type LayOutOn = (space: VectorSpace, adjoint: boolean) => Apply;

/** The same matrix with its rows split in another way. */
export interface Resplit {
  readonly share: Share;
  /** This process's new part of a vector, from its old one. Together. */
  move(part: Float64Array, width: number): Float64Array;
  /** An operator on the old parts of vectors, from one on the new parts. */
  around(inner: LayOutOn): LayOutOn;
}

/** A process's rows with a margin of its neighbours' rows. */
export interface Subdomain {
  /** Those rows and columns of the whole matrix, in their original order. */
  readonly matrix: SparseMatrix;
  /** An operator on the process's own rows, which keeps their part of the result of `inner`. */
  around(inner: LayOutOn): LayOutOn;
  /** A number for each row of `matrix`, from one for each of the process's own. Together. */
  extend(own: Float64Array): Float64Array;
}

/** One process's rows. */
export interface Share {
  readonly partition: Partition;
  /** The square part in this process's own columns. */
  readonly block: Csr;
  /** The rest, with a row for each of `borderRows` and a column for each ghost. */
  readonly border: Csr;
  /** The local numbers of the rows that touch a ghost, ascending. */
  readonly borderRows: Float64Array;
  readonly halo: Halo;
  /** The rows with these numbers in the whole matrix, which it must own, with all their columns. */
  rowsAt(indices: Float64Array): Csr;
  /** The split in which this process has `length` rows. Together. */
  resplit(length: number): Resplit;
  /** The block with a margin of its neighbours' rows, for restricted Schwarz. Together. */
  widen(overlap: number): Subdomain;
  /** Another matrix on the same processes, from the `rows` of each, with all their columns. Together. */
  distribute(rows: Csr): DistributedOperator;
}

/** The key of a distributed matrix's `Share`. */
export const SHARE = /* @__PURE__ */ Symbol.for("favard.share");

/** This process's rows of `A`, if that is a distributed matrix. */
export function shareOf(A: unknown): Share | undefined {
  return (A as { [SHARE]?: Share } | undefined)?.[SHARE];
}

/** The sum of `value` over the processes; `value` itself if there is no partition. Together. */
export function totalOver(partition: Distribution | undefined, value: number): number {
  if (!partition) return value;
  const total = Float64Array.of(value);
  partition.sum(total);
  return total[0];
}

/** The largest `value` of any process; `value` itself if there is no partition. Together. */
export function largestOver(partition: Partition | undefined, value: number): number {
  return partition ? partition.collect(value).reduce((a, b) => Math.max(a, b)) : value;
}
