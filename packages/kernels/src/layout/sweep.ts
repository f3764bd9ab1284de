// Runs a triangular solve that has been cut into pieces. `assembly/triangular` is the other half.
import { binary, Piece as PieceRecord, type Substitution } from "../generated/triangular";
import { type Address, past } from "../runtime/record";
import { kernelsOf } from "../runtime/runtime";
import type { VectorSpace } from "../space/vector-space";
import type { Apply } from "./product";

/** The record of a piece has a cache line to itself. */
const PIECE_BYTES = 64;
/** The rows in a piece of a sweep that is not shared. Engines optimise only between calls. */
const TURN = 2 ** 14;

/** Rows that one thread solves for in one go. No cut changes a bit of the result. */
export interface Piece {
  /** Pairs of a first row and the one past the last, in the order of the sweep. */
  readonly runs: number[];
  /** The member of the team that should run it. */
  readonly owner: number;
  /** The earlier pieces that must be done before it. */
  readonly needs: number[];
}

/** How the kernels read a triangle. */
export interface StoredPieces {
  readonly form: Pick<Substitution, "kind" | "isBackward" | "isUnit">;
  readonly addresses: readonly Omit<PieceRecord, "needs" | "needsEnd">[];
  /** About how many doubles a sweep touches. */
  readonly work: number;
}

/** All `rows` rows in order, for one thread. */
export function uncut(rows: number, direction: number): Piece[] {
  const rowAt = (t: number): number => (direction > 0 ? t : rows - 1 - t);
  return Array.from({ length: Math.ceil(rows / TURN) }, (_, k) => ({
    runs: [rowAt(k * TURN), rowAt(Math.min((k + 1) * TURN, rows))],
    owner: 0,
    needs: [],
  }));
}

/** The solve with `pieces`, which are laid out as `stored`. */
export function sweepOver(
  pieces: readonly Piece[],
  stored: StoredPieces,
  space: VectorSpace,
): Apply {
  const { arena, batch } = space;
  const kernel = kernelsOf(binary).sweep;
  const members = 1 + pieces.reduce((last, { owner }) => Math.max(last, owner), 0);
  const table = arena.allocate(PIECE_BYTES * pieces.length);
  const addressOf = (k: number): Address => past(table, PIECE_BYTES * k);
  let list = arena.store(
    Uint32Array.from(
      pieces.flatMap(({ needs }) => needs),
      addressOf,
    ),
  );
  for (const [k, { needs }] of pieces.entries()) {
    const needsEnd = past(list, 4 * needs.length);
    PieceRecord.write(arena.heap.view, addressOf(k), {
      needs: list,
      needsEnd,
      ...stored.addresses[k],
    });
    list = needsEnd;
  }
  const arrivals = arena.store(new Uint32Array(members));
  const owners = arena.store(Uint32Array.from(pieces, ({ owner }) => owner));
  const { kind, isBackward, isUnit } = stored.form;
  const count = pieces.length;
  const work = members > 1 ? stored.work : 0;
  let sweeps = 0;
  return (b, y) => {
    batch.finish();
    const job = {
      b,
      y,
      number: ++sweeps,
      count,
      pieces: table,
      arrivals,
      owners,
      kind,
      isBackward,
      isUnit,
    };
    batch.add(kernel, job, members, work, 1);
    batch.runInOrder();
  };
}
