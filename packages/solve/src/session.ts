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
import { joinColumns, optionsOfColumn } from "./columns";
import { checkConstraints } from "./inspect/constraints";
import { copyOf, copyRestrictions } from "./inspect/copy";
import { checkFixed, Prescribed } from "./inspect/prescribed";
import { adjointOperator, copyVector, isSame, sumOf, zeros } from "./inspect/vectors";
import { FitSolver } from "./least-squares/search";
import {
  type ByColumn,
  checkPreparedOptions,
  checkSolveOptions,
  type PreparedOptions,
  type SolveOptions,
} from "./options";
import { checkBounds } from "./restrict/bounds/box";
import { Restrictions, restrictionOf } from "./restrict/restrictions";
import type { Solves } from "./restrict/task";
import type { AutomaticResult, ColumnsResult } from "./result";
import { isPlainRun, type Repeater } from "./run/repeater";
import { type Solver, SquareSolver } from "./run/square";

type Options = ByColumn<SolveOptions>;
type Overrides = ByColumn<PreparedOptions> & OutOptions;

/** Whether `options` are absent, or hold only `out`. It makes no garbage. */
function isBare(options: object | undefined): boolean {
  for (const name in options) if (name !== "out") return false;
  return options !== null && (options === undefined || typeof options === "object");
}

/** The solves with one operator. */
export class Session {
  private entries: Csr | undefined;
  private prescribed: Prescribed | undefined;
  private solver: Solver | undefined;
  private restrictions: Restrictions | undefined;
  /** Whether `entries` have been overwritten, and only the solver's repeater has been told. */
  private isAhead = false;
  /** The session for `Aᴴ`, and the plan that this one has been lent as such. */
  private adjoint: Session | undefined;
  private loan: Candidate | undefined;

  /** If it `isPrepared`, it keeps a copy of the matrix, and so answers for the matrix as it was. */
  constructor(
    private A: Operator,
    private options: Options,
    private readonly isPrepared: boolean,
  ) {
    checkSolveOptions(A, options);
    this.options = { ...this.checked(options), blockSize: options.nodeSize ?? options.blockSize };
    if (isSparseMatrix(A) || DenseMatrix.isDense(A)) this.take(A);
  }

