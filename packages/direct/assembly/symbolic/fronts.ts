// Groups the steps of an elimination into fronts, and tells what factoring them will cost.

import { Doubles, Ints, Stack } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { expand, Graph } from "../ordering/graph";
import { columnCounts, eliminationTree, postorder } from "./counts";
import { Tree } from "./tree";

/** In the time of one multiplication: handling a front, storing an entry, and passing one to a parent. */
const FRONT_COST: f64 = 3000;
const STORING_COST: f64 = 60;
const PASSING_COST: f64 = 8;
/** Beyond a few, at most this share of a front's entries may be zeros. */
const PADDING: f64 = 0.12;
const FEW_ZEROS: f64 = 16;

/** What `planFronts` finds, before the rows of any front are listed. */
@unmanaged
class Outline {
  /** The entries of one triangle, with its diagonal. */
  entries: f64 = 0;
  /** The multiplications of a symmetric factorisation. */
  multiplications: f64 = 0;
  /** The rows of all fronts, pivots aside. */
  rows: f64 = 0;
  /** The most entries of work space at a time, for a symmetric factorisation and for LU. */
  symmetricPeak: f64 = 0;
  generalPeak: f64 = 0;
  count: i32 = 0;
  largest: i32 = 0;
  /** The vertices in their order, which `planFronts` changes to that of the fronts. */
  order: Ints;
  /** For each front: its first place in `order`, its pivots, its order and its parent. */
  firstVertex: Ints;
  pivots: Ints;
  sizes: Ints;
  parent: Ints;
}

function entriesOf(pivots: f64, size: f64): f64 {
  return pivots * (size - (pivots - 1) / 2);
}

/** Merges step `j` into its parent `p` if the zeros that this stores cost less than it saves. */
function absorb(j: i32, p: i32, pivots: Ints, sizes: Ints, zeros: Doubles): bool {
  const size = f64(sizes[p] + pivots[j]);
  const added = f64(pivots[j]) * (size - f64(sizes[j]));
  const passed = f64(sizes[j] - pivots[j]);
  const total = zeros[j] + zeros[p] + added;
  const isCheap =
    added * (STORING_COST + size) <= FRONT_COST + (PASSING_COST * passed * passed) / 2;
  const isDense = total <= FEW_ZEROS + PADDING * entriesOf(f64(pivots[j] + pivots[p]), size);
  if (added > 0 && !(isCheap && isDense)) return false;
  zeros[p] = total;
  sizes[p] += pivots[j];
  pivots[p] += pivots[j];
  return true;
}

/** Relaxed supernodes (Ashcraft and Grimes, 1989). Sets `pivots` to 0 for each step that is absorbed. */
function amalgamate(n: i32, parent: Ints, pivots: Ints, sizes: Ints): void {
  const top = Stack.top();
  const zeros = Stack.doubles(n).clear(n);
  const firstChild = Stack.ints(n + 1).fill(n + 1, -1);
  const sibling = Stack.ints(n);
  for (let p = 0; p < n; p++) {
    for (let j = firstChild[p]; j >= 0; j = sibling[j])
      if (absorb(j, p, pivots, sizes, zeros)) pivots[j] = 0;
    // The child with the most rows to pass on fits its parent best, so it is kept first.
    const head = firstChild[parent[p]];
    if (head < 0 || sizes[p] - pivots[p] >= sizes[head] - pivots[head]) {
      sibling[p] = head;
      firstChild[parent[p]] = p;
    } else {
      sibling[p] = sibling[head];
      sibling[head] = p;
    }
  }
  Stack.reset(top);
}

function addUpCosts(outline: Outline): void {
  const waiting = Stack.doubles(outline.count + 1).clear(outline.count + 1);
  let live: f64 = 0;
  for (let f = 0; f < outline.count; f++) {
    const q = f64(outline.pivots[f]);
    const m = f64(outline.sizes[f]);
    const c = m - q;
    outline.entries += entriesOf(q, m);
    outline.multiplications += (m * (m + 1) * (m + 2) - c * (c + 1) * (c + 2)) / 6;
    outline.rows += c;
    outline.largest = max(outline.largest, outline.sizes[f]);
    const passed = (c + 8) * (c + 3) + 64;
    const panel = (m + 8) * (q + 5);
    outline.symmetricPeak = max(outline.symmetricPeak, live + passed + panel);
    outline.generalPeak = max(outline.generalPeak, live + passed + panel + (q + 8) * (c + 3));
    live -= waiting[f];
    if (c === 0) continue;
    live += passed;
    waiting[outline.parent[f]] += passed;
  }
}

