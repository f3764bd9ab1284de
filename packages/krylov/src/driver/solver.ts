import {
  ArgumentRangeError,
  type CommonField,
  type Field,
  type FieldOf,
  type Operator,
  type VectorInput,
} from "@favard/kernels";
import {
  type Arena,
  asFiniteVector,
  checkLength,
  checkOperator,
  checkOptions,
  checkSquare,
  commonField,
  fieldOf,
  Resident,
  withArena,
} from "@favard/kernels/internal";
import { Driver } from "./driver";
import type { Method } from "./method";
import { type RunOptions, runChecks, type SolverOptions, solverChecks } from "./options";
import { agreeOnField, together } from "./processes";
import type { SolveResult } from "./result";
import { System } from "./system";

/** A solver that keeps its layout and vectors between right-hand sides. */
export interface PreparedSolver<F extends Field = Field> {
  /** Solves `A x = b`. These options override those given to `prepare`. */
  solve<V extends VectorInput>(b: V, options?: RunOptions): SolveResult<CommonField<F, FieldOf<V>>>;
}

/**
 * A method for `A x = b`. It leaves its arguments unchanged, and `x` is complex if any of them is.
 * A wrong call throws `ArgumentTypeError` or `ArgumentRangeError`; a problem that does not fit
 * throws `MemoryError`.
 */
export interface Solver<Options extends SolverOptions = SolverOptions, Extra = unknown> {
  <V extends VectorInput, F extends Field = FieldOf<V>>(
    A: Operator<F>,
    b: V,
    options?: Options,
  ): SolveResult<CommonField<F, FieldOf<V>>> & Extra;
  /**
   * A solver for many right-hand sides with this `A`, which must not change meanwhile. There is
   * nothing to free afterwards.
   *
   * @example
   * const solver = cg.prepare(A, { preconditioner: ic0(A) });
   * const solutions = loads.map((b) => solver.solve(b).x);
   */
  prepare<F extends Field>(A: Operator<F>, options?: Options): PreparedSolver<F>;
}

/** Checks the matrix, the options and the size of the preconditioner. */
function checkProblem<Own>(method: Method<Own>, A: Operator, options: SolverOptions): void {
  checkOperator("A", A);
  checkSquare("A", A);
  checkOptions(options, { ...solverChecks(), ...method.options });
  const { rows = A.cols, cols = A.cols } = options.preconditioner ?? {};
  if (rows === A.cols && cols === A.cols) return;
  throw new ArgumentRangeError("preconditioner", `size ${A.cols}×${A.cols}`, `${rows}×${cols}`);
}

/** The public solver for `method`. */
export function defineSolver<Options extends SolverOptions = SolverOptions>(
  method: Method<Omit<Options, keyof SolverOptions>>,
): Solver<Options> {
  function build(A: Operator, options: Options, field: Field, arena: Arena): Driver {
    const system = new System(A, options.preconditioner, field, arena);
    return new Driver(system, method.prepare(system, options));
  }

  function solveWith(
    A: Operator,
    rhs: VectorInput,
    options: Options,
    withDriver: (field: Field, work: (driver: Driver) => SolveResult) => SolveResult,
  ): SolveResult {
    const startTime = performance.now();
    const b = asFiniteVector("b", rhs);
    const x0 = options.x0 === undefined ? undefined : asFiniteVector("x0", options.x0);
    checkLength("b", b.length, A.rows, "the rows of A");
    if (x0) checkLength("x0", x0.length, A.cols, "the columns of A");
    const fields = [A.field, options.preconditioner?.field, method.field?.(options)];
    const field = agreeOnField(A, commonField(fieldOf(b), x0 && fieldOf(x0), ...fields));
    return withDriver(field, (driver) => driver.solve(b, x0, options, startTime));
  }

  function solve(A: Operator, b: VectorInput, options = {} as Options): SolveResult {
    checkProblem(method, A, options);
    return solveWith(A, b, options, (field, work) =>
      withArena((arena) => work(build(A, options, field, arena))),
    );
  }

  function prepare(A: Operator, given = {} as Options): PreparedSolver {
    checkProblem(method, A, given);
    const options = { ...given };
    const drivers: Partial<Record<Field, Resident<Driver>>> = {};
    function solveNext(b: VectorInput, overrides: RunOptions = {}): SolveResult {
      checkOptions(overrides, runChecks());
      const set = Object.entries(overrides).filter(([, value]) => value !== undefined);
      return solveWith(A, b, { ...options, ...Object.fromEntries(set) }, (field, work) => {
        drivers[field] ??= new Resident((arena) => build(A, options, field, arena));
        return drivers[field].use(work);
      });
    }
    return {
      solve: (b, overrides) => together(A, () => solveNext(b, overrides)),
    } as PreparedSolver;
  }

  const guarded = Object.assign(
    (A: Operator, b: VectorInput, options?: Options) => together(A, () => solve(A, b, options)),
    { prepare: (A: Operator, options?: Options) => together(A, () => prepare(A, options)) },
  );
  return guarded as Solver<Options>;
}
