// The assignment problem with costs `−log |aᵢⱼ|`, and duals with `uᵢ + vⱼ ≤` cost throughout.

import { Doubles, Ints, Sparse, Stack } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { Power } from "@favard/kernels/assembly/core/powers";
import { MinHeap } from "./min-heap";

/** Scales beyond e to this power could overflow in use. */
const MAX_EXPONENT: f64 = 300;
/** Reduced costs up to this are rounding errors. */
const TIGHT: f64 = 1e-13;

@unmanaged
class Assignment {
  A: Sparse;
  u: Doubles;
  v: Doubles;
  rowOf: Ints;
  columnOf: Ints;
  costs: Doubles;
  /** −∞ marks a column that no augmenting path can use. */
  distances: Doubles;
  reachedFrom: Ints;
  reached: Ints;
  heap: MinHeap;

  /** Sets the costs of row `i`, and its dual, and lowers those of its columns. */
  price(i: i32, size: usize): void {
    const A = this.A;
    const costs = this.costs;
    let least = Infinity;
    for (let k = A.starts[i], end = A.starts[i + 1]; k < end; k++) {
      costs[k] = -Power.log(Power.modulus(A.values, k, size));
      if (costs[k] < least) least = costs[k];
    }
    this.u[i] = least = least === Infinity ? 0 : least;
    for (let k = A.starts[i], end = A.starts[i + 1]; k < end; k++) {
      if (costs[k] - least < this.v[A.columns[k]]) this.v[A.columns[k]] = costs[k] - least;
    }
  }

  /** Matches row `i` along an entry of no reduced cost: only its diagonal one if `isDiagonal`. */
  matchGreedily(i: i32, isDiagonal: bool): void {
    for (let k = this.A.starts[i]; k < this.A.starts[i + 1] && this.columnOf[i] < 0; k++) {
      const j = this.A.columns[k];
      if ((isDiagonal && j !== i) || this.rowOf[j] >= 0) continue;
      if (this.costs[k] - this.u[i] - this.v[j] > TIGHT) continue;
      this.rowOf[j] = i;
      this.columnOf[i] = j;
    }
  }

  /** Matches `root` along a shortest augmenting path, by Dijkstra's search, if there is one. */
  augment(root: i32): void {
    const A = this.A;
    const u = this.u;
    const v = this.v;
    const rowOf = this.rowOf;
    const distances = this.distances;
    const heap = this.heap;
    let count = 0;
    let shortest = Infinity;
    let free = -1;
    let distance: f64 = 0;
    heap.size = 0;
    for (let i = root; i >= 0; ) {
      for (let k = A.starts[i], end = A.starts[i + 1]; k < end; k++) {
        const j = A.columns[k];
        const reduced = this.costs[k] - u[i] - v[j];
        const length = reduced > TIGHT ? distance + reduced : distance;
        if (length >= shortest || length >= distances[j]) continue;
        this.reachedFrom[j] = i;
        if (rowOf[j] < 0) {
          shortest = length;
          free = j;
          continue;
        }
        if (distances[j] === Infinity) this.reached[count++] = j;
        distances[j] = length;
        heap.push(length, j);
      }
      for (i = -1; i < 0 && heap.size > 0 && heap.keys[0] < shortest; ) {
        distance = heap.keys[0];
        const j = heap.pop();
        if (distance === distances[j]) i = rowOf[j];
      }
    }
    for (let t = 0; t < count; t++) {
      const j = this.reached[t];
      if (free >= 0 && distances[j] < shortest) {
        v[j] -= shortest - distances[j];
        u[rowOf[j]] += shortest - distances[j];
      }
      distances[j] = free < 0 ? -Infinity : Infinity;
    }
    if (free >= 0) u[root] += shortest;
    for (let j = free; j >= 0; ) {
      const i = this.reachedFrom[j];
      const released = this.columnOf[i];
      rowOf[j] = i;
      this.columnOf[i] = j;
      j = released;
    }
  }
}

/** Starts a matching in `work`, which has room for 20 bytes an entry and 20 a row, and returns it. */
export function startMatching(
  A: Sparse,
  n: i32,
  size: usize,
  rowOf: Ints,
  columnOf: Ints,
  u: Doubles,
  v: Doubles,
  work: Address,
): Assignment {
  Stack.reset(work);
  const assignment = Stack.record<Assignment>();
  assignment.A = A;
  assignment.u = u;
  assignment.v = v;
  assignment.rowOf = rowOf.fill(n, -1);
  assignment.columnOf = columnOf.fill(n, -1);
  assignment.costs = Stack.doubles(A.starts[n]);
  assignment.distances = Stack.doubles(n);
  assignment.reachedFrom = Stack.ints(n);
  assignment.reached = Stack.ints(n);
  assignment.heap = MinHeap.create(A.starts[n]);
  for (let j = 0; j < n; j++) v[j] = assignment.distances[j] = Infinity;
  for (let i = 0; i < n; i++) assignment.price(i, size);
  for (let j = 0; j < n; j++) if (v[j] === Infinity) v[j] = 0;
  for (let i = 0; i < n; i++) assignment.matchGreedily(i, true);
  for (let i = 0; i < n; i++) assignment.matchGreedily(i, false);
  return assignment;
}

/** Matches the rows from `first` to `end`, as far as they can be. */
export function matchRows(assignment: Assignment, first: i32, end: i32): void {
  for (let i = first; i < end; i++) if (assignment.columnOf[i] < 0) assignment.augment(i);
}

/** Turns the duals into scales, and says whether they are safe to use. */
export function finishMatching(assignment: Assignment, n: i32): bool {
  for (let i = 0; i < n; i++) {
    if (
      assignment.columnOf[i] < 0 ||
      max(abs(assignment.u[i]), abs(assignment.v[i])) >= MAX_EXPONENT
    )
      return false;
    assignment.u[i] = Power.exp(assignment.u[i]);
    assignment.v[i] = Power.exp(assignment.v[i]);
  }
  return true;
}
