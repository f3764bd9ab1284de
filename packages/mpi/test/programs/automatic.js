// Gives `solve` distributed systems, and prints what it tried and how true its answers are.
import { convectionDiffusion, helmholtz, poisson } from "@favard/gallery";
import { norm, SparseMatrix } from "@favard/kernels";
import { dataOf } from "@favard/kernels/internal-data";
import { ic0 } from "@favard/preconditioners";
import { solve } from "@favard/solve";
import { blockJacobi, distribute, world } from "../../dist/index.js";
import { rowsOf, unevenRange, wave } from "./rows.js";

const { rank, size, collect } = world();

/** Equation `i` is multiplied by `scales[i]`, which the residual `balanced` takes out again. */
function run(unscaled, optionsFor = () => ({}), scales = new Float64Array(unscaled.rows).fill(1)) {
  const whole = SparseMatrix.fromDiagonal(scales).multiply(unscaled);
  const range = unevenRange(whole.rows);
  const A = distribute(rowsOf(whole, range));
  const b = wave(whole.rows, 1).map((value, i) => value * scales[i]);
  const { x, converged, status, iterations, attempts } = solve(A, b.slice(...range), optionsFor(A));
  const isUnanimous = [iterations, attempts.length, Number(converged)].every(
    (figure) => new Set(collect(figure)).size === 1,
  );
  const solution = A.gather(x);
  if (rank > 0) return undefined;
  const product = dataOf(whole.multiply(solution));
  const width = product.length / b.length;
  const r = product.map((value, k) => value - (k % width ? 0 : b[k / width]));
  const unscale = (v, each) => v.map((value, k) => value / scales[Math.floor(k / each)]);
  return {
    isUnanimous,
    converged,
    status,
    tried: attempts.map(({ preconditioner }) => preconditioner),
    residual: norm(r) / norm(b),
    balanced: norm(unscale(r, width)) / norm(unscale(b, 1)),
  };
}

const square = poisson([110, 110]);
const shifted = (share) =>
  square.add(SparseMatrix.identity(square.rows).scale(share * square.get(0, 0)));
const lopsided = Float64Array.from({ length: square.rows }, (_, i) => (i < 5 ? 1e9 : 1));
const solved = {
  poisson: run(square),
  small: run(convectionDiffusion([9, 9])),
  dominant: run(shifted(1)),
  given: run(square, (A) => ({ preconditioner: blockJacobi(A, ic0) })),
  indefinite: run(shifted(-0.05)),
  complex: run(helmholtz([20, 20])),
  hugeRows: run(square, undefined, lopsided),
};
const singular = SparseMatrix.fromDiagonal(Float64Array.from({ length: 40 }, (_, i) => i));
const unsolved = {
  late: run(square, () => (rank === size - 1 ? { timeLimit: 0 } : {})),
  inconsistent: run(singular),
};
if (rank === 0) console.log(JSON.stringify({ solved, unsolved }));
