import type {
  CommonField,
  DenseMatrix,
  Field,
  FieldOf,
  SparseMatrix,
  VectorInput,
} from "@favard/kernels";
import { checkObject, checkOptions } from "@favard/kernels/internal-checks";
import type { PreparedOptions } from "../options";
import type { AutomaticResult, ColumnsResult } from "../result";
import { type AsyncOptions, type InWorker, readCall, runCall } from "./job";
import { Lane } from "./lane";
import type { Parcel } from "./parcel";
import type { Remote } from "./remote";

/** A prepared solver in a worker of its own. Its calls run in the order in which they are made. */
export interface AsyncPreparedSolve<F extends Field = Field> {
  /** Solves for each column of `B`. These options override those given to `prepare`. */
  solve<G extends Field>(
    B: DenseMatrix<G>,
    options?: InWorker<PreparedOptions>,
  ): Promise<ColumnsResult<CommonField<F, G>>>;
  /** Solves `A x = b`. After an abort the solver stays valid, and sets up again at its next call. */
  solve<V extends VectorInput>(
    b: V,
    options?: InWorker<PreparedOptions>,
  ): Promise<AutomaticResult<CommonField<F, FieldOf<V>>>>;
  /** Takes new values on the same pattern. If that fails, the solver keeps its old matrix. */
  update(
    A: SparseMatrix<F> | DenseMatrix<F>,
    options?: Pick<AsyncOptions, "signal">,
  ): Promise<void>;
  /** Ends the worker now, and not when the solver is collected as garbage. A later call starts another. */
  release(): Promise<void>;
}

let abandoned: FinalizationRegistry<Lane> | undefined;

/** The solver that `solveAsync.prepare` returns. */
export function prepareAsync(A: unknown, given: unknown = {}): AsyncPreparedSolve {
  const { parcel: first, ...defaults } = readCall({ A }, given);
  const lane = new Lane();
  /** With `first`, what a new worker needs to catch up. */
  let newest: Parcel | undefined;
  let prepared: Remote | undefined;

  async function ready(remote: Remote): Promise<void> {
    if (prepared === remote) return;
    await remote.call("prepare", first);
    if (newest) await remote.call("update", newest);
    prepared = remote;
  }
  async function solve(b: unknown, options: unknown = {}): Promise<unknown> {
    checkObject("options", options);
    const { signal = defaults.signal, onProgress = defaults.onProgress }: AsyncOptions = options;
    return runCall(lane, "solvePrepared", { b }, { ...options, signal, onProgress }, ready);
  }
  async function update(next: unknown, options: unknown = {}): Promise<void> {
    checkOptions(options, { signal: () => {} });
    const { signal = defaults.signal, parcel } = readCall({ A: next }, options);
    await lane.run(signal, async (remote) => {
      await ready(remote);
      await remote.call("update", parcel);
      newest = parcel;
    });
  }
  abandoned ??= new FinalizationRegistry((orphan) => orphan.close());
  // A caller may keep this method alone, so it is the method whose end is watched.
  abandoned.register(solve, lane);
  return { solve, update, release: () => lane.close() } as AsyncPreparedSolve;
}
