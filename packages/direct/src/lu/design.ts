// What LU decides before it eliminates: the scales, the order of the rows, the blocks and the fronts.
import { type Csr, findEntry, isIdentity, sample } from "@favard/kernels/internal-data";
import { type Input, withInput } from "../input/input";
import { type Shape, shapeOf } from "../numeric/eliminate";
import {
  balance,
  balanceRows,
  hasStrongDiagonal,
  noScaling,
  oneNormOf,
  type Scaling,
} from "../scaling/equilibrate";
import { type Matching, match } from "../scaling/matching";
import type { EliminationOptions } from "../square/options";
import type { Design } from "../square/plan";
import { type Analysis, analyzeSquare } from "../symbolic/analysis";
import { type Blocks, findBlocks, insideBlocks } from "../symbolic/blocks";
import { checkStructure, type TransformOptions } from "../transform";

/** The options of `sparseLu`. By default, `scaling` is `"matching"` and `zeroPivots` is `"throw"`. */
export interface SparseLuOptions extends EliminationOptions, Pick<TransformOptions, "scaling"> {
  /** A pivot is at least this share of the largest entry in its column. Default 0.01. */
  readonly pivotThreshold?: number;
}

/** Without replacement, any pivot with a finite inverse will do. */
const LEAST_PIVOT = { double: 2 ** -1020, single: 2 ** -120 };
/** Beside the norm of a matrix that is not scaled, a pivot this small holds only rounding errors. */
const LOST_PIVOT = 2 ** -44;
/** A diagonal that is this large after equilibration needs no matching, which would spoil a symmetric pattern. */
const STRONG_DIAGONAL = 0.1;

/** A pattern is nearly symmetric if this share of its entries have mirrors. */
const MIRRORED = 0.9;
/** Below this share it is lopsided. */
export const LOPSIDED = 0.3;
/** A matching that leaves fewer mirrors than this, of a nearly symmetric pattern, costs more fill than it saves. */
const SPOILT = 0.9;

type Start = Scaling & Partial<Matching>;

/** The share of the entries beside the diagonal that have a mirror once the rows are in `rowOrder`, in a sample. */
export function mirroredShare(A: Csr, rowOrder?: Int32Array): number {
  const { rows, rowPointers, colIndices } = A;
  let [mirrored, all] = [0, 0];
  for (const i of sample(rows, 400)) {
    const row = rowOrder?.[i] ?? i;
    for (let k = rowPointers[row], end = Math.min(rowPointers[row + 1], k + 64); k < end; k++) {
      const j = colIndices[k];
      if (j === i) continue;
      all++;
      mirrored += Number(findEntry(A, rowOrder?.[j] ?? j, i) >= 0);
    }
  }
  return all === 0 ? 1 : mirrored / all;
}

function scaleFirst(input: Input, scaling: SparseLuOptions["scaling"]): Start {
  const { A } = input;
  if (scaling === "none") return noScaling(A.rows);
  if (scaling === "equilibrate") return balance(input);
  const isFull = hasStrongDiagonal(input, noScaling(A.rows), Number.MIN_VALUE);
  // A triangle has no other pivots, and no fill that scales could keep small.
  if (isFull && mirroredShare(A) === 0 && findBlocks(input)?.count === A.rows)
    return { structuralRank: A.rows, ...balanceRows(input) };
  const balanced = isFull ? balance(input) : undefined;
  if (balanced && hasStrongDiagonal(input, balanced, STRONG_DIAGONAL))
    return { structuralRank: A.rows, ...balanced };
  const matched = match(input);
  if (matched.unmatchedRows.length > 0 || isIdentity(matched.rowOrder)) return matched;
  // Fronts can exchange neighbouring rows themselves, which keeps the pattern symmetric.
  const before = mirroredShare(A);
  const spoils = before >= MIRRORED && mirroredShare(A, matched.rowOrder) < SPOILT * before;
  return spoils ? { structuralRank: A.rows, ...(balanced ?? balance(input)) } : matched;
}

/** A `Design` that knows the rank which the pattern allows, if it has looked. */
export interface LuDesign extends Design {
  readonly structuralRank: number | undefined;
}

function isSame(a: Blocks | undefined, b: Blocks | undefined): boolean {
  return a && b ? a.ofColumn.every((block, j) => block === b.ofColumn[j]) : a === b;
}

/** The design for `input`, on the analysis of `previous` if that serves. */
export function designLu(
  input: Input,
  options: SparseLuOptions,
  previous?: Design,
  whole = false,
): LuDesign {
  const { scaling = "matching", ordering = "auto" } = options;
  const { A, traits } = input;
  const start = scaleFirst(input, scaling);
  const matching = start.rowOrder && !isIdentity(start.rowOrder) ? start.rowOrder : undefined;
  const isSymmetric = !matching && traits.pattern.hasSymmetricPattern;
  const isOwnOrder = typeof ordering !== "string" || ordering === "natural";
  const blocks =
    whole || isSymmetric || isOwnOrder || start.unmatchedRows?.length
      ? undefined
      : findBlocks(input, matching);
  const old = isSame(blocks, previous?.blocks) ? previous?.analysis : undefined;
  const analyze = (own: Input): Analysis =>
    analyzeSquare(own, blocks?.count === A.rows ? "natural" : ordering, matching, old);
  const analysis = blocks ? withInput(insideBlocks(A, blocks), analyze) : analyze(input);
  const isLopsided = !isSymmetric && mirroredShare(A, matching) < LOPSIDED;
  return designOn(
    { shape: shapeOf(input), analysis, blocks, isLopsided },
    start,
    matching,
    options,
  );
}

/** It is made apart from the matrix, which it must not keep alive. */
function designOn(
  found: { shape: Shape; analysis: Analysis; blocks?: Blocks; isLopsided: boolean },
  { rowScales, colScales, rowOrder, unmatchedRows, structuralRank }: Start,
  matching: Int32Array | undefined,
  options: SparseLuOptions,
): LuDesign {
  const { pivotThreshold: threshold = 0.01, zeroPivots = "throw" } = options;
  const isUnscaled = options.scaling === "none";
  const design: LuDesign = {
    ...found,
    matching,
    name: "sparseLu",
    structuralRank,
    isUnscaled,
    rulesOf(input, { precision }) {
      if (rowOrder && zeroPivots === "throw")
        checkStructure("sparseLu", { rowOrder, unmatchedRows });
      let negligible = zeroPivots === "throw" ? LEAST_PIVOT[precision] : undefined;
      if (isUnscaled) negligible ??= LOST_PIVOT * oneNormOf(input);
      return { rowScales, colScales, negligible, isHermitian: false, threshold };
    },
    renew: (input, whole) => designLu(input, options, design, whole),
  };
  return design;
}
