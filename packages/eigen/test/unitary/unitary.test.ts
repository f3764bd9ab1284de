import { ComplexVector, DenseMatrix, norm } from "@favard/kernels";
import { add, conj, div, mul, sub } from "@favard/kernels/internal-data";
import { distance, randomArray } from "@favard/testing";
import { describe, expect, it } from "vitest";
import {
  eigen,
  eigenvalues,
  hessenberg,
  InverseUnitaryQr,
  inverseUnitaryEigen,
  leastSquares,
  polynomialRoots,
  productForm,
  schurParameters,
  unitaryEigen,
  unitaryHessenberg,
} from "../../src";
import reference from "../data/reference.json";
import {
  diagonal,
  FIELDS,
  gap,
  mismatch,
  onCircle,
  orthogonalityLoss,
  productOf,
  similar,
  unitary,
} from "../matrices";

const range = (n) => Array.from({ length: n }, (_, k) => k);
const list = (v) => (v instanceof Float64Array ? [...v] : v.toArray());

function parametersOf(n, sigmaOf, seed) {
  const sigma = range(n).map((k) => (k < n - 1 ? sigmaOf(k) : 0));
  const gamma = [...randomArray(n, seed)].map((t, k) =>
    mul(Math.sqrt(1 - sigma[k] ** 2), onCircle(3 * t)),
  );
  return { gamma: ComplexVector.from(gamma), sigma: sigma.slice(0, -1) };
}

describe.each(FIELDS)("a %s unitary matrix", (field) => {
  it.each([0, 1, 2, 3, 8, 21])("of order %i goes to Schur parameters and back", (n) => {
    const A = unitary(n, field, n);
    const { H } = hessenberg(A);
    const parameters = schurParameters(H);
    const U = unitaryHessenberg(parameters);
    const dense = U.toDense();
    expect(gap(dense, productOf(parameters, range(n)))).toBeLessThan(1e-15);
    expect(gap(similar(diagonal(list(parameters.phases), field), dense), H)).toBeLessThan(5e-15);
    const x = new ComplexVector(randomArray(2 * n, 1));
    expect(distance(U.multiplyAdjoint(x), dense.adjoint().multiply(x))).toBeLessThan(5e-15);

    const form = productForm(A);
    const factors = range(n).sort((i, j) => (i % 2) - (j % 2));
    expect(gap(similar(form.basis, productOf(form, factors)), A)).toBeLessThan(5e-15);
    expect(orthogonalityLoss(form.basis)).toBeLessThan(5e-15);

    const { values, weights } = unitaryEigen(form);
    const exact = eigen(A);
    expect(mismatch(values.toArray(), exact.values.toArray())).toBeLessThan(1e-14);
    const squares = range(n).map((j) => norm(exact.vectors.slice(0, 1, j, j + 1).data) ** 2);
    expect(
      distance(
        weights.toSorted(),
        squares.sort((a, b) => a - b),
      ),
    ).toBeLessThan(1e-13);
  });
});

it("finds the eigenvalues of cyclic, graded, split and clustered unitary matrices", () => {
  for (const sigmaOf of [
    () => 1,
    () => 0,
    () => 1e-9,
    () => 1e-200,
    (k) => 4 ** -k,
    (k) => (k % 5 ? 0.8 : 0),
    (k) => (k % 5 ? 1 : 1e-14),
  ]) {
    for (const seed of [1, 2]) {
      const parameters = parametersOf(40, sigmaOf, seed);
      const expected = eigenvalues(unitaryHessenberg(parameters).toDense());
      expect(mismatch(unitaryEigen(parameters).values.toArray(), expected.toArray())).toBeLessThan(
        3e-14,
      );
    }
  }
  const { values, weights } = unitaryEigen({ gamma: [0, 0, 0, 0, -1] });
  expect(
    distance(values, ComplexVector.from([-2, -1, 0, 1, 2].map((k) => onCircle(0.4 * Math.PI * k)))),
  ).toBeLessThan(1e-14);
  expect(distance(weights, Array(5).fill(0.2))).toBeLessThan(1e-15);
});

