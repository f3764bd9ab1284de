import { DenseMatrix, type Field, type Operator, SparseMatrix } from "@favard/kernels";
import { isSparseMatrix } from "@favard/kernels/internal";
import { analyzeLu, type LuAnalysis, type SparseLuOptions } from "@favard/preconditioners";
import {
  type Candidate,
  formatOptions,
  iterativeCandidates,
  restarted,
  withFixedPreconditioner,
} from "./candidates";
import { actsHermitian, PROBES, traitsOf } from "./traits";

/** The vectors that every solver keeps. */
const DRIVER_VECTORS = 5;
/** Ordering a matrix takes about this much work, and this many bytes, for each of its entries. */
const ANALYSIS_WORK = 250;
const ANALYSIS_BYTES = 50;
/** The work of a multiplication in a dense front, and that of storing an entry of the factors. */
const FRONTAL_WORK = 0.25;
const STORING_WORK = 25;
/** Up to this many entries, analysing a matrix costs less than one failed iteration would. */
const SMALL = 50_000;
/** A band is narrow if eliminating it takes at most this many multiplications an entry. */
const NARROW = 100;

/** An operator, what is known of it, and the plans that suit it. */
export class Problem {
  /** Its entries, if they are known. */
  readonly matrix: SparseMatrix | undefined;
  /** The iterative plans, in the order in which to try them. */
  readonly candidates: readonly Candidate[];
  /** Whether to weigh a factorisation before any iteration. */
  readonly analyzesFirst: boolean = false;
  /** The work of learning what a factorisation would cost; infinite if there is to be none. */
  readonly analysisWork: number = Infinity;
  /** The work of a product. */
  readonly productWork: number;
  /** Products spent on looking at it. */
  readonly probes: number = 0;
  /** The analysis for the usual factorisation, once it has been made. */
  analysis: LuAnalysis | undefined;
  private readonly factorizations: Candidate[] = [];

  constructor(
    readonly A: Operator,
    readonly field: Field,
    preconditioner: Operator | "none" | undefined,
    readonly maxMemory: number,
  ) {
    const sparse = isSparseMatrix(A) ? A : undefined;
    const matrix = DenseMatrix.isDense(A) ? SparseMatrix.fromDense(A) : sparse;
    const traits = matrix && traitsOf(matrix);
    this.matrix = matrix;
    this.productWork = matrix?.nnz ?? 10 * A.rows;
    if (matrix && traits && preconditioner === undefined) {
      this.candidates = iterativeCandidates(matrix, traits);
      this.analysisWork = ANALYSIS_WORK * matrix.nnz;
      const isPromising = traits.mayBeDefinite || traits.isStronglyDominant;
      this.analyzesFirst =
        traits.bandWork <= NARROW * matrix.nnz || (matrix.nnz <= SMALL && !isPromising);
      return;
    }
    const M = preconditioner === "none" ? undefined : preconditioner;
    const isHermitian = traits?.isHermitian ?? actsHermitian("A", A, field);
    this.probes = traits ? 0 : PROBES;
    this.candidates = withFixedPreconditioner(
      M,
      isHermitian && (!M || actsHermitian("preconditioner", M, field)),
    );
  }

  /** The bytes that `candidate` is likely to take, beside the caller's own arrays. */
  memoryOf({ method, recipe }: Candidate): number {
    const { matrix, A } = this;
    const vectors = Math.min(method.vectors, A.rows + 1) + DRIVER_VECTORS;
    const layout = (matrix?.nnz ?? 0) * (matrix?.field === "complex" ? 20 : 12);
    return recipe.memory + layout + vectors * A.rows * (this.field === "complex" ? 16 : 8);
  }

  /** The plan with a complete factorisation; if `careful`, with full pivoting in each column. */
  direct(careful = false): Candidate | undefined {
    const { matrix } = this;
    if (!matrix || this.analysisWork === Infinity) return undefined;
    this.factorizations[Number(careful)] ??= this.analyze(matrix, careful);
    return this.factorizations[Number(careful)];
  }

  private analyze(matrix: SparseMatrix, careful: boolean): Candidate {
    const options: SparseLuOptions = {
      ...(careful ? { scaling: "equilibrate", pivotThreshold: 1 } : {}),
      zeroPivots: "replace",
    };
    const method = restarted(10);
    const call = `sparseLu(A${formatOptions(options)})`;
    const recipe = {
      name: "sparseLu",
      call,
      memory: 0,
      work: 0,
      isExact: true,
      build: () => undefined,
    };
    const maxMemory = this.maxMemory - this.memoryOf({ method, recipe });
    const least = ANALYSIS_BYTES * matrix.nnz;
    if (least >= maxMemory) return { method, recipe: { ...recipe, memory: least + 1 } };
    const analysis = analyzeLu(matrix, { ...options, maxMemory });
    this.analysis ??= analysis;
    const work = FRONTAL_WORK * analysis.multiplications + STORING_WORK * analysis.nnz;
    return { method, recipe: { ...recipe, memory: analysis.memory, work, build: analysis.factor } };
  }
}
