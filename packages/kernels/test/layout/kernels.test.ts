import { distance, doublesOf, plainNorm, plainProduct } from "@favard/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SparseMatrix } from "../../src/index";
import { csrOf, dataOf, filterCsr, im, re, sparseOf, wrap } from "../../src/internal-data";
import { withArena } from "../../src/internal-heap";
import { layOut, layOutTriangular, VectorSpace } from "../../src/internal-spaces";
import { fields, patterns, randomSparse, randomVector, seeds, sizes } from "../generators";

function load(space, vector) {
  const x = space.vector();
  space.view(x).set(dataOf(vector));
  return x;
}
const read = (space, x) => wrap(space.view(x).slice(), space.field);

function plainDot(u, v) {
  const [p, q] = [doublesOf(u), doublesOf(v)];
  const sum = [0, 0];
  for (let k = 0; k < p.length; k += 2) {
    sum[0] += p[k] * q[k] + p[k + 1] * q[k + 1];
    sum[1] += p[k] * q[k + 1] - p[k + 1] * q[k];
  }
  return sum;
}

describe.each(fields)("%s vectors", (field) => {
  it("combine as plain loops do, also in place", () => {
    const property = (n, count, target, seed) =>
      withArena((arena) => {
        const space = new VectorSpace(arena, n, field);
        const inputs = Array.from({ length: count }, (_, j) => randomVector(n, field, seed + j));
        const c = doublesOf(randomVector(count, field, seed + 99));
        const expected = new Float64Array(2 * n);
        for (const [j, input] of inputs.map(doublesOf).entries()) {
          for (let k = 0; k < 2 * n; k += 2) {
            expected[k] += c[2 * j] * input[k] - c[2 * j + 1] * input[k + 1];
            expected[k + 1] += c[2 * j] * input[k + 1] + c[2 * j + 1] * input[k];
          }
        }
        const V = inputs.map((input) => load(space, input));
        const y = V[target] ?? space.vector();
        space.combine(
          V.map((_, j) => ({ re: c[2 * j], im: c[2 * j + 1] })),
          V,
          y,
        );
        expect(space.norm(y)).toBeCloseTo(plainNorm({ data: expected }), 11);
        expect(distance(read(space, y), { data: expected })).toBeLessThan(1e-12);
      });
    fc.assert(fc.property(sizes, fc.nat(11), fc.nat(14), seeds, property), { numRuns: 200 });
  });

  it("have the inner products of plain loops", () => {
    const property = (n, left, right, seed) =>
      withArena((arena) => {
        const space = new VectorSpace(arena, n, field);
        const all = Array.from({ length: left + right }, (_, j) =>
          randomVector(n, field, seed + j),
        );
        const loaded = all.map((input) => load(space, input));
        const gram = space.gram(loaded.slice(0, left), loaded.slice(left));
        const expected = all
          .slice(left)
          .flatMap((w) => all.slice(0, left).flatMap((v) => plainDot(v, w)));
        expect(
          distance(
            gram.flat().flatMap((z) => [re(z), im(z)]),
            expected,
          ),
        ).toBeLessThan(1e-11);
      });
    fc.assert(fc.property(sizes, fc.nat(9), fc.oneof(fc.nat(3), fc.constant(70)), seeds, property));
  });

  it.each([2 ** -600, 2 ** 600])("have a norm at the scale %d", (scale) => {
    withArena((arena) => {
      const space = new VectorSpace(arena, 2, field);
      const x = space.vector();
      space
        .view(x)
        .fill(0)
        .set([3 * scale, 4 * scale]);
      expect(space.norm(x)).toBe(5 * scale);
    });
  });
});

describe.each([
  ["real", "real"],
  ["real", "complex"],
  ["complex", "complex"],
])("a %s matrix on %s vectors", (matrixField, field) => {
  it("multiplies as plain loops do", () => {
    const property = (rows, width, pattern, symmetric, seed) =>
      withArena((arena) => {
        const cols = symmetric ? rows : width;
        const B = randomSparse(rows, cols, matrixField, pattern, seed);
        const A = symmetric ? B.add(B.transpose()) : B;
        const domain = new VectorSpace(arena, cols, field);
        const range = domain.withLength(rows);
        const x = randomVector(cols, field, seed);
        const y = range.vector();
        range.view(y).fill(NaN);
        layOut("A", A, domain, range)(load(domain, x), y);
        expect(distance(read(range, y), plainProduct(A, x))).toBeLessThan(1e-12);
        const [u, v] = [randomVector(rows, field, seed), domain.vector()];
        layOut("A", A, range, domain, true)(load(range, u), v);
        expect(distance(read(domain, v), plainProduct(A.adjoint(), u))).toBeLessThan(1e-12);
      });
    fc.assert(fc.property(sizes, sizes, patterns, fc.boolean(), seeds, property), { numRuns: 250 });
  });

  it("solves with either triangle", () => {
    const property = (n, pattern, lower, unit, seed) =>
      withArena((arena) => {
        const identity = SparseMatrix.identity(n);
        const A = randomSparse(n, n, matrixField, pattern, seed).scale(0.1).add(identity);
        const inside = (i, j) => (i === j ? !unit : j < i === lower);
        const T = sparseOf(filterCsr(csrOf(A), inside)).add(identity.scale(unit ? 1 : 0));
        const space = new VectorSpace(arena, n, field);
        const b = randomVector(n, field, seed);
        const x = load(space, b);
        layOutTriangular(csrOf(A), { part: lower ? "lower" : "upper", unit }, space)(x, x);
        expect(distance(plainProduct(T, read(space, x)), b)).toBeLessThan(1e-12);
      });
    // Only a large triangle with short ragged rows is laid out by levels.
    for (const k of [0, 1, 2, 3]) property(4501, "ragged", k < 2, k % 2 === 0, k);
    fc.assert(fc.property(sizes, patterns, fc.boolean(), fc.boolean(), seeds, property));
  });
});
