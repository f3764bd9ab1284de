import { poisson } from "@favard/gallery";
import { SparseMatrix } from "@favard/kernels";
import { describe, expect, it } from "vitest";
import { eigenpairs } from "../../src/index";
import { assemble, grid } from "../systems";
import {
  beam,
  diagonal,
  expectValues,
  expectWithinEstimates,
  listOf,
  picking,
  randomOf,
  range,
  rotations,
  sines,
  tridiagonal,
  walk,
  withMultipliers,
} from "./problems";

const CANTILEVER = [1.875104068712 ** 4, 4.694091132974 ** 4];
const operatorOf = (A) => ({ rows: A.rows, cols: A.cols, apply: (x, y) => A.apply(x, y) });

describe.each([61, 100, 700])("where the Krylov space runs out, at order %d", (n) => {
  const star = assemble(n, n, (add) => {
    for (let i = 1; i < n; i++)
      for (const [p, q] of [
        [0, i],
        [i, 0],
      ])
        add(p, q, 1);
  });
  it.each([(A) => A, operatorOf])(
    "takes the matrix of ones, a star and a diagonal of rank 2 (%#)",
    (form) => {
      const ones = form(SparseMatrix.fromDense(range(n, () => Array(n).fill(1))));
      expectValues(eigenpairs(ones, { count: 1 }), [n]);
      expectValues(eigenpairs(ones, { count: 3 }), [n, 0, 0]);
      expectValues(eigenpairs(form(star), { count: 2, which: "largest-real" }), [
        Math.sqrt(n - 1),
        0,
      ]);
      expectValues(
        eigenpairs(form(diagonal(range(n, (k) => [5, 2][k] ?? 0))), { count: 4 }),
        [5, 2, 0, 0],
      );
      expectValues(eigenpairs(form(star.scale(0)), { count: 2 }), [0, 0]);
    },
  );
});

describe("beside huge entries", () => {
  it("finds the small values of a penalised line and grid", () => {
    const line = tridiagonal(21).add(diagonal(range(21, (i) => (i % 20 ? 0 : 1e20))));
    expect(
      expectValues(eigenpairs(line, { count: 2, near: 0 }), sines(19).slice(0, 2)).complete,
    ).toBe(true);
    const penalties = range(49, (i) => ((i % 7) % 6 && Math.floor(i / 7) % 6 ? 0 : 1e20));
    expectValues(eigenpairs(grid(7).laplacian().add(diagonal(penalties)), { count: 1, near: 0 }), [
      2 * sines(5)[0],
    ]);
  });

  it.each([25, 100].flatMap((elements) => [1e12, 1e30].map((spring) => [elements, spring])))(
    "finds the modes of a beam of %d elements on springs of %d",
    (elements, spring) => {
      const { K, M, n } = beam(elements);
      const held = K.add(diagonal(range(n, (i) => (i < 2 ? spring : 0))));
      for (const goal of [{ near: 0 }, { which: "smallest-real" }])
        expectValues(eigenpairs(held, { mass: M, count: 2, ...goal }), CANTILEVER, 5);
    },
  );
});

it.each([10, 100].flatMap((elements) => [1, 2e7, 1e-9].map((EI) => [elements, EI])))(
  "leaves out the infinite values of a beam of %d elements with multipliers, for EI = %d",
  (elements, EI) => {
    const { K, M, n } = beam(elements);
    const [A, mass] = withMultipliers(K.scale(EI), M, picking([0, 1], n));
    for (const goal of [{ near: 0 }, { which: "smallest-real" }]) {
      const result = eigenpairs(A, { mass, count: 2, ...goal });
      expect(
        expectValues(
          result,
          CANTILEVER.map((value) => EI * value),
          4,
        ).complete,
      ).toBe(true);
    }
    if (elements > 10) return;
    expect(eigenpairs(A, { mass, count: n - 2, near: 0 }).complete).toBe(true);
    expect(() => eigenpairs(A, { mass, count: n - 1, near: 0 })).toThrow(/at most the 20 finite/);
  },
);

it.each([0, 1e-10, 1e-15, 1e-20, 1e-40])("is not misled by a rotary mass of %d", (rotary) => {
  const { K, n } = beam(25);
  const mass = diagonal(range(n, (i) => (i % 2 ? rotary : i === n - 2 ? 1 / 50 : 1 / 25)));
  expectValues(
    eigenpairs(K, { mass, fixed: { indices: [0, 1] }, count: 1, near: 0 }),
    [12.344232],
    7,
  );
});

