// The last process meets an error in the way that the argument names.
import { poisson } from "@favard/gallery";
import { withArena } from "@favard/kernels/internal-heap";
import { cg } from "@favard/krylov";
import { distribute, world } from "../../dist/index.js";

const [way] = process.argv.slice(2);
const { rank, size, rowRange } = world();
const isLast = rank === size - 1;
const A = distribute(poisson([40], { rowRange: rowRange(40) }));
const b = new Float64Array(A.rows).fill(isLast && way === "data" ? NaN : 1);

function onIteration() {
  if (isLast && way === "killed") process.kill(process.pid, "SIGKILL");
  if (isLast && way === "memory") withArena((arena) => [1, 2, 3].map(() => arena.allocate(1.5e9)));
  if (isLast) throw new Error("the callback failed");
}

try {
  cg(A, b, { onIteration });
} catch (error) {
  if (way !== "caught") throw error;
}
