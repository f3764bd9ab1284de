import type { Preconditioner } from "@favard/direct";
import { asSquare, invert } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { type Csr, Traits } from "@favard/kernels/internal-data";
import { tunedOperator } from "@favard/kernels/internal-spaces";
import { inStep } from "../processes/agree";
import { type DistributedOperator, type Share, shareOf } from "../processes/share";
import { buildAcross, planAcross } from "./across";
import { buildCycle, type Cycle, DIRECT_ORDER, type Plan } from "./build";
import { checkedModes, nodeSizeFrom, rigidMotions } from "./modes";
import { type AmgOptions, checkAmgOptions, givenNodeSize } from "./options";
import { findNodeSize } from "./survey";

/** A multigrid cycle. */
export interface MultigridPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The size of each level's matrix, from `A` down. */
  readonly levels: readonly { readonly rows: number; readonly nnz: number }[];
}

/** What `amg` returns: a multigrid cycle that can follow changes to its matrix. */
export interface AmgPreconditioner<F extends Field = Field> extends MultigridPreconditioner<F> {
  /** The unknowns of a node, as given or found. */
  readonly nodeSize: number;
  /** Another name for `nodeSize`. */
  readonly blockSize: number;
  /**
   * A new preconditioner for new values on the same pattern, with the same options and the same
   * groups of unknowns on each level. This one stays valid.
   *
   * @throws ArgumentRangeError if the pattern or the field differs.
   */
  update(A: SparseMatrix<F> | DenseMatrix<F> | DistributedOperator<F>): AmgPreconditioner<F>;
}

type Pattern = Pick<Csr, "field" | "rowPointers" | "colIndices">;

/** What a preconditioner hands on to its update. */
interface Earlier {
  readonly plan: Plan;
  /** Of the matrix, or of a process's block and border. */
  readonly patterns: readonly Pattern[];
}

function planFor(A: Csr, options: AmgOptions): Plan {
  const { coordinates, nearNullSpace } = options;
  const given = givenNodeSize(options, A.rows, A.field);
  const blockSize = coordinates ? nodeSizeFrom(A, coordinates, given) : (given ?? findNodeSize(A));
  const modes = nearNullSpace
    ? checkedModes(A, nearNullSpace)
    : coordinates && rigidMotions(A, coordinates, blockSize);
  return { options: { ...options }, blockSize, modes };
}

function checkPattern(A: Csr, pattern: Pattern): void {
  if (A.field !== pattern.field)
    throw new ArgumentRangeError("A", `a ${pattern.field} matrix, as before`, `a ${A.field} one`);
  for (const part of ["rowPointers", "colIndices"] as const) {
    const [now, before] = [A[part], pattern[part]];
    let k = now === before ? now.length : 0;
    while (k < now.length && now[k] === before[k]) k++;
    if (k < Math.max(now.length, before.length)) {
      throw new ArgumentRangeError("A", "the pattern that amg was first given", "another pattern");
    }
  }
}

function buildAlone(block: Traits, plan: Plan): Cycle {
  const { A } = block;
  if (A.rows > (plan.options.coarsestSize ?? DIRECT_ORDER)) return buildCycle({ A, block }, plan);
  const { nnz, layOut } = invert("amg", A, { scaling: "equilibrate", zeroPivots: "replace" });
  const levels = [{ rows: A.rows, nnz: A.colIndices.length }];
  return { plan, nnz, levels, layOut: (space, adjoint) => layOut(space, space, adjoint) };
}

function assemble<F extends Field>(
  matrix: unknown,
  share: Share | undefined,
  options: AmgOptions,
  earlier?: Earlier,
): AmgPreconditioner<F> {
  const start = performance.now();
  const traits = share ? new Traits(share.block) : asSquare(matrix);
  const { A } = traits;
  const parts = share ? [A, share.border] : [A];
  if (earlier && earlier.patterns.length !== parts.length) {
    const kinds = ["a distributed matrix", "a matrix on one process"];
    throw new ArgumentRangeError("A", `${kinds[share ? 1 : 0]}, as before`, kinds[share ? 0 : 1]);
  }
  for (const [k, pattern] of earlier?.patterns.entries() ?? []) checkPattern(parts[k], pattern);
  const { plan, nnz, levels, layOut } = share
    ? buildAcross(share, earlier?.plan ?? planAcross(share, options))
    : buildAlone(traits, earlier?.plan ?? planFor(A, options));
  const patterns = parts.map(({ field, rowPointers, colIndices }) => ({
    field,
    rowPointers,
    colIndices,
  }));
  const operator = tunedOperator(
    { rows: A.rows, cols: A.rows, field: A.field as F },
    { distribution: share?.partition, layOut: (_, space, adjoint) => layOut(space, adjoint) },
  );
  return Object.assign(operator, {
    name: "amg",
    nnz,
    fill: nnz / Math.max(levels[0].nnz, 1),
    setupTime: performance.now() - start,
    levels,
    nodeSize: plan.blockSize,
    blockSize: plan.blockSize,
    update: (next: unknown) => build<F>(next, plan.options, { plan, patterns }),
  });
}

function build<F extends Field>(
  matrix: unknown,
  options: AmgOptions,
  earlier?: Earlier,
): AmgPreconditioner<F> {
  const share = shareOf(matrix);
  const work = (): AmgPreconditioner<F> => {
    checkAmgOptions(options);
    return assemble(matrix, share, options, earlier);
  };
  return share ? inStep(share.partition, work) : work();
}

/**
 * One cycle of algebraic multigrid, which keeps the number of steps nearly independent of the size.
 * It finds out for itself whether `A` comes from one field or from a system such as elasticity,
 * has convection or very uneven coefficients, or is the Laplacian of a network. It is positive definite if `A` is, and so suits
 * `cg`; it also copes with a semidefinite `A`.
 *
 * With a distributed matrix, all processes call it together, each with its own part of
 * `coordinates` or `nearNullSpace`. The levels then span the processes.
 *
 * It keeps the arrays of `A` to build its adjoint from, so they must not change while that is in use.
 *
 * @throws FactorizationError if a diagonal entry is zero, in a row that is not all zero.
 * @example
 * cg(A, b, { preconditioner: amg(A) });
 * cg(K, f, { preconditioner: amg(K, { coordinates }) });
 * @see Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and
 * fourth order elliptic problems" (1996)
 */
export function amg<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F> | DistributedOperator<F>,
  options: AmgOptions = {},
): AmgPreconditioner<F> {
  return build(A, options);
}
