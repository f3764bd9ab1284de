import { randomArray, seededRandom } from "@favard/testing";
import { expect, it } from "vitest";
import { ComplexVector, SparseMatrix } from "../../src/index";

it.each([
  [1, "rows", 4],
  [2, "rows", 4],
  [1, "columns", 4],
  [2, "columns", 30],
])("sums elements in the order given: %d parts, listed by %s, of size %d", (parts, order, size) => {
  const [n, random] = [150, seededRandom(size)];
  const pairs = Array.from({ length: 200 }, () => {
    const nodes = Array.from({ length: size }, () => Math.floor((n - 1) * random()));
    return nodes.flatMap((a) => nodes.map((b) => (order === "rows" ? [a, b] : [b, a])));
  }).flat();
  const data = randomArray(parts * pairs.length, 1).map((x, k) => (k % 7 ? x : -0));
  const sums = new Map();
  for (const [k, [i, j]] of pairs.entries()) {
    const [old, value] = [sums.get(n * i + j), [...data.subarray(parts * k, parts * (k + 1))]];
    sums.set(n * i + j, old?.map((sum, part) => sum + value[part]) ?? value);
  }
  const A = SparseMatrix.fromTriplets({
    rows: n,
    cols: n,
    rowIndices: pairs.map(([i]) => i),
    colIndices: pairs.map(([, j]) => j),
    values: parts === 2 ? new ComplexVector(data) : data,
  });
  const places = [...sums.keys()].sort((a, b) => a - b);
  expect([...A.colIndices]).toEqual(places.map((place) => place % n));
  expect([...A.rowPointers]).toEqual(
    Array.from({ length: n + 1 }, (_, i) => places.filter((place) => place < n * i).length),
  );
  expect([...(A.values.data ?? A.values)]).toEqual(places.flatMap((place) => sums.get(place)));
});
