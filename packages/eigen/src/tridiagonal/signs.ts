import type { EndRows } from "./divide";

/** A component above this has a sign that rounding did not choose. */
const RELIABLE = 2 ** -40;

/**
 * The signs that make the first components of the eigenvectors `order` positive. One that is lost
 * in rounding takes its sign from the last: their product is `Π e / Π (λₖ − λⱼ)`.
 */
export function signsOf(
  { first, last }: EndRows,
  e: Float64Array,
  order: Int32Array,
): Float64Array {
  const parity = e.reduce((sign, entry) => (entry < 0 ? -sign : sign), 1);
  return Float64Array.from(order, (j, k) => {
    const usesFirst = Math.abs(first[j]) >= Math.min(RELIABLE, Math.abs(last[j]));
    const witness = usesFirst ? first[j] : last[j] * ((order.length - k) % 2 ? parity : -parity);
    return witness < 0 ? -1 : 1;
  });
}
