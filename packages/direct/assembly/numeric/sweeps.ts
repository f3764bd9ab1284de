// The two halves of a solve. Going up the tree, each front passes what is left of its rows to its
// parent, as in the factorisation. Going down, each reads the unknowns that its ancestors have found.

import { Doubles, Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { borrow, giveBack } from "@favard/kernels/assembly/team/region";
import {
  awaitEnd,
  FINISHED,
  join,
  Member,
  stop,
  TeamJob,
} from "@favard/kernels/assembly/team/team";
import { Tree } from "../symbolic/tree";
import { ascend, descend } from "./schedule";
import { Factor, StoredFront, widen } from "./stored";
import { Block, Row, substituteBackward, substituteForward } from "./substitute";

/** The bits of `flags`. `layOutSweeps` has the same. */
const BACKWARD = 1;
/** `Uᵀ` is used going up, and `L` going down. */
const TRANSPOSED = 2;
/** Going up conjugates its result. The bit 4 is for `transfer`. */
const CONJUGATE_INNER = 8;
const HERMITIAN = 16;
/** Going up leaves out `D⁻¹`. */
const UNDIVIDED = 32;

/** What ties the diagonal blocks of a block triangular matrix together. Each block is one tree. */
@unmanaged
class Ties {
  /** The entries outside the blocks, neither ordered nor scaled. */
  entries: Sparse;
  rowOrder: Ints;
  rowScales: Doubles;
  colScales: Doubles;
  /** The root of each block, in the order of the blocks. */
  roots: Ints;
  count: i32;
}

@unmanaged
export class Sweep extends TeamJob {
  flags: i32;
  /** The rows, in the order of elimination, and the bytes of one. Both halves overwrite them. */
  inner: Address;
  size: usize;
  tree: Tree;
  factor: Factor;
  waiting: Ints;
  progress: Ints;
  ties: Ties;
}

@unmanaged
class Forward<S, R> extends Sweep {
  /** Adds to the rows at `t` what the children of `f` have left. */
  private gather(f: i32, delayed: i32, t: usize): void {
    const tree = this.tree;
    for (let c = f - 1, offset = 0; c >= tree.firstBelow[f]; c = tree.sibling(c)) {
      const child = this.factor.front(c);
      const rows = usize(this.waiting[c]);
      for (let j = child.pivots; j < child.candidates; j++)
        Row.copy<R>(Row.at<R>(t, offset++), Row.at<R>(rows, j));
      const places = tree.places;
      let from = Row.at<R>(rows, child.candidates);
      for (
        let k = tree.rowStarts[c], end = tree.rowStarts[c + 1];
        k < end;
        k++, from += Row.bytes<R>()
      ) {
        const to = Row.at<R>(t, delayed + places[k]);
        Row.write<R>(to, f64x2.add(Row.read<R>(to), Row.read<R>(from)));
        if (sizeof<R>() !== 1) continue;
        for (let at: usize = 16; at < 64; at += 16)
          v128.store(to + at, f64x2.add(v128.load(to + at), v128.load(from + at)));
      }
      giveBack(rows);
    }
  }

  @inline private inverse(a: v128): v128 {
    return isVector<S>() ? Num.inverse<v128>(a) : Num.inverse<f64>(a);
  }

  /** Writes `D⁻¹ t` between the halves. A zero pivot counts as 1. */
  private divide(front: StoredFront, t: usize): void {
    const labels = front.triangle((this.flags & TRANSPOSED) === 0).labels(front.candidates);
    const conjugates = (this.flags & CONJUGATE_INNER) !== 0;
    for (let j = 0; j < front.pivots; j++) {
      const d = Num.at<S>(front.middle(), 2 * j);
      const a = widen<S>(d);
      const b = widen<S>(d + sizeof<S>());
      const row = Row.at<R>(t, j);
      const to = Row.at<R>(this.inner, labels[j]);
      if (!v128.any_true(f64x2.abs(b)) || this.flags & UNDIVIDED) {
        const isKept = !v128.any_true(f64x2.abs(a)) || (this.flags & UNDIVIDED) !== 0;
        const factor = isKept ? f64x2(1, isVector<S>() ? 0 : 1) : this.inverse(a);
        for (let at: usize = 0; at < Row.bytes<R>(); at += 16) {
          Row.write<R>(
            to + at,
            Num.conj<S>(Row.times<S>(Row.read<R>(row + at), factor), conjugates),
          );
        }
        continue;
      }
      const c = widen<S>(d + 2 * sizeof<S>());
      const mirror = Num.conj<S>(b, (this.flags & HERMITIAN) !== 0);
      const factor = this.inverse(f64x2.sub(Row.times<S>(a, c), Row.times<S>(b, mirror)));
      const next = Row.at<R>(this.inner, labels[++j]);
      for (let at: usize = 0; at < Row.bytes<R>(); at += 16) {
        const x = Row.read<R>(row + at);
        const y = Row.read<R>(row + Row.bytes<R>() + at);
        const first = f64x2.sub(Row.times<S>(x, c), Row.times<S>(y, mirror));
        const second = f64x2.sub(Row.times<S>(y, a), Row.times<S>(x, b));
        Row.write<R>(to + at, Num.conj<S>(Row.times<S>(first, factor), conjugates));
        Row.write<R>(next + at, Num.conj<S>(Row.times<S>(second, factor), conjugates));
      }
    }
  }

  process(f: i32): void {
    const tree = this.tree;
    const front = this.factor.front(f);
    const candidates = front.candidates;
    const size = candidates + tree.others(f);
    const delayed = candidates - tree.pivots(f);
    const t = borrow(f64(size + 1 + front.isPermuted * candidates) * f64(Row.bytes<R>()));
    if (t === 0) return;
    for (let at = t, end = Row.at<R>(t, size + 1); at < end; at += 16)
      v128.store(at, f64x2.splat(0));
    const own = Row.at<R>(this.inner, tree.firstColumn[f] - delayed);
    for (let j = delayed; j < candidates; j++) Row.copy<R>(Row.at<R>(t, j), Row.at<R>(own, j));
    this.gather(f, delayed, t);
    const triangle = front.triangle((this.flags & TRANSPOSED) !== 0);
    if (front.isPermuted) {
      const before = Row.at<R>(t, size + 1);
      for (let j = 0; j < candidates; j++) Row.copy<R>(Row.at<R>(before, j), Row.at<R>(t, j));
      for (let j = 0; j < candidates; j++)
        Row.copy<R>(Row.at<R>(t, j), Row.at<R>(before, triangle.places()[j]));
    }
    substituteForward<S, R>(triangle.values(candidates), size, front.pivots, t);
    this.divide(front, t);
    if (tree.parent[f] === tree.count) giveBack(t);
    else this.waiting[f] = i32(t);
  }
}

@unmanaged
class Backward<S, R> extends Sweep {
  process(f: i32): void {
    const tree = this.tree;
    const front = this.factor.front(f);
    const candidates = front.candidates;
    const size = candidates + tree.others(f);
    const t = borrow(f64(size + 1) * f64(Row.bytes<R>()));
    if (t === 0) return;
    const triangle = front.triangle((this.flags & TRANSPOSED) === 0);
    const labels = triangle.labels(candidates);
    const others = tree.rows.from(tree.rowStarts[f] - candidates);
    const inner = this.inner;
    for (let j = 0; j < candidates; j++) Row.copy<R>(Row.at<R>(t, j), Row.at<R>(inner, labels[j]));
    for (let i = candidates; i < size; i++)
      Row.copy<R>(Row.at<R>(t, i), Row.at<R>(inner, others[i]));
    store<f64>(Row.at<R>(t, size), 0);
    substituteBackward<S, R>(triangle.values(candidates), size, front.pivots, t);
    for (let j = 0; j < front.pivots; j++) {
      Row.copy<R>(Row.at<R>(inner, labels[j]), Row.at<R>(t, j));
    }
    giveBack(t);
  }
}

/** Subtracts what the ordered rows from `first` to `end` take from earlier blocks, or give to them. */
function subtractTies<S, R>(sweep: Sweep, first: i32, end: i32, isTransposed: bool): void {
  const ties = sweep.ties;
  const A = ties.entries;
  for (let i = first; i < end; i++) {
    const row = ties.rowOrder[i];
    for (let k = A.starts[row]; k < A.starts[row + 1]; k++) {
      const j = sweep.tree.columnOf[A.columns[k]];
      let entry = isVector<S>()
        ? Num.read<v128>(Num.at<v128>(A.values, k))
        : Num.read<f64>(Num.at<f64>(A.values, k));
      entry = f64x2.mul(
        f64x2.mul(entry, f64x2.splat(ties.rowScales[row])),
        f64x2.splat(ties.colScales[A.columns[k]]),
      );
      const to = Row.at<R>(sweep.inner, isTransposed ? j : i);
      const from = Row.at<R>(sweep.inner, isTransposed ? i : j);
      for (let at: usize = 0; at < Row.bytes<R>(); at += 16)
        Row.write<R>(
          to + at,
          f64x2.sub(Row.read<R>(to + at), Row.times<S>(Row.read<R>(from + at), entry)),
        );
    }
  }
}

/** Both halves at once, a block after another, by one member. */
function sweepBlocks<S, R>(sweep: Sweep): void {
  const tree = sweep.tree;
  const count = sweep.ties.count;
  const isTransposed = (sweep.flags & TRANSPOSED) !== 0;
  for (let block = 0; block < count && Member.isRunning(); block++) {
    const root = sweep.ties.roots[isTransposed ? count - 1 - block : block];
    const first = tree.firstBelow[root];
    if (!isTransposed)
      subtractTies<S, R>(sweep, tree.firstColumn[first], tree.firstColumn[root + 1], false);
    for (let f = first; f <= root && Member.isRunning(); f++)
      changetype<Forward<S, R>>(sweep).process(f);
    for (let f = root; f >= first; f--) changetype<Backward<S, R>>(sweep).process(f);
    if (isTransposed)
      subtractTies<S, R>(sweep, tree.firstColumn[first], tree.firstColumn[root + 1], true);
  }
  stop(FINISHED);
}

function sweepRows<S, R>(sweep: Sweep): void {
  if (changetype<usize>(sweep.ties) !== 0) sweepBlocks<S, R>(sweep);
  else if (sweep.flags & BACKWARD)
    descend(sweep.tree, sweep.progress, changetype<Backward<S, R>>(sweep));
  else ascend(sweep.tree, sweep.progress, changetype<Forward<S, R>>(sweep));
}

/** A member's part in half of a solve. */
export function sweepFronts<S>(sweep: Sweep, member: usize): void {
  join(sweep, member);
  if (sweep.size === 64) sweepRows<S, Block>(sweep);
  else if (isVector<S>() || sweep.size === 16) sweepRows<S, v128>(sweep);
  else sweepRows<S, f64>(sweep);
  awaitEnd();
}
