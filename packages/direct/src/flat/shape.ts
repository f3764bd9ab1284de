// The pattern of a flat factor; `assembly/flat/shape.ts` traces it.
import { invertPermutation } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  checkTime,
  intsAt,
  kernelsOf,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Shape, Tracing } from "../generated/analysis";
import { allocateInts } from "../input/heap-arrays";
import type { Input } from "../input/input";
import type { Blocks } from "../symbolic/blocks";
import type { Cost } from "../symbolic/outline";

type ShapeArray = Exclude<keyof Shape, "order" | "isSymmetric">;

/** The arrays of the kernels' `Shape`. */
export interface FlatShape {
  readonly isSymmetric: boolean;
  readonly arrays: Readonly<Record<ShapeArray, Int32Array>>;
}

/** The pivots in turn. */
export type Steps = Record<"rowOrder" | "unknowns" | "blockEnds", Int32Array>;

/** The size up to which a flat factor is the quicker. */
export interface Allowance {
  /** The entries of either triangle. */
  readonly room: number;
  readonly mostMultiplications: number;
}

/** The rows in each call of a kernel. Engines optimise only between calls. */
export const TURN = 2 ** 11;
/** Flat loops are the quicker up to this many multiplications an entry; or the second number, where threads could share fronts. */
const [DENSITY, SHARED_DENSITY] = [24, 6];
const SHARED_ENTRIES = 2 ** 17;
/** A multiplication takes about this many times as long in flat loops. */
const SLOWER = 4;

/**
 * What a flat factor may take, given the `cost` of fronts for a matrix of `nnz` entries; nothing if it
 * is sure to take more. Where the pattern `isLopsided`, it may be far smaller than the fronts.
 */
export function allowanceFor(
  { entries, multiplications }: Cost,
  nnz: number,
  isLopsided: boolean,
): Allowance | undefined {
  const even = (entries > SHARED_ENTRIES ? SHARED_DENSITY : DENSITY) * entries;
  if (multiplications <= even) return { room: 2 * entries + nnz, mostMultiplications: 4 * even };
  return isLopsided
    ? { room: entries / 2 + nnz, mostMultiplications: even + (2 * multiplications) / SLOWER }
    : undefined;
}

/** The pivots in these `rows` and `columns`, with those of each block brought together. */
export function stepsOf(rows: Int32Array, columns: Int32Array, blocks: Blocks | undefined): Steps {
  const n = rows.length;
  if (!blocks) return { rowOrder: rows, unknowns: columns, blockEnds: Int32Array.of(n) };
  const { ofColumn, count } = blocks;
  const steps = {
    rowOrder: new Int32Array(n),
    unknowns: new Int32Array(n),
    blockEnds: new Int32Array(count + 1),
  };
  const next = steps.blockEnds;
  for (let j = 0; j < n; j++) next[ofColumn[j] + 1]++;
  for (let block = 0; block < count; block++) next[block + 1] += next[block];
  // Filling a block moves its start to its end.
  for (let k = 0; k < n; k++) {
    const place = next[ofColumn[columns[k]]]++;
    steps.rowOrder[place] = rows[k];
    steps.unknowns[place] = columns[k];
  }
  return steps;
}

function mapValues<Name extends string, From, To>(
  record: Readonly<Record<Name, From>>,
  convert: (value: From) => To,
): Record<Name, To> {
  const result = {} as Record<Name, To>;
  for (const name in record) result[name] = convert(record[name]);
  return result;
}

/** The entries of a factor on `shape`. */
export function entriesOn({ arrays }: FlatShape): number {
  return arrays.unknowns.length + arrays.lowerColumns.length + arrays.upperColumns.length;
}

/** The address of `shape` in `arena`. */
export function layOutShape(arena: Arena, { isSymmetric, arrays }: FlatShape): Address {
  const addresses = mapValues(arrays, (array) => arena.store(array));
  return arena.record(Shape, { order: arrays.unknowns.length, isSymmetric, ...addresses });
}

/** The pattern of the factor of `input` with these `steps`, unless it outgrows `allowance`. */
export function traceShape(
  input: Input,
  steps: Steps,
  isSymmetric: boolean,
  allowance: Allowance,
): FlatShape | undefined {
  const n = input.A.rows;
  const room = Math.min(Math.ceil(allowance.room), 2 ** 27);
  const known = { ...steps, columnOf: invertPermutation(steps.unknowns) };
  return withArena((arena) => {
    const ints = (count: number): Address => allocateInts(arena, count);
    const starts = {
      lowerStarts: arena.zeros(4 * n + 4),
      upperStarts: arena.zeros(4 * n + 4),
      runStarts: arena.zeros(4 * n + 4),
    };
    const lists = {
      lowerColumns: ints(isSymmetric ? 0 : room),
      upperColumns: ints(room),
      runs: ints(2 * room + 2),
    };
    const tracing = arena.record(Tracing, {
      ...{ mostMultiplications: allowance.mostMultiplications, room, A: input.address },
      ...{ list: ints(n + 1), pruned: ints(n), left: ints(n), follows: ints(n) },
      ...{ bits: arena.zeros(8 * (n >> 6) + 8), groups: arena.zeros(8 * (n >> 12) + 8) },
      shape: arena.record(Shape, {
        order: n,
        isSymmetric,
        ...mapValues(known, (array) => arena.store(array)),
        ...starts,
        ...lists,
      }),
    });
    const { traceRows } = kernelsOf(binary);
    for (let first = 0; first < n; first += TURN) {
      if (!traceRows({ tracing, first, end: Math.min(first + TURN, n) })) return undefined;
      checkTime();
    }
    const found = mapValues(starts, (address) => intsAt(address, n + 1).slice());
    const arrays = {
      ...known,
      ...found,
      lowerColumns: intsAt(lists.lowerColumns, found.lowerStarts[n]).slice(),
      upperColumns: intsAt(lists.upperColumns, found.upperStarts[n]).slice(),
      runs: intsAt(lists.runs, found.runStarts[n]).slice(),
    };
    return { isSymmetric, arrays };
  });
}
