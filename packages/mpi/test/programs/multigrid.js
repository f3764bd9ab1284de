// Runs multigrid across the processes and on one, and prints the steps and the true residuals.
import {
  convectionDiffusion,
  diffusion,
  elasticityProblem,
  helmholtz,
  poisson,
  powerLawLaplacian,
  stokesProblem,
} from "@favard/gallery";
import { norm, SparseMatrix } from "@favard/kernels";
import { dataOf, randomAt } from "@favard/kernels/internal-data";
import { cg, gmres, minres } from "@favard/krylov";
import { amg, fieldSplit } from "@favard/preconditioners";
import { distribute, repartition, world } from "../../dist/index.js";
import { identity, rowsOf, shuffled, unevenRange, wave } from "./rows.js";

const { rank, size, sum } = world();
const report = { solves: {}, gaps: {} };

function compare(
  name,
  whole,
  method,
  { range = unevenRange(whole.rows), options, own, build = amg } = {},
) {
  const split = distribute(rowsOf(whole, range));
  const A = name === "scattered" ? repartition(split) : split;
  const x = wave(whole.rows, 1);
  const b = whole.multiply(x);
  const part = split.multiply(x.slice(...range));
  const M = build(A, own);
  const result = method(A, A.fromOriginal?.(part) ?? part, { preconditioner: M });
  const solution = A.gather(result.x);
  if (rank === 0) {
    const alone = build(whole, options);
    const product = dataOf(whole.multiply(solution));
    report.solves[name] = {
      steps: result.iterations,
      alone: method(whole, b, { preconditioner: alone }).iterations,
      residual: norm(product.map((value, k) => value - dataOf(b)[k])) / norm(b),
      blockSizes: [M.blockSize, alone.blockSize],
    };
  }
  return { A, M, split };
}

/** How far `⟨M u, v⟩` is from `⟨u, adjoint(v)⟩`. */
function adjointGap(M, adjoint) {
  const [u, v, w] = [1, 2, 3].map((seed) => wave(M.rows, seed + rank));
  const dot = (x, y) => sum(x.reduce((total, value, i) => total + value * y[i], 0));
  adjoint(v, w);
  return Math.abs(dot(M.multiply(u), v) / dot(u, w) - 1);
}

const cube = poisson([32, 32, 32]);
const { A, M } = compare("poisson", cube, cg);
report.gaps.symmetry = adjointGap(M, M.apply);
const twice = M.update(distribute(rowsOf(cube.scale(2), A.rowRange)));
const [before, after] = [M, twice].map((each) => each.multiply(wave(A.rows, 1)));
report.gaps.update = sum(
  norm(before.map((value, i) => value - 2 * after[i])) / (norm(before) || 1),
);

const wind = convectionDiffusion([130, 130], { velocity: [900, 400] });
const flow = compare("convection", wind, gmres).M;
report.gaps.adjoint = adjointGap(flow, flow.applyAdjoint);

const beam = elasticityProblem([30, 8, 8]);
compare("nodes that the split cuts", beam.A, cg);
const nodes = unevenRange(beam.A.rows / 3);
const guided = compare("coordinates", beam.A, cg, {
  range: nodes.map((node) => 3 * node),
  options: { coordinates: beam.coordinates },
  own: { coordinates: beam.coordinates.slice(...nodes) },
}).M;
report.gaps.blockSymmetry = adjointGap(guided, guided.apply);

const patchy = diffusion([170, 170], {
  coefficient: (x, y) => 1e4 ** randomAt(1, Math.round(342 * x) + 342 * Math.round(342 * y)),
});
const classical = compare("uneven coefficients", patchy, cg).M;
report.gaps.classicalSymmetry = adjointGap(classical, classical.apply);

compare("complex", helmholtz([70, 70], { wavenumber: 5 }), gmres);
compare("network", powerLawLaplacian(5000), cg);
compare("small", poisson([9, 9]), cg);
// With a mass on the velocities, as in a short time step, the pressures need multigrid too.
const stokes = stokesProblem([10, 10, 10]).A;
const stepped = stokes.add(
  SparseMatrix.fromDiagonal(stokes.diagonal().map((entry) => Math.max(entry, 0))),
);
compare("saddle point", stepped, minres, { build: fieldSplit });
const form = { form: "triangular" };
const upper = compare("triangular", stepped, gmres, {
  build: fieldSplit,
  options: form,
  own: form,
}).M;
report.gaps.splitAdjoint = adjointGap(upper, upper.applyAdjoint);

const mesh = poisson([200, 200]).permute(shuffled(200 ** 2));
const scattered = compare("scattered", mesh, cg);
const coupling = (B) => 1 - sum(B.block.nnz) / B.nnz;
report.couplings = [coupling(scattered.split), coupling(scattered.A)];
report.parts = [...world().collect(scattered.A.rows)];
const numbers = Float64Array.from(identity(mesh.rows)).slice(...scattered.split.rowRange);
const { rowIndices, fromOriginal } = scattered.A;
report.gaps.rowIndices = sum(norm(fromOriginal(numbers).map((i, k) => i - rowIndices[k])));

// The last row has no diagonal entry. All processes must learn of it, and stay in step.
const corner = { rows: cube.rows, cols: cube.rows, values: [cube.diagonal().at(-1)] };
const last = [cube.rows - 1];
const hollow = cube.subtract(
  SparseMatrix.fromTriplets({ ...corner, rowIndices: last, colIndices: last }),
);
try {
  amg(distribute(rowsOf(hollow, A.rowRange)));
} catch (error) {
  report.refusals = sum(error.message.includes(`is zero (on process ${size - 1})`) ? 1 : 0);
}
if (rank === 0) console.log(JSON.stringify(report));
