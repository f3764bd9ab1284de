// The symbolic phase, which all four factorisations share.

import { getThreads, MemoryError } from "@favard/kernels";
import { checkChoice, isArray } from "@favard/kernels/internal-checks";
import { asPermutation, findEntry, identityOrder, permuteCsr } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  intsAt,
  kernelsOf,
  Movable,
  past,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Tree } from "../generated/analysis";
import type { Input } from "../input/input";
import { orderByLevels } from "../ordering/cuthill-mckee";
import { graphOf } from "../ordering/graph";
import { graphOfInput, type HeapGraph } from "../ordering/heap-graph";
import { type Cost, cheapestOutline, type Outline, outlineOf, workBytes } from "./outline";

/**
 * The order of elimination: `"amd"` for approximate minimum degree, `"nested-dissection"`, `"rcm"`
 * for reverse Cuthill–McKee, `"natural"` for none, or a permutation of your own. `"auto"` picks by
 * the predicted cost.
 */
export type Ordering = "auto" | "amd" | "nested-dissection" | "rcm" | "natural" | ArrayLike<number>;

/** Throws unless `value` is an `Ordering`. A permutation is checked later, when its length is known. */
export function checkOrdering(name: string, value: unknown): void {
  if (!isArray(value))
    checkChoice(name, value, ["auto", "amd", "nested-dissection", "rcm", "natural"]);
}

/** The addresses of a tree and of its arrays. */
export type TreeLayout = Tree & { readonly address: Address };

type TreeArray = Exclude<keyof Tree, "count" | "firstDense">;

/** Subtrees for each thread. More balance the load better, and cost more meetings. */
const TASKS_PER_THREAD = 24;
/** No factor with more entries fits in the heap, so its rows are never listed. */
const MOST_ENTRIES = 2 ** 30;

/** The fronts for one pattern, and what they cost. */
export class Analysis {
  readonly cost: Cost;
  /** The order of the matrix that is eliminated. */
  readonly order: number;
  /** The bytes of the tree. */
  readonly bytes: number;
  private readonly lengths: Record<TreeArray, number>;
  private readonly tree: Movable | undefined;
  private readonly hubs: number;
  private readonly fingerprint: bigint;

  constructor(
    input: Input,
    graph: HeapGraph,
    outline: Outline,
    private readonly rowOrder?: Int32Array,
  ) {
    const { listFronts } = kernelsOf(binary);
    const [n, fronts] = [graph.unknowns, outline.fronts + 1];
    this.cost = outline;
    this.order = n;
    this.hubs = graph.hubs;
    this.fingerprint = input.traits.pattern.hash;
    this.lengths = {
      ...{ unknowns: n, columnOf: n, rows: outline.rows, places: outline.rows },
      ...{ firstColumn: fronts, parent: fronts, firstBelow: fronts, rowStarts: fronts },
      ...{ subtrees: fronts, descent: fronts },
    };
    this.bytes = 4 * Object.values(this.lengths).reduce((a, b) => a + b);
    if (outline.entries > MOST_ENTRIES || this.bytes > input.arena.heap.allowance()) return;
    const tasks = getThreads() > 1 ? TASKS_PER_THREAD * getThreads() : 1;
    this.tree = withArena((arena) => {
      const tree = Movable.allocate(arena, this.bytes);
      const { address } = this.locate(arena, tree);
      const work = arena.allocate(workBytes(graph));
      listFronts({ graph: graph.address, outline: outline.address, tree: address, tasks, work });
      return tree;
    });
  }

  /** Holds the tree in the heap for as long as `arena` lasts. */
  layOut(arena: Arena): TreeLayout {
    if (!this.tree)
      throw new MemoryError(`A factor with ${this.cost.entries} entries is too large`);
    return this.locate(arena, this.tree);
  }

  /** The unknowns, in the order of elimination. */
  unknowns(): Int32Array {
    return withArena((arena) => intsAt(this.layOut(arena).unknowns, this.order).slice());
  }

  /** Whether `input` has the very pattern that was analysed. */
  isFor(input: Input): boolean {
    return input.traits.pattern.hash === this.fingerprint;
  }

  /** Whether the fronts have a place for each entry of the square matrix with the rows of `input` in `rowOrder`. */
  covers(input: Input, rowOrder?: Int32Array): boolean {
    const own = this.rowOrder;
    const isSameOrder =
      own && rowOrder ? own.every((row, j) => row === rowOrder[j]) : own === rowOrder;
    if (!isSameOrder || !this.tree) return false;
    if (this.isFor(input)) return true;
    const { rowPointers, colIndices } = input.A;
    return withArena((arena) => {
      const tree = this.layOut(arena);
      const [columnOf, firstColumn] = [
        intsAt(tree.columnOf, this.order),
        intsAt(tree.firstColumn, tree.count + 1),
      ];
      const others = {
        rowPointers: intsAt(tree.rowStarts, tree.count + 1),
        colIndices: intsAt(tree.rows, this.cost.rows),
      };
      const frontOf = new Int32Array(this.order);
      for (let f = 0; f < tree.count; f++) frontOf.fill(f, firstColumn[f], firstColumn[f + 1]);
      return columnOf.every((p, i) => {
        const row = rowOrder?.[i] ?? i;
        for (let k = rowPointers[row]; k < rowPointers[row + 1]; k++) {
          const q = columnOf[colIndices[k]];
          if (
            frontOf[p] !== frontOf[q] &&
            findEntry(others, frontOf[Math.min(p, q)], Math.max(p, q)) < 0
          )
            return false;
        }
        return true;
      });
    });
  }

  /** Moves the tree out of the way of the factor, once the work space of the analysis is free. */
  settle(): this {
    this.tree?.settle();
    return this;
  }

  /** Frees the tree now. */
  discard(): void {
    this.tree?.discard();
  }

  private locate(arena: Arena, tree: Movable): TreeLayout {
    let next = tree.holdIn(arena);
    const layout = { count: this.cost.fronts, firstDense: this.order - this.hubs } as Tree;
    for (const name of Object.keys(this.lengths) as TreeArray[]) {
      layout[name] = next;
      next = past(next, 4 * this.lengths[name]);
    }
    return { ...layout, address: arena.record(Tree, layout) };
  }
}

/** Analyses `graph` in the order that `ordering` names; any other means the graph's own. */
export function analyzeGraph(
  input: Input,
  graph: HeapGraph,
  ordering: Ordering,
  rowOrder?: Int32Array,
): Analysis {
  return withArena((arena) => {
    if (ordering === "auto")
      return new Analysis(input, graph, cheapestOutline(arena, graph), rowOrder);
    const strategy =
      ordering === "amd" ? "degree" : ordering === "nested-dissection" ? "dissection" : undefined;
    return new Analysis(input, graph, outlineOf(arena, graph, strategy), rowOrder);
  }).settle();
}

/** Analyses the square matrix that has the rows of `input` in `rowOrder`, unless `previous` covers it. */
export function analyzeSquare(
  input: Input,
  ordering: Ordering = "auto",
  rowOrder?: Int32Array,
  previous?: Analysis,
): Analysis {
  if (previous?.covers(input, rowOrder)) return previous;
  const { A } = input;
  let order: Int32Array | undefined;
  if (typeof ordering !== "string") order = asPermutation("ordering", ordering, A.rows);
  if (ordering === "natural") order = identityOrder(A.rows);
  if (ordering === "rcm") {
    order = orderByLevels(graphOf(rowOrder ? permuteCsr(A, rowOrder, identityOrder(A.rows)) : A));
  }
  return analyzeGraph(input, graphOfInput(input, rowOrder, order), ordering, rowOrder);
}
