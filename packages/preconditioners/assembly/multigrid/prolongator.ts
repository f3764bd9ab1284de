// P = (I − ω D⁻¹ A) T, where T has one block in each row, in the column of the node's aggregate.
// Couplings that are not kept count as diagonal ones, which keeps the row sums of A.
import { Address } from "@favard/kernels/assembly/core/job";
import { addProduct, Block, setProduct } from "../shared/block";
import { List } from "../shared/list";
import { Job, Matrix, NONE, Words } from "../shared/matrix";
import { KEPT } from "./strength";

/** Rows beyond `longest` are not smoothed. `T` is 0 for identities. */
@unmanaged
class Smoothing extends Job {
  A: Matrix;
  marks: Address;
  owners: Address;
  longest: usize;
  P: Matrix = changetype<Matrix>(0);
  T: Address = 0;
  inverse: Address = 0;
  omega: f64 = 0;
  counts: Address = 0;
}

class Row {
  /** The node on which block `k` of row `i` acts. */
  @inline static node(A: Matrix, marks: usize, i: usize, k: usize): usize {
    return select<usize>(Words.get(A.columns, k), i, load<u8>(marks + k) & KEPT);
  }

  /** Where row `i` ends, or starts if it is too long to be smoothed. */
  @inline static stop(job: Smoothing, A: Matrix, i: usize): usize {
    const first = Words.get(A.pointers, i);
    const stop = Words.get(A.pointers, i + 1);
    return stop - first > job.longest ? first : stop;
  }
}

/**  Scratch: the longest row. */
export function countProlongator(job: Smoothing, start: usize, end: usize, list: usize): void {
  const A = job.A;
  const marks = job.marks;
  const owners = job.owners;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    // The list starts with NONE, so that nodes in no aggregate add nothing.
    Words.set(list, 0, NONE);
    let length: usize = 1 + List.find(list, 1, Words.get(owners, i));
    for (let k = Words.get(A.pointers, i), stop = Row.stop(job, A, i); k < stop; k++) {
      length += <usize>(
        (List.find(list, length, Words.get(owners, Row.node(A, marks, i, k))) === length)
      );
    }
    Words.set(job.counts, i + 1, length - 1);
  }
}

/** A row of single numbers. In place of `D / ω` stands the sum of the row's moduli over `omega`. */
function smoothNumbers(
  job: Smoothing,
  A: Matrix,
  P: Matrix,
  i: usize,
  list: usize,
  sums: usize,
): void {
  const marks = job.marks;
  const owners = job.owners;
  Words.set(list, 0, NONE);
  let length: usize = 1 + List.find(list, 1, Words.get(owners, i));
  const first = Words.get(P.pointers, i);
  const count = Words.get(P.pointers, i + 1) - first;
  Block.zero(sums, 8 * count + 8);
  let diagonal: f64 = 0;
  let others: f64 = 0;
  for (let k = Words.get(A.pointers, i), stop = Row.stop(job, A, i); k < stop; k++) {
    const j = Row.node(A, marks, i, k);
    const entry = load<f64>(A.values + 8 * k);
    const place = List.find(list, length, Words.get(owners, j));
    length += <usize>(place === length);
    store<f64>(sums + 8 * place, load<f64>(sums + 8 * place) + entry);
    if (j === i) diagonal += entry;
    else others += abs(entry);
  }
  const size = max(abs(diagonal), others) + others;
  const weight = others > 0 ? copysign(job.omega / size, load<f64>(job.inverse + 8 * i)) : 0;
  for (let t: usize = 0; t < count; t++) {
    const column = Words.get(list, t + 1);
    Words.set(P.columns, first + t, column);
    const own: f64 = column === Words.get(owners, i) ? 1 : 0;
    store<f64>(P.values + 8 * (first + t), own - weight * load<f64>(sums + 8 * t, 8));
  }
}

/** Adds `block` times the block of node `j` in `T` to `target`. Without `T` that is the identity. */
function addTimesMode(target: usize, block: usize, T: usize, j: usize, P: Matrix): void {
  const bytes: usize = 8 * P.height * P.width;
  if (T) addProduct(target, block, T + j * bytes, P.height, P.height, P.width);
  for (let at: usize = 0; !T && at < bytes; at += 8)
    store<f64>(target + at, load<f64>(target + at) + load<f64>(block + at));
}

function smoothBlocks(
  job: Smoothing,
  A: Matrix,
  P: Matrix,
  i: usize,
  list: usize,
  spare: usize,
): void {
  const owners = job.owners;
  const T = job.T;
  const n = P.height;
  const bytes: usize = 8 * n * P.width;
  const first = Words.get(P.pointers, i);
  const count = Words.get(P.pointers, i + 1) - first;
  const row = P.values + first * bytes;
  Words.set(list, 0, NONE);
  let length: usize = 1 + List.find(list, 1, Words.get(owners, i));
  Block.zero(row, count * bytes);
  for (let k = Words.get(A.pointers, i), stop = Row.stop(job, A, i); k < stop; k++) {
    const j = Row.node(A, job.marks, i, k);
    const place = List.find(list, length, Words.get(owners, j));
    length += <usize>(place === length);
    if (place > 0) addTimesMode(row + (place - 1) * bytes, A.values + 8 * n * n * k, T, j, P);
  }
  const omega = job.omega;
  for (let t: usize = 0; t < count; t++) {
    const block = row + t * bytes;
    Words.set(P.columns, first + t, Words.get(list, t + 1));
    setProduct(spare, job.inverse + 8 * n * n * i, block, n, n, P.width);
    for (let at: usize = 0; at < bytes; at += 8)
      store<f64>(block + at, -omega * load<f64>(spare + at));
  }
  if (Words.get(owners, i) === NONE) return;
  for (let at: usize = 0; at < bytes; at += T ? 8 : 8 * n + 8) {
    store<f64>(row + at, load<f64>(row + at) + (T ? load<f64>(T + i * bytes + at) : 1));
  }
}

/**  Scratch: twice the longest row plus 4, and a block. */
export function fillProlongator(job: Smoothing, start: usize, end: usize, scratch: usize): void {
  const A = job.A;
  const P = job.P;
  const spare = scratch + 8 * job.longest + 16;
  const isScalar = P.height === 1 && job.T === 0;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    if (isScalar) smoothNumbers(job, A, P, i, scratch, spare);
    else smoothBlocks(job, A, P, i, scratch, spare);
  }
}
