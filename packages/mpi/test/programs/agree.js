// Solves across the processes and on one, and prints how far the answers differ.
import { convectionDiffusion, diffusion, helmholtz } from "@favard/gallery";
import { ComplexVector, lu, norm, SparseMatrix } from "@favard/kernels";
import { dataOf, wrap } from "@favard/kernels/internal-data";
import { gmres, solvers } from "@favard/krylov";
import { ic0, ilu0 } from "@favard/preconditioners";
import { blockJacobi, distribute, restrictedSchwarz, world } from "../../dist/index.js";

const [quick] = process.argv.slice(2);
const { rank, size, collect } = world();
const shape = [6, 5];
const order = 30;
// Uneven parts; with three processes the first has no rows, and with four the third has none.
const starts = [
  [0, 30],
  [0, 9, 30],
  [0, 0, 17, 30],
  [0, 4, 19, 19, 30],
][size - 1];
const rowRange = [starts[rank], starts[rank + 1]];
const report = { gaps: {}, stepGaps: {} };

const real = Float64Array.from({ length: order }, (_, i) => Math.sin(i + 1));
const complex = ComplexVector.fromParts(real, real.toReversed());
function partOf(v) {
  const width = v === complex ? 2 : 1;
  if (rowRange[0] === rowRange[1]) return [];
  return wrap(
    dataOf(v).slice(width * rowRange[0], width * rowRange[1]),
    width === 2 ? "complex" : "real",
  );
}
const gap = (u, v) => u && norm(dataOf(u).map((value, k) => value - dataOf(v)[k])) / norm(v);

const cases = [
  [diffusion, real, ["cg", "minres"]],
  [diffusion, complex, ["cg"]],
  [convectionDiffusion, real, ["gmres", "bicgstab", "idrs"]],
  [helmholtz, complex, ["gmres", "bicgstab", "idrs"]],
];
for (const [problem, b, names] of cases) {
  const whole = problem(shape);
  const A = distribute(problem(shape, { rowRange }));
  const exact = lu(whole.toDense()).solve(b);
  for (const name of names) {
    const key = `${name} ${problem.name} ${b.constructor.name}`;
    const early = { maxIterations: 6 };
    report.stepGaps[key] = gap(
      A.gather(solvers[name].solver(A, partOf(b), early).x),
      solvers[name].solver(whole, b, early).x,
    );
    const preconditioner = problem === diffusion ? blockJacobi(A, ic0) : restrictedSchwarz(A, ilu0);
    for (const options of quick ? [{ preconditioner }] : [{}, { preconditioner }]) {
      const { x } = solvers[name].solver(A, partOf(b), { ...options, rtol: 1e-12 });
      report.gaps[`${key} ${Object.keys(options)}`] = gap(A.gather(x), exact);
    }
  }
}

const turn = { re: 0.6, im: 0.8 };
const A = distribute(helmholtz(shape, { rowRange }).scale(turn));
const whole = helmholtz(shape).scale(turn);
function adjointOf(operator) {
  const y = ComplexVector.zeros(A.rows);
  operator.applyAdjoint(partOf(complex), y);
  return A.gather(y);
}
report.stepGaps.adjoint = gap(adjointOf(A), whole.adjoint().multiply(complex));

// With exact local solves and a margin that covers everything, Schwarz is the inverse.
const inverse = (matrix) =>
  lu(matrix.toDense()).solve(SparseMatrix.identity(matrix.rows).toDense());
const schwarz = restrictedSchwarz(A, inverse, { overlap: 9 });
report.gaps.schwarz = gap(
  A.gather(schwarz.multiply(partOf(complex))),
  inverse(whole).multiply(complex),
);
report.gaps.schwarzAdjoint = gap(adjointOf(schwarz), inverse(whole).adjoint().multiply(complex));

// Only the last process asks to stop.
const isLast = rank === size - 1;
const stopped = gmres(
  A,
  partOf(complex),
  isLast ? { onIteration: ({ iteration }) => iteration === 3 && "stop" } : {},
);
const late = gmres(A, partOf(complex), isLast ? { timeLimit: 0 } : {});
report.stopped = [...collect(stopped.status === "stopped" ? stopped.iterations : -1)];
report.late = [...collect(late.status === "time-limit" ? late.iterations : -1)];
if (rank === 0) console.log(JSON.stringify(report));
