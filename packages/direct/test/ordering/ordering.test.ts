import { poisson } from "@favard/gallery";
import { matrixProperties, SparseMatrix } from "@favard/kernels";
import { abs } from "@favard/kernels/internal-data";
import { randomArray } from "@favard/testing";
import { expect, it } from "vitest";
import {
  approximateMinimumDegree,
  equilibrate,
  maximumProductMatching,
  reverseCuthillMcKee,
} from "../../src/index";
import { general, randomMatrix, scrambled, shuffle } from "../matrices";

const wildScales = (n, seed) =>
  SparseMatrix.fromDiagonal(randomArray(n, seed).map((t) => 1e30 ** t));
const scaledBy = (A, { rowScales, colScales }) =>
  SparseMatrix.fromDiagonal(rowScales).multiply(A).multiply(SparseMatrix.fromDiagonal(colScales));

/** The edges that eliminating a symmetric pattern in order adds, by playing it out. */
function fillOf(A) {
  const later = Array.from(
    { length: A.rows },
    (_, i) =>
      new Set(A.colIndices.slice(A.rowPointers[i], A.rowPointers[i + 1]).filter((j) => j > i)),
  );
  const edges = () => later.reduce((sum, set) => sum + set.size, 0);
  const before = edges();
  for (const set of later) for (const i of set) for (const j of set) if (j > i) later[i].add(j);
  return edges() - before;
}

it("reverse Cuthill–McKee recovers the band of a shuffled grid", () => {
  const A = poisson([40, 6]).permute(shuffle(240, 1));
  expect(matrixProperties(A.permute(reverseCuthillMcKee(A))).lowerBandwidth).toBeLessThanOrEqual(7);
});

it("minimum degree causes no fill on a tree, and little on a grid", () => {
  const tree = randomMatrix(255, 1, (i, j) => i === (j - 1) >> 1 || j === (i - 1) >> 1);
  expect(fillOf(tree.permute(approximateMinimumDegree(tree)))).toBe(0);
  const grid = poisson([30, 30]);
  expect(fillOf(grid.permute(approximateMinimumDegree(grid)))).toBeLessThan(fillOf(grid) / 3);
});

it.each([reverseCuthillMcKee, approximateMinimumDegree])("%o orders any pattern", (order) => {
  for (let seed = 1; seed <= 30; seed++) {
    const pattern = (i, _, random) => (i === 3 && seed % 2) || random() < (seed % 6) / 150;
    const A = randomMatrix(10 * seed, seed, pattern);
    expect([...order(A).sort()]).toEqual([...Array(A.rows).keys()]);
  }
});

it("equilibrate brings every row and column near 1", () => {
  const A = wildScales(30, 1).multiply(general).multiply(wildScales(30, 2));
  const B = scaledBy(A, equilibrate(A));
  for (const line of [...B.toDense().toRows(), ...B.transpose().toDense().toRows()]) {
    expect(Math.abs(Math.log2(Math.max(...line.map(Math.abs))))).toBeLessThanOrEqual(1);
  }
});

it.each(["real", "complex"])("the %s matching's scales prove that it is optimal", (field) => {
  for (let seed = 1; seed <= 20; seed++) {
    const A = wildScales(40, seed).multiply(scrambled(40, seed, field, seed % 7));
    const matching = maximumProductMatching(A);
    const B = scaledBy(A, matching).permute(matching.rowOrder, [...Array(40).keys()]);
    expect(Math.max(...B.toDense().toRows().flat().map(abs))).toBeLessThan(1 + 1e-10);
    for (let i = 0; i < 40; i++) expect(abs(B.get(i, i))).toBeCloseTo(1, 10);
  }
});

it("the matching finds the structural rank", () => {
  const A = randomMatrix(20, 1, (i, j) => i < 4 || j < 3);
  const { structuralRank, unmatchedRows, rowOrder } = maximumProductMatching(A);
  expect([structuralRank, unmatchedRows.length, new Set(rowOrder).size]).toEqual([7, 13, 20]);
});
