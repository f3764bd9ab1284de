// What lies behind `solve` and a prepared solver: the checked arguments, the held unknowns and the columns.
import {
  ArgumentRangeError,
  DenseMatrix,
  type Field,
  type Operator,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import { checkDense, checkLength } from "@favard/kernels/internal-checks";
import {
  asCsr,
  asFiniteVector,
  type Csr,
  commonField,
  dataIn,
  dataOf,
  fieldOf,
  isSparseMatrix,
  sparseOf,
  wrap,
} from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { inStep, shareOf, totalOver } from "@favard/preconditioners/internal";
import { Constraints, checkFixed } from "./inspect/prescribed";
import { copyVector, sumOf, zeros } from "./inspect/vectors";
import { FitSolver } from "./least-squares/search";
import {
  checkPreparedOptions,
  checkSolveOptions,
  type PreparedOptions,
  type SolveOptions,
} from "./options";
import type { AutomaticResult, ColumnsResult } from "./result";
import { type Solver, SquareSolver } from "./run/square";

function isSame(a: Int32Array | undefined, b: Int32Array | undefined): boolean {
  return a?.length === b?.length && (a ?? []).every((value, k) => value === b?.[k]);
}

/** The solves with one operator. */
export class Session {
  private entries: Csr | undefined;
  private constraints: Constraints | undefined;
  private solver: Solver | undefined;

  /** If it `isPrepared`, it keeps a copy of the matrix, and so answers for the matrix as it was. */
  constructor(
    private A: Operator,
    private readonly options: SolveOptions,
    private readonly isPrepared: boolean,
  ) {
    checkSolveOptions(A, options);
    this.options = { ...options };
    if (isSparseMatrix(A) || DenseMatrix.isDense(A)) this.take(A);
    checkHints(A, options);
  }

  /** Solves for one right-hand side, or for each column of a matrix. */
  solve(
    rhs: VectorInput | DenseMatrix,
    overrides?: PreparedOptions,
  ): AutomaticResult | ColumnsResult {
    const start = performance.now();
    if (overrides !== undefined) checkPreparedOptions(this.A, overrides);
    const set = Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined);
    const { rtol, atol, maxIterations, timeLimit, onIteration, x0, fixed, maxMemory } =
      this.options;
    const options = {
      rtol,
      atol,
      maxIterations,
      timeLimit,
      onIteration,
      x0,
      fixed,
      ...Object.fromEntries(set),
    };
    const work = (): AutomaticResult | ColumnsResult =>
      DenseMatrix.isDense(rhs)
        ? this.solveColumns(rhs, options, start)
        : this.solveOne(rhs, options, start, 1);
    const share = shareOf(this.A);
    return withLimits({ maxMemory }, () => (share ? inStep(share.partition, work) : work()));
  }

  /** Takes new values on the same pattern. */
  update(matrix: unknown): void {
    const [before, after] = [this.entries, asCsr("A", matrix)];
    const isAlike =
      before?.cols === after.cols &&
      isSame(before.rowPointers, after.rowPointers) &&
      isSame(before.colIndices, after.colIndices);
    if (!isAlike)
      throw new ArgumentRangeError(
        "A",
        "the pattern that the solver was prepared for",
        before ? "another" : "a matrix in place of an operator",
      );
    this.entries = { ...before, field: after.field, data: after.data.slice() };
    this.A = sparseOf(this.entries);
    if (this.constraints)
      this.constraints = new Constraints(this.A, this.entries, this.constraints.indices);
    const [A, entries] = this.posed();
    this.solver = entries && this.solver?.update(A, entries);
  }

  /** Frees the factors now. */
  close(): void {
    this.solver?.close();
  }

  private take(A: Operator): void {
    const csr = asCsr("A", A);
    const { rowPointers, colIndices, data } = csr;
    this.entries = this.isPrepared
      ? {
          ...csr,
          rowPointers: rowPointers.slice(),
          colIndices: colIndices.slice(),
          data: data.slice(),
        }
      : csr;
    if (this.isPrepared || !isSparseMatrix(A)) this.A = sparseOf(this.entries);
  }

  /** The operator that is left once unknowns are held, and its entries. */
  private posed(): [Operator, Csr | undefined] {
    const rest = this.constraints?.rest;
    if (!rest) return [this.A, this.entries];
    return "apply" in rest ? [rest, undefined] : [sparseOf(rest), rest];
  }

  private solverFor(indices: Int32Array | undefined, columns: number): Solver {
    for (const [name, given] of Object.entries({
      fixed: indices,
      nullSpace: this.options.nullSpace,
    }))
      if (given && shareOf(this.A))
        throw new ArgumentRangeError(name, "none, as A is distributed", "some");
    if (!isSame(indices, this.constraints?.indices)) {
      this.close();
      this.solver = undefined;
      this.constraints = indices && new Constraints(this.A, this.entries, indices);
    }
    const [A, entries] = this.posed();
    this.solver ??=
      A.rows === A.cols
        ? new SquareSolver(A, entries, this.options, this.isPrepared || columns > 1)
        : new FitSolver(A, entries, this.options);
    return this.solver;
  }

  private solveOne(
    rhs: VectorInput,
    { fixed, x0: guess, ...options }: PreparedOptions,
    start: number,
    columns: number,
  ): AutomaticResult {
    const { A } = this;
    const { preconditioner, nullSpace } = this.options;
    const given = asFiniteVector("b", rhs);
    checkLength("b", given.length, A.rows, "the rows of A");
    const first = guess === undefined ? undefined : asFiniteVector("x0", guess);
    if (first) checkLength("x0", first.length, A.cols, "the columns of A");
    const held = fixed && checkFixed(fixed, A.cols);
    const fields = [given, first, held?.values].map((vector) => vector && fieldOf(vector));
    const own = commonField(
      A.field,
      preconditioner === "none" ? undefined : preconditioner?.field,
      nullSpace?.field,
      ...fields,
    );
    // A process with no rows cannot tell the field from its data, and may have no guess.
    const anywhere = (fact: boolean): boolean => totalOver(shareOf(A)?.partition, Number(fact)) > 0;
    const field: Field = anywhere(own === "complex") ? "complex" : "real";
    const promoted = (vector: Vector): Vector => wrap(dataIn(vector, field), field);
    const job = {
      b: promoted(given),
      x0: anywhere(first !== undefined)
        ? copyVector(promoted(first ?? zeros(A.cols, field)))
        : undefined,
      options,
      start,
      columns,
      field,
    };
    const solver = this.solverFor(held?.indices, columns);
    if (!held || !this.constraints) return solver.solve(job);
    const posed = this.constraints.pose(job.b, held.values);
    const result = solver.solve({
      ...job,
      b: posed.rhs,
      x0: job.x0 && this.constraints.cleared(job.x0),
    });
    return { ...result, x: sumOf(this.constraints.cleared(result.x), posed.held) };
  }

  private solveColumns(B: DenseMatrix, options: PreparedOptions, start: number): ColumnsResult {
    checkDense("b", B);
    checkLength("b", B.rows, this.A.rows, "the rows of A");
    const results = [
      this.solveOne(B.cols > 0 ? B.column(0) : new Float64Array(B.rows), options, start, B.cols),
    ];
    const guesses =
      B.cols > 1 && !options.fixed && !options.x0
        ? this.solver?.guess(B.slice(0, B.rows, 1))
        : undefined;
    for (let j = 1, steps = results[0].iterations; j < B.cols; steps += results[j++].iterations) {
      const maxIterations = options.maxIterations && Math.max(0, options.maxIterations - steps);
      results.push(
        this.solveOne(
          B.column(j),
          { ...options, maxIterations, x0: options.x0 ?? guesses?.column(j - 1) },
          start,
          B.cols - j,
        ),
      );
    }
    const x = DenseMatrix.zeros(this.A.cols, B.cols, fieldOf(results[0].x));
    for (let j = 0; j < B.cols; j++) dataOf(x.column(j)).set(dataOf(results[j].x));
    const failed = results.filter(({ converged }) => !converged);
    const worst = (failed.length > 0 ? failed : results).reduce((a, b) =>
      b.relativeResidual > a.relativeResidual ? b : a,
    );
    const total = (count: "iterations" | "matvecs"): number =>
      results.reduce((sum, result) => sum + result[count], 0);
    const { errorEstimate, message, ...figures } = worst;
    const estimates = results.flatMap((result) => result.errorEstimate ?? []);
    return {
      ...figures,
      x,
      iterations: total("iterations"),
      matvecs: total("matvecs"),
      backwardError: results.reduce((most, result) => Math.max(most, result.backwardError), 0),
      attempts: worst === results[0] ? worst.attempts : [...results[0].attempts, ...worst.attempts],
      ...(message && { message: `column ${results.indexOf(worst)}: ${message}` }),
      ...(estimates.length === results.length && {
        errorEstimate: estimates.reduce((a, b) => Math.max(a, b)),
      }),
    };
  }
}

/** Throws for a hint that does not fit `A`, whether or not the plan would have used it. */
function checkHints(A: Operator, { coordinates, blockSize, nullSpace }: SolveOptions): void {
  if (blockSize && A.rows % blockSize !== 0)
    throw new ArgumentRangeError("blockSize", `a divisor of the order ${A.rows}`, `${blockSize}`);
  if (
    coordinates &&
    (A.rows % coordinates.rows !== 0 || (blockSize && coordinates.rows * blockSize !== A.rows))
  ) {
    throw new ArgumentRangeError(
      "coordinates",
      `a row for each node of the ${A.rows} unknowns`,
      `${coordinates.rows} rows`,
    );
  }
  if (nullSpace && A.rows !== A.cols)
    throw new ArgumentRangeError(
      "A",
      "a square matrix, since nullSpace is given",
      `one of size ${A.rows}×${A.cols}`,
    );
}
