import { SparseMatrix } from "@favard/kernels";
import { solve } from "@favard/solve";

const m = +process.argv[2],
  h = 1 / (m + 1);
const T = SparseMatrix.fromBands({ rows: m, offsets: [-1, 0, 1], bands: [-1, 2, -1] }),
  I = SparseMatrix.identity(m);
const A = T.kron(I).add(I.kron(T));
const b = new Float64Array(m * m).fill(-10 * h * h);
const lower = b.map((_, k) => {
  const x = ((k % m) + 1) * h - 0.5,
    y = (Math.floor(k / m) + 1) * h - 0.5;
  return -0.1 - 1.0 * (x * x + y * y) + 0.03 * Math.sin(9 * x) * Math.cos(11 * y);
});
const t = performance.now();
const r = solve(A, b, { bounds: { lower } });
console.log(
  performance.now() - t,
  r.converged,
  r.relativeResidual,
  r.boundMultipliers.filter((v) => v).length,
);
console.log(
  r.attempts
    .map((a) => `${a.preconditioner}:${a.outcome[0]}:${a.iterations}:${a.time | 0}`)
    .join(" "),
);
