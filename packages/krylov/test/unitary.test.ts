import { distance } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { fom, gmres, shumr, sumr, suom } from "../src/index";
import { expectSolved, randomRhs } from "./contract";
import { fields, randomUnitary, shifted } from "./structures";

const PAIRS = [
  ["sumr", sumr, gmres],
  ["shumr", shumr, gmres],
  ["suom", suom, fom],
];

describe.each(fields)("%s", (field) => {
  const [V, b] = [randomUnitary(60, field), randomRhs(60, field)];

  it.each(PAIRS)("%s has the iterates of the long recurrence", (_, short, long) => {
    const scalars = [
      { shift: 1.3 },
      { shift: -0.4, scale: 2 },
      { shift: { re: 1, im: 1 }, scale: { re: 0.3, im: -0.8 } },
    ];
    for (const own of scalars) {
      const A = shifted(V, own);
      for (const maxIterations of [1, 2, 3, 10, 25]) {
        const expected = long(A, b, { maxIterations, restart: Infinity });
        const { x, history } = short(V, b, { ...own, maxIterations });
        expect(distance(x, expected.x)).toBeLessThan(1e-9);
        expect(distance(history, expected.history)).toBeLessThan(1e-9 * Math.max(...history));
      }
      expectSolved(A, b, short(V, b, own));
    }
  });
});
