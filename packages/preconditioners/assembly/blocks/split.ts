// A = D̃ + L + U + E. The triangles L and U couple nodes of one part, D̃ is the block diagonal with
// each block times its node's factor, and E is the rest, with the columns of ghosts.
import { Address } from "@favard/kernels/assembly/core/job";
import { Job, Matrix, Words } from "../shared/matrix";

class Split {
  /** 0, 1 or 2 for a block of L, U or E, and 3 for one that D̃ holds in full. */
  @inline static kind(i: usize, j: usize, first: usize, span: usize, factor: f64): usize {
    if (j === i) return factor === 1 ? 3 : 2;
    return j - first >= span ? 2 : <usize>(j > i);
  }
}

/** The last three get the counts of L, U and E. */
@unmanaged
class TriangleCount extends Job {
  A: Matrix;
  partSpan: usize;
  factors: Address;
  lower: Address;
  upper: Address;
  rest: Address;
}

/* */
export function countTriangles(job: TriangleCount, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  const span = job.partSpan;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const first = i - (i % span);
    const factor = load<f64>(job.factors + 8 * i);
    let lower: usize = 0;
    let upper: usize = 0;
    let rest: usize = 0;
    for (let k = Words.get(A.pointers, i), stop = Words.get(A.pointers, i + 1); k < stop; k++) {
      const kind = Split.kind(i, Words.get(A.columns, k), first, min(span, A.rows - first), factor);
      lower += <usize>(kind === 0);
      upper += <usize>(kind === 1);
      rest += <usize>(kind === 2);
    }
    Words.set(job.lower, i + 1, lower);
    Words.set(job.upper, i + 1, upper);
    Words.set(job.rest, i + 1, rest);
  }
}

/** Copies `count` doubles times `scale`, as single-precision numbers if `isSingle`. */
function copyScaled(target: usize, source: usize, count: usize, scale: f64, isSingle: bool): void {
  for (let t: usize = 0; t < count; t++) {
    const value = scale * load<f64>(source + 8 * t);
    if (isSingle) store<f32>(target + 4 * t, <f32>value);
    else store<f64>(target + 8 * t, value);
  }
}

@unmanaged
class TriangleFill extends Job {
  A: Matrix;
  partSpan: usize;
  factors: Address;
  L: Matrix;
  U: Matrix;
  E: Matrix;
  isSingle: bool;
  scale: f64;
}

/* */
export function fillTriangles(job: TriangleFill, start: usize, end: usize, cursors: usize): void {
  const A = job.A;
  const span = job.partSpan;
  const isSingle = job.isSingle;
  const scale = job.scale;
  const size = A.height * A.width;
  const bytes = size * (isSingle ? 4 : 8);
  let i = job.row(start);
  for (let kind: usize = 0; kind < 3; kind++) {
    Words.set(
      cursors,
      kind,
      Words.get((kind === 0 ? job.L : kind === 1 ? job.U : job.E).pointers, i),
    );
  }
  for (const last = job.row(end); i < last; i++) {
    const first = i - (i % span);
    const factor = load<f64>(job.factors + 8 * i);
    for (let k = Words.get(A.pointers, i), stop = Words.get(A.pointers, i + 1); k < stop; k++) {
      const j = Words.get(A.columns, k);
      const kind = Split.kind(i, j, first, min(span, A.rows - first), factor);
      if (kind === 3) continue;
      const T: Matrix = kind === 0 ? job.L : kind === 1 ? job.U : job.E;
      const at = Words.get(cursors, kind);
      Words.set(cursors, kind, at + 1);
      Words.set(T.columns, at, j);
      const weight = j === i ? scale * (1 - factor) : scale;
      copyScaled(T.values + at * bytes, A.values + 8 * k * size, size, weight, isSingle);
    }
  }
}

@unmanaged
class Narrowing extends Job {
  source: Address;
  target: Address;
  isSingle: bool;
  scale: f64;
}

/* */
export function narrow(job: Narrowing, start: usize, end: usize, _sums: usize): void {
  const first = job.row(start);
  const isSingle = job.isSingle;
  const target = job.target + first * (isSingle ? 4 : 8);
  copyScaled(target, job.source + 8 * first, job.row(end) - first, job.scale, isSingle);
}
