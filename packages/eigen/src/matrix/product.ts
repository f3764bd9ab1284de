export { denseProduct as product } from "@favard/kernels/internal-heap";

/** `count`, rounded up to whole tiles of the product kernel. */
export function padded(count: number): number {
  return (count + 3) & ~3;
}
