// What every solver promises. The numbered cases are mistakes known from other libraries.
import { convectionDiffusion, diffusion, poisson } from "@favard/gallery";
import { ComplexVector, DenseMatrix, isFavardError, SparseMatrix } from "@favard/kernels";
import { VectorSpace } from "@favard/kernels/internal-spaces";
import { ic0, ilu0, jacobi } from "@favard/preconditioners";
import {
  difference,
  distance,
  doublesOf,
  plainNorm,
  plainProduct,
  randomArray,
  trueResidual,
} from "@favard/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const complex = (re, im) => ({ re, im });
const harmonic = (n) => Array.from({ length: n }, (_, i) => 1 / (i + 1));
const ones = (n) => Array(n).fill(1);

/** `D A Dᴴ` for a diagonal unitary `D`: truly complex, with the spectrum of `A`. */
export function twisted(A) {
  const angles = [...randomArray(A.rows, 7)].map((t) => 3 * t);
  const D = SparseMatrix.fromDiagonal(
    ComplexVector.fromParts(angles.map(Math.cos), angles.map(Math.sin)),
  );
  return D.multiply(A).multiply(D.adjoint());
}

export function randomRhs(n, field, seed = 1) {
  return field === "real" ? randomArray(n, seed) : new ComplexVector(randomArray(2 * n, seed));
}

/** A well-conditioned matrix of each class, and a positive definite one near it. */
function typical(needs, field) {
  const identity = SparseMatrix.identity(63);
  const definite = diffusion([9, 7], { coefficient: (x, y) => 1 + x + 2 * y }).add(identity);
  const signs = SparseMatrix.fromDiagonal(Array.from({ length: 63 }, (_, i) => (i % 9 ? 0 : -25)));
  const isGeneral = needs === "general" || needs === "any-shape";
  const skew = convectionDiffusion([9, 7], { coefficient: 0, velocity: [15, 10] });
  const A = isGeneral ? definite.add(skew) : needs === "hermitian" ? definite.add(signs) : definite;
  if (field === "real") return { A, definite };
  if (needs === "complex-symmetric") return { A: A.add(identity.scale(complex(0, 2))), definite };
  const shift = identity.scale(complex(0, isGeneral ? 1 : 0));
  return { A: twisted(A).add(shift), definite: twisted(definite) };
}

/** The matrices of the cases below. A solver that needs a structure brings others that have it. */
const MATRICES = {
  typical,
  /** Of order `n`, real, and worse conditioned as that grows. */
  chain: (n) => poisson([n]),
  /** Of order 3, with no vector of ones in their range. */
  singular: () =>
    [
      [0, 0, 0],
      [1, 2, 0],
    ].map((diagonal) => SparseMatrix.fromDiagonal(diagonal)),
};

/** The result tells the truth about its `x`. */
export function expectHonest(A, b, result, rtol = 1e-8) {
  const actual = trueResidual(A, result.x, b);
  const rounding =
    (1e-15 * plainNorm(A.values) * plainNorm(result.x)) / plainNorm(b) / Math.sqrt(A.rows);
  expect([...doublesOf(result.x), ...result.history].every(Number.isFinite)).toBe(true);
  expect(Math.abs(result.relativeResidual - actual)).toBeLessThanOrEqual(1e-9 * actual + rounding);
  if (result.criterion === "normal-equations") {
    const residual = difference(b, plainProduct(A, result.x));
    const limit = Math.max(rtol * plainNorm(residual), 1e-14 * plainNorm(b)) * plainNorm(A.values);
    expect(plainNorm(plainProduct(A.adjoint(), residual))).toBeLessThanOrEqual(limit);
  } else expect(result.converged).toBe(result.relativeResidual <= rtol);
  expect(result.converged).toBe(result.status === "converged");
  expect(result.history).toHaveLength(result.iterations + 1);
}

export function expectSolved(A, b, result, rtol = 1e-8) {
  expect(result.status).toBe("converged");
  expectHonest(A, b, result, rtol);
}

