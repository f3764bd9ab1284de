import type {
  CommonField,
  DenseMatrix,
  Field,
  FieldOf,
  SparseMatrix,
  VectorInput,
} from "@favard/kernels";
import { checkObject, checkOptions } from "@favard/kernels/internal-checks";
import type { ByColumn, PreparedOptions } from "../options";
import type { AutomaticResult, ColumnsResult } from "../result";
import { type AsyncOptions, type InWorker, readCall, runCall } from "./job";
import { Lane } from "./lane";
import type { Parcel } from "./parcel";
import type { CallName } from "./protocol";
import type { Remote } from "./remote";

/** A prepared solver in a worker of its own. Its calls run in the order in which they are made. */
export interface AsyncPreparedSolve<F extends Field = Field> {
  /** Solves for each column of `B`. These options override those given to `prepare`. */
  solve<G extends Field>(
    B: DenseMatrix<G>,
    options?: InWorker<ByColumn<PreparedOptions>>,
  ): Promise<ColumnsResult<CommonField<F, G>>>;
  /** Solves `A x = b`. After an abort the solver stays valid, and sets up again at its next call. */
  solve<V extends VectorInput>(
    b: V,
    options?: InWorker<PreparedOptions>,
  ): Promise<AutomaticResult<CommonField<F, FieldOf<V>>>>;
  /** The same with `Aᴴ`. */
  readonly solveAdjoint: AsyncPreparedSolve<F>["solve"];
  /** Takes another matrix of the same shape, and perhaps other fixed unknowns. If that fails, the solver keeps its old matrix. */
  update(
    A: SparseMatrix<F> | DenseMatrix<F>,
    options?: Pick<AsyncOptions, "signal"> & Pick<ByColumn<PreparedOptions>, "fixed">,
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
  let newestFixing: Parcel | undefined;
  let prepared: Remote | undefined;

  async function ready(remote: Remote): Promise<void> {
    if (prepared === remote) return;
    await remote.call("prepare", first);
    if (newestFixing && newestFixing !== newest) await remote.call("update", newestFixing);
    if (newest) await remote.call("update", newest);
    prepared = remote;
  }
  async function call(name: CallName, b: unknown, options: unknown = {}): Promise<unknown> {
    checkObject("options", options);
    const { signal = defaults.signal, onProgress = defaults.onProgress }: AsyncOptions = options;
    return runCall(lane, name, { b }, { ...options, signal, onProgress }, ready);
  }
  async function update(next: unknown, options: unknown = {}): Promise<void> {
    checkOptions(options, { signal: () => {}, fixed: checkObject });
    const { signal = defaults.signal, parcel } = readCall({ A: next }, options);
    await lane.run(signal, async (remote) => {
      await ready(remote);
      await remote.call("update", parcel);
      newest = parcel;
      if ((options as PreparedOptions).fixed) newestFixing = parcel;
    });
  }
  abandoned ??= new FinalizationRegistry((orphan) => orphan.close());
  // A caller may keep one method alone, so what is watched is the function that the methods hold.
  abandoned.register(call, lane);
  const [solve, solveAdjoint] = [
    call.bind(undefined, "solvePrepared"),
    call.bind(undefined, "solveAdjoint"),
  ];
  return { solve, solveAdjoint, update, release: () => lane.close() } as AsyncPreparedSolve;
}
