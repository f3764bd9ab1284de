// node --expose-gc favard.js STEM [STEPS]: microseconds for a step and a solve, timed as loop_peer.c times them.
// Given STEPS, it runs that many steps instead, and reports how much the process grew.
import { getHeapStatistics } from "node:v8";
import { factorize } from "@favard/direct";
import { readMatrix, readVector } from "@favard/io/node";
import { norm } from "@favard/kernels";
import { solve } from "@favard/solve";

const [stem, steps] = process.argv.slice(2);
const A = await readMatrix(`${stem}.npz`);
const b = await readVector(`${stem}.b.npy`);
const options = { out: new Float64Array(b.length) };

/** The mean over the best of five batches of 60 ms. The clock is read less often as the work proves short. */
function measure(work) {
  let best = Infinity;
  for (let batch = 0; batch < 5; batch++) {
    const start = performance.now();
    let count = 0;
    do {
      for (let k = count >> 4; k >= 0; k--, count++) work();
    } while (performance.now() - start < 60);
    best = Math.min(best, (1000 * (performance.now() - start)) / count);
  }
  const residual = norm(A.multiply(options.out).map((value, i) => value - b[i])) / norm(b);
  if (!(residual < 1e-8)) throw new Error(`The residual is ${residual}`);
  return best;
}

/** The bytes of garbage that a call of `work` leaves, over so few calls that nothing is collected. */
function garbageOf(work, count) {
  const after = (calls) => {
    globalThis.gc();
    const before = getHeapStatistics().used_heap_size;
    for (let k = 0; k < calls; k++) work();
    return getHeapStatistics().used_heap_size - before;
  };
  return Math.max(0, Math.min(...[0, 1, 2].map(() => after(count) - after(0))) / count);
}

const F = factorize(A);
const step = () => F.update(A).solve(b, options);
if (steps) {
  measure(step);
  const before = process.memoryUsage().rss;
  for (let k = 0; k < Number(steps); k++) step();
  console.log(JSON.stringify({ growth: process.memoryUsage().rss - before }));
} else {
  const prepared = solve.prepare(A);
  // An iteration starts from the last answer, so a prepared solver gets two unrelated loads in turn.
  const loads = [b.map((_, i) => Math.sin(i * i)), b];
  const inTurn = (work) =>
    measure(() => {
      for (const load of loads) work(load);
    }) / loads.length;
  const times = {
    step: measure(step),
    solve: measure(() => F.solve(b, options)),
    preparedStep: inTurn((load) => prepared.update(A).solve(load, options)),
    preparedSolve: inTurn((load) => prepared.solve(load, options)),
  };
  const garbage = garbageOf(step, Math.ceil(Math.min(1000, 50_000 / times.step)));
  console.log(JSON.stringify({ ...times, garbage, unknowns: b.length }));
}
