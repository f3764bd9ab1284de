// node regret.js FOLDER NAME...: for each system, the seconds of `solve` and of each of Favard's own plans, run by hand.
import { join } from "node:path";
import { factorize, sparseCholesky, sparseQr } from "@favard/direct";
import { readMatrix, readVector } from "@favard/io/node";
import {
  isFavardError,
  matrixProperties,
  norm,
  SparseMatrix,
  withTimeLimit,
} from "@favard/kernels";
import { bicgstab, cg, gmres, lsmr, minres } from "@favard/krylov";
import { amg, fieldSplit, ic0, ilu0, ilut, jacobi } from "@favard/preconditioners";
import { solve } from "@favard/solve";

const [folder, ...names] = process.argv.slice(2);
const doublesOf = (v) => v.data ?? v;

function squarePlans(A, b) {
  const { symmetry, field, positiveDiagonals, zeroDiagonals } = matrixProperties(A);
  const isHermitian = symmetry === (field === "real" ? "symmetric" : "hermitian");
  const isDefinite = isHermitian && positiveDiagonals === A.rows;
  const light = isDefinite ? cg : bicgstab;
  const by = (method, build) => () => method(A, b, { preconditioner: build(A) });
  return {
    factorize: () => ({ x: factorize(A, { zeroPivots: "replace" }).solve(b) }),
    ...(field === "real" && {
      single: by(isDefinite ? cg : gmres, () =>
        factorize(A, { zeroPivots: "replace", precision: "single" }),
      ),
    }),
    ...(zeroDiagonals === 0 && {
      jacobi: by(light, jacobi),
      incomplete: by(light, isDefinite ? ic0 : ilu0),
      amg: by(light, amg),
    }),
    ...(!isDefinite && { ilut: by(gmres, ilut) }),
    ...(isHermitian && !isDefinite && { fieldSplit: by(minres, fieldSplit) }),
  };
}

function tallPlans(A, b) {
  const rtol = 1e-11;
  const normal = () => A.adjoint().multiply(A);
  const scaling = () => {
    const squares = new Float64Array(A.cols);
    for (let k = 0; k < A.nnz; k++) squares[A.colIndices[k]] += A.values[k] ** 2;
    return SparseMatrix.fromDiagonal(squares.map((square) => square ** -0.5));
  };
  return {
    sparseQr: () => ({ x: sparseQr(A).solve(b) }),
    normal: () => lsmr(A, b, { rtol, preconditioner: sparseCholesky(normal()).inverseFactor }),
    scaled: () => lsmr(A, b, { rtol, preconditioner: scaling() }),
  };
}

/** The better of up to three runs of `plan`, if its answer is right and it takes at most `limit` seconds. */
function time(A, b, plan, limit) {
  let [seconds, result] = [Infinity];
  for (let run = 0, total = 0; run < 2 || (run < 3 && total < 0.3); run++) {
    const start = performance.now();
    try {
      result = withTimeLimit(1000 * limit, plan);
    } catch (error) {
      if (isFavardError(error)) return undefined;
      throw error;
    }
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
    total += seconds;
    if (result.converged === false) return undefined;
  }
  const r = A.multiply(result.x);
  doublesOf(r).set(doublesOf(r).map((value, k) => doublesOf(b)[k] - value));
  const residual =
    A.rows === A.cols
      ? norm(r) / norm(b)
      : norm(A.adjoint().multiply(r)) / norm(A.adjoint().multiply(b));
  const attempts = result.attempts?.map(
    ({ preconditioner, iterations }) => `${preconditioner} ${iterations}`,
  );
  return residual <= 1e-8 || result.cause === "rounding"
    ? { seconds, steps: result.iterations, attempts }
    : undefined;
}

for (const name of names) {
  const A = await readMatrix(join(folder, `${name}.npz`));
  const b = await readVector(join(folder, `${name}.b.npy`));
  const first = time(A, b, () => solve(A, b), 30);
  const plans = {};
  // A plan is ended once it is sure not to be the best.
  let best = first?.seconds ?? 10;
  for (const [label, plan] of Object.entries((A.rows === A.cols ? squarePlans : tallPlans)(A, b))) {
    plans[label] = time(A, b, plan, 1.5 * best + 0.05);
    best = Math.min(best, plans[label]?.seconds ?? best);
  }
  // The plans ran on code that `solve` had warmed, so it is timed again after them.
  const automatic = first && time(A, b, () => solve(A, b), 30);
  console.log(JSON.stringify({ name, solve: automatic, plans }));
}
