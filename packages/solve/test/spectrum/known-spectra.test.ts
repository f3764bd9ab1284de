import { SparseMatrix } from "@favard/kernels";
import { describe, expect, it } from "vitest";
import { eigenpairs } from "../../src/index";
import { assemble } from "../systems";
import {
  apart,
  diagonal,
  expectWithinEstimates,
  listOf,
  partsOf,
  picking,
  randomOf,
  range,
  rotations,
  sines,
  tridiagonal,
  walk,
  withMultipliers,
} from "./problems";

function turned(exact, random, span) {
  const Q = rotations(exact.length, random, span);
  return { A: Q.multiply(diagonal(exact)).multiply(Q.transpose()), exact };
}

/** Each gives a problem of order about n, and all its finite eigenvalues. */
const FAMILIES = {
  "low rank": (n, random) =>
    turned(
      range(n, (k) => (k < 3 ? 10 * random() - 3 : 0)),
      random,
    ),
  repeated: (n, random) =>
    turned(
      range(n, (k) => 1 + Math.floor((k * 7 * (1 + (n % 5))) / n) * 0.37),
      random,
    ),
  clustered: (n, random) =>
    turned(
      range(n, (k) => (k >> 2) - 2.5 + (k % 4) * 1e-9),
      random,
    ),
  graded: (n, random) =>
    turned(
      range(n, (k) => 10 ** ((-20 * k) / (n - 1))),
      random,
      2,
    ),
  "graded, of both signs": (n, random) =>
    turned(
      range(n, (k) => (k % 3 ? 1 : -1) * 10 ** ((-20 * k) / (n - 1))),
      random,
      2,
    ),
  penalised(n, random) {
    const penalty = 10 ** (18 + 12 * random());
    const A = tridiagonal(n).add(diagonal(range(n, (i) => (i % (n - 1) ? 0 : penalty))));
    return { A, exact: [...sines(n - 2), penalty, penalty] };
  },
  "singular mass"(n) {
    const mass = diagonal(range(n | 1, (i) => i % 2));
    return { A: tridiagonal(n | 1), mass, exact: sines(n >> 1).map((value) => value / 2) };
  },
  "singular mass, turned"(n, random) {
    const Q = rotations(n, random);
    const values = range(n, (k) => k - 2.3 + random() / 2);
    const [A, mass] = [values, range(n, (k) => Number(k % 3 > 0))].map((d) =>
      Q.multiply(diagonal(d)).multiply(Q.transpose()),
    );
    return { A, mass, exact: values.filter((_, k) => k % 3 > 0) };
  },
  multipliers(n, random) {
    const B = picking([0, n - 1], n).scale(10 ** (16 * random() - 8));
    const [A, mass] = withMultipliers(tridiagonal(n, -1, 1.5), SparseMatrix.identity(n), B);
    return { A, mass, exact: sines(n - 2).map((value) => value - 0.5) };
  },
  buckling(n, random) {
    const Q = rotations(n, random);
    const [k, g] = [
      range(n, (i) => 1 + i * i),
      range(n, (i) => (i % 5 === 4 ? 0 : i % 2 ? 1 : -1.3)),
    ];
    const [A, mass] = [k, g].map((d) => Q.multiply(diagonal(d)).multiply(Q.transpose()));
    return { A, mass, exact: k.map((entry, i) => entry / g[i]).filter(Number.isFinite) };
  },
  "biased walk": (n, random) => ({ ...walk(n, 0.1 + 0.3 * random()), isGeneral: true }),
  "one-sided penalty"(n) {
    const A = tridiagonal(n, -4, 4, -1).add(diagonal(range(n, (i) => (i % (n - 1) ? 0 : 1e20))));
    return { A, exact: [...sines(n - 2).map((value) => 2 * value), 1e20, 1e20], isGeneral: true };
  },
  triangular(n, random) {
    const exact = range(n, () => Math.floor(8 * random()) - 2);
    const A = assemble(n, n, (add) => {
      for (let i = 0; i < n; i++) add((i * 7919) % n, (i * 7919) % n, exact[i]);
      for (let i = 1; i < n; i++)
        for (const j of [i - 1, Math.floor(i * random())]) add((i * 7919) % n, (j * 7919) % n, 5);
    });
    return { A, exact, isGeneral: true };
  },
  "far from normal, in a way that no scaling mends"(n, random) {
    const [exact, Q] = [range(n, (k) => 1 + k), rotations(n, random)];
    const strength = 10 ** (2 * random());
    const T = diagonal(exact).add(tridiagonal(n, 0, 0, strength));
    return { A: Q.multiply(T).multiply(Q.transpose()), exact, isGeneral: true, mayFail: true };
  },
  "with a hidden Jordan block"(n, random) {
    const [size, Q] = [2 + Math.floor(4 * random()), rotations(n, random)];
    const exact = range(n, (k) => (k < size ? 0.5 : k));
    const chain = assemble(n, n, (add) => {
      for (let k = 1; k < size; k++) add(k - 1, k, 1);
    });
    return {
      A: Q.multiply(diagonal(exact).add(chain)).multiply(Q.transpose()),
      exact,
      isGeneral: true,
      mayFail: true,
    };
  },
};

