// The program of the thread that solves. The build embeds it in the bundle as text.
import { type SparseMatrix, setThreads, startThreads, type Vector } from "@favard/kernels";
import { nodeBuiltin } from "@favard/kernels/internal-heap";
import type { Progress } from "@favard/krylov";
import { type PreparedSolve, solve } from "../solve";
import { eigenpairs } from "../spectrum/eigenpairs";
import { nullSpace } from "../spectrum/null-space";
import { partialSvd } from "../spectrum/partial-svd";
import { ARRAY_TYPES, type Numbers, pack, snapshot, unpack } from "./parcel";
import { type CallName, failureOf, type Reply, type Request } from "./protocol";

/** The arguments of any call. The calls themselves check them. */
interface Arguments {
  readonly A: SparseMatrix;
  readonly b: Vector;
  readonly options: object;
}

/** The least milliseconds between two reports of progress. */
const REPORT_EVERY = 50;
/** The bytes of arguments from which a browser's threads are worth waiting for. */
const THREADED_BYTES = 2 ** 20;

const parentPort = nodeBuiltin("node:worker_threads")?.parentPort;
const port = parentPort ?? (globalThis as unknown as MessagePort);
let arrays: Numbers[] = [];
let prepared: PreparedSolve;

const CALLS: Record<CallName, (given: Arguments) => unknown> = {
  solve: ({ A, b, options }) => solve(A, b, options),
  prepare({ A, options }) {
    prepared = solve.prepare(A, options);
  },
  solvePrepared: ({ b, options }) => prepared.solve(b, options),
  solveAdjoint: ({ b, options }) => prepared.solveAdjoint(b, options),
  update: ({ A, options }) =>
    void prepared.update(A, Object.keys(options).length > 0 ? options : undefined),
  eigenpairs: ({ A, options }) => eigenpairs(A, options),
  nullSpace: ({ A, options }) => nullSpace(A, options),
  partialSvd: ({ A, options }) => partialSvd(A, options),
};

function reply(message: Reply, transfer: Transferable[] = []): void {
  port.postMessage(message, transfer);
}

function reporter(): (step: Progress) => void {
  let last = -Infinity;
  return (step) => {
    if (performance.now() < last + REPORT_EVERY) return;
    last = performance.now();
    reply({ kind: "step", step });
  };
}

async function serve({ pieces, call }: Request): Promise<void> {
  for (const { index, type, length, offset, numbers } of pieces) {
    arrays[index] ??= new ARRAY_TYPES[type](length);
    arrays[index].set(numbers, offset);
  }
  if (!call) return reply({ kind: "done" });
  const given = unpack({ outline: call.outline, arrays }) as unknown as Arguments;
  const bytes = arrays.reduce((sum, array) => sum + array.byteLength, 0);
  arrays = [];
  setThreads(call.threads);
  if (!parentPort && bytes > THREADED_BYTES) await startThreads();
  const options = call.reportsSteps ? { ...given.options, onIteration: reporter() } : given.options;
  // The copy is what is given away, since a solver may keep what it returns.
  const parcel = snapshot(pack({ result: CALLS[call.name]({ ...given, options }) }), Infinity);
  reply(
    { kind: "done", parcel },
    parcel.arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
}

port.addEventListener("message", ({ data }: MessageEvent<Request>) => {
  serve(data).catch((error) => {
    arrays = [];
    reply({ kind: "failed", failure: failureOf(error) });
  });
});
reply({ kind: "done" });
