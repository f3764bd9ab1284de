// The residual of a matrix that is split between processes. Every figure is taken over all of them,
// so all reach the same verdict.
import { withInput } from "@favard/direct/internal";
import type { Vector } from "@favard/kernels";
import { arithmeticOf, type Csr, dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import type { Share } from "@favard/preconditioners/internal";
import { rowWeights } from "../inspect/units";
import { lengthOver, weighted, zeros } from "../inspect/vectors";
import { measureResidual, type Residual, type Size } from "./residual";

type Terms = Pick<Residual, "r" | "terms">;

/** The inverse of the largest entry in each of a process's rows. */
function sharedWeights({ block, border, borderRows }: Share): Float64Array {
  const [weights, outer] = [rowWeights(block), rowWeights(border)];
  for (const [k, i] of borderRows.entries()) {
    const isEmpty = block.rowPointers[i] === block.rowPointers[i + 1];
    weights[i] = isEmpty ? outer[k] : Math.min(weights[i], outer[k]);
  }
  return weights;
}

function termsOf(A: Csr, x: Vector, b: Vector): Terms {
  if (A.rows === 0) return { r: b, terms: new Float64Array(0) };
  return withInput(A, (input) => measureResidual(input, x, b));
}

/** `b − A x` and `|A| |x| + |b|`, in this process's rows. */
function sharedTerms({ block, border, borderRows, halo }: Share, x: Vector, b: Vector): Terms {
  const field = fieldOf(b);
  const arithmetic = arithmeticOf(field);
  const exchange = halo.exchange(arithmetic.width);
  exchange.fetch(dataOf(x));
  const { r, terms } = termsOf(block, x, b);
  const outer = termsOf(border, wrap(exchange.ghosts, field), zeros(border.rows, field));
  for (let k = 0; k < borderRows.length; k++) {
    arithmetic.add(dataOf(r), borderRows[k], dataOf(outer.r), k);
    terms[borderRows[k]] += outer.terms[k];
  }
  return { r, terms };
}

/** What measures the residuals for the right-hand side `b`. */
export function sharedResiduals(share: Share, b: Vector): (x: Vector) => Residual {
  const weights = sharedWeights(share);
  // As given, and with the equations scaled to like size.
  const lengthsOf = (v: Vector): number[] =>
    [v, weighted(v, weights)].map((each) => lengthOver(share.partition, each));
  const sizes = lengthsOf(b);
  return (x) => {
    const { r, terms } = sharedTerms(share, x, b);
    const [residuals, totals] = [lengthsOf(r), lengthsOf(terms)];
    const [given, balanced] = residuals.map((length, k): Size => {
      if (length === 0) return { relative: 0, backward: 0 };
      return { relative: length / sizes[k], backward: length / totals[k] };
    });
    return { r, terms, given, balanced, noise: (Number.EPSILON * totals[1]) / sizes[1], rough: 0 };
  };
}
