import type { Preconditioner } from "@favard/direct";
import { type Built, buildPreconditioner } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import {
  checkArray,
  checkChoice,
  checkFunction,
  checkOptions,
} from "@favard/kernels/internal-checks";
import {
  asCsr,
  type Csr,
  diagonalCsr,
  scaleCsr,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { type LayOut, productWith, selection } from "@favard/kernels/internal-spaces";
import { invertDiagonal } from "../diagonal";
import { amg } from "../multigrid/amg";
import { type Builder, runBuilder } from "../transformed";
import { blockOf, commonSign, type Fields, findFields, realDiagonal } from "./fields";
import { type Blocks, massShare, schurDiagonal, schurMatrix } from "./schur";

/** The options of `fieldSplit`. */
export interface FieldSplitOptions<F extends Field = Field> {
  /**
   * The unknowns of the second field, or the first of them if they come last. Default: those whose
   * diagonal entry is zero, or has the rarer sign.
   */
  readonly split?: number | ArrayLike<number>;
  /**
   * `"diagonal"`, the default, is positive definite if the blocks' preconditioners are, and so suits
   * `minres`. `"triangular"` also uses `F`; it takes about half the steps, with `gmres` or `bicgstab`.
   */
  readonly form?: "diagonal" | "triangular";
  /** Builds the preconditioner of `K`, or of `−K` if that has the positive diagonal. Default `amg`. */
  readonly first?: Builder<F>;
  /** The same for the approximate Schur complement. */
  readonly second?: Builder<F>;
  /**
   * Approximates the Schur complement, with either sign; for flow, the pressure's mass matrix over
   * the viscosity does. Default: `C − B D⁻¹ F`, where `D` is the diagonal of `K`.
   */
  readonly schur?: SparseMatrix<F> | DenseMatrix<F>;
}

/** A preconditioner that treats two fields apart. */
export interface FieldSplitPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The unknowns of the second field, ascending. */
  readonly split: Int32Array;
}

/** A field's preconditioner, and the sign of the block that it was built from. */
interface Part extends Built {
  readonly sign: number;
}

function buildPart<F extends Field>(name: string, builder: Builder<F>, block: Csr): Part {
  const sign = commonSign(realDiagonal(block));
  return { ...runBuilder(name, builder, sign < 0 ? scaleCsr(block, -1) : block), sign };
}

/**
 * Where `K` is viscous the Schur complement is like its own diagonal, and where `K` is a mass it is
 * like `C − B D⁻¹ F`. Between the two, their inverses add (Cahouet and Chabard, 1988).
 */
function blendedSchur(blocks: Blocks, diagonal: Float64Array): Built {
  const share = massShare(blocks);
  const weights = diagonal.map((entry) => (1 - share) / (Math.abs(entry) || 1));
  const divide = productWith(diagonalCsr(weights, "real"));
  // The second term exceeds the first by the share times a condition number, which is near the order.
  if (share * diagonal.length < 1) return { nnz: diagonal.length, layOut: divide };
  const multigrid = buildPart("second", amg, schurMatrix(blocks));
  const layOut: LayOut = (_, space, adjoint) => {
    const [local, global] = [divide, multigrid.layOut].map((each) => each(space, space, adjoint));
    const spare = space.vector();
    return (x, y) => {
      global(x, spare);
      local(x, y);
      space.axpy(share, spare, y);
    };
  };
  return { nnz: diagonal.length + multigrid.nnz, layOut };
}

function buildSecond<F extends Field>(
  blocks: Blocks,
  { schur, second }: FieldSplitOptions<F>,
): Part {
  const diagonal = schurDiagonal(blocks);
  const sign = commonSign(diagonal);
  if (!schur && !second) return { ...blendedSchur(blocks, diagonal), sign };
  const S = schur ? asCsr("schur", schur) : schurMatrix(blocks);
  const { rows, field } = blocks.C;
  if (S.rows !== rows || S.cols !== rows || (S.field === "complex" && field === "real")) {
    throw new ArgumentRangeError(
      "schur",
      `a ${field} matrix of size ${rows}×${rows}`,
      `a ${S.field} one of size ${S.rows}×${S.cols}`,
    );
  }
  return { ...buildPart<F>("second", second ?? amg, S), sign };
}

