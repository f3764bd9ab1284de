// Our own side of the MPI benchmark: CG on a problem that each process generates its part of.
import { readFileSync } from "node:fs";
import { convectionDiffusion, diffusion } from "@favard/gallery";
import { setThreads } from "@favard/kernels";
import { cg } from "@favard/krylov";
import { distribute, world } from "@favard/mpi";

const { size, length, options } = JSON.parse(process.argv[2]);
const { rank, version, rowRange, sum, collect } = world();
const peak = () => 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
const idle = peak();
setThreads(1);

// With `length`, an implicit step of the heat equation on a line: huge, and quick to converge.
const generate = () =>
  length
    ? convectionDiffusion([length], {
        velocity: [0],
        reaction: (length + 1) ** 2,
        rowRange: rowRange(length),
      })
    : diffusion([size, size, size], { rowRange: rowRange(size ** 3) });
const A = distribute(generate());
const b = new Float64Array(A.rows).fill(1);
if (!length) cg(A, b, { maxIterations: 2 });
sum(0);
const start = performance.now();
const { relativeResidual: residual, iterations } = cg(A, b, options);
const seconds = (performance.now() - start) / 1000;
const memory = Math.max(...collect(peak()));
if (rank === 0)
  console.log(
    JSON.stringify({ peer: `Favard on ${version}`, seconds, residual, iterations, memory, idle }),
  );
