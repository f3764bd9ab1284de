// A factor in the heap, and how a team computes one within the memory that is allowed.

import { type Field, MemoryError } from "@favard/kernels";
import {
  type Address,
  type Arena,
  type Chunked,
  Crew,
  doublesAt,
  entryBytes,
  intsAt,
  kernelsOf,
  Movable,
  past,
  runtime,
  teamSize,
  untilItFits,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary as complex } from "../generated/complex";
import { type Kernels, binary as real } from "../generated/real";
import { binary as single } from "../generated/single";
import { allocateInts, gather } from "../input/heap-arrays";
import { Pivots } from "../result/pivots";
import type { Scaling } from "../scaling/equilibrate";
import type { Analysis, TreeLayout } from "../symbolic/analysis";
import type { Ties } from "../symbolic/blocks";

/** The type of a factor's entries. */
export interface Entry {
  readonly field: Field;
  readonly precision: "single" | "double";
}

/** The bytes of an entry. */
export function bytesOf({ field, precision }: Entry): number {
  return entryBytes(field) / (precision === "single" ? 2 : 1);
}

/** The kernels for a type of entry. There are none yet for complex entries in single precision. */
export function kernelsFor({ field, precision }: Entry): Kernels {
  return kernelsOf(field === "complex" ? complex : precision === "single" ? single : real);
}

/** The factors `L D U` of a matrix that has been scaled and ordered. */
export interface Factor extends Scaling {
  readonly analysis: Analysis;
  readonly storage: Movable;
  readonly entry: Entry;
  /** Whether `U` is `Lᴴ`. Otherwise it is `Lᵀ`, or is stored. */
  readonly isHermitian: boolean;
  /** The row of the matrix in each row of the ordered one, if rows are not ordered as columns are. */
  readonly rowOrder?: Int32Array;
  /** If only the diagonal blocks of a block triangular matrix were factored, the rest of it. */
  readonly ties?: Ties;
}

/** The pivots of `factor`. */
export function pivotsOf(factor: Factor): Pivots {
  const { analysis, entry } = factor;
  const n = analysis.order;
  return withArena((arena) => {
    const tree = analysis.layOut(arena);
    const stored = factor.storage.holdIn(arena);
    const [labels, entries] = [allocateInts(arena, 2 * n), arena.allocate(32 * n)];
    kernelsFor(entry).pivots({ stored, count: analysis.cost.fronts, labels, entries });
    const [pairs, unknowns] = [intsAt(labels, 2 * n), intsAt(tree.unknowns, n)];
    const side = (k: number): Int32Array => unknowns.map((_, j) => pairs[2 * j + k]);
    const [rows, columns] = [
      gather(factor.rowOrder ?? unknowns, side(0)),
      gather(unknowns, side(1)),
    ];
    return new Pivots(rows, columns, doublesAt(entries, 4 * n).slice(), {
      ...factor,
      field: entry.field,
    });
  });
}

/** The size of a factorisation. */
export interface Demand {
  /** The bytes of the factor, and of the work space on one thread. */
  readonly stored: number;
  readonly work: number;
  /** The bytes of all else that it holds, the matrix included. */
  readonly other: number;
  readonly multiplications: number;
}

/** Blocks of work space do not pack without gaps. */
const GAPS = 1.25;
/** The bytes of bookkeeping for each unknown and each front, and of an attempt's small blocks. */
const UNKNOWN_BYTES = 64;
const FRONT_BYTES = 96;
const SMALL_BYTES = 2 ** 14;

function leastRegion({ cost, order }: Analysis, { stored, work }: Demand): number {
  return stored + GAPS * work + FRONT_BYTES * cost.fronts + 48 * order;
}

/** The bytes that `maxMemory` must allow. */
export function memoryOf(analysis: Analysis, demand: Demand): number {
  const books = analysis.bytes + UNKNOWN_BYTES * analysis.order + SMALL_BYTES;
  return Math.ceil(leastRegion(analysis, demand) + demand.other + books);
}

/** Throws unless the factorisation `name` fits in `maxMemory` and in the heap. */
export function checkMemory(
  name: string,
  analysis: Analysis,
  demand: Demand,
  maxMemory = Infinity,
): void {
  const memory = memoryOf(analysis, demand);
  const allowed = Math.min(maxMemory, runtime().heap.capacity);
  if (memory <= allowed) return;
  const need = `${memory} bytes for a triangle of ${analysis.cost.entries} entries`;
  const advice = allowed === maxMemory ? "Raise maxMemory, or try" : "Try";
  throw new MemoryError(
    `${name}: the factors need ${need}, but only ${allowed} are allowed. ${advice} solve, which can ` +
      "iterate, or factor in single precision.",
  );
}

/** The fields that the job of every factorisation has, beside its team. */
type Shared = Record<"tree" | "factor" | "waiting" | "progress" | "maps", Address>;

/** About the doubles that a factorisation touches. */
export function workOf({ cost }: Analysis, demand: Demand): number {
  return 8 * cost.entries + demand.multiplications / 8;
}

/** The work arrays of a job for so many `members`. */
export function workArrays(
  arena: Arena,
  { cost, order }: Analysis,
  members: number,
): Omit<Shared, "tree" | "factor"> {
  return {
    waiting: allocateInts(arena, cost.fronts),
    progress: arena.zeros(4 * cost.fronts + 8),
    maps: allocateInts(arena, members * order),
  };
}

/** What the `bytes` of a factor at `address` leave for its fronts, after the table of those. */
export function regionOf(
  { cost }: Analysis,
  address: Address,
  bytes: number,
): { address: Address; bytes: number } {
  const table = 64 * Math.ceil(cost.fronts / 16);
  return { address: past(address, table), bytes: bytes - table };
}

/**
 * Runs `kernel` on the job that `prepare` describes. `finish` gets the address of its record while
 * that lasts, and may throw to refuse the factor. If it `keepsRoom`, the storage can serve for the same work again.
 */
export function computeFactor<Job extends Shared, Report>(
  analysis: Analysis,
  demand: Demand,
  kernel: Chunked<Job>,
  prepare: (arena: Arena, tree: TreeLayout) => NoInfer<Omit<Job, "team" | keyof Shared>>,
  finish: (record: Address, tree: TreeLayout) => Report,
  keepsRoom = false,
): { storage: Movable; report: Report } {
  const work = workOf(analysis, demand);
  const least = leastRegion(analysis, demand);
  const size = teamSize(work);
  // Pivots that are put off enlarge the factor, and each thread has fronts of its own under way.
  const wanted = 2 * least + Math.min(size, 4) * demand.work;
  return untilItFits({ least, wanted, size }, (arena, members, regionBytes) => {
    const tree = analysis.layOut(arena);
    const own = prepare(arena, tree);
    const arrays = workArrays(arena, analysis, members);
    const crew = new Crew(arena, members);
    const bytes = regionBytes();
    let storage: Movable | undefined = Movable.allocate(arena, bytes);
    try {
      const factor = storage.holdIn(arena);
      const job = { ...own, ...arrays, team: crew.address, tree: tree.address, factor };
      const region = regionOf(analysis, factor, bytes);
      const used = crew.run(kernel, job as unknown as Job, work, region);
      if (used < 0) return undefined;
      const result = { storage, report: finish(runtime().batch.job, tree) };
      const room = keepsRoom
        ? used / 8 + least - demand.stored + GAPS * (members - 1) * demand.work
        : 0;
      storage.shrink(bytes - region.bytes + used + room);
      storage = undefined;
      return result;
    } finally {
      storage?.discard();
    }
  });
}
