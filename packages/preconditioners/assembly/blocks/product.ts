// R A P a row at a time, without storing R A. Threads put finished rows wherever a shared pool has
// room, and a second pass collects them in order, so the result does not depend on the threads.
import { Address } from "@favard/kernels/assembly/core/job";
import { addProduct, Block } from "../shared/block";
import { Job, Matrix, Words } from "../shared/matrix";

/**
 * A row under construction. Single numbers are summed in a full-length array; blocks are summed
 * in the order of `list`, and `marks` holds their addresses. Between rows, all marks are zero.
 */
@unmanaged
class Row {
  list: Address;
  marks: Address;
  values: Address;
}

/** What one thread works in. It clears the memory from `zeros` on when it first takes it. */
@unmanaged
class Workspace {
  lock: u32 = 0;
  zeros: Address;
  zeroBytes: usize;
  inner: Row;
  outer: Row;
}

/** The bytes that a thread takes from the pool at a time. */
const LUMP: usize = 1 << 13;

class Rows {
  /** Adds `factor` times row `i` of `B` to `row`, which lists `length` columns. Returns the new length. */
  @inline static addNumbers(factor: f64, B: Matrix, i: usize, row: Row, length: usize): usize {
    const first = Words.get(B.pointers, i);
    let index = B.columns + 4 * first;
    const end = B.columns + 4 * Words.get(B.pointers, i + 1);
    if (index === end) return length;
    let entry = B.values + 8 * first;
    const list = row.list;
    const marks = row.marks;
    const values = row.values;
    let count = length;
    do {
      const j = load<usize>(index);
      store<f64>(values + 8 * j, load<f64>(values + 8 * j) + factor * load<f64>(entry));
      // No branch: whether a column is new cannot be predicted.
      Words.set(list, count, j);
      count += 1 - <usize>load<u8>(marks + j);
      store<u8>(marks + j, 1);
      entry += 8;
      index += 4;
    } while (index < end);
    return count;
  }

  @inline static takeNumber(row: Row, j: usize): f64 {
    const value = load<f64>(row.values + 8 * j);
    store<f64>(row.values + 8 * j, 0);
    store<u8>(row.marks + j, 0);
    return value;
  }
}

/** As `addNumbers`, for the block of `height` rows at `factor`. */
function addBlocks(
  factor: usize,
  height: usize,
  B: Matrix,
  i: usize,
  row: Row,
  length: usize,
): usize {
  const bytes: usize = 8 * height * B.width;
  let count = length;
  for (let k = Words.get(B.pointers, i), stop = Words.get(B.pointers, i + 1); k < stop; k++) {
    const j = Words.get(B.columns, k);
    let target = Words.get(row.marks, j);
    if (target === 0) {
      target = row.values + count * bytes;
      Words.set(row.marks, j, target);
      Words.set(row.list, count++, j);
      Block.zero(target, bytes);
    }
    addProduct(target, factor, B.values + 8 * k * B.height * B.width, height, B.height, B.width);
  }
  return count;
}

function rowOfNumbers(R: Matrix, A: Matrix, P: Matrix, i: usize, inner: Row, outer: Row): usize {
  let middle: usize = 0;
  for (let k = Words.get(R.pointers, i), stop = Words.get(R.pointers, i + 1); k < stop; k++) {
    middle = Rows.addNumbers(
      load<f64>(R.values + 8 * k),
      A,
      Words.get(R.columns, k),
      inner,
      middle,
    );
  }
  let length: usize = 0;
  for (let t: usize = 0; t < middle; t++) {
    const j = Words.get(inner.list, t);
    length = Rows.addNumbers(Rows.takeNumber(inner, j), P, j, outer, length);
  }
  return length;
}

