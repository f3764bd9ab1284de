// Cholesky, LDLᵀ and LU by fronts (Duff and Reid, 1983 and 1984). They differ only in their pivots.
import { Doubles, Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { bytesFor, largestIn, strideFor } from "@favard/kernels/assembly/dense/columns";
import { eliminate, subtractSymmetric } from "@favard/kernels/assembly/dense/eliminate";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { CHOLESKY, LU } from "@favard/kernels/assembly/dense/panel";
import { multiply, OVERWRITE, PRODUCT, Product } from "@favard/kernels/assembly/dense/product";
import { borrow, giveBack } from "@favard/kernels/assembly/team/region";
import {
  hasTime,
  help,
  join,
  lock,
  Member,
  TeamJob,
  unlock,
} from "@favard/kernels/assembly/team/team";
import { fetchRows } from "../ordering/graph";
import { Tree } from "../symbolic/tree";
import { ADD_TO_PANEL, ADD_TO_UPDATE, Front, STORE } from "./front";
import { ascend } from "./schedule";
import { Factor, StoredFront } from "./stored";

/** This thread's map from the columns of the ordered matrix to the rows of its current front. */
let map = Ints.at(0);

@unmanaged
export class Factorization<S> extends TeamJob {
  threshold: f64;
  /** A column counts as zero up to the first of these, plus the second times the root of the columns below it. */
  negligible: f64;
  growth: f64;
  /** Results: the entries of one triangle, and the pivot that ended the work. */
  entries: f64 = 0;
  failedPivot: f64 = 0;
  /** The first front that failed, or `tree.count`, and the column where it did. */
  failedFront: i32;
  failedColumn: i32 = 0;
  zeroPivots: i32 = 0;
  kind: i32;
  isHermitian: bool;
  allowsZero: bool;
  tree: Tree;
  A: Sparse;
  /** For LU: `Aᵀ`, the row of `A` in each row of the ordered matrix, and the reverse. */
  transposed: Sparse;
  rowOrder: Ints;
  rowOf: Ints;
  rowScales: Doubles;
  colScales: Doubles;
  /** If present, for each column a size up to which its front takes a column for zero. */
  floors: Doubles;
  factor: Factor;
  /** Each front whose parent has not been factored yet. */
  waiting: Ints;
  progress: Ints;
  maps: Ints;

  @inline private frontAt(f: i32): Front<S> {
    return changetype<Front<S>>(this.waiting[f]);
  }

  /** Entry `k` of `A`, times two scales. */
  @inline private scaled(A: Sparse, k: i32, first: f64, second: f64): v128 {
    if (!isVector<S>()) return Num.splat<S>(load<f64>(A.values + 8 * usize(k)) * first * second);
    return f64x2.mul(
      f64x2.mul(v128.load(A.values + 16 * usize(k)), f64x2.splat(first)),
      f64x2.splat(second),
    );
  }

  /** Brings the entries of the next few columns from `j` on into the cache. */
  private fetch(j: i32): void {
    const end = min(j + 32, this.tree.firstColumn[this.tree.count]);
    const size = max<usize>(8, sizeof<S>());
    fetchRows(this.A, this.rowOrder, j, end, size);
    if (this.kind === LU) fetchRows(this.transposed, this.tree.unknowns, j, end, size);
  }

  /** Enters the matrix from the diagonal on, in the ordered row and column `j`. */
  private addEntries(front: Front<S>, j: i32): void {
    const isLu = this.kind === LU;
    if (j % 32 === 0) this.fetch(j);
    const unknown = this.tree.unknowns[j];
    const columnOf = this.tree.columnOf;
    const column = front.at(0, map[j]);
    // A column of a symmetric matrix is its row, conjugated if it is Hermitian.
    const source = isLu ? this.transposed : this.A;
    // Entries of earlier fronts go to a place that is not yet in use, which spares a branch.
    const placeOf = isLu ? this.rowOf : columnOf;
    for (let k = source.starts[unknown], end = source.starts[unknown + 1]; k < end; k++) {
      const i = source.columns[k];
      const value = this.scaled(source, k, this.rowScales[i], this.colScales[unknown]);
      const to = select(Num.at<S>(column, map[placeOf[i]]), front.middle, placeOf[i] >= j);
      Num.write<S>(to, Num.conj<S>(value, this.isHermitian));
    }
    if (!isLu) return;
    const A = this.A;
    const row = this.rowOrder[j];
    for (let k = A.starts[row], end = A.starts[row + 1]; k < end; k++) {
      const i = A.columns[k];
      const to = select(front.entry(map[j], map[columnOf[i]]), front.middle, columnOf[i] > j);
      Num.write<S>(to, this.scaled(A, k, this.rowScales[row], this.colScales[i]));
    }
  }

  /** Applies the `floors` of the columns of front `f`, and of those that its children put off. */
  private raiseNegligible(f: i32, front: Front<S>): void {
    const tree = this.tree;
    for (let j = tree.firstColumn[f]; j < tree.firstColumn[f + 1]; j++)
      front.negligible = max(front.negligible, this.floors[j]);
    for (let c = f - 1; c >= tree.firstBelow[f]; c = tree.sibling(c)) {
      const child = this.frontAt(c);
      if (child.pivots < child.cols) front.negligible = max(front.negligible, child.negligible);
    }
  }

  /** Gathers the panel of front `f` from the matrix and its children. False if there is no room. */
  private assemble(f: i32, front: Front<S>): bool {
    const tree = this.tree;
    const first = tree.firstBelow[f];
    let delayed = 0;
    for (let c = f - 1; c >= first; c = tree.sibling(c))
      delayed += this.frontAt(c).cols - this.frontAt(c).pivots;
    front.kind = this.kind;
    front.isHermitian = this.isHermitian;
    front.allowsZero = this.allowsZero;
    front.threshold = this.threshold;
    const below = f64(tree.firstColumn[f + 1] - tree.firstColumn[first]);
    front.negligible = this.negligible + this.growth * sqrt(below);
    if (changetype<usize>(this.floors) !== 0) this.raiseNegligible(f, front);
    // A dense row sums up all the columns below, while their pivots may shrink as fast. That is no
    // instability, and putting those pivots off would make the whole factor dense.
    front.denseWeight = f32(1 / (below * below));
    front.denseRows = 0;
    for (
      let k = tree.rowStarts[f + 1] - 1;
      k >= tree.rowStarts[f] && tree.rows[k] >= tree.firstDense;
      k--
    )
      front.denseRows++;
    front.delayed = delayed;
    front.places = tree.places.from(tree.rowStarts[f]);
    if (!front.open(delayed + tree.pivots(f) + tree.others(f), delayed + tree.pivots(f)))
      return false;
    tree.locate(f, delayed, map);
    for (let j = tree.firstColumn[f]; j < tree.firstColumn[f + 1]; j++) this.addEntries(front, j);
    for (let c = f - 1, offset = 0; c >= first; c = tree.sibling(c)) {
      const child = this.frontAt(c);
      const others = tree.others(c);
      child.shared = 0;
      while (child.shared < others && child.places[child.shared] < tree.pivots(f)) child.shared++;
      if (child.pivots < child.cols) front.addDelayed(child, offset);
      offset += child.cols - child.pivots;
      front.child = child;
      front.perform(ADD_TO_PANEL, 0, this.kind === LU ? others : child.shared, others);
    }
    return true;
  }

  /** Computes what the pivots do to the other rows, and adds what the children did to them. */
  private passOn(f: i32, front: Front<S>): void {
    const tree = this.tree;
    const others = tree.others(f);
    const stride = strideFor<S>(others);
    const update = others === 0 ? 0 : borrow(bytesFor<S>(others, others));
    front.update = update;
    front.updateStride = stride;
    if (update === 0) return;
    if (front.pivots === 0) memory.fill(update, 0, usize(others) * stride);
    if (this.kind === LU) {
      const l = front.at(front.cols, 0);
      multiply<S>(
        update,
        stride,
        others,
        others,
        front.pivots,
        l,
        front.stride,
        front.side,
        front.sideStride,
        sizeof<S>(),
        OVERWRITE,
      );
    } else
      subtractSymmetric<S>(front, 0, front.pivots, front.cols, others, update, stride, OVERWRITE);
    for (let c = f - 1; c >= tree.firstBelow[f]; c = tree.sibling(c)) {
      front.child = this.frontAt(c);
      front.perform(ADD_TO_UPDATE, front.child.shared, tree.others(c), tree.others(c));
    }
  }

  /** Records the rows of the candidates, or their columns. */
  private label(f: i32, front: Front<S>, stored: StoredFront, isUpper: bool): void {
    const tree = this.tree;
    const order = isUpper ? front.colOrder : front.rowOrder;
    const before = stored.triangle(isUpper).places();
    const labels = stored.triangle(isUpper).labels(front.cols);
    let size = 0;
    for (let c = f - 1; size < front.delayed; c = tree.sibling(c)) {
      const child = this.factor.front(c);
      const own = child.triangle(isUpper).labels(child.candidates);
      for (let j = child.pivots; j < child.candidates; j++) before[size++] = own[j];
    }
    for (let j = tree.firstColumn[f]; size < front.cols; j++) before[size++] = j;
    for (let j = 0; j < size; j++) labels[j] = before[order[j]];
    for (let j = 0; j < size; j++) {
      before[j] = order[j];
      stored.isPermuted |= i32(order[j] !== j);
    }
  }

  /** Ends the work on all later fronts, so that the failure reported is the same on any number of threads. */
  private fail(f: i32, front: Front<S>, j: i32, pivot: f64): void {
    lock();
    if (f < this.failedFront) {
      this.failedFront = f;
      this.failedColumn = this.tree.firstColumn[f] + max(0, front.rowOrder[j] - front.delayed);
      this.failedPivot = pivot;
    }
    unlock();
  }

  /** Takes the pivots of a front. False if the factorisation cannot go on. */
  private pivot(f: i32, front: Front<S>): bool {
    const isRoot = front.rows === front.cols;
    let pivots = eliminate<S>(front);
    for (let j = 0; this.kind === LU && j < pivots; j++)
      front.setMiddle(j, front.get(j, j), f64x2.splat(0));
    // What LU leaves of a root is zero, unless it has overflowed.
    for (; this.kind === LU && isRoot && pivots < front.cols; pivots++) {
      const start = front.at(pivots, pivots);
      if (!(largestIn<S>(start, start + 1) <= front.negligible)) break;
      memory.fill(start, 0, front.end(pivots) - start);
      front.setMiddle(pivots, f64x2.splat(0), f64x2.splat(0));
    }
    front.pivots = pivots;
    if (pivots < front.cols && (isRoot || this.kind === CHOLESKY)) {
      this.fail(
        f,
        front,
        pivots,
        this.kind === CHOLESKY ? Num.real<S>(front.get(pivots, pivots)) : NaN,
      );
      return false;
    }
    let zeros = 0;
    for (let j = 0; j < pivots; j++) {
      const pivot = Num.size<S>(Num.read<S>(Num.at<S>(front.middle, 2 * j)));
      const below = Num.size<S>(Num.read<S>(Num.at<S>(front.middle, 2 * j + 1)));
      if (!(pivot + below < Infinity)) this.fail(f, front, j, NaN);
      if (below > 0) j++;
      else zeros += i32(pivot === 0);
    }
    lock();
    this.zeroPivots += zeros;
    this.entries += f64(pivots) * (f64(front.rows) - f64(pivots - 1) / 2);
    unlock();
    return true;
  }

  process(f: i32): void {
    const tree = this.tree;
    if (f > this.failedFront || (f % 64 === 0 && !hasTime())) return;
    const front = changetype<Front<S>>(borrow(offsetof<Front<S>>()));
    if (changetype<usize>(front) === 0 || !this.assemble(f, front) || !this.pivot(f, front)) return;
    this.passOn(f, front);
    for (let c = f - 1; c >= tree.firstBelow[f]; c = tree.sibling(c)) this.frontAt(c).release();
    const stored = this.factor.add<S>(
      f,
      front.rows,
      front.cols,
      front.pivots,
      this.kind === LU ? 2 : 1,
    );
    if (!Member.isRunning()) return;
    front.stored = stored;
    this.label(f, front, stored, false);
    if (this.kind === LU) this.label(f, front, stored, true);
    memory.copy(stored.middle(), front.middle, usize(2 * front.pivots) * sizeof<S>());
    front.perform(STORE, 0, front.pivots, front.rows);
    if (front.pivots === front.cols) {
      giveBack(front.data);
      front.data = 0;
    }
    if (tree.parent[f] === tree.count) front.release();
    else this.waiting[f] = changetype<i32>(front);
  }

  /** For `help`. */
  run(kind: i32, job: usize, piece: i32): void {
    if (kind === PRODUCT) changetype<Product<S>>(job).run(piece);
    else changetype<Front<S>>(job).run(piece);
  }
}

/** The entries of one triangle if a finished `task` succeeded with `zeroPivots` zero pivots, and else −1. */
export function entriesAfter<S>(task: Factorization<S>, zeroPivots: i32): i32 {
  return task.failedFront === task.tree.count && task.zeroPivots === zeroPivots
    ? i32(task.entries)
    : -1;
}

/** A member's part in a factorisation. */
export function factorFronts<S>(task: Factorization<S>, member: usize): void {
  join(task, member);
  map = task.maps.from(i32(member) * task.tree.firstColumn[task.tree.count]);
  ascend(task.tree, task.progress, task);
  help(task);
}
