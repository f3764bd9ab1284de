// What lies behind `solve` and a prepared solver: the checked arguments, the held unknowns and the columns.

import {
  ArgumentRangeError,
  DenseMatrix,
  type Field,
  type Operator,
  type OutOptions,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import {
  checkDense,
  checkLength,
  checkObject,
  checkOptions,
  findNonFinite,
  resultVector,
} from "@favard/kernels/internal-checks";
import {
  asCsr,
  asFiniteVector,
  type Csr,
  commonField,
  dataIn,
  dataOf,
  fieldOf,
  hasPattern,
  isComplexVector,
  isSparseMatrix,
  sparseOf,
  Traits,
  transposeCsr,
  wrap,
} from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { inStep, shareOf, totalOver } from "@favard/preconditioners/internal";
import type { Candidate } from "./choose/plans";
import { joinColumns } from "./columns";
import { Constraints, checkFixed } from "./inspect/prescribed";
import { adjointOperator, copyVector, sumOf, zeros } from "./inspect/vectors";
import { FitSolver } from "./least-squares/search";
import {
  checkPreparedOptions,
  checkSolveOptions,
  type FixedValues,
  type PreparedOptions,
  type SolveOptions,
} from "./options";
import type { AutomaticResult, ColumnsResult } from "./result";
import { isPlainRun, type Repeater } from "./run/repeater";
import { type Solver, SquareSolver } from "./run/square";

function isSame(a: Int32Array | undefined, b: Int32Array | undefined): boolean {
  return a?.length === b?.length && (a ?? []).every((value, k) => value === b?.[k]);
}

function copyOf({ rows, cols, field, rowPointers, colIndices, data }: Csr): Csr {
  return {
    rows,
    cols,
    field,
    rowPointers: rowPointers.slice(),
    colIndices: colIndices.slice(),
    data: data.slice(),
  };
}

/** Whether `options` are absent, or hold only `out`. It makes no garbage. */
function isBare(options: object | undefined): boolean {
  for (const name in options) if (name !== "out") return false;
  return options !== null && (options === undefined || typeof options === "object");
}

/** The solves with one operator. */
export class Session {
  private entries: Csr | undefined;
  private constraints: Constraints | undefined;
  private solver: Solver | undefined;
  /** Whether `entries` have been overwritten, and only the solver's repeater has been told. */
  private isAhead = false;
  /** The session for `Aᴴ`, and the plan that this one has been lent as such. */
  private adjoint: Session | undefined;
  private loan: Candidate | undefined;

  /** If it `isPrepared`, it keeps a copy of the matrix, and so answers for the matrix as it was. */
  constructor(
    private A: Operator,
    private options: SolveOptions,
    private readonly isPrepared: boolean,
  ) {
    checkSolveOptions(A, options);
    this.options = {
      ...options,
      blockSize: options.nodeSize ?? options.blockSize,
      fixed: options.fixed && this.copyFixed(options.fixed),
    };
    if (isSparseMatrix(A) || DenseMatrix.isDense(A)) this.take(A);
  }

  /** Solves for one right-hand side, or for each column of a matrix. */
  solve(
    rhs: VectorInput | DenseMatrix,
    overrides?: PreparedOptions & OutOptions,
  ): AutomaticResult | ColumnsResult {
    const repeater = this.repeater();
    const isVector = rhs instanceof Float64Array || isComplexVector(rhs);
    if (
      repeater &&
      isVector &&
      rhs.length === this.A.rows &&
      isBare(overrides) &&
      fieldOf(rhs) === repeater.A.field
    ) {
      const result = repeater.solve(
        rhs,
        resultVector(overrides, rhs.length, repeater.A.field),
        this.options,
      );
      if (result) return result;
    }
    return this.search(rhs, overrides);
  }

  /** The same with `Aᴴ`. Unless `overrides` say otherwise, unknowns that are fixed are held at zero. */
  solveAdjoint(
    rhs: VectorInput | DenseMatrix,
    overrides?: PreparedOptions & OutOptions,
  ): AutomaticResult | ColumnsResult {
    if (shareOf(this.A))
      throw new ArgumentRangeError(
        "A",
        "a matrix on one process, for solveAdjoint",
        "a distributed one",
      );
    this.catchUp();
    const { A, entries } = this;
    const { x0, nullSpace, fixed, preconditioner: M, ...options } = this.options;
    this.adjoint ??= new Session(
      entries ? sparseOf(transposeCsr(entries, true)) : adjointOperator(A),
      {
        ...options,
        fixed: fixed && { indices: fixed.indices, values: new Float64Array(fixed.indices.length) },
        preconditioner: M && M !== "none" ? adjointOperator(M) : M,
        nullSpace: entries && new Traits(entries).mirroring.isHermitian ? nullSpace : undefined,
      },
      true,
    );
    const held = (overrides?.fixed ?? fixed)?.indices;
    const isHeldAlike = isSame(held && Int32Array.from(held), this.constraints?.indices);
    this.adjoint.loan = isHeldAlike ? this.solver?.lend?.() : undefined;
    return this.adjoint.solve(rhs, overrides);
  }

  /** Takes another matrix of the same shape, and perhaps other fixed unknowns. */
  update(matrix: unknown, options?: Pick<PreparedOptions, "fixed">): void {
    const { entries } = this;
    const repeater = this.repeater();
    if (
      repeater &&
      entries &&
      options === undefined &&
      isSparseMatrix(matrix) &&
      matrix.field === entries.field
    ) {
      const values = dataOf(matrix.values);
      if (
        values.length === entries.data.length &&
        hasPattern(matrix, entries) &&
        findNonFinite(values) < 0
      ) {
        entries.data.set(values);
        repeater.take(entries);
        this.isAhead = true;
        this.dropAdjoint();
        return;
      }
    }
    checkOptions(options ?? {}, { fixed: checkObject });
    const fixed = options?.fixed ? this.copyFixed(options.fixed) : this.options.fixed;
    const share = shareOf(this.A);
    if (share) {
      inStep(share.partition, () => this.adoptShared(matrix, fixed));
      return;
    }
    const after = asCsr("A", matrix);
    const { rows, cols } = this.A;
    if (after.rows !== rows || after.cols !== cols)
      throw new ArgumentRangeError(
        "A",
        `a matrix of size ${rows}×${cols}, as before`,
        `one of size ${after.rows}×${after.cols}`,
      );
    this.options = { ...this.options, fixed };
    this.adopt(
      entries && hasPattern(after, entries)
        ? { ...entries, field: after.field, data: after.data.slice() }
        : copyOf(after),
    );
  }

  /** Frees the factors now. */
  close(): void {
    this.solver?.close();
    this.dropAdjoint();
  }

  private dropAdjoint(): void {
    this.adjoint?.close();
    this.adjoint = undefined;
  }

  private copyFixed(fixed: FixedValues): FixedValues {
    const { indices, values } = checkFixed(fixed, this.A.cols);
    return { indices, values: copyVector(values) };
  }

  /** The short way, if the session's own options allow it. */
  private repeater(): Repeater | undefined {
    const { options } = this;
    const isPlain =
      !this.constraints && !options.fixed && options.maxMemory === undefined && isPlainRun(options);
    return isPlain ? this.solver?.repeater : undefined;
  }

  private adopt(entries: Csr): void {
    [this.entries, this.A, this.isAhead] = [entries, sparseOf(entries), false];
    this.dropAdjoint();
    this.constraints &&= new Constraints(this.A, entries, this.constraints.indices);
    const [A, rest] = this.posed();
    this.solver = rest && this.solver?.update(A, rest);
  }

  private adoptShared(matrix: unknown, fixed: FixedValues | undefined): void {
    const rows = shareOf(matrix)?.block.rows;
    if (rows !== this.A.rows) {
      const expected = `a distributed matrix with ${this.A.rows} rows on this process, as before`;
      throw new ArgumentRangeError(
        "A",
        expected,
        rows === undefined ? "one that is not distributed" : `${rows}`,
      );
    }
    [this.A, this.options] = [matrix as Operator, { ...this.options, fixed }];
    this.constraints &&= new Constraints(this.A, undefined, this.constraints.indices);
    this.solver = this.solver?.updateShared?.(this.posed()[0]);
  }

  /** Whether `fact` holds on any process. Together. */
  private anywhere(fact: boolean): boolean {
    return totalOver(shareOf(this.A)?.partition, Number(fact)) > 0;
  }

  private catchUp(): void {
    if (this.isAhead && this.entries) this.adopt({ ...this.entries });
  }

  private search(
    rhs: VectorInput | DenseMatrix,
    overrides: PreparedOptions & OutOptions = {},
  ): AutomaticResult | ColumnsResult {
    const start = performance.now();
    checkObject("options", overrides);
    const { out, ...own } = overrides as PreparedOptions & OutOptions;
    const set = Object.entries(own).filter(([, value]) => value !== undefined);
    if (Object.keys(own).length > 0) checkPreparedOptions(this.A, own);
    this.catchUp();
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
    const work = (): AutomaticResult | ColumnsResult => {
      if (DenseMatrix.isDense(rhs)) {
        if (out) throw new ArgumentRangeError("out", "none, as b is a matrix", "a vector");
        return this.solveColumns(rhs, options, start);
      }
      const result = this.solveOne(rhs, options, start, 1);
      if (!out) return result;
      dataOf(resultVector({ out }, result.x.length, fieldOf(result.x))).set(dataOf(result.x));
      return { ...result, x: out };
    };
    const share = shareOf(this.A);
    return withLimits({ maxMemory }, () => (share ? inStep(share.partition, work) : work()));
  }

  private take(A: Operator): void {
    const csr = asCsr("A", A);
    this.entries = this.isPrepared ? copyOf(csr) : csr;
    if (this.isPrepared || !isSparseMatrix(A)) this.A = sparseOf(this.entries);
  }

  /** The operator that is left once unknowns are held, and its entries. */
  private posed(): [Operator, Csr | undefined] {
    const rest = this.constraints?.rest;
    if (!rest) return [this.A, this.entries];
    return "apply" in rest ? [rest, undefined] : [sparseOf(rest), rest];
  }

  private solverFor(indices: Int32Array | undefined, columns: number): Solver {
    if (this.anywhere(!isSame(indices, this.constraints?.indices))) {
      this.constraints = indices && new Constraints(this.A, this.entries, indices);
      const [A, rest] = this.posed();
      this.solver = rest && this.solver?.update(A, rest);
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
    const held = this.anywhere(fixed !== undefined)
      ? checkFixed(fixed ?? { indices: [], values: [] }, A.cols)
      : undefined;
    const fields = [given, first, held?.values].map((vector) => vector && fieldOf(vector));
    const own = commonField(
      A.field,
      preconditioner === "none" ? undefined : preconditioner?.field,
      nullSpace?.field,
      ...fields,
    );
    // A process with no rows cannot tell the field from its data, and may have no guess.
    const field: Field = this.anywhere(own === "complex") ? "complex" : "real";
    const promoted = (vector: Vector): Vector => wrap(dataIn(vector, field), field);
    const job = {
      b: promoted(given),
      x0: this.anywhere(first !== undefined)
        ? copyVector(promoted(first ?? zeros(A.cols, field)))
        : undefined,
      options,
      start,
      columns,
      field,
      loan: this.loan,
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
    return joinColumns(results, B.cols);
  }
}
