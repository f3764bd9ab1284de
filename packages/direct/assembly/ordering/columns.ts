// Orderings and patterns for the columns of a rectangular matrix `A`, whose graph is that of `AᴴA`.

import { Doubles, Ints, Sparse, Stack } from "@favard/kernels/assembly/core/arrays";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { borrow } from "@favard/kernels/assembly/team/region";
import { FINISHED, join, stop, TeamJob } from "@favard/kernels/assembly/team/team";
import { Quotient } from "./minimum-degree";

@unmanaged
class ColumnTask extends TeamJob {
  A: Sparse;
  rows: i32;
  cols: i32;
  /** Rows with more entries than this are left out, and columns with more go last. */
  denseRow: i32;
  denseColumn: i32;
  order: Ints;
}

/**
 * Minimum degree on `AᴴA`, which is never formed: each row of `A` is an element from the start
 * (Davis, Gilbert, Larimore and Ng, 2004). It runs on a team of one.
 */
export function orderColumns(job: ColumnTask, member: usize, _end: usize, _sums: usize): void {
  join(job, member);
  const starts = job.A.starts;
  const columns = job.A.columns;
  const cols = job.cols;
  const entries = starts[job.rows];
  const block = borrow(Quotient.bytesFor(cols + job.rows, 2 * entries) + 4 * f64(cols));
  if (block === 0) return;
  Stack.reset(block);
  const counts = Stack.ints(cols).fill(cols, 0);
  const graph = Quotient.create(cols + job.rows, 2 * entries);
  for (let k = 0; k < entries; k++) counts[columns[k]] += 1;
  let used = 0;
  for (let j = 0; j < cols; j++) {
    graph.start[j] = used;
    graph.length[j] = graph.degree[j] = 0;
    graph.weight[j] = 1;
    used += counts[j];
  }
  for (let i = 0; i < job.rows; i++) {
    const e = cols + i;
    const first = used;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const isKept =
        starts[i + 1] - starts[i] <= job.denseRow && counts[columns[k]] <= job.denseColumn;
      if (isKept) graph.pool[used++] = columns[k];
    }
    graph.start[e] = first;
    graph.length[e] = graph.degree[e] = used - first;
    graph.weight[e] = 0;
    for (let k = first; k < used; k++) {
      const j = graph.pool[k];
      graph.pool[graph.start[j] + graph.length[j]] = e;
      graph.elements[j] = graph.length[j] = graph.length[j] + 1;
      graph.degree[j] = min(graph.degree[j] + used - first - 1, cols);
    }
  }
  // The gaps in the lists must not look like the marks of a compaction.
  for (let j = 0; j < cols; j++) {
    graph.pool.from(graph.start[j] + graph.length[j]).fill(counts[j] - graph.length[j], 0);
  }
  graph.used = used;
  graph.free = cols;
  graph.byFill = false;
  graph.run(job.order);
  let size = 0;
  for (let k = 0; k < graph.placed; k++) {
    if (counts[job.order[k]] <= job.denseColumn) job.order[size++] = job.order[k];
  }
  for (let j = 0; j < cols; j++) if (counts[j] > job.denseColumn) job.order[size++] = j;
  stop(FINISHED);
}

/** Writes `Aᵀ` to `T`, with sorted rows. Entries have `size` bytes; with 0, only the pattern is written. */
export function transpose(A: Sparse, rows: i32, cols: i32, size: usize, T: Sparse): void {
  const starts = T.starts.fill(cols + 1, 0);
  const columns = A.columns;
  for (let k = 0, end = A.starts[rows]; k < end; k++) starts[columns[k]] += 1;
  for (let j = 0; j < cols; j++) starts[j + 1] += starts[j];
  for (let i = rows - 1; i >= 0; i--) {
    for (let k = A.starts[i + 1] - 1, first = A.starts[i]; k >= first; k--) {
      const slot = starts[columns[k]] - 1;
      starts[columns[k]] = slot;
      T.columns[slot] = i;
      if (size === 8) store<f64>(T.values + 8 * slot, load<f64>(A.values + 8 * k));
      if (size === 16) v128.store(T.values + 16 * slot, v128.load(A.values + 16 * k));
    }
  }
}

/** Writes to `S` the pattern of `AᴴA`, given `T = Aᵀ`. */
export function normalPattern(A: Sparse, T: Sparse, cols: i32, S: Sparse, seenBy: Ints): void {
  seenBy.fill(cols, -1);
  let size = 0;
  for (let j = 0; j < cols; j++) {
    S.starts[j] = size;
    for (let t = T.starts[j]; t < T.starts[j + 1]; t++) {
      const i = T.columns[t];
      const end = A.starts[i + 1];
      for (let k = A.starts[i]; k < end; k++) {
        const other = A.columns[k];
        if (seenBy[other] !== j) S.columns[size++] = other;
        seenBy[other] = j;
      }
    }
  }
  S.starts[cols] = size;
}

function sumNormal<S>(A: Sparse, T: Sparse, cols: i32, N: Sparse, sums: usize): void {
  memory.fill(sums, 0, usize(cols) * sizeof<S>());
  for (let j = 0; j < cols; j++) {
    for (let t = T.starts[j], last = T.starts[j + 1]; t < last; t++) {
      const factor = Num.read<S>(Num.at<S>(T.values, t));
      for (let k = A.starts[T.columns[t]], end = A.starts[T.columns[t] + 1]; k < end; k++) {
        const sum = Num.at<S>(sums, A.columns[k]);
        const term = Num.mul<S>(Num.conj<S>(Num.read<S>(Num.at<S>(A.values, k))), factor);
        Num.write<S>(sum, f64x2.add(Num.read<S>(sum), term));
      }
    }
    for (let k = N.starts[j], end = N.starts[j + 1]; k < end; k++) {
      const sum = Num.at<S>(sums, N.columns[k]);
      Num.write<S>(Num.at<S>(N.values, k), Num.read<S>(sum));
      Num.write<S>(sum, f64x2.splat(0));
    }
  }
}

/** Gives the pattern `N` of `normalPattern` the values of the transpose of `AᴴA`. `sums` has room for a row. */
export function normalValues(
  A: Sparse,
  T: Sparse,
  cols: i32,
  size: usize,
  N: Sparse,
  sums: Doubles,
): void {
  if (size === 8) sumNormal<f64>(A, T, cols, N, changetype<usize>(sums));
  else sumNormal<v128>(A, T, cols, N, changetype<usize>(sums));
}

/**
 * Writes to `S` a pattern with the same fill as `AᴴA` in the given order: each row of `A` joins its
 * first column to its others (Gilbert, Li, Ng and Peyton, 2001). `T` is `Aᵀ`.
 */
export function starPattern(
  A: Sparse,
  T: Sparse,
  rows: i32,
  cols: i32,
  order: Ints,
  S: Sparse,
  isTaken: Ints,
): void {
  isTaken.fill(rows, 0);
  let size = 0;
  for (let v = 0; v < cols; v++) {
    S.starts[v] = size;
    for (let t = T.starts[order[v]]; t < T.starts[order[v] + 1]; t++) {
      const i = T.columns[t];
      if (isTaken[i]) continue;
      isTaken[i] = 1;
      for (let k = A.starts[i]; k < A.starts[i + 1]; k++) S.columns[size++] = A.columns[k];
    }
  }
  S.starts[cols] = size;
}
