// What an order of elimination will cost, and the choice of order by that cost.

import {
  type Address,
  type Arena,
  kernelsOf,
  recordAt,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Outline as OutlineRecord } from "../generated/analysis";
import { allocateInts, storeIdentity } from "../input/heap-arrays";
import type { HeapGraph } from "../ordering/heap-graph";
import { orderGraph, type Strategy } from "../ordering/order-graph";

/** The size of a factorisation, if no pivot is put off. */
export interface Cost {
  /** The entries of one triangle, with its diagonal. */
  readonly entries: number;
  /** The multiplications of a symmetric factorisation; LU takes twice as many. */
  readonly multiplications: number;
  /** The rows of all fronts, pivots aside. */
  readonly rows: number;
  /** The most entries of work space at a time on one thread: for a symmetric factorisation, and for LU. */
  readonly symmetricPeak: number;
  readonly generalPeak: number;
  readonly fronts: number;
  /** The order of the largest front. */
  readonly largest: number;
}

/** The fronts of an ordered graph, before their rows are listed. */
export interface Outline extends Cost {
  readonly address: Address;
}

/** In the time of one multiplication, that of storing an entry of the factor and solving with it. */
const ENTRY_COST = 100;
/** Dissection is tried when the multiplications of a greedy order are this many times the edges. */
const WORTH_DISSECTING = 4000;
/** Graphs with fewer edges are ordered greedily first, whatever their shape. */
const LARGE = 100_000;

/** The bytes of work space that the kernels of the symbolic phase take. */
export function workBytes({ vertices }: HeapGraph): number {
  return 40 * vertices + 512;
}

/** The fronts of `graph` in the order of `strategy`, or with none in its own order. */
export function outlineOf(arena: Arena, graph: HeapGraph, strategy?: Strategy): Outline {
  const order = strategy
    ? orderGraph(arena, graph, strategy)
    : storeIdentity(arena, graph.vertices);
  const [firstVertex, pivots, sizes, parent] = [0, 1, 2, 3].map(() =>
    allocateInts(arena, graph.vertices),
  );
  const outline = arena.record(OutlineRecord, { order, firstVertex, pivots, sizes, parent });
  withArena((work) =>
    kernelsOf(binary).planFronts({
      graph: graph.address,
      outline,
      work: work.allocate(workBytes(graph)),
    }),
  );
  const found = recordAt(OutlineRecord, outline);
  return { ...found, address: outline, fronts: found.count };
}

/** Whether degrees are even, and separators no larger than in three dimensions. */
function isMesh({ vertices, unknowns, edges, width, maxDegree }: HeapGraph): boolean {
  const perVertex = unknowns / vertices;
  return maxDegree * vertices <= 8 * edges && width <= 6 * perVertex * vertices ** (2 / 3);
}

/** The fronts of `graph` in the order that is likely to give a factor soonest. */
export function cheapestOutline(arena: Arena, graph: HeapGraph): Outline {
  if (graph.edges > LARGE && isMesh(graph)) return outlineOf(arena, graph, "mixed");
  const greedy = outlineOf(arena, graph, "fill");
  if (greedy.multiplications <= WORTH_DISSECTING * graph.edges) return greedy;
  const parted = outlineOf(arena, graph, "mixed");
  const timeOf = (cost: Cost): number => cost.multiplications + ENTRY_COST * cost.entries;
  return timeOf(parted) < timeOf(greedy) ? parted : greedy;
}
