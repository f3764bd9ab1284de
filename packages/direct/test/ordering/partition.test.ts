import { poisson } from "@favard/gallery";
import { SparseMatrix } from "@favard/kernels";
import { asCsr } from "@favard/kernels/internal-data";
import { expect, it } from "vitest";
import { graphOf, partitionGraph } from "../../src/internal";

function partition(A, count) {
  const graph = graphOf(asCsr("A", A));
  const parts = partitionGraph(graph, count);
  const owners = new Int32Array(A.rows).fill(-1);
  for (const [owner, part] of parts.entries()) for (const v of part) owners[v] = owner;
  const sizes = parts.map((part) => part.length);
  expect(owners).not.toContain(-1);
  expect(sizes).toHaveLength(count);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(Math.ceil(A.rows / count));
  const leaving = (v) =>
    graph.neighbors
      .slice(graph.starts[v], graph.starts[v + 1])
      .filter((u) => owners[u] > owners[v]);
  return owners.reduce((cut, _, v) => cut + leaving(v).length, 0);
}

it.each([2, 3, 8])("cuts a strip into %d equal parts across its width", (count) => {
  expect(partition(poisson([240, 10]), count)).toBeLessThanOrEqual(2 * 10 * (count - 1));
});

it("copes with no edges, and with more parts than vertices", () => {
  expect(partition(SparseMatrix.identity(300), 4)).toBe(0);
  expect(partition(poisson([3]), 5)).toBe(2);
});
