import type { Preconditioner } from "@favard/direct";
import { type Built, buildPreconditioner } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type Operator,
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
import {
  type LayOut,
  layOut,
  productWith,
  selection,
  tunedOperator,
} from "@favard/kernels/internal-spaces";
import { amg } from "../multigrid/amg";
import { inStep } from "../processes/agree";
import { type DistributedOperator, type Share, shareOf, totalOver } from "../processes/share";
import { type Builder, runBuilder } from "../transformed";
import { shareFields } from "./across";
import { commonSign, type Fields, findFields, realDiagonal } from "./fields";
import { type Blocks, massShare, schurDiagonal, schurMatrix, splitBlocks } from "./schur";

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
function blendedSchur(
  { diagonal, order, share }: { diagonal: Float64Array; order: number; share: number },
  buildMultigrid: () => Built,
): Built {
  const weights = diagonal.map((entry) => (1 - share) / (Math.abs(entry) || 1));
  const divide = productWith(diagonalCsr(weights, "real"));
  // The second term exceeds the first by the share times a condition number, which is near the order.
  if (share * order < 1) return { nnz: order, layOut: divide };
  const multigrid = buildMultigrid();
  const blend: LayOut = (_, space, adjoint) => {
    const [local, global] = [divide, multigrid.layOut].map((each) => each(space, space, adjoint));
    const spare = space.vector();
    return (x, y) => {
      global(x, spare);
      local(x, y);
      space.axpy(share, spare, y);
    };
  };
  return { nnz: order + multigrid.nnz, layOut: blend };
}

function buildSecond<F extends Field>(
  blocks: Blocks,
  { schur, second }: FieldSplitOptions<F>,
): Part {
  const diagonal = schurDiagonal(blocks);
  const sign = commonSign(diagonal);
  if (!schur && !second) {
    const mixture = { diagonal, order: diagonal.length, share: massShare(blocks) };
    return { ...blendedSchur(mixture, () => buildPart("second", amg, schurMatrix(blocks))), sign };
  }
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
  coupling: LayOut | undefined,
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
    const couple = coupling?.(early.inner, late.inner, adjoint);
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

/** Multiplies by the block `F` of the distributed `A`, or by its adjoint, through a product with all of `A`. */
function couplingThrough(A: Operator, fields: Fields): LayOut {
  return (domain, range, adjoint) => {
    const space = domain.withLength(A.rows);
    const [from, to] = (adjoint ? fields : fields.toReversed()).map((unknowns) => ({
      ...selection(unknowns),
      cols: A.rows,
    }));
    const put = productWith(transposeCsr(from))(domain, space, false);
    const multiply = layOut("A", A, space, space, adjoint);
    const take = productWith(to)(space, range, false);
    const [u, v] = space.vectors(2);
    return (x, y) => {
      put(x, u);
      multiply(u, v);
      take(v, y);
    };
  };
}

/** The same preconditioner for a distributed matrix, with multigrid across the processes. Together. */
function splitAcross<F extends Field>(
  A: DistributedOperator<F>,
  share: Share,
  options: FieldSplitOptions<F>,
): FieldSplitPreconditioner<F> {
  const start = performance.now();
  const { partition } = share;
  for (const name of ["first", "second", "schur"] as const)
    if (options[name]) throw new ArgumentRangeError(name, "none, as A is distributed", "one");
  const { fields, blocks, ownPart, distribute } = shareFields(share, options.split);
  const signOf = (k: number, values: Float64Array): number =>
    commonSign(ownPart(k, values), partition);
  const multigridOn = (k: number, block: Csr): Part => {
    const sign = signOf(k, realDiagonal(block));
    const M = amg(distribute(k, sign < 0 ? scaleCsr(block, -1) : block));
    return {
      sign,
      nnz: M.nnz,
      layOut: (domain, range, adjoint) => layOut("amg", M, domain, range, adjoint),
    };
  };
  const diagonal = schurDiagonal(blocks);
  const order = totalOver(partition, fields[1].length);
  const mass = fields[0].length > 0 ? fields[0].length * massShare(blocks) : 0;
  const second = blendedSchur(
    {
      diagonal: ownPart(1, diagonal),
      order,
      share: totalOver(partition, mass) / (A.order - order),
    },
    () => multigridOn(1, schurMatrix(blocks)),
  );
  const parts = [multigridOn(0, blocks.K), { ...second, sign: signOf(1, diagonal) }];
  const coupling = options.form === "triangular" ? couplingThrough(A, fields) : undefined;
  const operator = tunedOperator(
    { rows: A.rows, cols: A.rows, field: A.field },
    { distribution: partition, layOut: layOutSplit(A.rows, fields, parts, coupling) },
  );
  const nnz = parts[0].nnz + parts[1].nnz;
  const report = { name: "fieldSplit", nnz, fill: nnz / A.nnz, split: fields[1].slice() };
  return Object.assign(operator, report, { setupTime: performance.now() - start });
}

/**
 * A block preconditioner for a saddle-point system `[K F; B C]`, such as that of incompressible
 * flow or of constrained optimisation. It approximates the inverses of `K` and of the _Schur
 * complement_ `C − B K⁻¹ F`. The unknowns of the two fields may come in any order.
 *
 * With a distributed matrix, all processes call it together, `split` counts the unknowns of each, and
 * `first`, `second` and `schur` cannot be given.
 *
 * @throws ArgumentRangeError if `split` is not given and the diagonal shows no second field.
 * @throws FactorizationError if `K` has a zero on its diagonal.
 * @example
 * minres(A, b, { preconditioner: fieldSplit(A) });
 * gmres(A, b, { preconditioner: fieldSplit(A, { form: "triangular", first: ilut }) });
 * @see Murphy, Golub and Wathen, "A note on preconditioning for indefinite linear systems" (2000)
 */
export function fieldSplit<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F> | DistributedOperator<F>,
  options: FieldSplitOptions<F> = {},
): FieldSplitPreconditioner<F> {
  checkOptions(options, {
    split: (name, value) => typeof value === "number" || checkArray(name, value),
    form: (name, value) => checkChoice(name, value, ["diagonal", "triangular"]),
    first: checkFunction,
    second: checkFunction,
    schur: asCsr,
  });
  const share = shareOf(A);
  if (share)
    return inStep(share.partition, () => splitAcross(A as DistributedOperator<F>, share, options));
  return buildPreconditioner<F, { split: Int32Array }>("fieldSplit", A, (csr) => {
    const fields = findFields(csr, options.split);
    const blocks = splitBlocks(csr, fields);
    const { K, F } = blocks;
    const parts = [buildPart<F>("first", options.first ?? amg, K), buildSecond(blocks, options)];
    const coupling = options.form === "triangular" ? F : undefined;
    return {
      nnz: parts[0].nnz + parts[1].nnz + (coupling?.colIndices.length ?? 0),
      layOut: layOutSplit(csr.rows, fields, parts, coupling && productWith(coupling)),
      report: { split: fields[1].slice() },
    };
  });
}