function goalsOf(exact, random) {
  const near = exact[Math.floor(exact.length * random())];
  return [
    [{ near: 0 }, (value) => apart(value, 0)],
    [{ near }, (value) => apart(value, near)],
    [{ which: "smallest-real" }, (value) => partsOf(value)[0]],
    [{ which: "largest-real" }, (value) => -partsOf(value)[0]],
    [{ which: "largest-magnitude" }, (value) => -apart(value, 0)],
  ];
}

const SEEDS = Number(process.env.FAVARD_SEEDS ?? 1);

describe.each(Object.keys(FAMILIES))("a problem that is %s", (family) => {
  it.each([12, 60, 61, 151].flatMap((n) => range(SEEDS, (seed) => [n, seed])))(
    "of order %d, seed %d",
    (n, seed) => {
      const random = randomOf(1000 * seed + n);
      const { A, mass, exact, isGeneral, mayFail } = FAMILIES[family](n, random);
      for (const [goal, distance] of goalsOf(exact, random)) {
        const count = 1 + Math.floor(6 * random());
        const result = eigenpairs(A, { mass, count, ...goal });
        const label = `${JSON.stringify({ count, ...goal })}: ${result.message}`;
        try {
          if (!mayFail) expect(result.converged).toBe(true);
          if (result.converged) expectWithinEstimates(result, exact, distance);
          else expect([result.complete ?? false, typeof result.message]).toEqual([false, "string"]);
          for (const [j, value] of listOf(result).entries()) {
            if (!mass) expect(apart(value, 0)).toBeLessThanOrEqual(A.norm(1) * (1 + 1e-12));
            const own =
              apart(value, 0) < 1e-14 && !family.startsWith("graded") ? 1 : apart(value, 0);
            if (!mayFail) expect(result.errorEstimates[j]).toBeLessThan(1e-6 * own);
          }
        } catch (error) {
          throw new Error(`${label}: ${error.message}`, { cause: error });
        }
      }
      if (isGeneral) return;
      const sorted = exact.toSorted((a, b) => a - b);
      const [low, high] = [random(), random()]
        .sort()
        .map((share) => sorted[Math.floor(share * exact.length)]);
      const inside = sorted.filter((value) => low <= value && value <= high);
      const result = eigenpairs(A, { mass, between: [low, high] });
      expect(result.complete, `${[low, high]}: ${result.message}`).toBe(true);
      expect(result.values.length).toBe(inside.length);
      expectWithinEstimates(result, inside, (value) => value);
    },
  );

  it.each([20, 160])("gets the same verdict in any units, at order %d", (n) => {
    const random = randomOf(n);
    const { A, mass = SparseMatrix.identity(A.rows), exact, mayFail } = FAMILIES[family](n, random);
    const units = range(A.rows, () => 10 ** (40 * random() - 20));
    const rescaled = (B) => B.scaleRows(units).scaleColumns(units);
    const variants = [
      [A.scale(1e100), undefined, 1e100],
      [A.scale(1e-100), undefined, 1e-100],
      [A.scale(1e100), mass.scale(1e-100), 1e200],
      [A, mass.scale(1e100), 1e-100],
      [rescaled(A), rescaled(mass), 1],
    ];
    const own = FAMILIES[family](n, randomOf(n)).mass;
    const { converged } = eigenpairs(A, { mass: own, count: 3, near: 0 });
    for (const [B, M = own, factor] of variants) {
      const result = eigenpairs(B, { mass: M, count: 3, near: 0 });
      if (!mayFail)
        expect(converged && result.converged, `${factor}: ${result.message}`).toBe(true);
      if (result.converged)
        expectWithinEstimates(
          result,
          exact.map((value) => value * factor),
          (value) => apart(value, 0),
        );
    }
  });
});