/**
 * Runs `solver` through the contract.
 *
 * `traits.needs` is its class of matrices and `traits.options` what to call it with, or a function
 * of the matrix and the preconditioner that gives that. It may be
 * `realOnly`, or `slow`: short of the finite termination that Krylov methods have; `bare`: taking no
 * guess and no preconditioner; `unpreconditioned`; or `unprepared`. `traits.matrices` replaces any of
 * `MATRICES`.
 */
export function contract(name, solver, traits) {
  const {
    needs,
    options: own = {},
    realOnly = false,
    bare = false,
    unpreconditioned = bare,
    rhsName = "b",
    slow = false,
  } = traits;
  const { typical, chain, singular } = { ...MATRICES, ...traits.matrices };
  const optionsFor = typeof own === "function" ? own : () => own;
  const fields = realOnly ? ["real"] : ["real", "complex"];
  const cases = fields.flatMap((field) =>
    (unpreconditioned ? [false] : [false, true]).map((preconditioned) => ({
      field,
      preconditioned,
    })),
  );

  describe.each(cases)(
    `${name}, $field, preconditioned: $preconditioned`,
    ({ field, preconditioned }) => {
      // Multiplying by i changes no norm, and so none of the expected figures.
      const lift = (v) =>
        field === "real"
          ? Float64Array.from(v)
          : ComplexVector.fromParts(
              v.map(() => 0),
              v,
            );
      const scaling = (n) => SparseMatrix.fromDiagonal(ones(n).map(() => 0.5));
      const complete = (A, given) => {
        const options = { ...(preconditioned && { preconditioner: scaling(A.rows) }), ...given };
        return { ...optionsFor(A, options.preconditioner), ...options };
      };
      const solve = (A, b, options = {}) => solver(A, b, complete(A, options));
      const { A, definite } = typical(needs, field);
      const b = randomRhs(A.rows, field);
      const T3 = chain(3);
      const image = (scale = 1) => lift([...T3.multiply([scale, 2 * scale, 3 * scale])]);

      const ifAble = (isAble) => (isAble ? it : () => {});

      it("solves, and leaves its inputs alone", () => {
        const x0 = randomRhs(A.rows, field, 2);
        const before = structuredClone([A.values, b, x0]);
        const strong = preconditioned && (needs === "general" ? ilu0(A) : ic0(definite));
        for (const preconditioner of preconditioned ? [jacobi(definite), strong] : [undefined]) {
          const result = solve(A, b, { ...(!bare && { preconditioner, x0 }), rtol: 1e-10 });
          expectSolved(A, b, result, 1e-10);
          expect(result.x).toBeInstanceOf(b.constructor);
        }
        expect(structuredClone([A.values, b, x0])).toEqual(before);
      });

      it("takes dense and matrix-free operators, and counts their products", () => {
        let products = 0;
        const counted = (method) => (x, y) => {
          products++;
          A[method](x, y);
        };
        const result = solve(
          {
            rows: A.rows,
            cols: A.cols,
            apply: counted("apply"),
            applyAdjoint: counted("applyAdjoint"),
          },
          b,
        );
        expectSolved(A, b, result);
        expect(products).toBe(
          result.matvecs * (field === "real" && own.shadow === "complex" ? 2 : 1),
        );
        expectSolved(A, b, solve(A.toDense(), b));
      });

      it("1: does not trust the recurrence", () => {
        const [T, rhs] = [chain(400), lift(harmonic(400))];
        const result = solve(T, rhs, { rtol: 1e-15, maxIterations: 2000 });
        expect(result.converged).toBe(false);
        expectHonest(T, rhs, result, 1e-15);
      });

      it.each(unpreconditioned ? [] : [1e-8, 1e-4])(
        "2: keeps the meaning of rtol %d under any preconditioner",
        (rtol) => {
          const [T, rhs] = [chain(20), lift(ones(20))];
          const preconditioner = SparseMatrix.fromDiagonal(ones(20).fill(1e-10, 10));
          expectHonest(T, rhs, solve(T, rhs, { preconditioner, rtol }), rtol);
        },
      );

      it.each(bare ? [{}] : [{}, { x0: [5, 5, 5] }])(
        "3: gives zero for b = 0, with %o",
        (options) => {
          const result = solve(T3, lift([0, 0, 0]), options);
          expect(result).toMatchObject({
            converged: true,
            iterations: 0,
            relativeResidual: 0,
            history: [0],
          });
          expect(plainNorm(result.x)).toBe(0);
        },
      );

      ifAble(!bare)("4: keeps an exact guess", () => {
        const x = lift([1, 2, 3]);
        expect(solve(T3, image(), { x0: x })).toMatchObject({
          x,
          converged: true,
          iterations: 0,
        });
      });

      it("5: takes an early exact answer", () => {
        const result = solve(SparseMatrix.identity(4).scale(3), lift([3, 6, 9, 12]));
        expect(result.converged).toBe(true);
        expect(distance(result.x, lift([1, 2, 3, 4]))).toBeLessThan(slow ? 1e-7 : 1e-14);
        if (!slow) expect(result.iterations).toBe(1);
      });

      it("6: reports a breakdown, or recovers", () => {
        const [S, rhs] = [
          SparseMatrix.fromDense([
            [0, 2],
            [-2, 0],
          ]),
          lift([1, 3]),
        ];
        expectHonest(S, rhs, solve(S, rhs));
      });

      it.each([-70, -600, 600])("7: is unchanged when b is scaled by 2^%d", (exponent) => {
        const scale = 2 ** exponent;
        const plain = solve(T3, image());
        const scaled = solve(T3, image(scale));
        expect(scaled).toMatchObject({ status: "converged", iterations: plain.iterations });
        expect(distance(scaled.x, lift([scale, 2 * scale, 3 * scale])) / scale).toBeLessThan(1e-6);
      });

      it.each([-600, -300, 300, 600])("solves when A is scaled by 2^%d", (exponent) => {
        const scaled = A.scale(2 ** exponent);
        expectSolved(scaled, b, solve(scaled, b));
      });

      it("8: is unchanged by a callback, which sees each step once", () => {
        const length = traits.longSteps ? 200 : 50;
        const [T, rhs] = [chain(length), lift(ones(length))];
        const options = { maxIterations: 10, ...(traits.restarts && { restart: 5 }) };
        const seen = [];
        const plain = solve(T, rhs, options);
        expect(
          solve(T, rhs, { ...options, onIteration: (progress) => seen.push(progress) }),
        ).toEqual(plain);
        expect(plain).toMatchObject({ status: "max-iterations", iterations: 10 });
        expect(seen.map(({ iteration }) => iteration)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
        expect(Object.keys(seen[0]).sort()).toEqual([
          "iteration",
          "matvecs",
          "relativeResidual",
          "residualNorm",
        ]);
      });

      it("9: estimates the residual that it has", () => {
        const options = preconditioned ? { preconditioner: jacobi(definite) } : {};
        for (let steps = 1; steps <= 7; steps++) {
          let estimate = NaN;
          const onIteration = ({ relativeResidual }) => {
            estimate = relativeResidual;
          };
          const result = solve(A, b, { ...options, maxIterations: steps, onIteration });
          // An iterate that is worse than the start is not returned, but its residual is on record.
          const last = result.history.at(-1) / plainNorm(b);
          expect(trueResidual(A, result.x, b)).toBeLessThanOrEqual(1 + 1e-12);
          const ratio = estimate / (last > 1 ? last : trueResidual(A, result.x, b));
          // Some methods know only a quasi-residual, or a norm that the preconditioner defines.
          expect(Math.abs(Math.log(ratio))).toBeLessThan(traits.roughEstimate ? Math.log(4) : 1e-6);
        }
      });

      it("10: refuses an operator that hands back its argument", () => {
        const rhs = lift([4, 5, 6]);
        const echo = { rows: 3, cols: 3, apply: (x) => x, applyAdjoint: (x) => x };
        expect(() => solve(echo, rhs)).toThrow("writes its product into y");
        expect(rhs).toEqual(lift([4, 5, 6]));
      });

      it("stops when told, and at a time limit", () => {
        const stopped = solve(A, b, { onIteration: ({ iteration }) => iteration === 3 && "stop" });
        expect(stopped).toMatchObject({ status: "stopped", iterations: 3 });
        expectHonest(A, b, stopped);
        expect(solve(A, b, { timeLimit: 0 })).toMatchObject({
          status: "time-limit",
          iterations: 0,
        });
      });

      it("is honest about singular systems", () => {
        for (const S of singular()) {
          const rhs = lift([1, 1, 1]);
          const result = solve(S, rhs);
          expect(result.converged).toBe(needs === "any-shape");
          expectHonest(S, rhs, result);
          expect(result.relativeResidual).toBeLessThanOrEqual(1);
        }
      });

      it("keeps x finite if the operator gives NaN", () => {
        let calls = 0;
        const apply = (x, y) =>
          ++calls <= (traits.soundProducts ?? 3) ? A.apply(x, y) : void (y.data ?? y).fill(NaN);
        const result = solve({ rows: A.rows, cols: A.cols, apply, applyAdjoint: apply }, b);
        expect(result.status).toBe("non-finite");
        expectHonest(A, b, result);
      });

      it("solves orders 0 and 1", () => {
        expect(solve(SparseMatrix.identity(0), lift([])).converged).toBe(true);
        expect(distance(solve(DenseMatrix.fromRows([[4]]), lift([2])).x, lift([0.5]))).toBeLessThan(
          1e-8,
        );
      });

      ifAble(!traits.unprepared)("can be prepared, and then allocates no vectors", () => {
        const options = complete(A, {
          preconditioner: preconditioned ? jacobi(definite) : undefined,
        });
        const prepared = solver.prepare(A, options);
        expect(prepared.solve(b)).toEqual(solver(A, b, options));
        const allocate = vi.spyOn(VectorSpace.prototype, "vector");
        onTestFinished(() => allocate.mockRestore());
        const next = randomRhs(A.rows, field, 5);
        expectSolved(A, next, prepared.solve(next, { rtol: 1e-6 }), 1e-6);
        expect(allocate).not.toHaveBeenCalled();
      });

      it("names a wrong argument", () => {
        const calls = [
          [() => solve(T3, [1, 2]), `${rhsName}: expected length 3`],
          [() => solve(T3, [1, NaN, 2]), `${rhsName}[1]`],
          [() => solve(T3, [1, 2, 3], { x0: [0, 0, Infinity] }), bare ? "x0" : "x0[2]"],
          [() => solve(T3, [1, 2, 3], { tol: 1 }), 'unknown option "tol"'],
          [() => solve(T3, [1, 2, 3], { rtol: -1 }), "rtol"],
          [
            () => solve(T3, [1, 2, 3], { preconditioner: poisson([4]) }),
            unpreconditioned ? "preconditioner" : "preconditioner: expected size 3×3",
          ],
        ];
        for (const [call, message] of calls) {
          expect(call).toThrow(
            expect.toSatisfy((error) => isFavardError(error) && error.message.includes(message)),
          );
        }
      });
    },
  );

  if (!["general", "any-shape"].includes(needs) || realOnly) return;
  it(`${name} 9: conjugates where it should`, () => {
    const A = SparseMatrix.fromDense([
      [complex(2, 1), 1, 0],
      [complex(0, 1), 3, complex(1, -1)],
      [0, complex(0, 2), complex(1, 2)],
    ]);
    const result = solver(A, new ComplexVector([2, 2, 0, 2, 1, 1]), optionsFor(A));
    expect(distance(result.x, new ComplexVector([1, 0, 0, 1, 1, -1]))).toBeLessThan(1e-7);
    if (!slow) expect(result.iterations).toBeLessThanOrEqual(traits.stepsForThree ?? 3);
  });
}