  /** Solves for one right-hand side, or for each column of a matrix. */
  solve(rhs: VectorInput | DenseMatrix, overrides?: Overrides): AutomaticResult | ColumnsResult {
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
        this.options as SolveOptions,
      );
      if (result) return result;
    }
    return this.search(rhs, overrides);
  }

  /** The same with `Aᴴ`. Unless `overrides` say otherwise, unknowns that are fixed are held at zero. */
  solveAdjoint(
    rhs: VectorInput | DenseMatrix,
    overrides?: Overrides,
  ): AutomaticResult | ColumnsResult {
    if (shareOf(this.A))
      throw new ArgumentRangeError(
        "A",
        "a matrix on one process, for solveAdjoint",
        "a distributed one",
      );
    this.catchUp();
    const { A, entries } = this;
    const { x0, nullSpace, fixed, constraints, preconditioner: M, ...options } = this.options;
    if ((overrides?.bounds ?? options.bounds) || (A.rows !== A.cols && (fixed || constraints)))
      throw new ArgumentRangeError(
        "options",
        "no bounds for solveAdjoint, and fixed or constraints only if A is square",
        "one of these",
      );
    this.adjoint ??= new Session(
      entries ? sparseOf(transposeCsr(entries, true)) : adjointOperator(A),
      {
        ...options,
        fixed: fixed && { indices: fixed.indices, values: new Float64Array(fixed.indices.length) },
        constraints: constraints && { matrix: constraints.matrix },
        preconditioner: M && M !== "none" ? adjointOperator(M) : M,
        nullSpace: entries && new Traits(entries).mirroring.isHermitian ? nullSpace : undefined,
      },
      true,
    );
    const held = (overrides?.fixed ?? fixed)?.indices;
    const isHeldAlike = isSame(held && Int32Array.from(held), this.prescribed?.indices);
    this.adjoint.loan = isHeldAlike ? this.solver?.lend?.() : undefined;
    return this.adjoint.solve(rhs, overrides);
  }

  /** Takes another matrix of the same shape, and perhaps other fixed unknowns. */
  update(matrix: unknown, options?: Pick<Overrides, "fixed">): void {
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
    const fixed = options?.fixed ? this.checked(options).fixed : this.options.fixed;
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
    this.restrictions?.close();
    this.dropAdjoint();
  }

  private dropAdjoint(): void {
    this.adjoint?.close();
    this.adjoint = undefined;
  }

  /** `options`, with what restricts `x` checked, and copied if it is to be kept. */
  private checked(options: Options): Options {
    const { fixed, constraints, bounds } = optionsOfColumn(options);
    if (fixed) checkFixed(fixed, this.A.cols);
    if (constraints) checkConstraints(constraints, this.A.cols);
    if (bounds) checkBounds(bounds, this.A.cols);
    return this.isPrepared ? copyRestrictions(options) : options;
  }

  /** The short way, if the session's own options allow it. */
  private repeater(): Repeater | undefined {
    const { options } = this;
    const isPlain =
      !this.prescribed &&
      !options.fixed &&
      !restrictionOf(options) &&
      options.maxMemory === undefined &&
      isPlainRun(options as SolveOptions);
    return isPlain ? this.solver?.repeater : undefined;
  }

  private adopt(entries: Csr): void {
    [this.entries, this.A, this.isAhead] = [entries, sparseOf(entries), false];
    this.dropAdjoint();
    this.prescribed &&= new Prescribed(this.A, entries, this.prescribed.indices);
    const [A, rest] = this.posed();
    this.solver = rest && this.solver?.update(A, rest);
  }

  private adoptShared(matrix: unknown, fixed: Options["fixed"]): void {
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
    this.prescribed &&= new Prescribed(this.A, undefined, this.prescribed.indices);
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
    overrides: Overrides = {},
  ): AutomaticResult | ColumnsResult {
    const start = performance.now();
    checkObject("options", overrides);
    const { out, ...own } = overrides as Overrides;
    const set = Object.entries(own).filter(([, value]) => value !== undefined);
    if (Object.keys(own).length > 0) checkPreparedOptions(this.A, own);
    this.catchUp();
    const { preconditioner, maxMemory, coordinates, nodeSize, blockSize, nullSpace, ...usual } =
      this.options;
    const options = { ...usual, ...Object.fromEntries(set) };
    const work = (): AutomaticResult | ColumnsResult => {
      if (DenseMatrix.isDense(rhs)) {
        if (out) throw new ArgumentRangeError("out", "none, as b is a matrix", "a vector");
        return this.solveColumns(rhs, options, start);
      }
      const result = this.solveOne(rhs, optionsOfColumn(options, 0), start, 1);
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
    const rest = this.prescribed?.rest;
    if (!rest) return [this.A, this.entries];
    return "apply" in rest ? [rest, undefined] : [sparseOf(rest), rest];
  }

  private solverFor(indices: Int32Array | undefined, columns: number): Solver {
    if (this.anywhere(!isSame(indices, this.prescribed?.indices))) {
      this.prescribed = indices && new Prescribed(this.A, this.entries, indices);
      const [A, rest] = this.posed();
      this.solver = rest && this.solver?.update(A, rest);
    }
    const [A, entries] = this.posed();
    const options = this.options as SolveOptions;
    this.solver ??=
      this.A.rows === this.A.cols
        ? new SquareSolver(A, entries, options, this.isPrepared || columns > 1)
        : new FitSolver(A, entries, options);
    return this.solver;
  }

  private solveOne(
    rhs: VectorInput,
    { fixed, x0: guess, constraints: tied, bounds, damping, ...options }: PreparedOptions,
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
    const constraints = tied && checkConstraints(tied, A.cols);
    const fields = [given, first, held?.values, constraints?.values].map(
      (vector) => vector && fieldOf(vector),
    );
    const own = commonField(
      A.field,
      preconditioner === "none" ? undefined : preconditioner?.field,
      nullSpace?.field,
      constraints?.C.field,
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
    if (restrictionOf({ constraints, bounds, damping })) {
      this.restrictions ??= new Restrictions(
        this.options,
        A.cols,
        (matrix, hints) =>
          new Session(
            matrix,
            hints,
            this.isPrepared || columns > 1 || bounds !== undefined,
          ) as Solves,
      );
      const task = { b: job.b, x0: job.x0, fixed: held, constraints, run: options, start };
      return this.restrictions.solve(A, this.entries, task, { damping, bounds });
    }
    const solver = this.solverFor(held?.indices, columns);
    if (!held || !this.prescribed) return solver.solve(job);
    const posed = this.prescribed.pose(job.b, held.values);
    const result = solver.solve({
      ...job,
      b: posed.rhs,
      x0: job.x0 && this.prescribed.cleared(job.x0),
    });
    return { ...result, x: sumOf(this.prescribed.cleared(result.x), posed.held) };
  }

  private solveColumns(
    B: DenseMatrix,
    options: ByColumn<PreparedOptions>,
    start: number,
  ): ColumnsResult {
    checkDense("b", B);
    checkLength("b", B.rows, this.A.rows, "the rows of A");
    const results = [
      this.solveOne(
        B.cols > 0 ? B.column(0) : new Float64Array(B.rows),
        optionsOfColumn(options, 0, B.cols),
        start,
        B.cols,
      ),
    ];
    const guesses =
      B.cols > 1 && !options.fixed && !options.x0 && !restrictionOf(options)
        ? this.solver?.guess(B.slice(0, B.rows, 1))
        : undefined;
    for (let j = 1, steps = results[0].iterations; j < B.cols; steps += results[j++].iterations) {
      const maxIterations = options.maxIterations && Math.max(0, options.maxIterations - steps);
      const own = optionsOfColumn(options, j, B.cols);
      results.push(
        this.solveOne(
          B.column(j),
          { ...own, maxIterations, x0: own.x0 ?? guesses?.column(j - 1) },
          start,
          B.cols - j,
        ),
      );
    }
    return joinColumns(results, B.cols);
  }
}
