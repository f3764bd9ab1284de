import { FactorizationError } from "@favard/kernels";
import { checkChoice, isArray, type OptionChecks } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  asPermutation,
  type Csr,
  identityOrder,
  invertPermutation,
  isIdentity,
  RowWriter,
} from "@favard/kernels/internal-data";
import { inSequence, type LayOut, productWith, selection } from "@favard/kernels/internal-spaces";
import { gather } from "./input/heap-arrays";
import { withInput } from "./input/input";
import { orderByLevels } from "./ordering/cuthill-mckee";
import { graphOf } from "./ordering/graph";
import { orderUnknowns } from "./ordering/minimum-degree";
import type { Built } from "./preconditioner";
import { balance } from "./scaling/equilibrate";
import { match } from "./scaling/matching";

/** How a matrix is scaled and reordered before a preconditioner is built from it. */
export interface TransformOptions {
  /**
   * `"equilibrate"` keeps a Hermitian matrix Hermitian. `"matching"` also moves large entries to
   * the diagonal, as a matrix with zeros there needs.
   */
  readonly scaling?: "none" | "equilibrate" | "matching";
  /**
   * Applied after the scaling, to rows and columns alike: `"rcm"` for reverse Cuthill–McKee,
   * `"amd"` for approximate minimum degree, or a permutation of your own.
   */
  readonly ordering?: "natural" | "rcm" | "amd" | ArrayLike<number>;
}

/** Checks for `TransformOptions`. A permutation is checked later, when its length is known. */
export function transformChecks(): OptionChecks<TransformOptions> {
  return {
    scaling: (name, value) => checkChoice(name, value, ["none", "equilibrate", "matching"]),
    ordering: (name, value) =>
      isArray(value) || checkChoice(name, value, ["natural", "rcm", "amd"]),
  };
}

/** Takes `A` to the matrix of `rowScales[r] · A(r, c) · colScales[c]`, `r = rowOrder[i]`, `c = colOrder[j]`. */
export interface Transform {
  readonly rowOrder: Int32Array;
  readonly colOrder: Int32Array;
  readonly rowScales: Float64Array;
  readonly colScales: Float64Array;
  /** The rows that a matching left without a diagonal entry. */
  readonly unmatchedRows?: Int32Array;
}

/** `transform` followed by the symmetric permutation `order`. */
export function reorder(transform: Transform, order: Int32Array): Transform {
  const { rowOrder, colOrder } = transform;
  return {
    ...transform,
    rowOrder: gather(rowOrder, order),
    colOrder: gather(colOrder, order),
  };
}

/** The transformed matrix, with unsorted rows. Zeros are left out. */
export function applyTransform(A: Csr, transform: Transform): Csr {
  const { rowOrder, rowScales, colScales } = transform;
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const { width } = arithmetic;
  const placeOf = invertPermutation(transform.colOrder);
  const B = new RowWriter(rows, rows, A.field, colIndices.length);
  for (let place = 0; place < rows; place++) {
    const i = rowOrder[place];
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      if (arithmetic.abs(data, k) === 0) continue;
      const j = colIndices[k];
      for (let part = 0; part < width; part++) {
        B.data[B.size * width + part] = data[k * width + part] * rowScales[i] * colScales[j];
      }
      B.colIndices[B.size++] = placeOf[j];
    }
    B.endRow();
  }
  return B.finish();
}

/** The scaling that `scaling` names, with the columns in their own order. */
export function findScaling(A: Csr, scaling: TransformOptions["scaling"]): Transform {
  const colOrder = identityOrder(A.rows);
  if (scaling === "matching") return { ...withInput(A, match), colOrder };
  if (scaling === "equilibrate")
    return { ...withInput(A, (input) => balance(input)), rowOrder: colOrder, colOrder };
  const ones = new Float64Array(A.rows).fill(1);
  return { rowScales: ones, colScales: ones, rowOrder: colOrder, colOrder };
}

/** `scaled` followed by the ordering that `ordering` names. */
export function findOrdering(
  A: Csr,
  scaled: Transform,
  ordering: TransformOptions["ordering"] = "natural",
): Transform {
  if (ordering === "natural") return scaled;
  if (typeof ordering !== "string") {
    return reorder(scaled, asPermutation("ordering", ordering, A.rows));
  }
  const rowOrder = isIdentity(scaled.rowOrder) ? undefined : scaled.rowOrder;
  if (ordering === "rcm") {
    return reorder(scaled, orderByLevels(graphOf(rowOrder ? applyTransform(A, scaled) : A)));
  }
  return reorder(
    scaled,
    withInput(A, (input) => orderUnknowns(input, "degree", rowOrder)),
  );
}

/** Throws if the matching of `transform` showed the matrix to be singular. */
export function checkStructure(
  name: string,
  { rowOrder, unmatchedRows }: Pick<Transform, "rowOrder" | "unmatchedRows">,
): void {
  if (!unmatchedRows?.length) return;
  const rank = `its rank is at most ${rowOrder.length - unmatchedRows.length} of ${rowOrder.length}`;
  const cause = `${rank}, and no order of the rows gives row ${unmatchedRows[0]} a pivot`;
  throw new FactorizationError(
    `${name}: the matrix is structurally singular: ${cause}`,
    unmatchedRows[0],
  );
}

/** An approximate inverse of `A`, from `inner`, which is one of the transformed matrix. */
export function undoTransform(transform: Transform, inner: LayOut): LayOut {
  const { rowOrder, colOrder, rowScales, colScales } = transform;
  const weights = gather(rowScales, rowOrder);
  const after = selection(invertPermutation(colOrder), colScales);
  return inSequence(productWith(selection(rowOrder, weights)), inner, productWith(after));
}

/** Runs `build` on `A` transformed as `options` say, with unsorted rows. Its errors come to name rows of `A`. */
export function buildTransformed<Extra>(
  name: string,
  A: Csr,
  { scaling = "none", ordering = "natural" }: TransformOptions,
  build: (B: Csr) => Built<Extra>,
): Built<Extra> {
  if (scaling === "none" && ordering === "natural") return build(A);
  const scaled = findScaling(A, scaling);
  checkStructure(name, scaled);
  const transform = findOrdering(A, scaled, ordering);
  try {
    const built = build(applyTransform(A, transform));
    return { ...built, layOut: undoTransform(transform, built.layOut) };
  } catch (error) {
    throw renumbered(error, transform.rowOrder);
  }
}

/** `error`, and if it names row `i` of a part of a matrix, then with `rows[i]` in its place. */
export function renumbered(error: unknown, rows: Int32Array): unknown {
  if (!(error instanceof FactorizationError)) return error;
  const row = rows[error.row];
  return new FactorizationError(error.message.replace(`row ${error.row}`, `row ${row}`), row);
}
