import { ComplexVector, DenseMatrix } from "@favard/kernels";
import { expect, it } from "vitest";
import {
  aaa,
  differentiationMatrix,
  fitRational,
  fitSzego,
  fitTrigonometric,
  gaussLegendre,
  integrate,
  mapRule,
  orthogonalRationalVectors,
} from "../../src/index";

const x = Array.from({ length: 201 }, (_, k) => k / 100 - 1);
const near = (re, im) => ({ re: expect.closeTo(re, 9), im: expect.closeTo(im, 9) });

it("differentiates an AAA fit, also at and beside its support points", () => {
  const fit = aaa(x, x.map(Math.exp));
  for (const t of [0.3, ...fit.supportPoints, fit.supportPoints[2] + 1e-15]) {
    expect(fit.evaluate(t, { derivative: 1 })).toBeCloseTo(Math.exp(t), 9);
    expect(fit.evaluate([t], { derivative: 2 })[0]).toBeCloseTo(Math.exp(t), 6);
  }
  expect(fit.evaluate({ re: 0, im: 0.1 }, { derivative: 1 })).toEqual(
    near(Math.cos(0.1), Math.sin(0.1)),
  );
  expect([0.3, 0.3].map(fit.evaluate)).toEqual([fit.evaluate(0.3), fit.evaluate(0.3)]);
  expect(() => fit.evaluate(0, { order: 1 })).toThrow("order");
});

it.each([1e-15, 1e-12, 1e-9])("puts no pole near samples that are %d apart", (gap) => {
  const twins = x.flatMap((t) => [t, t + gap]);
  const fit = aaa(twins, twins.map(Math.exp));
  expect([fit.converged, fit.degree]).toEqual([true, aaa(x, x.map(Math.exp)).degree]);
  for (const { re, im } of fit.poles().toArray()) expect(Math.hypot(re, im)).toBeGreaterThan(2);
});

it("still uses samples that crowd at a singularity", () => {
  const crowded = Array.from({ length: 400 }, (_, k) => 10 ** (-k / 33));
  const fit = aaa(crowded, crowded.map(Math.sqrt), { rtol: 1e-8 });
  expect(Math.max(...crowded.map((t) => Math.abs(fit.evaluate(t) - Math.sqrt(t))))).toBeLessThan(
    1e-8,
  );
});

it("differentiates rational fits with free and given poles", () => {
  const values = x.map((t) => 1 / (2 - t));
  for (const form of [{ denominatorDegree: 1 }, { poles: [2] }]) {
    const fit = fitRational(x, values, form);
    for (const [derivative, factorial] of [1, 1, 2, 6].entries())
      expect(fit.evaluate(0.3, { derivative })).toBeCloseTo(
        factorial / 1.7 ** (derivative + 1),
        10,
      );
  }
});

it("differentiates orthogonal rational functions", () => {
  const poles = [2, Infinity].map((pole) => ({ pole, component: 0 }));
  const { evaluate } = orthogonalRationalVectors(x, DenseMatrix.fromRows(x.map(() => [1])), poles);
  const [left, middle, right] = [0.299, 0.3, 0.301].map((t) => evaluate(t).get(0, 2));
  expect(evaluate(0.3, { derivative: 2 }).get(0, 2)).toBeCloseTo(
    (left - 2 * middle + right) / 1e-6,
    5,
  );
});

it("differentiates trigonometric and Szegő fits", () => {
  const w = Math.PI;
  const fit = fitTrigonometric(
    x,
    x.map((t) => 1 + Math.sin(2 * w * t)),
    3,
    { period: 2 },
  );
  for (const k of [1, 2, 3])
    expect(fit.evaluate(0.3, { derivative: k })).toBeCloseTo(
      (2 * w) ** k * Math.sin(0.6 * w + (k * w) / 2),
      9,
    );
  const power = (k) =>
    ComplexVector.from(x.map((t) => ({ re: Math.cos(3 * k * t), im: Math.sin(3 * k * t) })));
  expect(fitSzego(power(1), power(3), 4).evaluate({ re: 0, im: 0.5 }, { derivative: 2 })).toEqual(
    near(0, 3),
  );
});

it("integrates a complex function", () => {
  const rule = mapRule(gaussLegendre(20), 0, 1);
  expect(integrate((t) => ({ re: Math.cos(t), im: Math.sin(t) }), rule)).toEqual(
    near(Math.sin(1), 1 - Math.cos(1)),
  );
  expect(() => integrate(() => ({ re: 1, im: NaN }), rule)).toThrow("f(");
});

it("gives differentiation matrices, however many and however scaled the nodes", () => {
  expect(differentiationMatrix([-1, 0, 1]).toRows()).toEqual([
    [-1.5, 2, -0.5],
    [-0.5, 0, 0.5],
    [0.5, -2, 1.5],
  ]);
  for (const [n, scale, derivative, bound] of [
    [20, 1, 2, 1e-10],
    [20, 1, 3, 1e-8],
    [1200, 1e-40, 1, 1e-7],
  ]) {
    const t = Array.from({ length: n + 1 }, (_, k) => Math.cos((Math.PI * k) / n));
    const D = differentiationMatrix(
      t.map((node) => scale * node),
      { derivative },
    );
    const errors = D.multiply(t.map(Math.exp)).map((y, k) =>
      Math.abs(y * scale ** derivative - Math.exp(t[k])),
    );
    expect(Math.max(...errors)).toBeLessThan(bound);
  }
  expect(() => differentiationMatrix([0, 1, 0])).toThrow("repeats");
});
