// From a matrix to the graph that is ordered and analysed.

import { Ints, Sparse, Stack } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";

/** An undirected graph without loops, whose vertices stand for one or more unknowns. */
@unmanaged
export class Graph {
  order: i32 = 0;
  /** The last vertices have so many neighbours that they are ordered last, unseen. */
  hubs: i32 = 0;
  /** The most unknowns in one level of a breadth-first search: about the size of a separator. */
  width: i32 = 0;
  /** The most neighbours of a vertex that is no hub. */
  maxDegree: i32 = 0;
  starts: Ints;
  neighbors: Ints;
  weights: Ints;
  /** The unknowns of a vertex form a chain, which ends in −1. */
  firstUnknown: Ints;
  nextUnknown: Ints;
}

/** A well-mixed function of an integer. */
export function scramble(value: i32): u32 {
  let bits = u32(value + 1) * 0x9e3779b1;
  bits = (bits ^ (bits >> 15)) * 0x85ebca6b;
  return bits ^ (bits >> 13);
}

/** Writes to `S` the pattern of `B + Bᵀ`, where row `i` of `B` is row `rowOrder[i]` of `A`. */
export function symmetrize(A: Sparse, n: i32, rowOrder: Ints, S: Sparse, seenBy: Ints): void {
  const starts = S.starts.fill(n + 1, 0);
  const columns = S.columns;
  for (let i = 0; i < n; i++) {
    const row = rowOrder[i];
    starts[i] += A.starts[row + 1] - A.starts[row];
    for (let k = A.starts[row], end = A.starts[row + 1]; k < end; k++) starts[A.columns[k]] += 1;
  }
  for (let i = 0; i < n; i++) starts[i + 1] += starts[i];
  for (let i = n - 1; i >= 0; i--) {
    for (let k = A.starts[rowOrder[i] + 1] - 1, first = A.starts[rowOrder[i]]; k >= first; k--) {
      const j = A.columns[k];
      starts[i] -= 1;
      columns[starts[i]] = j;
      starts[j] -= 1;
      columns[starts[j]] = i;
    }
  }
  seenBy.fill(n, -1);
  let size = 0;
  for (let i = 0; i < n; i++) {
    const start = starts[i];
    starts[i] = size;
    for (let k = start, end = starts[i + 1]; k < end; k++) {
      const j = columns[k];
      columns[size] = j;
      size += i32(seenBy[j] !== i);
      seenBy[j] = i;
    }
  }
  starts[n] = size;
}

/** Fills `graph` from the symmetric pattern `S`, with vertex `v` for the unknown `order[v]`. */
export function renumber(S: Sparse, n: i32, order: Ints, graph: Graph, place: Ints): void {
  for (let v = 0; v < n; v++) place[order[v]] = v;
  let size = 0;
  for (let v = 0; v < n; v++) {
    const i = order[v];
    graph.starts[v] = size;
    graph.weights[v] = 1;
    for (let k = S.starts[i], end = S.starts[i + 1]; k < end; k++) {
      if (S.columns[k] !== i) graph.neighbors[size++] = place[S.columns[k]];
    }
  }
  graph.starts[n] = size;
  graph.order = n;
  graph.firstUnknown.copy(n, order);
  graph.nextUnknown.fill(n, -1);
}

/** The most entries in a row that is no hub. Hubs end in a dense block, so there may be only a few. */
function hubLimit(S: Sparse, n: i32): i32 {
  const root = i32(sqrt(f64(n)));
  const dense = max(16, 10 * root);
  for (let limit = max(100, 40 * (S.starts[n] / max(n, 1))); limit < dense; limit *= 2) {
    let count = 0;
    for (let i = 0; i < n; i++) count += i32(S.starts[i + 1] - S.starts[i] > limit);
    if (count <= 2 * root) return limit;
  }
  return dense;
}

/** What `condense` holds for an unknown that has no number yet, or that is merged into another. */
const UNSEEN = -1;
const MERGED = -2;
const HUB = -3;

/** Chains to `i` its neighbours that have the same neighbours, and marks them as merged. */
function mergeAlike(S: Sparse, i: i32, hashes: Ints, marks: Ints, next: Ints, numbers: Ints): void {
  const starts = S.starts;
  const columns = S.columns;
  const start = starts[i];
  const end = starts[i + 1];
  const hash = hashes[i];
  for (let k = start, last = i; k < end; k++) {
    const j = columns[k];
    if (hashes[j] !== hash || j === i || numbers[j] !== UNSEEN) continue;
    if (starts[j + 1] - starts[j] !== end - start) continue;
    if (marks[i] !== i || last === i) {
      for (let t = start; t < end; t++) marks[columns[t]] = i;
      marks[i] = i;
    }
    let t = starts[j];
    while (t < starts[j + 1] && marks[columns[t]] === i) t++;
    if (t < starts[j + 1]) continue;
    numbers[j] = MERGED;
    next[last] = j;
    last = j;
  }
}

