// The symbolic phase, which all four factorisations share.

import { ArgumentRangeError, getThreads, MemoryError } from "@favard/kernels";
import { checkChoice, isArray } from "@favard/kernels/internal-checks";
import { asPermutation, identityOrder, permuteCsr } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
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
  private readonly shape: string;
  private readonly fingerprint: bigint;

  constructor(input: Input, graph: HeapGraph, outline: Outline) {
    const { listFronts } = kernelsOf(binary);
    const [n, fronts] = [graph.unknowns, outline.fronts + 1];
    this.cost = outline;
    this.order = n;
    this.hubs = graph.hubs;
    this.shape = shapeOf(input);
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

  /** Throws unless `input` has the pattern that was analysed. */
  checkPattern(input: Input): void {
    const shape = shapeOf(input);
    if (shape === this.shape && input.traits.pattern.hash === this.fingerprint) return;
    const received = shape === this.shape ? "entries in other places" : shape;
    throw new ArgumentRangeError("A", `the pattern that was analysed (${this.shape})`, received);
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

function shapeOf({ A, nnz }: Input): string {
  return `${A.rows}×${A.cols} with ${nnz} stored entries`;
}

/** Analyses `graph` in the order that `ordering` names; any other means the graph's own. */
export function analyzeGraph(input: Input, graph: HeapGraph, ordering: Ordering): Analysis {
  return withArena((arena) => {
    if (ordering === "auto") return new Analysis(input, graph, cheapestOutline(arena, graph));
    const strategy =
      ordering === "amd" ? "degree" : ordering === "nested-dissection" ? "dissection" : undefined;
    return new Analysis(input, graph, outlineOf(arena, graph, strategy));
  }).settle();
}

/** Analyses the square matrix that has the rows of `input` in `rowOrder`. */
export function analyzeSquare(
  input: Input,
  ordering: Ordering = "auto",
  rowOrder?: Int32Array,
): Analysis {
  const { A } = input;
  let order: Int32Array | undefined;
  if (typeof ordering !== "string") order = asPermutation("ordering", ordering, A.rows);
  if (ordering === "natural") order = identityOrder(A.rows);
  if (ordering === "rcm") {
    order = orderByLevels(graphOf(rowOrder ? permuteCsr(A, rowOrder, identityOrder(A.rows)) : A));
  }
  return analyzeGraph(input, graphOfInput(input, rowOrder, order), ordering);
}
