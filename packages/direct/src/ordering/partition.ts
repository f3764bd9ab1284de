// Parts of equal size with few edges between them, by multilevel bisection (Karypis and Kumar, "A
// fast and high quality multilevel scheme for partitioning irregular graphs", 1998).

import { intsAt, kernelsOf, NOWHERE, runInRegion, withArena } from "@favard/kernels/internal-heap";
import { binary, Level, Split } from "../generated/analysis";
import { allocateInts } from "../input/heap-arrays";
import type { Graph } from "./graph";

const SEPARATOR = 2;

/** The side of each vertex: 0, 1 or `SEPARATOR`. */
function findSides({ order, starts, neighbors }: Graph): Int32Array {
  return withArena((arena) => {
    const arrays = { starts: arena.store(starts), neighbors: arena.store(neighbors) };
    const weights = arena.store(new Int32Array(order).fill(1));
    const level = arena.record(Level, {
      order,
      total: order,
      ...arrays,
      strengths: NOWHERE,
      weights,
    });
    const sides = allocateInts(arena, order);
    const split = arena.record(Split, { sides, weights: allocateInts(arena, 3) });
    const bytes = 24 * neighbors.length + 128 * order + 2 ** 16;
    runInRegion({ least: bytes, wanted: 2 * bytes, size: 1 }, () => ({
      kernel: kernelsOf(binary).bisect,
      job: { level, split },
      work: neighbors.length,
    }));
    return intsAt(sides, order).slice();
  });
}

/**
 * The vertices from the far end of one side, through the separator, to the far end of the other.
 * The sides may be unequal, but a cut anywhere in this sequence runs alongside the separator.
 */
function sweepAcross({ order, starts, neighbors }: Graph, sides: Int32Array): Int32Array {
  const queue = new Int32Array(order);
  const isSeen = new Uint8Array(order);
  let tail = 0;
  const enter = (v: number): void => {
    if (!isSeen[v]) queue[tail++] = v;
    isSeen[v] = 1;
  };
  for (let v = 0; v < order; v++) if (sides[v] === SEPARATOR) enter(v);
  for (let head = 0, root = 0; head < order; head++) {
    while (head === tail) enter(root++);
    for (let k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) enter(neighbors[k]);
  }
  const near = queue.filter((v) => sides[v] === 0).reverse();
  const sequence = new Int32Array(order);
  sequence.set(near);
  sequence.set(
    queue.filter((v) => sides[v] !== 0),
    near.length,
  );
  return sequence;
}

/** The graph that `vertices` span, numbered as they are listed. */
function subgraph({ order, starts, neighbors }: Graph, vertices: Int32Array): Graph {
  const places = new Int32Array(order).fill(-1);
  let edges = 0;
  for (let i = 0; i < vertices.length; i++) {
    places[vertices[i]] = i;
    edges += starts[vertices[i] + 1] - starts[vertices[i]];
  }
  const [ends, kept] = [new Int32Array(vertices.length + 1), new Int32Array(edges)];
  for (let i = 0, size = 0; i < vertices.length; ends[++i] = size) {
    for (let k = starts[vertices[i]]; k < starts[vertices[i] + 1]; k++)
      if (places[neighbors[k]] >= 0) kept[size++] = places[neighbors[k]];
  }
  return { order: vertices.length, starts: ends, neighbors: kept.subarray(0, ends.at(-1)) };
}

/** The vertices of each of `count` parts of `graph`, whose sizes differ by about one. */
export function partitionGraph(graph: Graph, count: number): Int32Array[] {
  if (count === 1 || graph.order === 0)
    return Array.from({ length: count }, () => new Int32Array(graph.order).map((_, v) => v));
  const sequence = sweepAcross(graph, findSides(graph));
  const first = count >> 1;
  const cut = Math.round((graph.order * first) / count);
  const divide = (vertices: Int32Array, parts: number): Int32Array[] =>
    parts === 1
      ? [vertices]
      : partitionGraph(subgraph(graph, vertices), parts).map((part) =>
          part.map((v) => vertices[v]),
        );
  return [
    ...divide(sequence.subarray(0, cut), first),
    ...divide(sequence.subarray(cut), count - first),
  ];
}
