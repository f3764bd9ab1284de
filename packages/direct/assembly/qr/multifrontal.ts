// Multifrontal QR (Davis, 2011). A front holds the rows of `A` that start in its columns, and the
// triangles that its children have left. A column that has next to nothing left is passed over,
// which reveals the rank (Heath, 1982). `R` is stored as `D U`, with a zero in `D` for such a column.

import { Doubles, Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { bytesFor, strideFor } from "@favard/kernels/assembly/dense/columns";
import { Reflector, reflect, Staircase } from "@favard/kernels/assembly/dense/householder";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { ProductHelper } from "@favard/kernels/assembly/dense/product";
import { borrow, giveBack, keep } from "@favard/kernels/assembly/team/region";
import { awaitEnd, hasTime, help, join, Member, TeamJob } from "@favard/kernels/assembly/team/team";
import { ascend, descend } from "../numeric/schedule";
import { columnOf, Factor } from "../numeric/stored";
import { Tree } from "../symbolic/tree";

/** A front's part of `Q`. The rows of `A` that it stands for follow, and then its reflectors' offsets. */
@unmanaged
class Reflections {
  height: i32;
  count: i32;

  @inline rows(): Ints {
    return changetype<Ints>(this).from(2);
  }

  @inline offsets(): Ints {
    return changetype<Ints>(this).from(2 + this.height);
  }
}

@unmanaged
class Front<S> extends Staircase<S> {
  /** The rows of `R`. The others up to `rank` go to the parent. */
  finished: i32;
  reflections: Reflections;
}

let map = Ints.at(0);

/** `factorQr` lists the same fields. */
@unmanaged
export class Factorization<S> extends TeamJob {
  negligible: f64;
  /** Result: the reflections that are not the identity. */
  flips: i32 = 0;
  tree: Tree;
  A: Sparse;
  scales: Doubles;
  /** The rows of `A` by the first of their columns. */
  rowStarts: Ints;
  rowsByColumn: Ints;
  /** Result: the row of `Qᴴ A` that holds each column's row of `R`, or −1. */
  pivotRows: Ints;
  factor: Factor;
  waiting: Ints;
  progress: Ints;
  maps: Ints;

  /** Sets `steps[j]` to the rows that start before column `j`, and returns the number of rows. */
  private countRows(f: i32, steps: Ints, size: i32): i32 {
    const tree = this.tree;
    const first = tree.firstColumn[f];
    steps.fill(size + 1, 0);
    for (let j = 0; j < tree.pivots(f); j++)
      steps[j + 1] = this.rowStarts[first + j + 1] - this.rowStarts[first + j];
    for (let c = f - 1; c >= tree.firstBelow[f]; c = tree.sibling(c)) {
      const child = changetype<Front<S>>(this.waiting[c]);
      const places = tree.places.from(tree.rowStarts[c] - child.judged);
      for (let i = child.finished; i < child.rank; i++) steps[places[child.pivots[i]] + 1] += 1;
    }
    for (let j = 0; j < size; j++) steps[j + 1] += steps[j];
    return steps[size];
  }

  /** Enters the rows, sorted by their first columns, which leaves the `steps` as `Staircase` wants them. */
  private assemble(f: i32, front: Front<S>): void {
    const tree = this.tree;
    const A = this.A;
    const steps = front.steps;
    const rows = front.reflections.rows();
    tree.locate(f, 0, map);
    for (let j = 0; j < front.judged; j++) {
      for (
        let t = this.rowStarts[tree.firstColumn[f] + j];
        t < this.rowStarts[tree.firstColumn[f] + j + 1];
        t++
      ) {
        const row = this.rowsByColumn[t];
        for (let k = A.starts[row]; k < A.starts[row + 1]; k++) {
          const value = f64x2.mul(
            Num.read<S>(Num.at<S>(A.values, k)),
            f64x2.splat(this.scales[A.columns[k]]),
          );
          Num.write<S>(front.at(steps[j], map[tree.columnOf[A.columns[k]]]), value);
        }
        rows[steps[j]] = row;
        steps[j] += 1;
      }
    }
    for (let c = f - 1; c >= tree.firstBelow[f]; c = tree.sibling(c)) {
      const child = changetype<Front<S>>(this.waiting[c]);
      const places = tree.places.from(tree.rowStarts[c] - child.judged);
      for (let i = child.finished; i < child.rank; i++) {
        const first = places[child.pivots[i]];
        const to = front.at(steps[first], 0);
        const from = child.at(i, 0);
        for (let j = child.pivots[i]; j < child.cols; j++)
          Num.write<S>(Num.at<S>(to, places[j]), Num.read<S>(Num.at<S>(from, j)));
        rows[steps[first]] = child.reflections.rows()[i];
        steps[first] += 1;
      }
      giveBack(child.data);
      giveBack(changetype<usize>(child));
    }
  }

  /** Copies the finished rows into the factor, each divided by its pivot. */
  private storeRows(f: i32, front: Front<S>): void {
    const own = front.judged;
    const stored = this.factor.add<S>(f, front.cols, own, own, 1);
    if (!Member.isRunning()) return;
    stored.reflections = changetype<usize>(front.reflections) - front.base;
    const triangle = stored.triangle(true);
    let i = 0;
    for (let j = 0; j < own; j++) {
      const isLive = i < front.rank && front.pivots[i] === j;
      const pivot = isLive ? Num.read<S>(front.at(i, j)) : f64x2.splat(0);
      const inverse = isLive ? Num.inverse<S>(pivot) : pivot;
      const column = columnOf<S>(triangle.values(own), front.cols, j);
      for (let k = j + 1; k < front.cols; k++) {
        Num.write<S>(
          Num.at<S>(column, k),
          isLive ? Num.mul<S>(Num.read<S>(front.at(i, k)), inverse) : pivot,
        );
      }
      Num.write<S>(Num.at<S>(stored.middle(), 2 * j), pivot);
      Num.write<S>(Num.at<S>(stored.middle(), 2 * j + 1), f64x2.splat(0));
      triangle.labels(own)[j] = this.tree.firstColumn[f] + j;
      this.pivotRows[this.tree.firstColumn[f] + j] = isLive ? front.reflections.rows()[i++] : -1;
    }
    front.finished = i;
  }

  process(f: i32): void {
    const tree = this.tree;
    const size = tree.pivots(f) + tree.others(f);
    const front = changetype<Front<S>>(borrow(128 + 8 * f64(size)));
    if (changetype<usize>(front) === 0 || (f % 16 === 0 && !hasTime())) return;
    front.steps = Ints.at(changetype<usize>(front) + 112);
    front.pivots = front.steps.from(size + 1);
    const height = this.countRows(f, front.steps, size);
    front.data = borrow(bytesFor<S>(size, height));
    front.reflections = changetype<Reflections>(keep(4 * f64(2 + height + min(height, size))));
    if (!Member.isRunning()) return;
    front.reflections.height = height;
    front.reflectors = front.reflections.offsets();
    front.base = changetype<usize>(this.factor);
    front.negligible = this.negligible;
    front.judged = tree.pivots(f);
    front.cols = size;
    front.stride = strideFor<S>(size);
    memory.fill(front.data, 0, usize(height) * front.stride);
    this.assemble(f, front);
    front.triangularize();
    front.reflections.count = front.rank;
    let flips = 0;
    for (let k = 0; k < front.rank; k++)
      flips += i32(changetype<Reflector>(front.base + front.reflectors[k]).tau !== 0);
    atomic.add<i32>(changetype<usize>(this), flips, offsetof<Factorization<S>>("flips"));
    this.storeRows(f, front);
    this.waiting[f] = changetype<i32>(front);
    if (tree.parent[f] < tree.count) return;
    giveBack(front.data);
    giveBack(changetype<usize>(front));
  }
}

/** A member's part in a QR factorisation. */
export function factorFronts<S>(task: Factorization<S>, member: usize): void {
  join(task, member);
  map = task.maps.from(i32(member) * task.tree.firstColumn[task.tree.count]);
  ascend(task.tree, task.progress, task);
  help(changetype<ProductHelper<S>>(task));
}

/** `layOutReflections` lists the same fields. */
@unmanaged
export class Application<S> extends TeamJob {
  isAdjoint: bool;
  /** A vector, and the bytes of its entries. A real `Q` takes a complex one a part at a time. */
  x: Address;
  size: usize;
  tree: Tree;
  factor: Factor;
  progress: Ints;

  process(f: i32): void {
    const base = changetype<usize>(this.factor);
    const reflections = changetype<Reflections>(base + this.factor.front(f).reflections);
    const height = reflections.height;
    const rows = reflections.rows();
    const t = borrow(f64(height + 4) * sizeof<S>());
    if (t === 0) return;
    memory.fill(Num.at<S>(t, height), 0, 32);
    for (let x = this.x; x < this.x + this.size; x += sizeof<S>()) {
      for (let i = 0; i < height; i++)
        Num.write<S>(Num.at<S>(t, i), Num.read<S>(x + this.size * usize(rows[i])));
      for (let step = 0; step < reflections.count; step++) {
        const k = this.isAdjoint ? step : reflections.count - 1 - step;
        const reflector = changetype<Reflector>(base + usize(reflections.offsets()[k]));
        reflect<S>(reflector.tau, reflector.v(), reflector.length, Num.at<S>(t, k));
      }
      for (let i = 0; i < height; i++)
        Num.write<S>(x + this.size * usize(rows[i]), Num.read<S>(Num.at<S>(t, i)));
    }
    giveBack(t);
  }
}

/** A member's part in multiplying a vector by `Q` or `Qᴴ`. */
export function reflectFronts<S>(task: Application<S>, member: usize): void {
  join(task, member);
  if (task.isAdjoint) ascend(task.tree, task.progress, task);
  else descend(task.tree, task.progress, task);
  awaitEnd();
}
