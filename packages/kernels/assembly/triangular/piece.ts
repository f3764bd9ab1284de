import { Address } from "../core/job";
/** Some rows of a triangle, as `src/layout/sweep.ts` stores them. It has a cache line to itself. */
@unmanaged
export class Piece {
  /** The numbers of the last sweeps that claimed it and that finished it. */
  claimed: u32 = 0;
  done: u32 = 0;
  /** The bounds of a list of the addresses of the pieces that it needs. */
  needs: Address;
  needsEnd: Address;
  /** The bounds of its runs. */
  first: Address;
  last: Address;
  /** Where its values start, and the bounds of its columns. */
  values: Address;
  columns: Address;
  columnsEnd: Address;
}

/** The bytes from one piece to the next. */
export const PIECE_BYTES: usize = 64;