/** The sum of `scramble` over `i` and its neighbours. */
function hashOf(S: Sparse, i: i32): i32 {
  const columns = S.columns;
  let hash = scramble(i);
  for (let k = S.starts[i], end = S.starts[i + 1]; k < end; k++) {
    hash += select<u32>(0, scramble(columns[k]), columns[k] === i);
  }
  return i32(hash);
}

/**
 * Brings rows of `A` into the cache, with values of `size` bytes. In a scattered mesh each row is a
 * miss, and only a loop without branches lets the misses overlap.
 */
export function fetchRows(A: Sparse, rows: Ints, first: i32, end: i32, size: usize): void {
  let sum = 0;
  for (let t = first; t < end; t++) {
    const start = A.starts[rows[t]];
    const last = max(start, A.starts[rows[t] + 1] - 1);
    sum += A.columns[start] + A.columns[last];
    if (size > 0)
      sum += load<i32>(A.values + size * usize(start)) + load<i32>(A.values + size * usize(last));
  }
  // The sum must seem to matter, or the loads would be optimised away.
  if (sum === 1) atomic.load<i32>(changetype<usize>(A));
}

/** Writes the neighbours of vertex `v`, giving numbers to those that have none. */
function visit(S: Sparse, graph: Graph, v: i32, numbers: Ints): void {
  const i = graph.firstUnknown[v];
  const columns = S.columns;
  const neighbors = graph.neighbors;
  let size = graph.starts[v];
  for (let k = S.starts[i], end = S.starts[i + 1]; k < end; k++) {
    const j = columns[k];
    let u = numbers[j];
    if (u === UNSEEN) {
      u = graph.order++;
      numbers[j] = u;
      graph.firstUnknown[u] = j;
    }
    neighbors[size] = u;
    size += i32(u >= 0) & i32(u !== v);
  }
  graph.starts[v + 1] = size;
  let weight = 0;
  for (let j = i; j >= 0; j = graph.nextUnknown[j]) weight++;
  graph.weights[v] = weight;
}

/**
 * Fills `graph` from the symmetric pattern `S`. Unknowns of like pattern become one vertex
 * (Ashcraft, 1995), and vertices are numbered breadth first, so that neighbours lie near each other
 * in memory. `work` has room for `3 n` integers.
 */
export function condense(S: Sparse, n: i32, graph: Graph, work: Address): void {
  Stack.reset(work);
  const numbers = Stack.ints(n).fill(n, UNSEEN);
  const hashes = Stack.ints(n);
  const marks = Stack.ints(n).fill(n, -1);
  const limit = hubLimit(S, n);
  graph.nextUnknown.fill(n, -1);
  for (let i = 0; i < n; i++) {
    hashes[i] = hashOf(S, i);
    if (S.starts[i + 1] - S.starts[i] > limit) numbers[i] = HUB;
  }
  let ordinary = 0;
  for (let i = 0; i < n; i++) {
    if (numbers[i] === UNSEEN) mergeAlike(S, i, hashes, marks, graph.nextUnknown, numbers);
    ordinary += i32(numbers[i] === UNSEEN);
  }
  let order = ordinary;
  for (let i = 0; i < n; i++) {
    if (numbers[i] !== HUB) continue;
    graph.firstUnknown[order] = i;
    numbers[i] = order++;
  }
  graph.starts[0] = graph.order = graph.width = graph.maxDegree = 0;
  for (let v = 0, seed = 0, levelEnd = 0, level = 0; v < ordinary; v++) {
    if (v === graph.order) {
      while (numbers[seed] !== UNSEEN) seed++;
      graph.firstUnknown[v] = seed;
      numbers[seed] = graph.order++;
    }
    if (v === levelEnd) {
      levelEnd = graph.order;
      level = 0;
    }
    if (v % 16 === 0) fetchRows(S, graph.firstUnknown, v, min(v + 32, graph.order), 0);
    visit(S, graph, v, numbers);
    level += graph.weights[v];
    graph.width = max(graph.width, level);
    graph.maxDegree = max(graph.maxDegree, graph.starts[v + 1] - graph.starts[v]);
  }
  for (let v = ordinary; v < order; v++) visit(S, graph, v, numbers);
  graph.order = order;
  graph.hubs = order - ordinary;
}

/** Writes to `unknowns` those of the first `count` of `vertices` in turn. */
export function expand(graph: Graph, vertices: Ints, count: i32, unknowns: Ints): void {
  for (let k = 0, size = 0; k < count; k++) {
    for (let i = graph.firstUnknown[vertices[k]]; i >= 0; i = graph.nextUnknown[i])
      unknowns[size++] = i;
  }
}
