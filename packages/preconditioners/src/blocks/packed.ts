// Matrices in the form in which they are applied. They wait on a shelf until they are laid out.
import {
  type Address,
  type Arena,
  kernelsOf,
  type Shelf,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Matrix, Slices } from "../generated/blocks";
import { ghostMover } from "./ghosts";
import { runJob } from "./jobs";
import { accumulate, type BlockMatrix, entriesOf } from "./matrix";

/** How numbers are stored. */
export interface Precision {
  readonly isSingle: boolean;
  /** A power of two by which they are multiplied, to bring them within the range of singles. */
  readonly scale: number;
}

/** How numbers are stored, and where. */
export interface Storage extends Precision {
  readonly shelf: Shelf;
}

/** `y = base + weight · inverse · (z + sign · A x)`, by addresses. What is absent is left out. */
export interface Step {
  readonly x: Address;
  /** For a substitution this is `x`; otherwise it is none of the inputs. */
  readonly y: Address;
  readonly z?: Address;
  readonly sign?: 1 | -1;
  /** The blocks of a diagonal matrix. `weight` and `base` come only with it. */
  readonly inverse?: Address;
  readonly weight?: number;
  readonly base?: Address;
  readonly isBackward?: boolean;
}

/** Takes steps with a matrix that is in the kernels' memory. */
export type Stepper = (step: Step) => void;

/** Lays out a packed matrix in `arena`. */
export type Packed = (arena: Arena) => Stepper;

/** Numbers as they are. */
export const EXACT: Precision = { isSingle: false, scale: 1 };
/** Rows that are longer than this on average run as fast one at a time as in slices. */
const LONG_ROW = 40;
/** Slices come in parts of whole windows, and in at most this many. */
const [WINDOW, PARTS] = [512, 64];

/** The bytes of a stored number. */
export function bytesOf({ isSingle }: Precision): number {
  return isSingle ? 4 : 8;
}

function stepper(
  kernel: "applyBlocks" | "applySlices",
  address: Address,
  A: BlockMatrix,
  { isSingle, scale }: Precision,
  span: number | undefined,
): Stepper {
  const apply = kernelsOf(binary)[kernel];
  const cut = {
    rows: A.rows,
    span,
    work: entriesOf(A) + 3 * A.rows * A.height,
    scratch: A.height + 6,
  };
  const input = A.halo && ghostMover(A.halo, A.width);
  const output = A.rowHalo && ghostMover(A.rowHalo, A.height);
  return ({ x, y, z, sign = 1, inverse, weight = 1, base, isBackward }) => {
    input?.fetch(x);
    runJob(
      apply,
      { x, y, z, inverse, base, isBackward, A: address, isSingle, scale: sign / scale, weight },
      cut,
    );
    output?.giveBack(y);
  };
}

/** Steps with `A` itself, where it lies. */
export function stepWith(A: BlockMatrix): Stepper {
  return stepper("applyBlocks", A.address, A, EXACT, undefined);
}

/**
 * Packs `A`, whose numbers are in the right precision already, and takes its arrays from `scratch`.
 * Substitutions run within parts of `span` rows.
 */
export function packStored(
  scratch: Arena,
  A: BlockMatrix,
  storage: Storage,
  span?: number,
): Packed {
  const { shelf } = storage;
  const arrays = [
    shelf.keep(scratch, A.pointers, 4 * A.rows + 4),
    shelf.keep(scratch, A.columns, 4 * A.blocks),
    shelf.keep(scratch, A.values, bytesOf(storage) * entriesOf(A)),
  ];
  return (arena) => {
    const [pointers, columns, values] = arrays.map((array) => array(arena));
    const address = arena.record(Matrix, { ...A, pointers, columns, values });
    return stepper("applyBlocks", address, A, storage, span);
  };
}

function packBlocks(scratch: Arena, A: BlockMatrix, storage: Storage): Packed {
  const rows = entriesOf(A);
  const values = scratch.allocate(bytesOf(storage) * rows);
  const job = {
    source: A.values,
    target: values,
    isSingle: storage.isSingle,
    scale: storage.scale,
  };
  runJob(kernelsOf(binary).narrow, job, { rows, work: 2 * rows });
  return packStored(scratch, { ...A, values }, storage);
}

function packSlices(scratch: Arena, A: BlockMatrix, storage: Storage): Packed {
  const slices = Math.ceil(A.rows / 4);
  const sizes = [16 * slices, 4 * slices + 4, 4 * slices + 4];
  const addresses = sizes.map((bytes) => scratch.allocate(bytes));
  const span = WINDOW * Math.ceil(A.rows / (WINDOW * PARTS));
  const cut = { rows: A.rows, span, work: 4 * A.blocks, scratch: 64 };
  const describe = (
    arena: Arena,
    [order, valuePointers, columnPointers, values, columns]: Address[],
  ): Address => arena.record(Slices, { order, valuePointers, columnPointers, values, columns });
  runJob(kernelsOf(binary).planSlices, { A: A.address, slices: describe(scratch, addresses) }, cut);
  sizes.push(
    4 * bytesOf(storage) * accumulate(addresses[1], slices),
    4 * accumulate(addresses[2], slices),
  );
  addresses.push(scratch.allocate(sizes[3]), scratch.allocate(sizes[4]));
  const { isSingle, scale } = storage;
  runJob(
    kernelsOf(binary).fillSlices,
    { A: A.address, slices: describe(scratch, addresses), isSingle, scale },
    cut,
  );
  const arrays = addresses.map((address, k) => storage.shelf.keep(scratch, address, sizes[k]));
  return (arena) => {
    const address = describe(
      arena,
      arrays.map((array) => array(arena)),
    );
    return stepper("applySlices", address, A, storage, span);
  };
}

/** Whether `A` has single numbers in rows so short that it is applied in slices. */
export function hasShortRows(
  A: Pick<BlockMatrix, "rows" | "blocks" | "height" | "width">,
): boolean {
  return A.height * A.width === 1 && A.blocks < LONG_ROW * A.rows;
}

/** Packs `A` for products. */
export function pack(A: BlockMatrix, storage: Storage): Packed {
  return withArena((scratch) => (hasShortRows(A) ? packSlices : packBlocks)(scratch, A, storage));
}
