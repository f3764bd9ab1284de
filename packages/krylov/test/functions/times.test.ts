import { poisson } from "@favard/gallery";
import { ComplexVector, lu, SparseMatrix } from "@favard/kernels";
import { distance } from "@favard/testing";
import { expect, it } from "vitest";
import { expMultiply } from "../../src/index";

const n = 120;
const A = poisson([n]);
const v = new Float64Array(n).fill(1, 40, 41);

/** The sum over the sine modes. */
function exact(t) {
  const { re, im } = typeof t === "number" ? { re: t, im: 0 } : t;
  const data = new Float64Array(2 * n);
  for (let k = 1; k <= n; k++) {
    const angle = (k * Math.PI) / (n + 1);
    const value = 2 - 2 * Math.cos(angle);
    for (let i = 0; i < n; i++) {
      const term =
        (2 / (n + 1)) * Math.sin(41 * angle) * Math.sin((i + 1) * angle) * Math.exp(re * value);
      data[2 * i] += term * Math.cos(im * value);
      data[2 * i + 1] += term * Math.sin(im * value);
    }
  }
  return new ComplexVector(data);
}

function expectStates(t, options = {}) {
  const result = expMultiply(A, v, { t, ...options });
  expect([result.converged, result.x.cols]).toEqual([true, t.length]);
  for (const [k, time] of [...t].entries())
    expect(distance(result.x.toComplex().column(k), exact(time))).toBeLessThan(1e-7);
  return result;
}

it.each([(time) => -time, (time) => ({ re: 0, im: -time })])(
  "gives 50 states for the work of the last (%#)",
  (timeOf) => {
    const times = Array.from({ length: 50 }, (_, k) => timeOf(2 * k));
    expect(expectStates(times).matvecs).toBeLessThanOrEqual(
      1.2 * expMultiply(A, v, { t: times[49] }).matvecs,
    );
  },
);

it("takes times in any order and direction, or none", () => {
  expectStates([-30, 0.5, { re: -1, im: 9 }, 0, -30, -1e-9]);
  expect(expectStates(Float64Array.of(-1, -2)).x.field).toBe("real");
  expectStates([]);
  expect(() => expMultiply(A, v, { t: [1, NaN] })).toThrow(/t\[1\]/);
});

it("shares one basis of an inverse", () => {
  const shift = -0.2;
  const factors = lu(A.subtract(SparseMatrix.identity(n).scale(shift)).toDense());
  const shiftedInverse = {
    rows: n,
    cols: n,
    field: "real",
    apply: (x, y) => y.set(factors.solve(x)),
  };
  expect(expectStates([0, -20, -50, -100], { shift, shiftedInverse }).iterations).toBeLessThan(60);
});
