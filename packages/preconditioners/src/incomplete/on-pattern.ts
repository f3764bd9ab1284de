// Factorisations with no fill, on all threads. `assembly/pattern` is the other half.
import { getThreads } from "@favard/kernels";
import type { Csr, Traits } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  entryBytes,
  kernelsOf,
  NOWHERE,
  runtime,
  type StoredMatrix,
  viewOf,
  wordsAt,
} from "@favard/kernels/internal-heap";
import { binary, type Task } from "../generated/pattern";
import { cutIntoFronts, workOf } from "./fronts";

/** The words of the kernels' counters, and the places of two of them. */
const [COUNTER_WORDS, FAILED, REACH] = [48, 16, 32];
/** The rows in each call of the kernel on one thread. Engines optimise only between calls. */
const TURN = 2 ** 8;

/** Which factorisation to compute. */
export interface PatternRules {
  readonly isCholesky: boolean;
  /** LU: the share of the dropped fill that goes to the pivot. Cholesky: the share added to the diagonal. */
  readonly share: number;
  /** A pivot fails unless it is above this share of its diagonal entry. */
  readonly least: number;
}

/** A square matrix with sorted rows, in the kernels' memory, to be factored on its own pattern. */
export class PatternFactorization {
  /** Whether every diagonal entry is stored. Nothing else may be asked unless it is. */
  readonly hasDiagonal: boolean;
  private readonly A: Csr;
  private readonly matrix: StoredMatrix;
  private readonly diagonal: Address;
  private readonly counters: Address;
  /** The places in a working row: a power of two that spans the band. */
  private readonly places: number;
  private readonly cuts: readonly number[];
  private readonly memberCount: number;
  private members: Address | undefined;
  private isOverwritten = false;

  constructor(
    private readonly arena: Arena,
    traits: Traits,
  ) {
    const { A } = traits;
    const n = A.rows;
    this.A = A;
    this.matrix = traits.storeIn(arena);
    this.diagonal = arena.allocate(4 * n);
    this.counters = arena.zeros(4 * COUNTER_WORDS);
    const { batch } = runtime();
    batch.call(kernelsOf(binary).findDiagonal, this.task, n, A.colIndices.length, 1);
    this.hasDiagonal = batch.total(0) === 0;
    const { u32 } = arena.heap;
    this.places = 2 ** (32 - Math.clz32(2 * u32[this.counters / 4 + REACH]));
    // The working rows together take no more memory than the matrix.
    const room = Math.floor(A.colIndices.length / Math.min(this.places, n));
    const threads = this.hasDiagonal && arena.heap.shared ? Math.min(getThreads(), room) : 1;
    const fronts = threads > 1 && cutIntoFronts(A, new Int32Array(u32.buffer, this.diagonal, n));
    this.memberCount = fronts ? threads : 1;
    this.cuts =
      fronts || Array.from({ length: Math.ceil(n / TURN) + 1 }, (_, k) => Math.min(k * TURN, n));
  }

  /** The unit `L` and `U` in one matrix, or else the first row whose pivot fails. */
  factor(rules: PatternRules): Csr | number {
    const { arena, A, cuts, memberCount } = this;
    const [n, size] = [A.rows, entryBytes(A.field)];
    const isModified = !rules.isCholesky && rules.share > 0;
    if (this.isOverwritten) viewOf(this.matrix).data.set(A.data);
    this.isOverwritten = true;
    const places = Math.min(this.places, n);
    this.members ??= arena.store(
      new Uint32Array(2 * memberCount).map((_, k) =>
        arena.zeros(places * (k % 2 === 0 ? size : isModified ? 4 : 0)),
      ),
    );
    const task: Task = {
      ...this.task,
      ...rules,
      inverses: rules.isCholesky ? NOWHERE : arena.allocate(size * n),
      totals: isModified ? arena.allocate(size * n) : NOWHERE,
      cuts: arena.store(Uint32Array.from(cuts)),
      pieces: cuts.length - 1,
      done: memberCount > 1 ? arena.zeros(16 * Math.ceil(n / 32)) : NOWHERE,
      members: this.members,
      mask: this.places - 1,
    };
    wordsAt(this.counters, REACH).fill(0);
    const { batch } = runtime();
    batch.finish();
    batch.add(kernelsOf(binary).factorPieces, task, memberCount, workOf(A), 1);
    batch.runInOrder();
    const failed = arena.heap.u32[this.counters / 4 + FAILED];
    return failed > 0 ? n - failed : { ...A, data: viewOf(this.matrix).data.slice() };
  }

  private get task(): Task {
    const { matrix, diagonal, counters } = this;
    return {
      matrix: matrix.address,
      rows: matrix.rows,
      size: entryBytes(matrix.field),
      diagonal,
      counters,
    };
  }
}
