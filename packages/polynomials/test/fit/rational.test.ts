import { ComplexVector } from "@favard/kernels";
import { abs, add, div, mul, sub } from "@favard/kernels/internal-data";
import { randomArray } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { aaa, fitRational } from "../../src/index";
import { maxError, range, report, unit } from "../compare";

const x = range(2001, (k) => k / 1000 - 1);
const decades = (size) => range(size, (k) => 10 ** (-10 + (10 * k) / (size - 1)));
const indexNear = (points, z) => {
  const distances = points.toArray().map((w) => abs(sub(w, z)));
  return distances.indexOf(Math.min(...distances));
};

const POLES = [1.5, { re: 0.2, im: 0.3 }, { re: 0.2, im: -0.3 }];
const ZEROS = [-0.25, 0.5, 3];
const product = (roots, z) => roots.reduce((all, root) => mul(all, sub(z, root)), 1);
const known = (z) => div(product(ZEROS, z), product(POLES, z));

describe.each([
  ["real", range(60, (k) => k / 30 - 1), (nodes) => nodes.map((z) => known(z).re)],
  [
    "complex",
    ComplexVector.from(range(60, (k) => unit(k))),
    (nodes) => ComplexVector.from(nodes.toArray().map(known)),
  ],
])("on %s samples of a rational function", (_, nodes, sample) => {
  it.each([
    ["aaa", aaa, {}],
    ["fitRational", fitRational, { numeratorDegree: 3, denominatorDegree: 3 }],
    [
      "fitRational with a given pole",
      fitRational,
      { poles: [1.5], numeratorDegree: 2, denominatorDegree: 2 },
    ],
    [
      "fitRational with a given zero",
      fitRational,
      { denominatorPoles: [3], numeratorDegree: 2, denominatorDegree: 2 },
    ],
  ])("%s finds its poles, residues and zeros", (_, method, options) => {
    const fit = method(nodes, sample(nodes), options);
    const [poles, residues, zeros] = [fit.poles(), fit.residues(), fit.zeros()];
    expect([poles.length, residues.length, zeros.length]).toEqual([3, 3, 3]);
    for (const pole of POLES) {
      const k = indexNear(poles, pole);
      const residue = div(
        product(ZEROS, pole),
        product(
          POLES.filter((other) => other !== pole),
          pole,
        ),
      );
      expect(abs(sub(poles.get(k), pole)) + abs(sub(residues.get(k), residue))).toBeLessThan(1e-9);
    }
    for (const zero of ZEROS)
      expect(abs(sub(zeros.get(indexNear(zeros, zero)), zero))).toBeLessThan(1e-9);
  });
});

describe("√t over ten decades", () => {
  const nodes = [...decades(300), ...range(60, (k) => Math.cos((Math.PI * (k + 0.5)) / 120))];
  const fine = decades(3000);
  const errorOf = (fit) => maxError(fit.evaluate(fine), fine.map(Math.sqrt));

  it.each([
    [25, 2e-10],
    [35, 1e-11],
    [50, 1.5e-12],
  ])(
    "is fitted with 25 free poles and a numerator of degree %i to %d",
    (numeratorDegree, bound) => {
      const fit = fitRational(nodes, nodes.map(Math.sqrt), {
        numeratorDegree,
        denominatorDegree: 25,
      });
      expect(report(`sqrt free ${numeratorDegree}`, errorOf(fit))).toBeLessThan(bound);
      const poles = fit.poles().toArray();
      expect(poles.filter(({ re, im }) => re < 0 && Math.abs(im) < -1e-3 * re)).toHaveLength(25);
      if (numeratorDegree > 25) return;
      // Partial fractions must rebuild the fit, but for a constant.
      const residues = fit.residues().toArray();
      const rest = (t) =>
        sub(
          fit.evaluate(t),
          poles.reduce((sum, p, k) => add(sum, div(residues[k], sub(t, p))), 0),
        );
      expect(abs(sub(rest(1e-9), rest(0.5)))).toBeLessThan(1e-7);
    },
  );

  it("has all the poles of aaa on the branch cut, down to the smallest", () => {
    const fit = aaa(nodes, nodes.map(Math.sqrt));
    expect(errorOf(fit)).toBeLessThan(1e-11);
    expect(
      fit
        .poles()
        .toArray()
        .every(({ re, im }) => re < 0 && Math.abs(im) < -1e-6 * re),
    ).toBe(true);
  });
});

describe("aaa", () => {
  const noise = randomArray(2001, 1);
  const smooth = x.map((t) => Math.exp(t) / (1 + 25 * t * t));

  // The degrees are those of SciPy's AAA on the same samples.
  it.each([
    ["|x|", x.map(Math.abs), {}, 41, 1.9e-12],
    ["tan 4x", x.map((t) => Math.tan(4 * t)), {}, 9, 1e-9],
    ["a noisy sample", smooth.map((y, k) => y + 1e-6 * noise[k]), { rtol: 1e-5 }, 4, 1e-5],
  ])("fits %s", (_, values, options, degree, bound) => {
    const fit = aaa(x, values, options);
    expect(fit).toMatchObject({ converged: true, degree });
    expect(maxError(fit.evaluate(x), values)).toBeLessThan(bound);
    expect(Math.abs(fit.maxError - maxError(fit.evaluate(x), values))).toBeLessThan(bound / 100);
  });

  it("finds the poles of tan beyond the samples, at any scale", () => {
    for (const scale of [1, 2 ** 300, 2 ** -300]) {
      const fit = aaa(
        x.map((t) => scale * t),
        x.map((t) => Math.tan(t) / scale),
      );
      const k = indexNear(fit.poles(), (scale * Math.PI) / 2);
      expect(fit.poles().get(k).re / scale).toBeCloseTo(Math.PI / 2, 7);
      expect(fit.residues().get(k).re).toBeCloseTo(-1, 6);
    }
  });

  it("removes the poles that fit only rounding errors", () => {
    const [raw, clean] = [false, true].map((cleanUp) =>
      aaa(x, smooth, { rtol: 0, maxDegree: 50, cleanUp }),
    );
    expect(raw).toMatchObject({ degree: 50, converged: false });
    expect(clean.degree).toBeLessThan(25);
    expect(clean.maxError).toBeLessThan(1e-12);
  });

  it.each([1, 2, 3, 4, 5, 8])("interpolates %i samples, and takes constants", (n) => {
    for (const values of [[...randomArray(n, n)], range(n, () => 0), range(n, () => 3)]) {
      const fit = aaa([...range(n), 0], [...values, values[0]]);
      expect(fit.converged).toBe(true);
      expect(maxError(fit.evaluate(range(n)), values)).toBeLessThan(1e-12);
    }
  });

  it.each([
    [() => aaa([], []), /^nodes/],
    [() => aaa([0, 1], [1]), /^values/],
    [() => aaa([0, 1, 0], [1, 2, 3]), /^values\[2\]: .*same node/],
    [() => aaa([0, 1], [1, Infinity]), /^values\[1\]/],
    [() => aaa([0, 1], [1, 2], { tol: 1 }), /unknown option/],
  ])("refuses bad input %#", (call, message) => expect(call).toThrow(message));
});
