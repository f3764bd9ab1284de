// The plans that suit a distributed matrix. What each process sees of its own rows is put to a vote.
import { factorize } from "@favard/direct";
import type { Operator, SparseMatrix } from "@favard/kernels";
import { arithmeticOf, dominanceOf, sparseOf, Traits } from "@favard/kernels/internal-data";
import { layOut, tunedOperator } from "@favard/kernels/internal-spaces";
import { amg, fieldSplit, ict, ilu0, ilut, jacobi } from "@favard/preconditioners";
import {
  failTogether,
  type LayOutOn,
  largestOver,
  type Share,
  totalOver,
} from "@favard/preconditioners/internal";
import type { SharedSystem } from "../inspect/shared-system";
import type { Hints } from "./candidates";
import {
  type Built,
  type Candidate,
  fixed,
  formatOptions,
  type Method,
  methods,
  type Recipe,
  restarted,
} from "./plans";

/** Up to this many entries, one process factors the matrix sooner than several could agree on more. */
const SMALL = 50_000;
/** One process can hold a matrix for factoring if it has this many bytes for each entry. */
const BYTES_TO_FACTOR = 200;

type Build = (matrix: SparseMatrix) => Built;

/** The matrix that each process preconditions, and how that acts on the whole. */
interface Subdomains {
  readonly matrix: SparseMatrix;
  around(inner: LayOutOn): LayOutOn;
}

function subdomainsOf(
  share: Share,
  way: "blockJacobi" | "restrictedSchwarz" | "gathered",
): Subdomains {
  if (way === "restrictedSchwarz") return share.widen(1);
  if (way === "blockJacobi") {
    const around: Subdomains["around"] = (inner) => (space, adjoint) =>
      inner(space.withLength(space.length), adjoint);
    return { matrix: sparseOf(share.block), around };
  }
  const { rank, dimension } = share.partition;
  const { share: whole, around } = share.resplit(rank === 0 ? dimension : 0);
  return { matrix: sparseOf(whole.block), around };
}

/** `build` on every subdomain, as one preconditioner. If it fails on one process, it does on all. */
function buildOnEach(
  { partition, block }: Share,
  { matrix, around }: Subdomains,
  build: Build,
): Built {
  const M: Built = failTogether(partition, () => (matrix.rows > 0 ? build(matrix) : matrix));
  const layOutParts = around((space, adjoint) =>
    layOut("preconditioner", M, space, space, adjoint),
  );
  const operator = tunedOperator(
    { rows: block.rows, cols: block.rows, field: block.field },
    { distribution: partition, layOut: (_, space, adjoint) => layOutParts(space, adjoint) },
  );
  return Object.assign(operator, { nnz: totalOver(partition, M.nnz ?? 0) });
}

/** The sizes of the diagonal entries, less the entries of their rows that other processes multiply. */
function spareDiagonal({ border, borderRows }: Share, sizes: Float64Array): Float64Array {
  const { abs } = arithmeticOf(border.field);
  const spare = sizes.slice();
  for (const [t, i] of borderRows.entries()) {
    for (let k = border.rowPointers[t]; k < border.rowPointers[t + 1]; k++)
      spare[i] = Math.max(0, spare[i] - abs(border.data, k));
  }
  return spare;
}

/** The plans for a system, in the order in which to try them. Every process gets the same list. */
export function sharedCandidates(
  { core: A, coreShare: share, isHermitian }: SharedSystem,
  isSingular: boolean,
  { coordinates, blockSize, previous }: Hints,
  maxMemory: number,
): Candidate[] {
  const { partition, block } = share;
  const total = (count: number): number => totalOver(partition, count);
  const { diagonal, isDiffusive } = new Traits(block);
  const positive = total(diagonal.positive);
  const mayBeDefinite = positive === A.order && isHermitian;
  const hasFullDiagonal = total(diagonal.zero) === 0;
  const diffuses = total(isDiffusive ? block.rows : 0) > A.order / 2;
  const dominance = hasFullDiagonal
    ? largestOver(partition, dominanceOf(block, spareDiagonal(share, diagonal.sizes), true))
    : 1;

  const list: Candidate[] = [];
  /** `work` is over the entries of `A`. */
  const add = (
    method: Method,
    name: string,
    call: string,
    work: number,
    build: Recipe["build"],
    options?: object,
  ): void => {
    list.push({ method, recipe: { name, options, call, memory: 0, work: work * A.nnz, build } });
  };
  const addLocal = <const Options extends object = never>(
    method: Method,
    name: string,
    build: (A: SparseMatrix, options?: Options) => Operator,
    work: number,
    options?: Options,
  ): void => {
    const way = method.name === "cg" || name === "jacobi" ? "blockJacobi" : "restrictedSchwarz";
    const local = options ? `(block) => ${name}(block${formatOptions(options)})` : name;
    add(
      method,
      name,
      `${way}(A, ${local})`,
      work,
      () => buildOnEach(share, subdomainsOf(share, way), (matrix) => build(matrix, options)),
      options,
    );
  };
  const addDirect = (work: number): void => {
    const factor: Build = (whole) =>
      factorize(whole, { maxMemory, zeroPivots: isSingular ? "replace" : undefined });
    const call = "/* on the first process */ factorize(A)";
    add(restarted(30), "factorize", call, work, () =>
      buildOnEach(share, subdomainsOf(share, "gathered"), factor),
    );
  };

  const light = mayBeDefinite ? methods.cg() : methods.bicgstab();
  const strong = { dropTolerance: 1e-5, maxFill: 30 };
  const hints = Object.entries({ coordinates, blockSize }).flatMap(([name, hint]) =>
    hint ? [name] : [],
  );
  if (A.nnz <= SMALL) addDirect(0);
  if (dominance < 1) addLocal(light, "jacobi", jacobi, 0);
  if (mayBeDefinite || (hasFullDiagonal && diffuses)) {
    const call = hints.length > 0 ? `amg(A, { ${hints.join(", ")} })` : "amg(A)";
    add(light, "amg", call, 260, () => previous?.update(A) ?? amg(A, { coordinates, blockSize }));
  }
  const hasTwoFields = positive > 0 && positive < A.order && (isHermitian || !hasFullDiagonal);
  if (hasTwoFields) {
    const options = isHermitian ? undefined : ({ form: "triangular" } as const);
    const call = `fieldSplit(A${formatOptions(options ?? {})})`;
    const method = isHermitian ? methods.minres() : restarted(60);
    add(method, "fieldSplit", call, 1500, () => fieldSplit(A, options), options);
  }
  if (mayBeDefinite) addLocal(light, "ict", ict, 4000);
  else if (hasFullDiagonal) addLocal(light, "ilu0", ilu0, 1500);
  addLocal(restarted(60), "ilut", ilut, 8000);
  const isGatherable =
    A.nnz > SMALL && BYTES_TO_FACTOR * A.nnz <= -largestOver(partition, -maxMemory);
  if (isGatherable) addDirect(20_000);
  addLocal(restarted(100), "ilut", ilut, 60_000, strong);
  const last = isHermitian ? [methods.minresQlp()] : [methods.idrs(), methods.bicgstab()];
  return [...list, ...last.map((method) => ({ method, recipe: fixed(undefined) }))];
}