describe("the inverse unitary QR algorithm", () => {
  it.each([0, 1, 2, 300])("is undone by the direct one at order %i", (n) => {
    const nodes = ComplexVector.from(range(n).map((k) => onCircle((5 * k) / n - 3)));
    const weights = randomArray(n, 1).map((w) => w + 1.5);
    const total = weights.reduce((sum, w) => sum + w, 0);
    const found = unitaryEigen(inverseUnitaryEigen(nodes, weights));
    expect(distance(found.values, nodes)).toBeLessThan(1e-13);
    expect(
      distance(
        found.weights,
        weights.map((w) => w / total),
      ),
    ).toBeLessThan(1e-13);
  });

  it.each(reference.fits)(
    "fits $order coefficients on an arc of $arc π as 150 digits do",
    ({ arc, order, moduli }) => {
      const fit = new InverseUnitaryQr({ maxOrder: order });
      for (const k of range(50))
        fit.add(onCircle((arc * Math.PI * k) / 50), ((k * k * 7) % 101) / 10 - 5);
      const found = fit
        .coefficients()
        .toArray()
        .map((c) => Math.hypot(c.re, c.im));
      expect(distance(found, moduli) / norm(moduli)).toBeLessThan(1e-12);
    },
  );

  it("gives the least-squares fit, also with repeated nodes and zero weights", () => {
    const nodes = [0, 0, 0, 1, 2, 1, 3, 4, 5, 0].map(onCircle);
    const weights = [1, 2, 3, 4, 0, 1, 2, 3, 4, 5];
    const fit = new InverseUnitaryQr({ maxOrder: 4 });
    for (const [k, z] of nodes.entries()) fit.add(z, k, weights[k]);
    const { gamma, sigma } = fit.parameters();
    const rows = nodes.map((z, i) => {
      let phi = Math.sqrt(weights[i] / fit.mass);
      let reversed = phi;
      return range(4).map((k) => {
        const [current, moved] = [add(phi, { re: 0, im: 0 }), mul(z, phi)];
        phi = div(add(moved, mul(gamma.get(k), reversed)), sigma[k] ?? 1);
        reversed = div(add(mul(conj(gamma.get(k)), moved), reversed), sigma[k] ?? 1);
        return current;
      });
    });
    const basis = DenseMatrix.fromRows(rows);
    const { x, residualNorm } = leastSquares(
      basis,
      weights.map((w, k) => Math.sqrt(w) * k),
    );
    expect(orthogonalityLoss(basis)).toBeLessThan(1e-14);
    expect(distance(fit.coefficients(), x)).toBeLessThan(1e-13);
    expect(fit.residualNorm).toBeCloseTo(residualNorm, 12);
  });
});

describe("polynomial roots", () => {
  const expand = (roots) =>
    roots.reduce((p, z) => p.concat(0).map((a, k) => sub(k ? p[k - 1] : 0, mul(z, a))), [1]);

  it("are those of nearby coefficients", () => {
    const families = [
      range(10).map((k) => k + 1),
      range(12).map((k) => 4 ** (k - 6)),
      range(9).map((k) => 1000 ** (k - 4)),
      [1, 1, 1, 1, -2],
      [0, 0, 3],
      [5],
    ].map((roots) => ComplexVector.from(expand(roots)));
    for (const seed of range(40)) {
      const scales = randomArray(13, seed + 100);
      families.push(
        new ComplexVector(
          randomArray(26, seed).map((a, k) =>
            k < 2 || k > 23 ? a : a * 10 ** (0.3 * seed * scales[k >> 1]),
          ),
        ),
      );
    }
    for (const a of families) {
      const rebuilt = expand(polynomialRoots(a).toArray()).map((entry) =>
        mul(entry, a.get(a.length - 1)),
      );
      expect(distance(ComplexVector.from(rebuilt), a) / norm(a)).toBeLessThan(1e-13);
    }
  });

  it("are found at any scale and at high degree", () => {
    for (const scale of [2 ** -500, 1, 2 ** 500]) {
      const roots = polynomialRoots([6 * scale, -5, 1 / scale, 0])
        .toArray()
        .map((z) => div(z, scale));
      expect(
        mismatch(roots, [
          { re: 2, im: 0 },
          { re: 3, im: 0 },
        ]),
      ).toBeLessThan(2e-14);
    }
    const unity = range(400).map((k) => onCircle((Math.PI * k) / 200));
    expect(mismatch(polynomialRoots([-1, ...Array(399).fill(0), 1]).toArray(), unity)).toBeLessThan(
      1e-13,
    );
    expect(polynomialRoots([7]).length).toBe(0);
  });
});

it("names what is wrong with its input", () => {
  expect(() => unitaryEigen({ gamma: [0, 0.5] })).toThrow(/gamma\[1\].*unitary/);
  expect(() => unitaryEigen({ gamma: [1.5, 1] })).toThrow(/gamma\[0\].*unitary/);
  expect(() => unitaryEigen({ gamma: [0, 1], sigma: [-1] })).toThrow(/sigma\[0\]/);
  expect(() => unitaryHessenberg({ gamma: [NaN] })).toThrow(/finite/);
  for (const f of [schurParameters, productForm]) {
    expect(() =>
      f(
        DenseMatrix.fromRows([
          [1, 0.1],
          [0, 1],
        ]),
      ),
    ).toThrow(/unitary/);
    expect(() => f(DenseMatrix.zeros(1, 2))).toThrow(/square/);
  }
  expect(() => schurParameters(unitary(4, "real", 1))).toThrow(/Hessenberg/);
  expect(() => inverseUnitaryEigen([1, 2])).toThrow(/nodes\[1\].*unit circle/);
  expect(() => inverseUnitaryEigen([1], [-1])).toThrow(/weights\[0\]/);
  expect(() => polynomialRoots([0, 0])).toThrow(/not zero/);
});
