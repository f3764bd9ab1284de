import { type Complex, DenseMatrix, qr } from "@favard/kernels";
import { type Check, checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { randomAt } from "@favard/kernels/internal-data";

/** The option of a problem with random entries. */
export interface SeedOptions {
  /** Picks the random entries. Default 0. */
  readonly seed?: number;
}

/** Numbers uniform in (0, 1), from the seed in `options`, which may have the other `checks`. */
export function drawsFor(options: SeedOptions, checks: Record<string, Check> = {}): () => number {
  checkOptions(options, {
    ...checks,
    seed: (name, value) => checkInteger(name, value, 0, 2 ** 32 - 1),
  });
  let index = 0;
  return () => randomAt(options.seed ?? 0, index++);
}

/** `length` standard normal numbers, by Box and Muller's transform. */
export function gaussian(length: number, draw: () => number): Float64Array {
  return Float64Array.from(
    { length },
    () => Math.sqrt(-2 * Math.log(draw())) * Math.cos(2 * Math.PI * draw()),
  );
}

/** The orthogonal factor of a matrix of `order` with entries uniform in (0, 1). */
export function randomOrthogonal(order: number, draw: () => number): DenseMatrix<"real"> {
  const M = DenseMatrix.zeros(order, order);
  M.data.set(M.data.map(draw));
  return qr(M).Q;
}

/** `exp(i angle)` */
export function onUnitCircle(angle: number): Complex {
  return { re: Math.cos(angle), im: Math.sin(angle) };
}
