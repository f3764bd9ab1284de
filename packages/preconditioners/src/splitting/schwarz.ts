import type { Preconditioner } from "@favard/direct";
import {
  buildPreconditioner,
  type Graph,
  graphOf,
  invert,
  orderByLevels,
  renumbered,
} from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import {
  asIndices,
  checkArray,
  checkBoolean,
  checkFunction,
  checkInteger,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { type Csr, filterCsr, RowWriter, transposeCsr } from "@favard/kernels/internal-data";
import { selection } from "@favard/kernels/internal-spaces";
import { between } from "../sparse/parts";
import { type Builder, runBuilder } from "../transformed";
import { type BlockSplittingOptions, blockNumbering } from "./splittings";

/** The options of `additiveSchwarz`. */
export interface SchwarzOptions<F extends Field = Field> {
  /**
   * The unknowns of each subdomain, which together must cover all; or how many slices to cut from
   * the reverse Cuthill–McKee order. Default 8.
   */
  readonly subdomains?: number | readonly ArrayLike<number>[];
  /** The layers of neighbours by which each subdomain grows. Default 1. */
  readonly overlap?: number;
  /**
   * Whether an unknown is taken only from the first subdomain that listed it. That usually
   * converges sooner, but is not Hermitian. Default `false`.
   */
  readonly restricted?: boolean;
  /** Gets the block diagonal matrix of all the subdomains. Default: `sparseLu`. */
  readonly subdomainSolver?: Builder<F>;
}

function partition(graph: Graph, subdomains: SchwarzOptions["subdomains"] = 8): Int32Array[] {
  const n = graph.order;
  if (typeof subdomains !== "number") {
    return Array.from(subdomains, (list, s) => asIndices(`subdomains[${s}]`, list, n - 1));
  }
  const order = orderByLevels(graph);
  const count = Math.min(subdomains, n);
  const cut = (s: number): number => Math.floor((s * n) / count);
  return Array.from({ length: count }, (_, s) => order.subarray(cut(s), cut(s + 1)));
}

/** The unknowns within `overlap` edges of `core`, ascending. */
function grow({ starts, neighbors }: Graph, core: Int32Array, overlap: number): Int32Array {
  const members = new Set(core);
  let frontier = [...members];
  for (let layer = 0; layer < overlap && frontier.length > 0; layer++) {
    const known = members.size;
    for (const i of frontier) {
      for (let k = starts[i]; k < starts[i + 1]; k++) members.add(neighbors[k]);
    }
    frontier = [...members].slice(known);
  }
  return Int32Array.from(members).sort();
}

/** The matrices of the subdomains on one diagonal, and the unknown behind each of its rows. */
function separate(A: Csr, domains: readonly Int32Array[]): { blocks: Csr; unknowns: Int32Array } {
  const total = domains.reduce((sum, domain) => sum + domain.length, 0);
  const unknowns = new Int32Array(total);
  const blocks = new RowWriter(total, total, A.field, A.colIndices.length);
  const placeOf = new Int32Array(A.rows).fill(-1);
  let first = 0;
  for (const domain of domains) {
    unknowns.set(domain, first);
    for (let t = 0; t < domain.length; t++) placeOf[domain[t]] = first + t;
    for (const i of domain) {
      for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
        if (placeOf[A.colIndices[k]] >= first) blocks.push(placeOf[A.colIndices[k]], A.data, k);
      }
      blocks.endRow();
    }
    first += domain.length;
  }
  return { blocks: blocks.finish(), unknowns };
}

/**
 * The sum of solves on overlapping subdomains. Unless `restricted`, it is positive definite if `A`
 * is.
 *
 * @throws FactorizationError if the matrix of a subdomain is singular.
 * @example
 * cg(A, b, { preconditioner: additiveSchwarz(A, { subdomains: 16, overlap: 2 }) });
 * @see Cai and Sarkis, "A restricted additive Schwarz preconditioner for general sparse linear
 * systems" (1999)
 */
export function additiveSchwarz<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SchwarzOptions<F> = {},
): Preconditioner<F> {
  checkOptions(options, {
    subdomains: (name, value) =>
      typeof value === "number" ? checkPositiveInteger(name, value) : checkArray(name, value),
    overlap: checkInteger,
    restricted: checkBoolean,
    subdomainSolver: checkFunction,
  });
  const { overlap = 1, restricted = false, subdomainSolver } = options;
  return buildPreconditioner("additiveSchwarz", A, (csr) => {
    const graph = graphOf(csr);
    const cores = partition(graph, options.subdomains);
    const owner = new Int32Array(csr.rows).fill(-1);
    for (let s = cores.length - 1; s >= 0; s--) for (const i of cores[s]) owner[i] = s;
    if (owner.includes(-1)) {
      const missing = `none with ${owner.indexOf(-1)}`;
      throw new ArgumentRangeError("subdomains", "lists that cover every unknown", missing);
    }
    const domains = cores.map((core) => grow(graph, core, overlap));
    const { blocks, unknowns } = separate(csr, domains);
    const gather = { ...selection(unknowns), cols: csr.rows };
    const isOwned = domains.flatMap((domain, s) => Array.from(domain, (i) => owner[i] === s));
    const scatter = transposeCsr(restricted ? filterCsr(gather, (row) => isOwned[row]) : gather);
    try {
      const { nnz, layOut } = subdomainSolver
        ? runBuilder("subdomainSolver", subdomainSolver, blocks)
        : invert("additiveSchwarz, in a subdomain", blocks);
      return { nnz, layOut: between(gather, layOut, scatter) };
    } catch (error) {
      throw renumbered(error, unknowns);
    }
  });
}

/**
 * The inverse of the diagonal blocks of `A`, by default of order 32. It is positive definite if
 * `A` is. Blocks work best where they follow the problem: the unknowns of a node, or a grid line.
 *
 * @throws FactorizationError if a block is singular.
 * @example
 * cg(A, b, { preconditioner: blockJacobi(A, { blockSize: 3 }) });
 */
export function blockJacobi<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: BlockSplittingOptions = {},
): Preconditioner<F> {
  checkOptions(options, { blockSize: checkPositiveInteger });
  return buildPreconditioner("blockJacobi", A, (csr) => {
    const blockOf = blockNumbering(csr.rows, options.blockSize ?? 32);
    const blocks = filterCsr(csr, (i, j) => blockOf(i) === blockOf(j));
    const { nnz, layOut } = invert("blockJacobi, in a block", blocks);
    return { nnz, layOut };
  });
}
