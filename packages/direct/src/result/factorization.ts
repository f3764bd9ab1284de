// The object that every factorisation returns.

import {
  ArgumentRangeError,
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  type OutOptions,
  type Scalar,
  type ScalarOf,
  type SparseMatrix,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import {
  checkBoolean,
  checkDense,
  checkLength,
  checkOptions,
  resultVector,
} from "@favard/kernels/internal-checks";
import {
  asFiniteVector,
  type Csr,
  dataIn,
  dataOf,
  diagonalCsr,
  fieldOf,
  im,
  re,
  solverFor,
  sparseOf,
  type Traits,
  traitsOf,
  wrap,
} from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { tunedOperator } from "@favard/kernels/internal-spaces";
import { type Input, withInput } from "../input/input";
import type { Preconditioner } from "../preconditioner";
import { Holder } from "./holder";
import { inverseOn, logDeterminantOf } from "./inverse";
import { estimateOneNorm } from "./norm-estimate";
import { applyToColumns, type Method } from "./parts";
import type { Inertia } from "./pivots";

/** Solves for one right-hand side, or for each column of a matrix. */
export interface DirectSolve<F extends Field> {
  <V extends VectorInput>(
    b: V,
    options?: OutOptions<CommonField<F, FieldOf<V>>>,
  ): VectorOf<CommonField<F, FieldOf<V>>>;
  <G extends Field>(B: DenseMatrix<G>): DenseMatrix<CommonField<F, G>>;
}

/**
 * A sparse matrix in factors. It answers for the matrix as that was when it was factored or last updated. As an
 * operator it is the inverse, so it also serves as a preconditioner.
 */
export interface Factorization<F extends Field = Field> extends Preconditioner<F> {
  /** `x` with `A x = b`. For QR it is the shortest `x` that minimises `‖b − A x‖₂`. */
  readonly solve: DirectSolve<F>;
  /** The same with `Aᴴ`. */
  readonly solveAdjoint: DirectSolve<F>;
  /** The pivots that were zero, or nearly so, and were replaced. */
  readonly replacedPivots: number;
  /** The signs of the eigenvalues, if the matrix was factored as a Hermitian one. */
  readonly inertia: Inertia | undefined;
  /** The numerical rank, if the factorisation is QR. */
  readonly rank: number | undefined;
  /**
   * A new factorisation of a matrix with the same stored pattern, which saves the ordering and the
   * analysis. This one stays valid.
   */
  refactor<G extends Field>(A: SparseMatrix<G> | DenseMatrix<G>): Factorization<G>;
  /**
   * Factors new values in place, and returns this factorisation. `A` may be any matrix of the same
   * shape. While its pattern stays, a step of a loop allocates nothing. If the call throws, so does every
   * use until an update succeeds.
   *
   * @example
   * F.update(jacobianAt(u)).solve(residual, { out: du });
   */
  update(A: SparseMatrix<F | "real"> | DenseMatrix<F | "real">): this;
  /**
   * Makes this the factorisation of `A + W Wᴴ`, in place, and returns it. Each column of `W` costs only the columns of the
   * factor that it changes. An LDLᵀ factor whose pivots no longer serve is computed afresh.
   *
   * @throws ArgumentRangeError if this is an LU or QR factorisation, which must take the sum through `update`.
   * @see Davis and Hager, "Modifying a sparse Cholesky factorization" (1999)
   */
  addOuterProduct(W: SparseMatrix<F | "real"> | DenseMatrix<F | "real">): this;
  /**
   * The same for `A − W Wᴴ`.
   *
   * @throws FactorizationError if a Cholesky factor would not stay positive definite. It is then left as it was.
   */
  subtractOuterProduct(W: SparseMatrix<F | "real"> | DenseMatrix<F | "real">): this;
  /**
   * The diagonal of `A⁻¹`. After Cholesky or LDLᵀ it takes about twice the work of the factorisation; after LU or QR, a solve
   * for each unknown.
   *
   * @throws FactorizationError if `A` is singular.
   */
  inverseDiagonal(): VectorOf<F>;
  /** The entries of `A⁻¹` at the places where `A` stores one, at the cost of `inverseDiagonal`. */
  selectedInverse(): SparseMatrix<F>;
  /**
   * The determinant, as `sign · exp(logAbs)`. For a singular matrix they are 0 and `−Infinity`. With `pseudo`, it is the
   * product of the eigenvalues of a Hermitian matrix that are not zero.
   */
  logDeterminant(options?: { readonly pseudo?: boolean }): { logAbs: number; sign: ScalarOf<F> };
  /** An estimate of `‖A‖₁ ‖A⁻¹‖₁`, from a few solves. It is `Infinity` if `A` is singular. */
  conditionEstimate(): number;
}

/** A method that can give a `Factorization`. */
export interface Plan extends Method {
  /** Factors the matrix that was planned for. Its set-up is timed from `start`. */
  factor(input: Input, start?: number): Factorization;
  renew(input: Input): Plan;
}

const holders = /* @__PURE__ */ new WeakMap<object, Holder>();

/** What lies behind `F`, if it is a factorisation of this copy of the package. */
export function partsOf(F: object): Holder | undefined {
  return holders.get(F);
}

/** A factor with more entries is not left laid out after a solve, unless it is being updated. */
const LARGE = 2 ** 21;

function solverOf(holder: Holder, adjoint: boolean): DirectSolve<Field> {
  const [rows, cols] = adjoint ? [holder.cols, holder.rows] : [holder.rows, holder.cols];
  const solveColumns = (B: DenseMatrix): DenseMatrix => holder.parts.solveColumns(B, adjoint);
  function solve(b: VectorInput | DenseMatrix, options?: OutOptions): Vector | DenseMatrix {
    const { parts, field: own } = holder;
    if (!(b instanceof Float64Array) && DenseMatrix.isDense(b)) {
      if (typeof options === "object") checkOptions(options, {});
      return solverFor({ rows, field: own }, solveColumns)(b);
    }
    const vector = asFiniteVector("b", b);
    checkLength("b", vector.length, rows, "the rows of the matrix");
    const field = own === "complex" ? own : fieldOf(vector);
    const x = resultVector(options, cols, field);
    if (parts.replacedPivots > 0 || (parts.nnz > LARGE && !holder.kept))
      dataOf(x).set(dataOf(solverFor({ rows, field: own }, solveColumns)(vector)));
    else holder.solve(dataIn(vector, field), dataOf(x), field, adjoint);
    return x;
  }
  return solve as DirectSolve<Field>;
}

function signatureOf({ A, nnz, traits }: Input): { shape: string; hash: bigint } {
  return { shape: `${A.rows}×${A.cols} with ${nnz} stored entries`, hash: traits.pattern.hash };
}

/** What `F.refactor` does, for factors whose matrix was `first`. */
function refactorerOf(
  holder: Holder,
  first: ReturnType<typeof signatureOf>,
): (matrix: unknown) => Factorization {
  return (matrix) => {
    const { method, kept, rows, cols } = holder;
    return factorOnce(traitsOf("A", matrix), method, (input) => {
      const { shape, hash } = signatureOf(input);
      // After an update, the pattern is no longer one that the caller knows.
      const isAlike =
        kept || holder.isModified
          ? input.A.rows === rows && input.A.cols === cols
          : shape === first.shape && hash === first.hash;
      if (isAlike) return method.renew(input);
      const received = shape === first.shape ? "entries in other places" : shape;
      throw new ArgumentRangeError("A", `the pattern that was analysed (${first.shape})`, received);
    });
  };
}

function conditionOf(holder: Holder): number {
  const { parts, rows, cols, field } = holder;
  if (parts.replacedPivots > 0 || (parts.rank ?? rows) < Math.min(rows, cols)) return Infinity;
  if (rows === 0 || cols === 0) return 1;
  const product =
    (adjoint: boolean) =>
    (x: Float64Array): Float64Array =>
      parts.solveColumns(DenseMatrix.fromColumns([wrap(x, field)]), adjoint).data;
  return holder.oneNorm * estimateOneNorm(rows, field, product(false), product(true));
}

/** The public face of `holder`. It is made apart from the matrix, which it must not keep alive. */
function faceOf(
  holder: Holder,
  refactor: (matrix: unknown) => Factorization,
  start: number,
): Factorization {
  const { rows, cols, field } = holder;
  const inverse = tunedOperator(
    { rows: cols, cols: rows, field },
    { layOut: holder.following(({ layOut }) => layOut) },
  );
  const F = Object.assign(inverse, {
    ...{ name: "", nnz: 0, fill: 0, replacedPivots: 0, rank: undefined as number | undefined },
    setupTime: performance.now() - start,
    solve: solverOf(holder, false),
    solveAdjoint: solverOf(holder, true),
    refactor,
    update(A: unknown): object {
      holder.update(A);
      describe();
      return F;
    },
    addOuterProduct: (W: unknown) => modify("addOuterProduct", W, 1),
    subtractOuterProduct: (W: unknown) => modify("subtractOuterProduct", W, -1),
    inverseDiagonal: () =>
      wrap(
        inverseOn("inverseDiagonal", holder, () => diagonalCsr(new Float64Array(rows), "real")),
        holder.field,
      ),
    selectedInverse(): SparseMatrix {
      const data = inverseOn("selectedInverse", holder, () => holder.ledger.matrix());
      const { rowPointers, colIndices } = holder.ledger.matrix();
      return sparseOf({
        rows,
        cols,
        field: holder.field,
        rowPointers: rowPointers.slice(),
        colIndices: colIndices.slice(),
        data,
      });
    },
    logDeterminant(options: { pseudo?: boolean } = {}): { logAbs: number; sign: Scalar } {
      checkOptions(options, { pseudo: checkBoolean });
      const { logAbs, sign } = logDeterminantOf(holder, options.pseudo === true);
      return { logAbs, sign: holder.field === "real" ? re(sign) : { re: re(sign), im: im(sign) } };
    },
    conditionEstimate: () => conditionOf(holder),
  });
  const figures: { -readonly [Name in keyof typeof F]: (typeof F)[Name] } & {
    inverseFactor?: object;
  } = F;
  function modify(name: string, W: unknown, sign: number): object {
    holder.modify(name, W, sign);
    describe();
    return F;
  }
  function describe(): void {
    const { parts } = holder;
    figures.name = parts.name;
    figures.field = holder.field;
    figures.nnz = parts.nnz;
    figures.fill = parts.nnz / Math.max(holder.entries, 1);
    figures.replacedPivots = parts.replacedPivots;
    figures.rank = parts.rank;
    if (parts.inverseFactor) figures.inverseFactor ??= inverseFactorOf(holder);
  }
  describe();
  holders.set(F, holder);
  return Object.defineProperty(F as object, "inertia", {
    get: () => holder.parts.inertia(),
  }) as Factorization;
}

function inverseFactorOf(holder: Holder): object {
  const layOut = holder.following(({ inverseFactor }) => {
    if (inverseFactor) return inverseFactor;
    throw new ArgumentRangeError(
      "A",
      "a positive definite matrix, for inverseFactor",
      "an update that is not",
    );
  }, true);
  const operator = tunedOperator(holder, { layOut });
  const { multiply } = operator;
  const multiplyColumns = solverFor(holder, (B) => applyToColumns(layOut, B, B.rows, false));
  return Object.assign(operator, {
    multiply(x: VectorInput | DenseMatrix, options?: OutOptions): Vector | DenseMatrix {
      if (!DenseMatrix.isDense(x)) return multiply(x, options);
      if (typeof options === "object") checkOptions(options, {});
      checkDense("x", x);
      checkLength("x", x.rows, holder.rows, "the columns of the operator");
      return multiplyColumns(x);
    },
  });
}

function publish(
  method: Method,
  input: Input,
  start = performance.now(),
  isPublic = false,
): Factorization {
  const holder = new Holder(method, input, isPublic);
  return faceOf(holder, refactorerOf(holder, signatureOf(input)), start);
}

/** `method` as a plan. */
export function asPlan<M extends Method>(method: M): M & Pick<Plan, "factor"> {
  return { ...method, factor: (input, start) => publish(method, input, start) };
}

/** Plans and factors `A` within `maxMemory`. */
export function factorOnce<F extends Field>(
  A: Csr | Traits,
  { maxMemory }: { readonly maxMemory?: number },
  methodOf: (input: Input) => Method,
): Factorization<F> {
  const start = performance.now();
  return withLimits({ maxMemory }, () =>
    withInput(A, (input) => publish(methodOf(input), input, start, true)),
  ) as Factorization<F>;
}

/** The plan that `planOf` makes for `A`, its size, and the call that factors `A`, which may change meanwhile. */
export function analyze<F extends Field, P extends Plan>(
  A: Traits,
  planOf: (input: Input) => P,
): {
  plan: P;
  figures: Pick<Plan, "nnz" | "multiplications" | "memory"> & { factor(): Factorization<F> };
} {
  const [plan, nnz, hash] = withInput(A, (input) => {
    const made = planOf(input);
    return [made, made.foretell?.(input) ?? made.nnz, input.traits.pattern.hash] as const;
  });
  const current = (input: Input): Plan =>
    plan.name === "sparseLu" && input.traits.pattern.hash === hash ? plan : plan.renew(input);
  const factor = (): Factorization<F> => factorOnce(traitsOf("A", sparseOf(A.A)), plan, current);
  return {
    plan,
    figures: { nnz, multiplications: plan.multiplications, memory: plan.memory, factor },
  };
}
