// Solves one table of systems across the processes and without MPI, and prints how the two compare.
import { convectionDiffusion, diffusion, poisson, stokesProblem } from "@favard/gallery";
import { DenseMatrix, norm, SparseMatrix } from "@favard/kernels";
import { solve } from "@favard/solve";
import { distribute, world } from "../../dist/index.js";
import { identity, rowsOf, unevenRange, wave } from "./rows.js";

const { rank } = world();
const rtol = 1e-10;
const table = {};
const split = (A) => distribute(rowsOf(A, unevenRange(A.rows)));

/** This process's part of the options. One that holds no unknown leaves `fixed` out. */
function ownPart({ fixed, nullSpace }, [start, end]) {
  const own = fixed?.indices.filter((i) => i >= start && i < end) ?? [];
  const values = own.map((i) => fixed.values[fixed.indices.indexOf(i)]);
  return {
    fixed: own.length > 0 ? { indices: own.map((i) => i - start), values } : undefined,
    nullSpace: nullSpace?.slice(start, end),
  };
}

/** The answers are compared in `units`. */
function record(name, wanted, A, result, solveAlone, units) {
  const x = A.gather(result.x);
  if (rank > 0) return;
  const alone = solveAlone();
  const size = (v) => norm(v.map((value, i) => value * (units?.[i] ?? 1)));
  table[name] = {
    verdicts: [result.status, alone.status],
    gap: size(x.map((value, i) => value - alone.x[i])) / size(alone.x),
    tried: result.attempts.map(({ method, preconditioner }) => `${method} ${preconditioner}`),
    wanted,
  };
}

function compare(
  name,
  wanted,
  whole,
  { b = whole.multiply(wave(whole.rows, 1)), units, ...options } = {},
) {
  const A = split(whole);
  const result = solve(A, b.slice(...A.rowRange), { rtol, ...ownPart(options, A.rowRange) });
  record(name, wanted, A, result, () => solve(whole, b, { rtol, ...options }), units);
}

const diagonal = (values) => SparseMatrix.fromDiagonal(Float64Array.from(values));
const withoutRowSums = (A) => A.subtract(diagonal(A.multiply(new Float64Array(A.rows).fill(1))));
const side = 110;
const square = poisson([side, side]);
const wind = convectionDiffusion([side, side], { velocity: [20, 10] });
const all = [...identity(square.rows)];
const floating = withoutRowSums(square);
const load = wave(square.rows, 2);
const edge = all.filter((i) => i < side || (i % side === 0 && i < square.rows / 2));
const fixed = { indices: edge, values: edge.map(Math.sin) };
const onEdge = (value, otherwise) => all.map((i) => (edge.includes(i) ? value : otherwise));

compare("fixed values", "cg amg", floating, { b: load, fixed });
compare(
  "rows of the identity",
  "cg amg",
  diagonal(onEdge(0, 1))
    .multiply(square)
    .add(diagonal(onEdge(1, 0))),
);
compare("penalties", "cg amg", floating.add(diagonal(onEdge(1e20, 0))));
compare("penalties with convection", "bicgstab amg", wind.add(diagonal(onEdge(1e20, 0))));

const stretch = all.map((i) => 1 + (i % side) / side);
const nullSpace = DenseMatrix.fromRows(stretch.map((value) => [1 / value]));
compare(
  "a null space",
  "cg amg",
  diagonal(stretch).multiply(floating).multiply(diagonal(stretch)),
  { nullSpace },
);
const band = all.filter((i) => i % side !== side / 2);
compare("two floating bodies", "cg amg", withoutRowSums(square.submatrix(band, band)));
compare("a small floating body", "gmres factorize", withoutRowSums(poisson([12, 12])));
compare("inconsistent", "cg amg", floating, { b: load });

const [units, others] = [3, 4].map((seed) => wave(square.rows, seed).map((power) => 1e12 ** power));
for (const [name, wanted, rows, A] of [
  ["mixed units", "cg amg", units, square],
  ["other units for equations", "bicgstab ilu0", others, wind],
]) {
  const b = load.map((value, i) => value * rows[i]);
  compare(name, wanted, diagonal(rows).multiply(A).multiply(diagonal(units)), { b, units });
}

const flow = stokesProblem([14, 14, 14]);
compare("Stokes", "minres fieldSplit", flow.A, { b: flow.b });
const lopsided = flow.A.diagonal().map((entry) => (entry > 0 ? 1 : 2));
compare("Stokes without symmetry", "gmres fieldSplit", diagonal(lopsided).multiply(flow.A), {
  b: flow.b,
});

const A = split(square);
const [range, prepared] = [A.rowRange, solve.prepare(A, { rtol })];
prepared.solve(load.slice(...range));
const graded = diffusion([side, side], { coefficient: (x, y) => 1 + 9 * x * y });
for (const [name, next, options] of [
  ["an update", graded, {}],
  [
    "an update of the pattern",
    graded.add(square.multiply(square).scale(1e-3 / square.get(0, 0))),
    {},
  ],
  ["an update with fixed values", floating, { fixed }],
]) {
  prepared.update(split(next));
  const result = prepared.solve(load.slice(...range), { fixed: ownPart(options, range).fixed });
  record(name, "cg amg", A, result, () => solve(next, load, { rtol, ...options }));
}
if (rank === 0) console.log(JSON.stringify(table));
