import { ArgumentRangeError } from "@favard/kernels";
import { checkChoice, checkLength } from "@favard/kernels/internal-checks";
import { asReal } from "../checks";

/** Options of everything that interpolates at a batch of nodes. */
export interface OrderingOptions {
  /** The order in which nodes are taken. Sorted ones lose every digit by degree 60. Default: `"leja"`. */
  readonly ordering?: "leja" | "given";
}

/** Throws unless `value` is an ordering. */
export function checkOrdering(name: string, value: unknown): void {
  checkChoice(name, value, ["leja", "given"]);
}

/**
 * The indices of the nodes in Leja order: from the least, each maximises the product of its
 * distances to those before.
 */
export function lejaOrder(nodes: ArrayLike<number>): Int32Array {
  const x = asReal("nodes", nodes);
  const order = Int32Array.from(x.keys());
  const scores = x.map((node) => -node);
  for (let k = 0; k < x.length; k++) {
    let best = k;
    for (let j = k + 1; j < x.length; j++) if (scores[order[j]] > scores[order[best]]) best = j;
    [order[k], order[best]] = [order[best], order[k]];
    const top = k === 0 ? 0 : scores[order[k]];
    // Dividing by the best score keeps the products in range.
    for (let j = k + 1; j < x.length; j++) {
      const i = order[j];
      scores[i] = (top > 0 ? scores[i] / top : 1) * Math.abs(x[i] - x[order[k]]);
    }
  }
  return order;
}

/** Distinct nodes in the order asked for, and a function that puts their values in that order. */
export function arrangeNodes(
  nodes: ArrayLike<number>,
  { ordering = "leja" }: OrderingOptions,
): { x: Float64Array; arrange: (values: ArrayLike<number>) => Float64Array } {
  const given = asReal("nodes", nodes);
  const seen = new Map<number, number>();
  for (const [k, node] of given.entries()) {
    if (seen.has(node))
      throw new ArgumentRangeError(
        `nodes[${k}]`,
        "distinct nodes",
        `${node}, which repeats nodes[${seen.get(node)}]`,
      );
    seen.set(node, k);
  }
  const order = ordering === "leja" ? lejaOrder(given) : Int32Array.from(given.keys());
  function arrange(values: ArrayLike<number>): Float64Array {
    const f = asReal("values", values);
    checkLength("values", f.length, order.length, "as the nodes");
    return f.map((_, k) => f[order[k]]);
  }
  return { x: arrange(given), arrange };
}
