import { applyToBlock, type Vec } from "@favard/kernels/internal-spaces";
import type { System } from "../../driver/system";

/** Products of blocks with `A M⁻¹` and with its adjoint. */
export interface BlockProducts {
  /** `Y ← A M⁻¹ X`. Returns `M⁻¹ X`, which is valid until the next product. */
  forward(X: readonly Vec[], Y: readonly Vec[]): readonly Vec[];
  /** `Y ← sign M⁻ᴴ Aᴴ X` */
  backward(X: readonly Vec[], Y: readonly Vec[]): void;
  readonly sign: 1 | -1;
}

/** Lays out the products for blocks of up to `count` vectors. If `isSkew`, `−A` serves as `Aᴴ`. */
export function blockProducts(system: System, count: number, isSkew = false): BlockProducts {
  const { space, multiply, precondition, isPreconditioned } = system;
  const { multiplyAdjoint, preconditionAdjoint } = isSkew
    ? { multiplyAdjoint: multiply, preconditionAdjoint: system.layOutPreconditioner(true) }
    : system.layOutAdjoints();
  const spares = space.vectors(isPreconditioned ? count : 0);
  return {
    forward(X, Y) {
      const Z = X.map((x, j) => precondition(x, spares[j]));
      applyToBlock(multiply, Z, Y);
      return Z;
    },
    backward(X, Y) {
      applyToBlock(multiplyAdjoint, X, isPreconditioned ? spares : Y);
      for (let j = 0; isPreconditioned && j < X.length; j++) preconditionAdjoint(spares[j], Y[j]);
    },
    sign: isSkew ? -1 : 1,
  };
}
