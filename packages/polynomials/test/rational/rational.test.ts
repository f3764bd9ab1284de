import { singularValues } from "@favard/eigen";
import { ComplexVector, DenseMatrix, qr } from "@favard/kernels";
import { abs, add, div, mul, sub } from "@favard/kernels/internal-data";
import { seededRandom } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { orthogonalRationalVectors } from "../../src/index";
import { plainRationalArnoldi } from "../../src/reference";
import { maxError, range, report, unit } from "../compare";

/** Vermeiren's example: roots of unity, poles on a wider circle, random weights and components. */
function example(n, k = 2) {
  const random = seededRandom(n);
  return {
    nodes: range(n, (i) => unit((2 * Math.PI * i) / n)),
    rows: range(n, () => range(k, () => ({ re: 0.5 + random(), im: 0.5 + random() }))),
    poles: range(n - k, (j) => ({
      pole: mul(1.5, unit((2 * Math.PI * j) / (n - k))),
      component: Math.floor(k * random()),
    })),
  };
}

const argumentsOf = ({ nodes, rows, poles }) => [
  ComplexVector.from(nodes),
  DenseMatrix.fromRows(rows),
  poles,
];
const weighted = (row, values) => row.reduce((sum, w, c) => add(sum, mul(w, values(c))), 0);

function orthogonalityError(Q) {
  const gram = Q.adjoint().multiply(Q);
  for (let i = 0; i < gram.rows; i++) gram.set(i, i, sub(gram.get(i, i), 1));
  return singularValues(gram)[0];
}

/** The weighted values at the nodes, by the recurrence. */
function evaluated({ nodes, rows }, vectors) {
  return DenseMatrix.fromRows(
    nodes.map((z, i) => {
      const phi = vectors.evaluate(z);
      return range(phi.cols, (j) => weighted(rows[i], (c) => phi.get(c, j)));
    }),
  );
}

describe.each(["arnoldi", "updating"])("%s", (method) => {
  it.each([50, 100, 200])("is orthonormal at %i nodes, and keeps its poles and recurrence", (n) => {
    const problem = example(n);
    const vectors = orthogonalRationalVectors(...argumentsOf(problem), { method });
    const { H, K, Q } = vectors;
    expect(
      report(`phi ${method} ${n}`, orthogonalityError(evaluated(problem, vectors))),
    ).toBeLessThan(1e-10);
    expect(orthogonalityError(Q)).toBeLessThan(1e-12);
    for (const [j, { pole }] of problem.poles.entries())
      expect(abs(sub(div(H.get(j + 2, j), K.get(j + 2, j)), pole))).toBeLessThan(1e-12);
    const ZQK = Q.multiply(K)
      .toRows()
      .map((row, i) => row.map((entry) => mul(problem.nodes[i], entry)));
    expect(maxError(DenseMatrix.fromRows(ZQK).data, Q.multiply(H).data)).toBeLessThan(1e-12);
  });

  it("survives two close nodes with parallel weights", () => {
    const problem = example(60);
    problem.nodes[40] = mul(problem.nodes[39], unit(1e-6));
    problem.rows[40] = problem.rows[39].map((w) => mul(2, w));
    const vectors = orthogonalRationalVectors(...argumentsOf(problem), { method });
    expect(report(`close ${method}`, orthogonalityError(evaluated(problem, vectors)))).toBeLessThan(
      1e-6,
    );
  });

  it.each([1, 2, 3, 4])(
    "spans the right spaces for vectors of length %i, with infinite and shared poles",
    (k) => {
      const problem = example(25, k);
      problem.poles = range(10, (j) => ({
        pole: j % 3 === 1 ? Infinity : j < k ? 2 : problem.poles[2 * j].pole,
        component: j % k,
      }));
      const columns = [...range(k, (component) => ({ component })), ...problem.poles];
      const A = problem.nodes.map((z, i) => {
        const powers = range(k, () => 1);
        return columns.map(({ pole, component }) => {
          if (pole === Infinity) powers[component] = mul(powers[component], z);
          return mul(
            problem.rows[i][component],
            pole === undefined || pole === Infinity ? powers[component] : div(1, sub(z, pole)),
          );
        });
      });
      const vectors = orthogonalRationalVectors(...argumentsOf(problem), { method });
      const overlaps = qr(DenseMatrix.fromRows(A))
        .Q.adjoint()
        .multiply(vectors.Q)
        .toRows()
        .flat()
        .map(abs);
      expect(maxError(overlaps, DenseMatrix.identity(k + 10).data)).toBeLessThan(1e-11);
      expect(maxError(evaluated(problem, vectors).data, vectors.Q.data)).toBeLessThan(1e-11);
    },
  );

  it("takes a pole where the newest function vanishes", () => {
    const problem = {
      nodes: [-2, -1, 1, 2],
      rows: [[1], [1], [1], [1]],
      poles: [Infinity, 0].map((pole) => ({ pole, component: 0 })),
    };
    const vectors = orthogonalRationalVectors(
      problem.nodes,
      DenseMatrix.fromRows(problem.rows),
      problem.poles,
      { method },
    );
    expect(orthogonalityError(evaluated(problem, vectors))).toBeLessThan(1e-14);
  });

  it("names dependent weights and a breakdown", () => {
    const build = (nodes, rows, poles) => () =>
      orthogonalRationalVectors(nodes, DenseMatrix.fromRows(rows), poles, { method });
    expect(
      build(
        [0, 1],
        [
          [1, 2],
          [2, 4],
        ],
        [],
      ),
    ).toThrow(/^weights: /);
    expect(build([1, 1], [[1], [2]], [{ pole: 3, component: 0 }])).toThrow(
      /^poles\[0\]: .*breakdown/,
    );
  });
});

it("loses the recurrence's accuracy by continuing from the first vector", () => {
  const problem = example(100);
  expect(
    report(
      "phi plain 100",
      orthogonalityError(evaluated(problem, plainRationalArnoldi(...argumentsOf(problem)))),
    ),
  ).toBeGreaterThan(1e-8);
});
