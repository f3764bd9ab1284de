// The graph of a matrix, in the heap; `assembly/ordering/graph.ts` builds it.

import {
  type Address,
  type Arena,
  intsAt,
  kernelsOf,
  recordAt,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Graph, Sparse } from "../generated/analysis";
import { allocateInts, allocatePattern, storeIdentity } from "../input/heap-arrays";
import type { Input } from "../input/input";

/** A graph whose vertices stand for one or more unknowns. */
export interface HeapGraph {
  readonly address: Address;
  readonly unknowns: number;
  readonly vertices: number;
  /** Each edge counts twice. */
  readonly edges: number;
  /** The vertices with so many neighbours that they are ordered last. */
  readonly hubs: number;
  /** The most unknowns in one level of a breadth-first search: about the size of a separator. */
  readonly width: number;
  /** The most neighbours of a vertex that is no hub. */
  readonly maxDegree: number;
}

/** The entries of the pattern at `address`, which has `rows` rows. */
export function entriesOf(address: Address, rows: number): number {
  return intsAt(recordAt(Sparse, address).starts, rows + 1)[rows];
}

/** The address of the pattern of `B + Bᵀ`, where row `i` of `B` is row `rowOrder[i]` of the pattern `A`. */
export function symmetrize(arena: Arena, A: Address, n: number, rowOrder?: Int32Array): Address {
  const order = rowOrder ? arena.store(rowOrder) : storeIdentity(arena, n);
  const S = allocatePattern(arena, n, 2 * entriesOf(A, n));
  kernelsOf(binary).symmetrize({ A, n, rowOrder: order, S, seenBy: allocateInts(arena, n) });
  return S;
}

/**
 * The graph of the symmetric pattern `S`. Given an `order`, its vertices are the unknowns in that
 * order. Otherwise unknowns of like pattern are merged, and neighbours are numbered close together.
 */
export function graphOfPattern(arena: Arena, S: Address, n: number, order?: Int32Array): HeapGraph {
  const { renumber, condense } = kernelsOf(binary);
  const [starts, neighbors, weights, firstUnknown, nextUnknown] = [n, entriesOf(S, n), n, n, n].map(
    (count) => allocateInts(arena, count),
  );
  const graph = arena.record(Graph, { starts, neighbors, weights, firstUnknown, nextUnknown });
  withArena((work) => {
    if (order) renumber({ S, n, order: work.store(order), graph, place: allocateInts(work, n) });
    else condense({ S, n, graph, work: allocateInts(work, 3 * n + 12) });
  });
  const { order: vertices, hubs, width, maxDegree } = recordAt(Graph, graph);
  const edges = intsAt(starts, vertices + 1)[vertices];
  return { address: graph, unknowns: n, vertices, edges, hubs, width, maxDegree };
}

const plainGraphs = /* @__PURE__ */ new WeakMap<Input, HeapGraph>();

/** The graph of `B + Bᵀ`, where `B` has the rows of `input` in `rowOrder`. See `graphOfPattern` for `order`. */
export function graphOfInput(input: Input, rowOrder?: Int32Array, order?: Int32Array): HeapGraph {
  const { arena, address, A } = input;
  const isPlain = !rowOrder && !order;
  const known = isPlain && plainGraphs.get(input);
  if (known) return known;
  const graph = withArena((work) => {
    const isSymmetric = !rowOrder && input.traits.pattern.hasSymmetricPattern;
    const S = isSymmetric ? address : symmetrize(work, address, A.rows, rowOrder);
    return graphOfPattern(arena, S, A.rows, order);
  });
  if (isPlain) plainGraphs.set(input, graph);
  return graph;
}

/** The unknowns of `graph`, with its vertices in the order at the address `order`. */
export function unknownsInOrder(graph: HeapGraph, order: Address): Int32Array {
  return withArena((arena) => {
    const unknowns = allocateInts(arena, graph.unknowns);
    kernelsOf(binary).expand({
      graph: graph.address,
      vertices: order,
      count: graph.vertices,
      unknowns,
    });
    return intsAt(unknowns, graph.unknowns).slice();
  });
}