/** Fills in `outline` for the order that it holds. `work` has room for 10 integers a vertex. */
export function planFronts(graph: Graph, outline: Outline, work: Address): void {
  const n = graph.order;
  Stack.reset(work);
  const order = Stack.ints(n).copy(n, outline.order);
  const pivots = Stack.ints(n + 1);
  const parent = Stack.ints(n);
  const sizes = Stack.ints(n + 1);
  const place = pivots;
  for (let j = 0; j < n; j++) place[order[j]] = j;
  eliminationTree(graph, order, place, parent);
  columnCounts(graph, order, place, parent, sizes);
  for (let j = 0; j < n; j++) pivots[j] = graph.weights[order[j]];
  amalgamate(n, parent, pivots, sizes);

  let count = 0;
  for (let j = 0; j < n; j++) count += i32(pivots[j] > 0);
  const frontOf = Stack.ints(n + 1);
  const above = Stack.ints(count);
  const places = Stack.ints(count + 1);
  frontOf[n] = places[count] = count;
  for (let j = n - 1, f = count; j >= 0; j--) {
    frontOf[j] = pivots[j] > 0 ? --f : frontOf[parent[j]];
    if (pivots[j] > 0) above[f] = frontOf[parent[j]];
  }
  postorder(count, above, places);
  const firstVertex = outline.firstVertex.fill(count + 1, 0);
  for (let j = 0; j < n; j++) {
    const f = places[frontOf[j]];
    firstVertex[f] += 1;
    if (pivots[j] === 0) continue;
    outline.pivots[f] = pivots[j];
    outline.sizes[f] = sizes[j];
    outline.parent[f] = places[above[frontOf[j]]];
  }
  for (let f = 0; f < count; f++) firstVertex[f + 1] += firstVertex[f];
  for (let j = n - 1; j >= 0; j--) {
    const f = places[frontOf[j]];
    firstVertex[f] -= 1;
    outline.order[firstVertex[f]] = order[j];
  }
  outline.count = count;
  addUpCosts(outline);
}

/** Enters vertex `v`, which has `column` first and lies in front `own`, in the fronts that reach it. */
function listRow(
  graph: Graph,
  v: i32,
  column: i32,
  own: i32,
  frontOf: Ints,
  tree: Tree,
  cursors: Ints,
  marks: Ints,
): void {
  const weight = graph.weights[v];
  for (let k = graph.starts[v], end = graph.starts[v + 1]; k < end; k++) {
    for (let f = frontOf[graph.neighbors[k]]; f < own && marks[f] !== v; f = tree.parent[f]) {
      marks[f] = v;
      const at = cursors[f];
      cursors[f] = at + weight;
      const p = tree.parent[f];
      // The parent has listed this row already if it is marked, and otherwise lists it next.
      let place = column - tree.firstColumn[p];
      if (p !== own)
        place = tree.pivots(p) + cursors[p] - tree.rowStarts[p] - (marks[p] === v ? weight : 0);
      for (let t = 0; t < weight; t++) {
        tree.rows[at + t] = column + t;
        tree.places[at + t] = place + t;
      }
    }
  }
}

/** Cuts the tree into about `tasks` subtrees of like size, and lists the fronts above them. */
function planTasks(outline: Outline, tree: Tree, tasks: f64): void {
  const count = tree.count;
  const below = Stack.doubles(count + 1).clear(count + 1);
  const grain = outline.entries / tasks;
  let subtrees = 0;
  for (let f = 0; f < count; f++) {
    below[f] += entriesOf(f64(outline.pivots[f]), f64(outline.sizes[f]));
    below[tree.parent[f]] += below[f];
  }
  below[count] = Infinity;
  for (let f = 0; f < count; f++) {
    const isWhole = below[f] <= grain || tree.firstBelow[f] === f;
    if (isWhole && below[tree.parent[f]] > grain) tree.subtrees[++subtrees] = f;
  }
  tree.subtrees[0] = subtrees;
  let size = 0;
  for (let head = 0; head <= size; head++) {
    const f = head === 0 ? count : -1 - tree.descent[head];
    for (let child = f - 1; f >= 0 && child >= tree.firstBelow[f]; child = tree.sibling(child)) {
      tree.descent[++size] =
        below[child] <= grain || tree.firstBelow[child] === child ? child : -1 - child;
    }
  }
  tree.descent[0] = size;
}

/** Fills `tree` from `outline`. `work` is as for `planFronts`. */
export function listFronts(
  graph: Graph,
  outline: Outline,
  tree: Tree,
  tasks: f64,
  work: Address,
): void {
  const count = outline.count;
  Stack.reset(work);
  tree.parent.copy(count, outline.parent);
  tree.firstColumn[0] = tree.rowStarts[0] = 0;
  for (let f = 0; f <= count; f++) tree.firstBelow[f] = f;
  const frontOf = Stack.ints(graph.order);
  for (let f = 0; f < count; f++) {
    tree.firstColumn[f + 1] = tree.firstColumn[f] + outline.pivots[f];
    tree.rowStarts[f + 1] = tree.rowStarts[f] + outline.sizes[f] - outline.pivots[f];
    tree.firstBelow[tree.parent[f]] = min(tree.firstBelow[tree.parent[f]], tree.firstBelow[f]);
    for (let k = outline.firstVertex[f]; k < outline.firstVertex[f + 1]; k++)
      frontOf[outline.order[k]] = f;
  }
  expand(graph, outline.order, graph.order, tree.unknowns);
  for (let j = 0; j < tree.firstColumn[count]; j++) tree.columnOf[tree.unknowns[j]] = j;
  const cursors = Stack.ints(count).copy(count, tree.rowStarts);
  const marks = Stack.ints(count).fill(count, -1);
  for (let k = 0, column = 0; k < graph.order; k++) {
    const v = outline.order[k];
    listRow(graph, v, column, frontOf[v], frontOf, tree, cursors, marks);
    column += graph.weights[v];
  }
  planTasks(outline, tree, tasks);
}
