import {
  type Address,
  type Arena,
  kernelsOf,
  type Shelf,
  withArena,
} from "@favard/kernels/internal-heap";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { type BlockDiagonal, multiplyDiagonal } from "../blocks/diagonal";
import { runJob } from "../blocks/jobs";
import { allocateBlocks, type BlockMatrix, entriesOf } from "../blocks/matrix";
import { bytesOf, pack, packStored, type Storage } from "../blocks/packed";
import { binary as blockKernels } from "../generated/blocks";
import { binary } from "../generated/multigrid";

/** Damps the rough part of the error. `finish` is the adjoint of `start` if the matrix is Hermitian. */
export interface Smoother {
  /** Smooths `x` from zero, and writes its residual to `r`. */
  start(b: Vec, x: Vec, r: Vec): void;
  /** Smooths from `guess` into `x`, and writes its residual to `r`, if that is given. */
  finish(b: Vec, guess: Vec, x: Vec, r?: Vec): void;
}

/** Lays out a smoother for the real vectors of `space`. */
export type PackedSmoother = (space: VectorSpace) => Smoother;

/**
 * Each node's diagonal block is enlarged by `max(1, offset + slope · sum, ½ + cutSlope · leavingSum)`.
 * The sums are given by their addresses, and a column's sum counts instead where it is smaller.
 */
export interface Damping {
  readonly sums: Address;
  readonly leavingSums: Address;
  readonly columnSums: Address;
  readonly offset: number;
  readonly slope: number;
  readonly cutSlope: number;
}

/** The polynomial damps the eigenvalues down to this share of the largest; coarse levels do the rest. */
const SMOOTHED = 1 / 8;

/** The inverse of the enlarged diagonal, packed. The sums are overwritten with the factors. */
function packDamped(
  inverse: BlockDiagonal,
  damping: Damping,
  shelf: Shelf,
): (arena: Arena) => BlockDiagonal {
  const { rows, height } = inverse;
  const size = height ** 2;
  const blocks = withArena((scratch) => {
    const damped = scratch.allocate(8 * rows * size);
    const job = { ...damping, inverse: inverse.address, size, damped };
    runJob(kernelsOf(binary).dampDiagonal, job, { rows, work: 4 * rows * size });
    return shelf.keep(scratch, damped, 8 * rows * size);
  });
  return (arena) => ({ address: blocks(arena), rows, height });
}

/**
 * Chebyshev's iteration, as a Jacobi step for each of the two roots of its polynomial. The
 * damping must bring the eigenvalues of `D⁻¹A` down to 1 or less.
 */
export function packChebyshev(
  A: BlockMatrix,
  inverseDiagonal: BlockDiagonal,
  damping: Damping,
  storage: Storage,
): PackedSmoother {
  const [matrix, diagonal] = [
    pack(A, storage),
    packDamped(inverseDiagonal, damping, storage.shelf),
  ];
  const weights = [Math.SQRT1_2, -Math.SQRT1_2].map(
    (cosine) => 2 / (1 + SMOOTHED + (1 - SMOOTHED) * cosine),
  );
  return (space) => {
    const [step, D] = [matrix(space.arena), diagonal(space.arena)];
    const spare = space.vector();
    const relax = (b: Vec, x: Vec, y: Vec, weight: number): void =>
      step({ x, y, z: b, sign: -1, inverse: D.address, weight, base: x });
    return {
      start(b, x, r) {
        multiplyDiagonal(D, weights[0], b, spare);
        relax(b, spare, x, weights[1]);
        step({ x, y: r, z: b, sign: -1 });
      },
      finish(b, guess, x, r) {
        relax(b, guess, spare, weights[1]);
        relax(b, spare, x, weights[0]);
        if (r !== undefined) step({ x, y: r, z: b, sign: -1 });
      },
    };
  };
}

/**
 * Adds `D⁻¹ b` to the coarse correction of `b` itself, and so needs no product with the matrix.
 * The cycle stays positive definite, but may not be repeated.
 *
 * @see Bramble, Pasciak and Xu, "Parallel multilevel preconditioners" (1990)
 */
export function packAdditive(inverse: BlockDiagonal, shelf: Shelf): PackedSmoother {
  const blocks = withArena((scratch) =>
    shelf.keep(scratch, inverse.address, 8 * inverse.rows * inverse.height ** 2),
  );
  return (space) => {
    const D = { ...inverse, address: blocks(space.arena) };
    return {
      start(b, x, r) {
        multiplyDiagonal(D, 1, b, x);
        space.copy(b, r);
      },
      finish: (_, guess, x) => space.copy(guess, x),
    };
  };
}

/**
 * A forward sweep to start and a backward one to finish. Each part of `span` rows is swept on its
 * own, so threads can share them: `A = D̃ + L + U + E`, where `L` and `U` stay within the parts.
 *
 * @see Baker, Falgout, Kolev and Yang, "Multigrid smoothers for ultraparallel computing" (2011)
 */
export function packGaussSeidel(
  A: BlockMatrix,
  inverseDiagonal: BlockDiagonal,
  damping: Damping,
  span: number,
  storage: Storage,
): PackedSmoother {
  const diagonal = packDamped(inverseDiagonal, damping, storage.shelf);
  const parts = withArena((scratch) => {
    const cut = { rows: A.rows, work: 4 * entriesOf(A), scratch: 2 };
    const shared = { A: A.address, partSpan: span, factors: damping.sums };
    const counts = [0, 1, 2].map(() => scratch.allocate(4 * A.rows + 4));
    const [lower, upper, rest] = counts;
    runJob(kernelsOf(blockKernels).countTriangles, { ...shared, lower, upper, rest }, cut);
    const stored = counts.map((each, k) =>
      allocateBlocks(scratch, k < 2 ? { ...A, halo: undefined } : A, each, bytesOf(storage)),
    );
    const [[L, U, E], { isSingle, scale }] = [stored.map((T) => T.address), storage];
    runJob(kernelsOf(blockKernels).fillTriangles, { ...shared, L, U, E, isSingle, scale }, cut);
    return stored.map((T, k) => packStored(scratch, T, storage, k < 2 ? span : undefined));
  });
  return (space) => {
    const [L, U, E] = parts.map((part) => part(space.arena));
    const inverse = diagonal(space.arena).address;
    const [u, v] = space.vectors(2);
    return {
      start(b, x, r) {
        L({ x, y: x, z: b, sign: -1, inverse });
        U({ x, y: u, sign: -1 });
        E({ x, y: r, z: u, sign: -1 });
      },
      finish(b, guess, x, r) {
        L({ x: guess, y: u, z: b, sign: -1 });
        E({ x: guess, y: v, z: u, sign: -1 });
        U({ x, y: x, z: v, sign: -1, inverse, isBackward: true });
        if (r === undefined) return;
        space.combine([1, -1], [guess, x], v);
        L({ x: v, y: u });
        E({ x: v, y: r, z: u });
      },
    };
  };
}

/** Two steps of `smoother` for each one. */
export function repeatSmoother(smoother: PackedSmoother): PackedSmoother {
  return (space) => {
    const { start, finish } = smoother(space);
    const [u, v] = space.vectors(2);
    return {
      start(b, x, r) {
        start(b, x, u);
        start(u, v, r);
        space.axpy(1, v, x);
      },
      finish(b, guess, x, r) {
        finish(b, guess, u);
        finish(b, u, x, r);
      },
    };
  };
}
