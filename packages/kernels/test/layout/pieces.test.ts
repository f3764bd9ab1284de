import { distance, plainProduct, scatteredMesh } from "@favard/testing";
import { afterEach, expect, it } from "vitest";
import { getThreads, SparseMatrix, setThreads, startThreads } from "../../src/index";
import { csrOf, dataOf, filterCsr, sparseOf, wrap } from "../../src/internal-data";
import { withArena } from "../../src/internal-heap";
import { layOutTriangular, VectorSpace } from "../../src/internal-spaces";
import { cutIntoPieces } from "../../src/layout/triangular";
import { randomVector } from "../generators";

const threads = getThreads();
afterEach(() => setThreads(threads));

/** A triangle on 7 planes of 65 × 65 points, each coupled to those at the given steps back. */
function triangle(steps, direction) {
  const [side, n] = [65, 65 * 65 * 7];
  const [rowIndices, colIndices, values] = [[], [], []];
  for (let t = 0; t < n; t++) {
    const point = [t % side, Math.floor(t / side) % side, Math.floor(t / side ** 2)];
    for (const step of [[0, 0, 0], ...steps]) {
      const [x, y, z] = point.map((coordinate, axis) => coordinate - step[axis]);
      if (Math.min(x, y, z) < 0 || Math.max(x, y) >= side) continue;
      const s = x + side * (y + side * z);
      rowIndices.push(direction > 0 ? t : n - 1 - t);
      colIndices.push(direction > 0 ? s : n - 1 - s);
      values.push(s === t ? 5 : Math.sin(s + t));
    }
  }
  return SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices, values });
}

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Checks that `pieces` hold each row once, and that each waits for all the rows that it reads. */
function expectSafe(T, pieces, direction) {
  const places = new Int32Array(T.rows).fill(-1);
  const awaited = [];
  let [rows, unsafe] = [0, 0];
  for (const [k, { runs, needs }] of pieces.entries()) {
    expect(needs.every((need) => need < k)).toBe(true);
    awaited.push(new Set([k, ...needs.flatMap((need) => [...awaited[need]])]));
    for (let r = 0; r < runs.length; r += 2) {
      for (let i = runs[r]; i !== runs[r + 1]; i += direction, rows++) {
        places[i] = k;
        for (const j of T.colIndices.subarray(T.rowPointers[i], T.rowPointers[i + 1]))
          if (!awaited[k].has(places[j])) unsafe++;
      }
    }
  }
  expect([rows, unsafe, places.includes(-1)]).toEqual([T.rows, 0, false]);
}

/** Checks solves with `T` against plain products, and their bits against those of one thread. */
async function expectSameSolves(T, direction, counts) {
  setThreads(Math.max(...counts));
  await startThreads();
  for (const field of new Set([T.field, "complex"])) {
    const sides = [1, 2, 3].map((seed) => randomVector(T.rows, field, seed));
    // Zeros of either sign would show a product with padding that the cuts had moved.
    sides.push(
      wrap(
        dataOf(sides[0]).map((value) => 0 * value),
        field,
      ),
    );
    const [alone, ...shared] = [1, ...counts].map((count) =>
      withArena((arena) => {
        setThreads(count);
        const space = new VectorSpace(arena, T.rows, field);
        const [rhs, x] = space.vectors(2);
        const part = direction > 0 ? "lower" : "upper";
        const solve = layOutTriangular(csrOf(T), { part, unit: false }, space);
        return sides.map((b, k) => {
          // A layout must also serve when fewer threads come than it was cut for.
          if (k === 2) setThreads(Math.max(count - 1, 1));
          space.view(rhs).set(dataOf(b));
          space.view(x).fill(NaN);
          solve(rhs, x);
          return space.view(x).slice();
        });
      }),
    );
    for (const k of [0, 1, 2])
      expect(distance(plainProduct(T, wrap(alone[k], field)), sides[k])).toBeLessThan(1e-12);
    for (const solutions of shared)
      expect(solutions.every((x, k) => x.every((v, i) => Object.is(v, alone[k][i])))).toBe(true);
  }
}

function ownersOf(pieces) {
  return new Set(pieces.map(({ owner }) => owner)).size;
}

it.each([
  ["neighbours on the axes", AXES, 1, true],
  ["the same, backward", AXES, -1, true],
  ["one ahead in the plane before", [...AXES, [0, -1, 1]], 1, true],
  ["one two planes back", [...AXES, [0, -40, 2]], -1, true],
  ["one far ahead in the plane before", [...AXES, [0, -40, 1]], 1, false],
])("shares a sweep with %s", async (_, steps, direction, isShared) => {
  const T = triangle(steps, direction);
  const pieces = cutIntoPieces(csrOf(T), direction, 4);
  expect(ownersOf(pieces) > 1).toBe(isShared);
  if (isShared) {
    expect(pieces.length).toBe(28);
    expectSafe(T, pieces, direction);
  }
  await expectSameSolves(T, direction, [2, 3, 4]);
});

it.each([
  ["short rows", 1, 6, "real"],
  ["short rows", -1, 6, "real"],
  ["long rows", 1, 60, "real"],
  ["complex rows", -1, 6, "complex"],
])("shares a sweep over a mesh with %s, in direction %i", async (_, direction, degree, field) => {
  const real = SparseMatrix.fromTriplets(scatteredMesh(40_000, degree));
  const A = field === "real" ? real : real.scale({ re: 0.6, im: 0.8 });
  const T = sparseOf(filterCsr(csrOf(A), (i, j) => (i - j) * direction >= 0));
  for (const count of [2, 3]) {
    const pieces = cutIntoPieces(csrOf(T), direction, count);
    expect(ownersOf(pieces)).toBe(count);
    expectSafe(T, pieces, direction);
  }
  await expectSameSolves(T, direction, [2, 3]);
});

it("leaves a chain to one thread", () => {
  const n = 50_000;
  const rowIndices = Array.from({ length: 2 * n - 1 }, (_, k) => (k + 1) >> 1);
  const colIndices = rowIndices.map((_, k) => k >> 1);
  const values = rowIndices.map(() => 1);
  const T = SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices, values });
  expect(ownersOf(cutIntoPieces(csrOf(T), 1, 2))).toBe(1);
});