function rowOfBlocks(R: Matrix, A: Matrix, P: Matrix, i: usize, inner: Row, outer: Row): usize {
  const bytes: usize = 8 * R.height * R.width;
  let middle: usize = 0;
  for (let k = Words.get(R.pointers, i), stop = Words.get(R.pointers, i + 1); k < stop; k++) {
    middle = addBlocks(R.values + k * bytes, R.height, A, Words.get(R.columns, k), inner, middle);
  }
  let length: usize = 0;
  for (let t: usize = 0; t < middle; t++) {
    const j = Words.get(inner.list, t);
    Words.set(inner.marks, j, 0);
    length = addBlocks(inner.values + t * bytes, R.height, P, j, outer, length);
  }
  return length;
}

/** Empties `row`; into `target`, values first and then columns, unless that is 0. */
function emptyRow(row: Row, length: usize, bytes: usize, isScalar: bool, target: usize): void {
  for (let t: usize = 0; t < length; t++) {
    const j = Words.get(row.list, t);
    if (target) Words.set(target + length * bytes, t, j);
    if (isScalar) {
      const value = Rows.takeNumber(row, j);
      if (target) store<f64>(target + 8 * t, value);
    } else {
      Words.set(row.marks, j, 0);
    }
  }
  if (target && !isScalar) memory.copy(target, row.values, length * bytes);
}

function claimWorkspace(table: usize, count: usize): Workspace {
  let address = Words.get(table, 0);
  for (let k: usize = 1; atomic.cmpxchg<u32>(address, 0, 1) !== 0; k++)
    address = Words.get(table, k % count);
  const workspace = changetype<Workspace>(address);
  memory.fill(workspace.zeros, 0, workspace.zeroBytes);
  workspace.zeroBytes = 0;
  return workspace;
}

/** `taken` counts the bytes of the pool that are in use. */
@unmanaged
class TripleProduct extends Job {
  R: Matrix;
  A: Matrix;
  P: Matrix;
  workspaces: Address;
  workspaceCount: usize;
  addresses: Address;
  lengths: Address;
  pool: Address;
  poolBytes: usize;
  taken: Address;
}

/**
 * Computes the rows that have no address yet, until the pool is full; its first sum says if it was.
 */
export function multiplyRows(job: TripleProduct, start: usize, end: usize, sums: usize): void {
  const R = job.R;
  const A = job.A;
  const P = job.P;
  const addresses = job.addresses;
  const isScalar = R.height * R.width === 1;
  const bytes: usize = 8 * R.height * P.width;
  store<f64>(sums, 0);
  if (job.row(start) === job.row(end)) return;
  const workspace = claimWorkspace(job.workspaces, job.workspaceCount);
  const inner = workspace.inner;
  const outer = workspace.outer;
  let free: usize = 0;
  let room: usize = 0;
  let isFull = false;
  for (let i = job.row(start), last = job.row(end); i < last && !isFull; i++) {
    if (Words.get(addresses, i)) continue;
    const length = isScalar
      ? rowOfNumbers(R, A, P, i, inner, outer)
      : rowOfBlocks(R, A, P, i, inner, outer);
    const needed = (length * (bytes + 4) + 8) & ~7;
    if (needed > room) {
      room = max(needed, LUMP);
      const taken = <usize>atomic.add<u32>(job.taken, <u32>room);
      isFull = taken + room > job.poolBytes;
      free = isFull ? 0 : job.pool + taken;
    }
    emptyRow(outer, length, bytes, isScalar, free);
    Words.set(addresses, i, free);
    Words.set(job.lengths, i + 1, length);
    free += needed;
    room -= needed;
  }
  atomic.store<u32>(changetype<usize>(workspace), 0);
  store<f64>(sums, isFull ? 1 : 0);
}

@unmanaged
class Collection extends Job {
  result: Matrix;
  addresses: Address;
}

/* */
export function collectRows(job: Collection, start: usize, end: usize, _sums: usize): void {
  const C = job.result;
  const bytes: usize = 8 * C.height * C.width;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const first = Words.get(C.pointers, i);
    const length = Words.get(C.pointers, i + 1) - first;
    const source = Words.get(job.addresses, i);
    memory.copy(C.values + first * bytes, source, length * bytes);
    memory.copy(C.columns + 4 * first, source + length * bytes, 4 * length);
  }
}
