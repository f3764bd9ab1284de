import {
  type Address,
  type Arena,
  kernelsOf,
  runInRegion,
  teamSize,
} from "@favard/kernels/internal-heap";
import { binary } from "../generated/analysis";
import { allocateInts, storeIdentity } from "../input/heap-arrays";
import type { HeapGraph } from "./heap-graph";

/**
 * `"degree"` and `"fill"` eliminate greedily, by least degree or by least estimated fill.
 * `"dissection"` parts the graph down to small pieces, and `"mixed"` only as far as that pays.
 */
export type Strategy = "degree" | "fill" | "dissection" | "mixed";

/** Parting a piece pays if the cube of its separator is this many times its edges. */
const PRICE = 200;
/** A larger graph is parted into a few pieces in any case, which threads can then share. */
const SHARED_EDGES = 100_000;
/** Ordering touches about this many doubles an edge. */
const WORK_PER_EDGE = 40;

/** The address of the vertices of `graph` in an order that keeps the fill low. */
export function orderGraph(arena: Arena, graph: HeapGraph, strategy: Strategy): Address {
  const { vertices, edges, hubs, width } = graph;
  const order = storeIdentity(arena, vertices);
  if (vertices === hubs) return order;
  const isGreedy = strategy === "degree" || strategy === "fill";
  const price = isGreedy ? Infinity : strategy === "mixed" ? PRICE : 0;
  const mostEdges = isGreedy ? edges : Math.max(SHARED_EDGES, Math.ceil(edges / 3));
  const work = WORK_PER_EDGE * edges;
  // Minimum degree takes about 10 bytes an edge, and dissection 24.
  const bytes = (isGreedy ? 16 : 32) * edges + 160 * vertices + 2 ** 16;
  runInRegion(
    { least: bytes, wanted: 2 * bytes, size: isGreedy ? 1 : teamSize(work) },
    (scratch, size) => {
      const place = storeIdentity(scratch, vertices);
      arena.heap.u32.copyWithin(order / 4, place / 4, place / 4 + vertices);
      const waiting = allocateInts(scratch, 3 * vertices + 3);
      arena.heap.u32.set([0, vertices - hubs, width], waiting / 4);
      const maps = allocateInts(scratch, size * vertices);
      const rules = { price, fairPrice: PRICE, mostEdges, byFill: strategy !== "degree" };
      const state = { order, place, waiting, waitingCount: 1, unfinished: 1, maps };
      return {
        kernel: kernelsOf(binary).dissect,
        job: { graph: graph.address, ...rules, ...state },
        work,
      };
    },
  );
  return order;
}
