import { bratuProblem, pentadiagonalUnitary } from "@favard/gallery";
import { qr, SparseMatrix } from "@favard/kernels";
import { VectorSpace } from "@favard/kernels/internal-spaces";
import { doublesOf } from "@favard/testing";
import { expect, it, onTestFinished, vi } from "vitest";
import {
  blockCraig,
  globalCraig,
  progressiveGmres,
  shumr,
  skewHermitianFactors,
  structuredSolvers,
} from "../../src/index";
import { contract } from "../contract";
import { cyclicShift, nearlyHermitian, randomColumns, shifted } from "../structures";

const TYPICAL = { shift: 1.5, scale: 1 };

/** A unitary matrix of order 64 that exchanges the two halves of a vector. */
function exchanging(field) {
  const [upper, lower] = [1, 2].map((seed) => qr(randomColumns(32, 32, field, seed)).Q.toRows());
  const zeros = Array(32).fill(0);
  return SparseMatrix.fromDense([
    ...upper.map((row) => [...zeros, ...row]),
    ...lower.map((row) => [...row, ...zeros]),
  ]);
}

/** `A` as `shift I + scale V`. Each `V` here has a zero diagonal, so one column tells the two. */
function split(A) {
  if (!A.get) {
    function apply(x, y) {
      const returned = A.apply(x, y);
      if (returned) return returned;
      for (const [i, entry] of (x.data ?? x).entries()) (y.data ?? y)[i] -= TYPICAL.shift * entry;
    }
    return [{ ...A, apply }, TYPICAL];
  }
  const M = A.values ? A : SparseMatrix.fromDense(A);
  const [shift = 0] = doublesOf(M.diagonal());
  const rest = shifted(M, { shift: -shift });
  const scale = Math.hypot(...doublesOf(rest.values)) / Math.sqrt(A.rows) || 0;
  const V = scale === 0 ? SparseMatrix.identity(A.rows) : rest.scale(1 / scale);
  return [A.values ? V : V.toDense(), { shift, scale }];
}

function onShiftedUnitary(name, solver) {
  const withScalars =
    (call) =>
    (A, ...rest) => {
      const [V, scalars] = split(A);
      return call(V, ...rest.slice(0, -1), { ...scalars, ...rest.at(-1) });
    };
  contract(name, Object.assign(withScalars(solver), { prepare: withScalars(solver.prepare) }), {
    unpreconditioned: true,
    matrices: {
      typical: (_, field) => ({ A: shifted(exchanging(field), TYPICAL) }),
      chain: (n) => shifted(cyclicShift(n, 2), { shift: 1 + n ** -2, scale: -1 }),
      singular: () => [0, 1].map((shift) => shifted(cyclicShift(3), { shift, scale: -shift })),
    },
  });
}

function onNearlyHermitian(name, solver) {
  // A real term of low rank gives a matrix-free operator the same factors in both fields.
  const typical = (_, field) => nearlyHermitian(field, "real");
  const factors = skewHermitianFactors(typical(undefined, "real").A);
  const none = skewHermitianFactors(SparseMatrix.identity(3));
  contract(name, solver, {
    options: (A) => (A.get ? skewHermitianFactors(A) : A.rows === 3 ? none : factors),
    matrices: { typical },
  });
}

// The solvers that take a splitting meet the contract in two-sided.test.ts.
for (const [name, { solver, needs }] of Object.entries(structuredSolvers)) {
  if (needs === "shifted-unitary") onShiftedUnitary(name, solver);
  if (needs === "nearly-hermitian") onNearlyHermitian(name, solver);
}

it("holds as many vectors for 60 steps as for 1", () => {
  const allocate = vi.spyOn(VectorSpace.prototype, "vector");
  onTestFinished(() => allocate.mockRestore());
  const { A, b, ...factors } = bratuProblem(30);
  const [V, B] = [pentadiagonalUnitary(A.rows, "real"), randomColumns(A.rows, 3, "real")];
  for (const solve of [
    (limits) => shumr(V, b, { ...limits, shift: 1.01 }),
    (limits) => progressiveGmres(A, b, { ...limits, ...factors }),
    (limits) => globalCraig(A, B, limits),
    (limits) => blockCraig(A, B, limits),
  ]) {
    const [few, many] = [1, 60].map((maxIterations) => {
      allocate.mockClear();
      expect(solve({ rtol: 0, maxIterations }).iterations).toBe(maxIterations);
      return allocate.mock.calls.length;
    });
    expect(many).toBe(few);
  }
});
