// The way into the dense kernels of `assembly/dense`.
import { binary, DenseTask, Panel, Staircase } from "../generated/dense";
import { withArena } from "../runtime/arena";
import { kernelsOf, runtime } from "../runtime/runtime";
import { runInRegion, teamSize } from "../runtime/team";
import { intsAt, recordAt } from "../runtime/views";
import { arithmeticOf } from "../scalar/arithmetic";
import type { Field } from "../scalar/scalar";
import { DenseMatrix } from "./dense-matrix";
import { type Corner, Padded } from "./padded";

const Task = { Product: 0, Subtraction: 1, Elimination: 2, Qr: 3 } as const;

/** Runs a task of about `steps` multiplications. */
function run(field: Field, job: Omit<DenseTask, "team">, steps: number, bytes = 0): void {
  const task = { kernel: kernelsOf(binary)[field], job, work: steps / 4 };
  runInRegion({ least: bytes, wanted: bytes, size: teamSize(task.work) }, () => task);
}

/**
 * `C = A B` or `C −= A B` in the heap, on all threads. The first also zeroes what follows `C` in its
 * last tiles, so it needs a matrix of its own.
 */
export function multiplyInHeap(
  field: Field,
  [rows, cols, inner]: readonly [rows: number, cols: number, inner: number],
  C: Corner,
  operation: "=" | "-=",
  A: Corner,
  B: Corner,
): void {
  const kind = operation === "=" ? Task.Product : Task.Subtraction;
  const operands = { a: A.address, aStride: A.stride, b: B.address, bStride: B.stride };
  const job = { kind, result: C.address, stride: C.stride, rows, cols, count: inner, ...operands };
  run(field, job, rows * cols * inner);
}

/** `A B` on all threads. `B` is real or of the field of `A`. */
export function denseProduct<F extends Field>(A: DenseMatrix<F>, B: DenseMatrix): DenseMatrix<F> {
  const C = DenseMatrix.zeros(A.rows, B.cols, A.field);
  // A real B takes the two parts of a complex column for separate rows.
  const rows = (A.rows * arithmeticOf(A.field).width) / arithmeticOf(B.field).width;
  return withArena((arena) => {
    const c = new Padded(arena, C.rows, C.cols, C.field);
    const [a, b] = [Padded.of(arena, A), Padded.of(arena, B)];
    multiplyInHeap(B.field, [rows, B.cols, B.rows], c, "=", a, b);
    return c.copyTo(C);
  });
}

/** What elimination leaves of a square matrix. */
export interface DenseElimination<F extends Field> {
  /** The unit triangle `L` below the diagonal; on it the pivots, and for LU above it the rest of `U`. */
  readonly factors: DenseMatrix<F>;
  /** Where each row started. */
  readonly rowOrder: Int32Array;
  /** The first column that had no pivot, or the order. */
  readonly failure: number;
}

/** Cholesky without square roots, or LU with partial pivoting. */
export function eliminateDense<F extends Field>(
  A: DenseMatrix<F>,
  kind: "cholesky" | "lu",
): DenseElimination<F> {
  const n = A.rows;
  return withArena((arena) => {
    const panel = Padded.of(arena, A);
    const identity = new Int32Array(n).map((_, i) => i);
    const [rowOrder, colOrder] = [arena.store(identity), arena.store(identity)];
    const rules = { threshold: 1, kind: kind === "lu" ? 2 : 0, isHermitian: true };
    const shape = { data: panel.address, stride: panel.stride, rows: n, cols: n };
    const middle = arena.allocate(32 * n);
    const record = arena.record(Panel, { ...rules, ...shape, middle, rowOrder, colOrder });
    run(A.field, { kind: Task.Elimination, record }, n ** 3 / 3);
    const moved = intsAt(colOrder, n).findIndex((j, k) => j !== k);
    return {
      failure: moved < 0 ? recordAt(DenseTask, runtime().batch.job).count : moved,
      factors: panel.copyTo(DenseMatrix.zeros(n, n, A.field)),
      rowOrder: intsAt(rowOrder, n).slice(),
    };
  });
}

/** The thin `Q`, and a matrix of the shape of `A` whose upper triangle is `R`. */
export function triangularize<F extends Field>(
  A: DenseMatrix<F>,
): { Q: DenseMatrix<F>; reduced: DenseMatrix<F> } {
  const { rows, cols, field } = A;
  const size = Math.min(rows, cols);
  const Q = DenseMatrix.zeros(rows, size, field);
  for (let j = 0; j < size; j++) Q.set(j, j, 1);
  const byRows = A.transpose();
  return withArena((arena) => {
    const [a, q] = [Padded.of(arena, byRows), Padded.of(arena, Q)];
    const steps = arena.store(new Int32Array(cols).fill(rows));
    const [pivots, reflectors] = [arena.allocate(4 * size), arena.allocate(4 * size)];
    const staircase = { data: a.address, stride: a.stride, cols, steps, pivots, reflectors };
    const record = arena.record(Staircase, staircase);
    const bytes =
      8 * arithmeticOf(field).width * ((rows + 16) * (size + 40) + 40 * (cols + 16)) + 2 ** 16;
    const job = { kind: Task.Qr, record, result: q.address, stride: q.stride, rows, cols: size };
    run(field, job, rows * cols * size, bytes);
    return { Q: q.copyTo(Q), reduced: a.copyTo(byRows).transpose() };
  });
}

/** A copy of the first `rows` rows of `A`, with zeros outside one triangle. */
export function triangleOf<F extends Field>(
  A: DenseMatrix<F>,
  part: "lower" | "upper",
  rows = A.rows,
): DenseMatrix<F> {
  const T = A.slice(0, rows);
  const { width } = arithmeticOf(A.field);
  for (let j = 0; j < T.cols; j++) {
    const [first, end] = part === "lower" ? [0, j] : [j + 1, rows];
    T.data.fill(
      0,
      width * (j * rows + Math.min(first, rows)),
      width * (j * rows + Math.min(end, rows)),
    );
  }
  return T;
}
