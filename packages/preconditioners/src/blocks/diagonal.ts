import {
  type Address,
  type Arena,
  doublesAt,
  kernelsOf,
  NOWHERE,
} from "@favard/kernels/internal-heap";
import { binary } from "../generated/blocks";
import { runJob } from "./jobs";
import type { BlockMatrix } from "./matrix";

/** Square blocks along a diagonal, in the kernels' memory. */
export interface BlockDiagonal {
  readonly address: Address;
  readonly rows: number;
  /** The order of each block. */
  readonly height: number;
}

/**
 * A pivot below this share of its unknown's size is taken for the rounding error of a zero. The
 * unknown is then left out, which solves a singular system that has a solution.
 */
export const NULL_PIVOT = 2 ** -44;

/** The diagonal blocks of `A`. The moduli of their diagonal entries go to `sizes`, if that is given. */
export function diagonalOf(arena: Arena, A: BlockMatrix, sizes = NOWHERE): BlockDiagonal {
  const { rows, height } = A;
  const address = arena.allocate(8 * rows * height ** 2);
  runJob(
    kernelsOf(binary).copyDiagonal,
    { A: A.address, blocks: address, sizes },
    { rows, work: 4 * A.blocks },
  );
  return { address, rows, height };
}

/** Overwrites `D` with its inverse. `sizes` is the address of a size for each unknown. */
export function invertInPlace(D: BlockDiagonal, sizes: Address, pivots: boolean): void {
  const { address, rows, height } = D;
  const job = { blocks: address, height, floors: sizes, pivots, share: NULL_PIVOT };
  runJob(kernelsOf(binary).invertBlocks, job, {
    rows,
    work: 4 * rows * height ** 3,
    scratch: height + 1,
  });
}

/** `y = weight · D x` */
export function multiplyDiagonal(D: BlockDiagonal, weight: number, x: Address, y: Address): void {
  const { address, rows, height } = D;
  const work = rows * height * (height + 2);
  runJob(kernelsOf(binary).divide, { x, y, inverse: address, height, weight }, { rows, work });
}

/** `Dᵀ`, in `arena` unless it is `D`. */
export function transposeDiagonal(arena: Arena, D: BlockDiagonal): BlockDiagonal {
  const { rows, height: n } = D;
  if (n === 1) return D;
  const address = arena.allocate(8 * rows * n * n);
  const [from, to] = [D.address, address].map((each) => doublesAt(each, rows * n * n));
  for (let block = 0; block < from.length; block += n * n) {
    for (let c = 0; c < n; c++)
      for (let r = 0; r < n; r++) to[block + r * n + c] = from[block + c * n + r];
  }
  return { ...D, address };
}