describe("far from normal", () => {
  it.each([200, 3000])("finds 0 for an acyclic graph of %d nodes", (n) => {
    const A = assemble(n, n, (add) => {
      for (let i = 0; i < n - 1; i++)
        for (const j of [i + 1, i + 1 + ((7 * i * i + 3) % (n - 1 - i))]) add(i, j, 1);
    });
    const { residualNorms } = expectValues(
      eigenpairs(A, { count: 3, which: "largest-real" }),
      [0, 0, 0],
    );
    expect(Math.max(...residualNorms)).toBeLessThan(1e-12);
  });

  it.each([101, 401, 2001])("finds 1 for a directed cycle of %d nodes", (n) => {
    const A = assemble(n, n, (add) => {
      for (let i = 0; i < n; i++) add(i, (i + 1) % n, 1);
    });
    expectValues(eigenpairs(A, { count: 1, which: "largest-real" }), [1]);
  });

  it.each([
    [400, 0.3],
    [1000, 0.45],
    [700, 0.02],
  ])("takes a walk on %d states that steps up with chance %d", (n, p) => {
    const { A, exact } = walk(n, p);
    for (const B of [A, A.transpose()]) {
      const { residualNorms } = expectValues(
        eigenpairs(B, { count: 2, near: 1 }),
        exact.slice(0, 2),
      );
      expect(Math.max(...residualNorms)).toBeLessThan(1e-8);
    }
  });

  it("balances a matrix whose links have no mirrors", () => {
    // Its eigenvalues are the roots of unity times the geometric mean of the weights.
    const A = assemble(300, 300, (add) => {
      for (let i = 0; i < 300; i++) add(i, (i + 1) % 300, i < 150 ? 8 : 0.5);
    });
    expectValues(eigenpairs(A, { count: 1, near: 2.1 }), [2]);
  });

  it.each([(A) => A, operatorOf])(
    "says how few digits a hidden Jordan block allows (%#)",
    (form) => {
      const Q = rotations(80, randomOf(1), 80, 5);
      const A = Q.multiply(tridiagonal(80, 0, 1, 1)).multiply(Q.transpose());
      const { converged, message, values, errorEstimates } = eigenpairs(form(A), {
        count: 1,
        which: "largest-real",
      });
      expect([converged, message]).toEqual([false, expect.stringMatching(/no correct digits/)]);
      expect(errorEstimates[0]).toBeGreaterThan(values.get(0).re - 1);
    },
  );
});

describe("the lowest values", () => {
  it("come as quickly when they are negative", () => {
    const [plain, lowered] = [0, 0.01].map((drop) =>
      expectValues(
        eigenpairs(tridiagonal(5000, -1, 2 - drop), { count: 2, which: "smallest-real" }),
        sines(5000)
          .slice(0, 2)
          .map((value) => value - drop),
      ),
    );
    expect([lowered.complete, lowered.iterations <= 2 * plain.iterations]).toEqual([true, true]);
  });

  it.each([999, 20_000])("are the bound states of hydrogen on %d points", (n) => {
    const h = 80 / (n + 1);
    const H = tridiagonal(n)
      .scale(0.5 / h ** 2)
      .add(diagonal(range(n, (i) => -1 / (h * (i + 1)))));
    const { iterations } = expectValues(
      eigenpairs(H, { count: 3, which: "smallest-real" }),
      [-1 / 2, -1 / 8, -1 / 18],
      2,
    );
    expect(iterations).toBeLessThan(300);
  });

  it("are found from a target far below them", () => {
    expectValues(eigenpairs(tridiagonal(5000), { count: 3, near: -50 }), sines(5000).slice(0, 3));
  });

  it("include the six zeros of free parts", () => {
    const { K, M } = beam(60);
    const [A, mass] = [K, M].map((B) => SparseMatrix.identity(3).kron(B));
    const result = eigenpairs(A, { mass, count: 8, near: 0 });
    expect(result.complete).toBe(true);
    expect(listOf(result)).toEqual([
      ...range(6, () => expect.closeTo(0, 4)),
      ...range(2, () => expect.closeTo(4.730040745 ** 4, 3)),
    ]);
  });
});

describe("the verdict", () => {
  it("takes a given rtol literally", () => {
    const [A, exact] = [tridiagonal(5000), sines(5000)];
    const { errorEstimates, values } = expectValues(
      eigenpairs(A, { count: 3, near: 0, rtol: 1e-13 }),
      exact.slice(0, 3),
      13,
    );
    expect(errorEstimates[0]).toBeLessThanOrEqual(1e-13 * values[0]);
    expect(eigenpairs(A, { count: 3, near: 0, rtol: 1e-20 })).toMatchObject({
      converged: false,
      complete: false,
      cause: "rounding",
    });
  });

  it("says how many digits rounding leaves, and fails where it leaves none", () => {
    const [fine, hopeless] = [500, 20_000]
      .map((elements) => beam(elements))
      .map(({ K, M }) => eigenpairs(K, { mass: M, fixed: { indices: [0, 1] }, count: 2, near: 0 }));
    expect(fine).toMatchObject({
      converged: true,
      cause: "rounding",
      message: expect.stringMatching(/about [345] correct/),
    });
    expectWithinEstimates(fine, CANTILEVER, (value) => value);
    expect(hopeless.converged).toBe(false);
  });

  it.each(
    [30, 200].flatMap((n) => [1e9, 1e13, 1e14, 1e15, 1e17, 1e20].map((spring) => [n, spring])),
  )("is right or not converged where two of %d nodes are tied by a spring of %d", (n, spring) => {
    const matrix = assemble(1, n, (add) => [add(0, 3, 1), add(0, 4, -1)]);
    const exact = eigenpairs(tridiagonal(n), {
      constraints: { matrix },
      count: 4,
      near: 0,
    }).values;
    const result = eigenpairs(
      tridiagonal(n).add(matrix.transpose().multiply(matrix).scale(spring)),
      { count: 2, near: 0 },
    );
    if (result.converged)
      expectWithinEstimates(
        expectValues(result, [...exact].slice(0, 2), 2),
        [...exact],
        (value) => value,
      );
    else expect([spring > 1e9, result.complete === true]).toEqual([true, false]);
  });

  it.each([{ near: 0 }, { which: "largest-real" }, { between: [0, 1] }])(
    "reports a limit, for %o",
    (goal) => {
      const A = poisson([40, 40]);
      const limited = eigenpairs(A, { ...goal, maxIterations: 3 });
      expect(limited).toMatchObject({
        converged: false,
        status: "max-iterations",
        cause: "max-iterations",
      });
      expect(limited.complete).not.toBe(true);
      expect(eigenpairs(A, { ...goal, onIteration: () => "stop" }).status).toBe("stopped");
      expect(eigenpairs(A, { ...goal, timeLimit: 0 }).status).toBe("time-limit");
    },
  );
});
