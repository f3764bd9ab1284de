// Solves with a factor; `assembly/numeric/sweeps.ts` does the work.

import type { Field } from "@favard/kernels";
import { invertPermutation } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  type Chunked,
  entryBytes,
  intsAt,
  kernelsOf,
  runInRegion,
  runtime,
  teamSize,
} from "@favard/kernels/internal-heap";
import type { LayOut } from "@favard/kernels/internal-spaces";
import { binary as scaling } from "../generated/scaling";
import { allocateInts } from "../input/heap-arrays";
import type { Analysis } from "../symbolic/analysis";
import { type Factor, kernelsFor } from "./factor";

/** The bits that say what half of a solve does; the kernel explains them. */
export const Flag = {
  Backward: 1,
  Transposed: 2,
  ConjugateOuter: 4,
  ConjugateInner: 8,
  Hermitian: 16,
  Undivided: 32,
} as const;

/** The bytes of one row of the right-hand sides that are swept together. */
export const BLOCK_BYTES = 64;

/** Half of a solve, between `count` vectors that follow each other from `outer` on, and the rows at `inner`. */
export type HalfSolve = (flags: number, outer: Address, inner: Address, count?: number) => void;

/** Runs a kernel that goes through the tree. */
export function traverse<Job extends { progress: Address }>(
  { cost }: Analysis,
  kernel: Chunked<Job>,
  job: NoInfer<Omit<Job, "team" | "progress">>,
  rowBytes: number,
): void {
  const work = (cost.entries * rowBytes) / 8;
  const size = teamSize(work);
  const least = 2 * rowBytes * cost.largest;
  runInRegion({ least, wanted: 32 * size * least + 256 * cost.fronts, size }, (arena) => ({
    kernel,
    job: { ...job, progress: arena.zeros(4 * cost.fronts + 8) } as Job,
    work,
  }));
}

/** Holds `factor` in the heap for as long as `arena` lasts, to solve with vectors of `field`. */
export function layOutSweeps(factor: Factor, arena: Arena, field: Field): HalfSolve {
  const { analysis, rowOrder, rowScales, colScales } = factor;
  const tree = analysis.layOut(arena);
  const stored = factor.storage.holdIn(arena);
  const columns = [tree.unknowns, arena.store(colScales)];
  const rows = [
    rowOrder ? arena.store(rowOrder) : columns[0],
    rowScales === colScales ? columns[1] : arena.store(rowScales),
  ];
  const waiting = allocateInts(arena, analysis.cost.fronts);
  const size = entryBytes(field);
  const { sweep } = kernelsFor(factor.entry);
  const { transfer } = kernelsOf(scaling);
  const n = analysis.order;
  const inverses = new Map<Address, Address>();
  function inverted(order: Address): Address {
    const inverse =
      inverses.get(order) ?? arena.store(invertPermutation(intsAt(order, analysis.order)));
    inverses.set(order, inverse);
    return inverse;
  }
  return (flags, outer, inner, count = 1) => {
    const [order, scales] =
      !(flags & Flag.Backward) === !(flags & Flag.Transposed) ? rows : columns;
    const rowBytes = count > 1 ? BLOCK_BYTES : size;
    const isWrite = (flags & Flag.Backward) > 0;
    const conjugates = factor.entry.field === "complex" && (flags & Flag.ConjugateOuter) > 0;
    const side = { order: count > 1 ? inverted(order) : order, scales, rows: inner, rowBytes };
    const move = { isWrite, conjugates, vectors: outer, stride: size * n, count, size, ...side };
    if (!isWrite) runtime().batch.call(transfer, move, n, 8 * count * n);
    const job = { flags, inner, size: rowBytes, tree: tree.address, factor: stored, waiting };
    traverse(analysis, sweep, job, rowBytes);
    if (isWrite) runtime().batch.call(transfer, move, n, 8 * count * n);
  };
}

/** The flags of the two halves of a solve with `A`, or with `Aᴴ`. */
export function halvesOf(
  { isHermitian }: Factor,
  adjoint: boolean,
): [forward: number, backward: number] {
  // Only transposes are stored, so a conjugate one is applied to the conjugate of the vector.
  if (isHermitian)
    return [Flag.Hermitian | Flag.ConjugateInner, Flag.Backward | Flag.ConjugateOuter];
  const flags = adjoint ? Flag.Transposed | Flag.ConjugateOuter : 0;
  return [flags, flags | Flag.Backward];
}

/** The inverse of the matrix that was factored. */
export function inverseOf(factor: Factor): LayOut {
  return (_, space, adjoint) => {
    const half = layOutSweeps(factor, space.arena, space.field);
    const [forward, backward] = halvesOf(factor, adjoint);
    const inner = space.vector();
    return (x, y) => {
      half(forward, x, inner);
      half(backward, y, inner);
    };
  };
}

/** `U⁻¹` of a factor with one triangle, followed by the undoing of its order and scaling. */
export function upperInverseOf(factor: Factor): LayOut {
  const { isHermitian } = factor;
  return (_, space, adjoint) => {
    const half = layOutSweeps(factor, space.arena, space.field);
    if (adjoint) {
      const flags = Flag.Undivided | (isHermitian ? 0 : Flag.ConjugateOuter | Flag.ConjugateInner);
      return (x, y) => half(flags, x, y);
    }
    const inner = space.vector();
    return (x, y) => {
      space.copy(x, inner);
      if (isHermitian && factor.entry.field === "complex") {
        const data = space.view(inner);
        for (let k = 1; k < data.length; k += 2) data[k] = -data[k];
      }
      half(Flag.Backward | (isHermitian ? Flag.ConjugateOuter : 0), y, inner);
    };
  };
}
