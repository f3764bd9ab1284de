import type {
  CommonField,
  DenseMatrix,
  Field,
  FieldOf,
  Operator,
  OutOptions,
  SparseMatrix,
  VectorInput,
} from "@favard/kernels";
import type { DistributedOperator } from "@favard/preconditioners";
import {
  asOperator,
  type ByColumn,
  type PreparedOptions,
  type Rows,
  type SolveOptions,
} from "./options";
import type { AutomaticResult, ColumnsResult } from "./result";
import { Session } from "./session";

/** `solve` for one matrix, which keeps the plan that worked. */
export interface PreparedSolve<F extends Field = Field> {
  /** Solves for each column of `B`. These options override those given to `prepare`. */
  solve<G extends Field>(
    B: DenseMatrix<G>,
    options?: ByColumn<PreparedOptions>,
  ): ColumnsResult<CommonField<F, G>>;
  /** Solves `A x = b`. These options override those given to `prepare`, and `out` receives `x`. */
  solve<V extends VectorInput>(
    b: V,
    options?: PreparedOptions & OutOptions<CommonField<F, FieldOf<V>>>,
  ): AutomaticResult<CommonField<F, FieldOf<V>>>;
  /**
   * Solves `Aᴴ x = b`, with the factors or the preconditioner of the last `solve`. The unknowns that
   * the solver fixes are held at zero, and so is `C x` for its constraints, as sensitivities need.
   */
  readonly solveAdjoint: PreparedSolve<F>["solve"];
  /**
   * Takes another matrix of the same shape, and with `fixed` other known unknowns. It keeps all that
   * still serves: the ordering and the pivots, or the preconditioner and the last `x`.
   *
   * @returns This solver.
   * @throws ArgumentRangeError if the shape differs. The solver then keeps its old matrix.
   */
  update(
    A: SparseMatrix<F> | DenseMatrix<F> | DistributedOperator<F>,
    options?: Pick<ByColumn<PreparedOptions>, "fixed">,
  ): PreparedSolve<F>;
}

/** The type of `solve`. */
export interface AutomaticSolver {
  <G extends Field, F extends Field = G>(
    A: Operator<F> | Rows,
    B: DenseMatrix<G>,
    options?: ByColumn<SolveOptions>,
  ): ColumnsResult<CommonField<F, G>>;
  <V extends VectorInput, F extends Field = FieldOf<V>>(
    A: Operator<F> | Rows,
    b: V,
    options?: SolveOptions,
  ): AutomaticResult<CommonField<F, FieldOf<V>>>;
  /**
   * A solver for many right-hand sides. It keeps its preconditioner, and turns to a factorisation
   * once the iterations have cost as much as one. It copies a matrix, `fixed`, `constraints` and `bounds`, so later changes to
   * them do not reach it; an operator without entries must not change.
   *
   * @example
   * const solver = solve.prepare(A);
   * const solutions = loads.map((b) => solver.solve(b).x);
   */
  prepare<F extends Field>(
    A: Operator<F> | Rows,
    options?: ByColumn<SolveOptions>,
  ): PreparedSolve<F>;
}

function solveOnce(
  A: Operator | Rows,
  b: VectorInput | DenseMatrix,
  options: SolveOptions = {},
): AutomaticResult | ColumnsResult {
  const session = new Session(asOperator(A), options, false);
  try {
    return session.solve(b);
  } finally {
    session.close();
  }
}

function prepare(A: Operator | Rows, options: SolveOptions = {}): PreparedSolve {
  const session = new Session(asOperator(A), options, true);
  const prepared = {
    solve: (b: VectorInput | DenseMatrix, overrides?: PreparedOptions) =>
      session.solve(b, overrides),
    solveAdjoint: (b: VectorInput | DenseMatrix, overrides?: PreparedOptions) =>
      session.solveAdjoint(b, overrides),
    update(matrix: unknown, changes?: Pick<PreparedOptions, "fixed">): PreparedSolve {
      session.update(matrix, changes);
      return prepared;
    },
  } as PreparedSolve;
  return prepared;
}

/**
 * Solves `A x = b`, and chooses the method for you. It looks at the matrix, predicts what a
 * factorisation and an iteration would cost, runs the cheaper, and checks the answer against the
 * matrix as given. If `A` is not square, it minimises `‖b − A x‖₂`, with the shortest `x` if `A` is wide.
 *
 * The answer is `converged` if the tolerance holds both for the system as given and with its
 * equations scaled to like size. With no `rtol` or `atol`, it is also converged if rounding allows no
 * smaller residual and `x` has correct digits. Failing to converge is a result, whose `message` names
 * the cause.
 *
 * @throws MemoryError if not even the leanest plan fits in `maxMemory`.
 * @example
 * const { x, converged, plan } = solve(A, b);
 * plan.call; // "cg(A, b, { preconditioner: amg(A) })"
 */
export const solve = /* @__PURE__ */ Object.assign(solveOnce, { prepare }) as AutomaticSolver;
