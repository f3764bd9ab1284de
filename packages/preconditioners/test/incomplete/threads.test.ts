import { convectionDiffusion, diffusion } from "@favard/gallery";
import { getThreads, SparseMatrix, setThreads, startThreads } from "@favard/kernels";
import { csrOf, dataOf, findEntry, sparseOf, Traits } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { distance, randomArray, scatteredMesh } from "@favard/testing";
import { afterEach, beforeAll, expect, it } from "vitest";
import { findDiagonal } from "../../src/diagonal";
import { cutIntoFronts } from "../../src/incomplete/fronts";
import { PatternFactorization } from "../../src/incomplete/on-pattern";
import { ic0, ilu0, iluk, milu } from "../../src/index";

const threads = getThreads();
beforeAll(() => {
  setThreads(3);
  return startThreads();
});
afterEach(() => setThreads(threads));

const mesh = SparseMatrix.fromTriplets(scatteredMesh(40_000, 6));
const grid = convectionDiffusion([30, 30, 40]);

function onEachCount(work) {
  return [1, 2, 3].map((count) => {
    setThreads(count);
    return work();
  });
}

/** `A` with `change` applied to each entry. */
function edited(A, change) {
  const csr = csrOf(A);
  const data = csr.data.slice();
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++)
      data[k] = change(i, A.colIndices[k], data[k]);
  }
  return sparseOf({ ...csr, data });
}

it("shares the rows of meshes and grids, and not those of a chain or a small matrix", () => {
  const isShared = (A) => cutIntoFronts(csrOf(A), findDiagonal(csrOf(A))) !== undefined;
  const matrices = [mesh, grid, diffusion([50_000]), diffusion([20, 20])];
  expect(matrices.map(isShared)).toEqual([true, true, false, false]);
});

it.each([
  ["ic0 on a mesh", () => ic0(mesh)],
  ["ic0 on a grid", () => ic0(diffusion([30, 30, 40]))],
  ["complex ic0", () => ic0(mesh.scale({ re: 1, im: 0 }))],
  ["ilu0 on a mesh", () => ilu0(mesh)],
  ["complex ilu0", () => ilu0(grid.scale({ re: 0.6, im: 0.8 }))],
  ["iluk", () => iluk(mesh)],
  ["milu", () => milu(mesh, { relaxation: 0.9 })],
])("%s has the same bits on one, two and three threads", (_, build) => {
  const [alone, ...shared] = onEachCount(() => {
    const M = build();
    return dataOf(M.multiply(randomArray(M.rows, 1)));
  });
  for (const x of shared) expect(x.every((value, i) => Object.is(value, alone[i]))).toBe(true);
});

it.each([false, true])("leaves L U equal to A on its pattern (Cholesky: %s)", (isCholesky) => {
  setThreads(3);
  const A = csrOf(mesh);
  const F = withArena((arena) =>
    new PatternFactorization(arena, new Traits(A)).factor({ isCholesky, share: 0, least: 0 }),
  );
  const product = new Float64Array(A.data.length);
  for (let i = 0; i < A.rows; i++) {
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1] && A.colIndices[p] <= i; p++) {
      const k = A.colIndices[p];
      for (let q = findEntry(A, k, k); q < A.rowPointers[k + 1]; q++) {
        const place = findEntry(A, i, A.colIndices[q]);
        if (place >= 0) product[place] += (k === i ? 1 : F.data[p]) * F.data[q];
      }
    }
  }
  expect(distance(product, A.data)).toBeLessThan(1e-11);
});

it("names the first zero pivot, though a thread meets a later one sooner", () => {
  // The later row begins a plane and needs nothing, so it does not wait for the plane before.
  const rows = [20 * 900 - 2, 20 * 900, 30 * 900];
  const A = edited(grid, (i, _, value) => (rows.includes(i) ? 0 : value));
  for (const build of [ilu0, milu, iluk])
    onEachCount(() => expect(() => build(A)).toThrow(`zero pivot in row ${rows[0]}`));
});

it("shifts by as much, and refuses at the same row, on any number of threads", () => {
  const weakened = (share) =>
    edited(mesh, (i, j, value) => (i === j && i > 20_000 ? share * value : value));
  const shifts = onEachCount(() => ic0(weakened(0.5)).shift);
  expect(shifts[0]).toBeGreaterThan(0);
  expect(new Set(shifts).size).toBe(1);
  const indefinite = weakened(1e-9);
  const messages = onEachCount(() => {
    try {
      return ic0(indefinite).name;
    } catch (error) {
      return error.message;
    }
  });
  expect(messages[0]).toMatch(/no shift makes the pivot in row 2\d{4} positive/);
  expect(new Set(messages).size).toBe(1);
});
