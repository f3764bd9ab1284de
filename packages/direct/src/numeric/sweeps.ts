// Solves with a factor; `assembly/numeric/sweeps.ts` does the work.

import type { Field } from "@favard/kernels";
import { invertPermutation } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  type Chunked,
  Crew,
  entryBytes,
  intsAt,
  kernelsOf,
  NOWHERE,
  type Region,
  runInRegion,
  runtime,
  store,
  teamSize,
  withArena,
} from "@favard/kernels/internal-heap";
import type { LayOut } from "@favard/kernels/internal-spaces";
import { Ties as TiesRecord } from "../generated/real";
import { binary as scaling } from "../generated/scaling";
import { allocateInts } from "../input/heap-arrays";
import type { Analysis, TreeLayout } from "../symbolic/analysis";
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

/** The region that a sweep needs at least, and the one that it is all but sure to get through with. */
function needsOf(
  { cost }: Analysis,
  rowBytes: number,
  size: number,
): { least: number; wanted: number; size: number } {
  const least = 2 * rowBytes * cost.largest;
  // All the children of a front wait for it, each with its rows.
  return { least, wanted: 32 * size * least + 256 * cost.fronts + 2 * rowBytes * cost.rows, size };
}

const workOf = ({ cost }: Analysis, rowBytes: number): number => (cost.entries * rowBytes) / 8;

function copy(from: Address, to: Address, bytes: number): void {
  runtime().heap.f64.copyWithin(to / 8, from / 8, (from + bytes) / 8);
}

/** Runs a kernel that goes through the tree and changes `target` in place, with a team of `size`. */
export function traverse<Job extends { progress: Address }>(
  analysis: Analysis,
  kernel: Chunked<Job>,
  job: NoInfer<Omit<Job, "team" | "progress">>,
  target: Region,
  rowBytes: number,
  size = teamSize(workOf(analysis, rowBytes)),
): void {
  withArena((outer) => {
    const spare = outer.allocate(target.bytes);
    let isFirst = true;
    runInRegion(needsOf(analysis, rowBytes, size), (arena) => {
      // An attempt that ran out of room has done a part of the work, which the next must not repeat.
      if (isFirst) copy(target.address, spare, target.bytes);
      else copy(spare, target.address, target.bytes);
      isFirst = false;
      return {
        kernel,
        job: { ...job, progress: arena.zeros(4 * analysis.cost.fronts + 8) } as Job,
        work: workOf(analysis, rowBytes),
      };
    });
  });
}

/** The roots of `tree`, in the order of their blocks. */
function rootsOf(tree: TreeLayout, blockOf: Int32Array): Int32Array {
  const [parent, firstColumn] = [
    intsAt(tree.parent, tree.count),
    intsAt(tree.firstColumn, tree.count),
  ];
  const unknowns = intsAt(tree.unknowns, blockOf.length);
  const roots = new Int32Array(tree.count).fill(-1);
  for (let f = 0; f < tree.count; f++)
    if (parent[f] === tree.count) roots[blockOf[unknowns[firstColumn[f]]]] = f;
  return roots.filter((f) => f >= 0);
}

/** Holds `factor` in the heap for as long as `arena` lasts, to solve with vectors of `field`. */
export function layOutSweeps(factor: Factor, arena: Arena, field: Field): HalfSolve {
  const { analysis, rowOrder, rowScales, colScales } = factor;
  const { heap, batch } = runtime();
  const n = analysis.order;
  const tree = analysis.layOut(arena);
  const stored = factor.storage.holdIn(arena);
  const columns = { order: tree.unknowns, scales: arena.store(colScales), inverse: NOWHERE };
  const rows = {
    order: rowOrder ? arena.store(rowOrder) : columns.order,
    scales: rowScales === colScales ? columns.scales : arena.store(rowScales),
    inverse: NOWHERE,
  };
  let ties = NOWHERE;
  if (factor.ties) {
    const roots = rootsOf(tree, factor.ties.blockOf);
    const sides = { rowOrder: rows.order, rowScales: rows.scales, colScales: columns.scales };
    const entries = store(arena, factor.ties.entries).address;
    ties = arena.record(TiesRecord, {
      ...sides,
      entries,
      roots: arena.store(roots),
      count: roots.length,
    });
  }
  const size = entryBytes(field);
  const [{ sweep }, { transfer }] = [kernelsFor(factor.entry), kernelsOf(scaling)];
  // The jobs and the crew are made once, so that a solve with one vector allocates nothing.
  const crew = new Crew(arena, ties ? 1 : teamSize(workOf(analysis, size)));
  const bytes = Math.floor(
    Math.max(0, Math.min(needsOf(analysis, size, crew.size).wanted, heap.available() / 8)),
  );
  const region = { address: arena.allocate(bytes), bytes };
  const arrays = {
    waiting: allocateInts(arena, tree.count),
    progress: allocateInts(arena, tree.count + 2),
  };
  const job = {
    ...arrays,
    team: crew.address,
    tree: tree.address,
    factor: stored,
    ties,
    flags: 0,
    inner: NOWHERE,
    size,
  };
  const move = {
    ...{ isWrite: false, conjugates: false, vectors: NOWHERE, stride: size * n, count: 1, size },
    ...{ order: NOWHERE, scales: NOWHERE, rows: NOWHERE, rowBytes: size },
  };
  const spare = arena.allocate(size * n);
  function run(count: number): void {
    if (count === 1) {
      heap.u32.fill(0, job.progress / 4, job.progress / 4 + tree.count + 2);
      copy(job.inner, spare, size * n);
      if (crew.run(sweep, job, workOf(analysis, size), region) >= 0) return;
      copy(spare, job.inner, size * n);
    }
    traverse(
      analysis,
      sweep,
      job,
      { address: job.inner, bytes: job.size * n },
      job.size,
      ties ? 1 : undefined,
    );
  }
  return (flags, outer, inner, count = 1) => {
    const side = !(flags & Flag.Backward) === !(flags & Flag.Transposed) ? rows : columns;
    if (count > 1) side.inverse ||= arena.store(invertPermutation(intsAt(side.order, n)));
    move.isWrite = (flags & Flag.Backward) > 0;
    move.conjugates = factor.entry.field === "complex" && (flags & Flag.ConjugateOuter) > 0;
    move.vectors = outer;
    move.count = count;
    move.order = count > 1 ? side.inverse : side.order;
    move.scales = side.scales;
    move.rows = job.inner = inner;
    move.rowBytes = job.size = count > 1 ? BLOCK_BYTES : size;
    job.flags = flags;
    batch.finish();
    if (!move.isWrite) batch.call(transfer, move, n, 8 * count * n);
    // With ties, the first half has done both.
    if (!move.isWrite || !ties) run(count);
    if (move.isWrite) batch.call(transfer, move, n, 8 * count * n);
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
