import { distance, plainNorm, plainProduct } from "@favard/testing";
import fc from "fast-check";
import { expect, it } from "vitest";
import { dataOf, wrap } from "../../src/internal-data";
import { withArena } from "../../src/internal-heap";
import { applyToBlock, layOut, VectorSpace } from "../../src/internal-spaces";
import { fields, patterns, randomSparse, randomVector, seeds, sizes } from "../generators";

it.each(fields)("a %s matrix times a block is its product with each column", (field) => {
  const counts = fc.constantFrom(0, 1, 4, 7, 41);
  const property = fc.property(sizes, patterns, counts, seeds, (n, pattern, count, seed) => {
    const A = randomSparse(n, n, field, pattern, seed);
    const columns = Array.from({ length: count }, (_, j) => randomVector(n, field, seed + j));
    withArena((arena) => {
      const space = new VectorSpace(arena, n, field);
      const [X, Y, apply] = [space.vectors(count), space.vectors(count), layOut("A", A, space)];
      for (const [j, x] of X.entries()) space.view(x).set(dataOf(columns[j]));
      applyToBlock(apply, X, Y);
      for (const [j, y] of Y.entries()) {
        const [product, expected] = [space.view(y).slice(), plainProduct(A, columns[j])];
        expect(distance(wrap(product, field), expected)).toBeLessThanOrEqual(
          1e-13 * plainNorm(expected),
        );
        apply(X[j], y);
        expect(space.view(y).every((value, i) => value === product[i])).toBe(true);
      }
    });
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