/** Solves for the second field and then, with `coupling` to it, for the first; the adjoint goes the other way. */
function layOutSplit(
  order: number,
  fields: Fields,
  parts: readonly Part[],
  coupling: Csr | undefined,
): LayOut {
  return (_, space, adjoint) => {
    const sides = fields.map((unknowns, k) => {
      const inner = space.withLength(unknowns.length);
      const choice = { ...selection(unknowns), cols: order };
      const [b, x, spare] = inner.vectors(3);
      const take = productWith(choice)(space, inner, false);
      const put = productWith(transposeCsr(choice))(inner, space, false);
      const sign = coupling ? parts[k].sign : 1;
      return { inner, b, x, spare, take, put, sign, solve: parts[k].layOut(inner, inner, adjoint) };
    });
    const [early, late] = adjoint ? sides : sides.toReversed();
    const couple = coupling && productWith(coupling)(early.inner, late.inner, adjoint);
    const spare = space.vector();
    return (b, x) => {
      early.take(b, early.b);
      early.solve(early.b, early.x);
      late.take(b, late.b);
      if (couple) {
        couple(early.x, late.spare);
        late.inner.axpy(-early.sign, late.spare, late.b);
      }
      late.solve(late.b, late.x);
      early.put(early.x, spare);
      late.put(late.x, x);
      space.axpby(early.sign, spare, late.sign, x);
    };
  };
}

/** The inverse of the diagonal of `K`. An error names the row of `A`. */
function invertFirstDiagonal(K: Csr, unknowns: Int32Array): Csr {
  try {
    return invertDiagonal("fieldSplit", K);
  } catch (error) {
    if (!(error instanceof FactorizationError)) throw error;
    const row = unknowns[error.row];
    throw new FactorizationError(
      `fieldSplit: the diagonal entry in row ${row} is zero, but the row is in the first field`,
      row,
    );
  }
}

/**
 * A block preconditioner for a saddle-point system `[K F; B C]`, such as that of incompressible
 * flow or of constrained optimisation. It approximates the inverses of `K` and of the _Schur
 * complement_ `C − B K⁻¹ F`. The unknowns of the two fields may come in any order.
 *
 * @throws ArgumentRangeError if `split` is not given and the diagonal shows no second field.
 * @throws FactorizationError if `K` has a zero on its diagonal.
 * @example
 * minres(A, b, { preconditioner: fieldSplit(A) });
 * gmres(A, b, { preconditioner: fieldSplit(A, { form: "triangular", first: ilut }) });
 * @see Murphy, Golub and Wathen, "A note on preconditioning for indefinite linear systems" (2000)
 */
export function fieldSplit<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: FieldSplitOptions<F> = {},
): FieldSplitPreconditioner<F> {
  checkOptions(options, {
    split: (name, value) => typeof value === "number" || checkArray(name, value),
    form: (name, value) => checkChoice(name, value, ["diagonal", "triangular"]),
    first: checkFunction,
    second: checkFunction,
    schur: asCsr,
  });
  return buildPreconditioner<F, { split: Int32Array }>("fieldSplit", A, (csr) => {
    const fields = findFields(csr, options.split);
    const [K, F, B, C] = fields.flatMap((rows) => fields.map((cols) => blockOf(csr, rows, cols)));
    const blocks = { K, F, B, C, inverse: invertFirstDiagonal(K, fields[0]) };
    const parts = [buildPart<F>("first", options.first ?? amg, K), buildSecond(blocks, options)];
    const coupling = options.form === "triangular" ? F : undefined;
    return {
      nnz: parts[0].nnz + parts[1].nnz + (coupling?.colIndices.length ?? 0),
      layOut: layOutSplit(csr.rows, fields, parts, coupling),
      report: { split: fields[1].slice() },
    };
  });
}
