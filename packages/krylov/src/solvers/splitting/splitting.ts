// Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011). With
// A = L + R and S = R L⁻¹, the system is (I + S) L x = b, and S⁻¹ = L R⁻¹ is as cheap as S.
import { ArgumentTypeError, type Operator } from "@favard/kernels";
import { describe } from "@favard/kernels/internal-checks";
import { add } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import type { ArnoldiProcess } from "../../basis/processes/arnoldi";
import {
  checkCompanion,
  inverseDefect,
  probe,
  randomProbe,
  relativeGap,
  type StructureOptions,
  structureChecks,
  unpreconditionedChecks,
} from "../../driver/claimed-structure";
import type { Cycle, Method } from "../../driver/method";
import { checkDepth } from "../../driver/options";
import type { System } from "../../driver/system";
import type { RestartOptions } from "../gmres/restarted";

/** `A = L + R`, with solves for both parts. The splittings of `@favard/preconditioners` are such. */
export interface InvertibleSplitting {
  /** Leave out both `L` and `inverseL` if `A = I + R`. */
  readonly L?: Operator;
  readonly R: Operator;
  readonly inverseL?: Operator;
  readonly inverseR: Operator;
}

/** The options of a method on a splitting, which takes the place of a preconditioner. */
export interface SplittingOptions extends Omit<RestartOptions, "preconditioner">, StructureOptions {
  /** `matvecs` does not count the products with its parts. */
  readonly splitting: InvertibleSplitting;
}

/** A splitting, laid out. No output may be its input. */
export interface Split {
  readonly inverseL: Apply;
  readonly inverseR: Apply;
  readonly S: Apply;
  readonly inverseS: Apply;
}

type Part = keyof InvertibleSplitting;

/** The parts that `splitting` must have. */
function partsOf(splitting: InvertibleSplitting): Part[] {
  return splitting.L || splitting.inverseL ? ["L", "R", "inverseL", "inverseR"] : ["R", "inverseR"];
}

/** Throws unless the option `splitting` is an object. */
export function checkSplitting(value: unknown): asserts value is object {
  if (typeof value === "object" && value !== null) return;
  throw new ArgumentTypeError("splitting", "a splitting A = L + R", describe(value));
}

/** Throws if `L + R` is not `A`. It overwrites the `spares`. */
export function probeSum(
  { space, multiply }: System,
  [L, R]: readonly Apply[],
  [z, sum, product]: readonly Vec[],
  options: StructureOptions,
): void {
  probe("splitting", "parts with L + R = A", options, () => {
    L(randomProbe(space, z), sum);
    R(z, product);
    space.axpy(1, product, sum);
    multiply(z, product);
    return relativeGap(space, sum, product);
  });
}

/** The method whose cycle `prepare` gives for a splitting, which is probed before the first. */
export function onSplitting<Options extends SplittingOptions>(
  own: Omit<Method<Options>["options"], keyof SplittingOptions>,
  prepare: (system: System, split: Split, options: Options) => Cycle,
): Method<Options> {
  const checks = {
    ...structureChecks(),
    ...unpreconditionedChecks("the splitting takes its place"),
    restart: checkDepth,
    splitting: () => {},
  };
  return {
    options: { ...checks, ...own } as unknown as Method<Options>["options"],
    check(A, { splitting }) {
      checkSplitting(splitting);
      for (const part of partsOf(splitting))
        checkCompanion(`splitting.${part}`, splitting[part], A);
    },
    complex: ({ splitting }) =>
      partsOf(splitting).some((part) => splitting[part]?.field === "complex")
        ? "workspace"
        : undefined,
    prepare(system, options) {
      const { space } = system;
      const [L, R, inverseL, inverseR] = (["L", "R", "inverseL", "inverseR"] as const).map(
        (part): Apply => {
          const operator = options.splitting[part];
          return operator
            ? system.layOut(`splitting.${part}`, operator)
            : (x, y) => space.copy(x, y);
        },
      );
      const spares = space.vectors(3);
      const quotient =
        (numerator: Apply, inverse: Apply): Apply =>
        (x, y) => {
          inverse(x, spares[0]);
          numerator(spares[0], y);
        };
      const split = {
        inverseL,
        inverseR,
        S: quotient(R, inverseL),
        inverseS: quotient(L, inverseR),
      };
      const cycle = prepare(system, split, options);
      let isProbed = false;
      return (run) => {
        if (!isProbed) {
          probeSum(system, [L, R], spares, options);
          for (const [name, part, inverse] of [
            ["L", L, inverseL],
            ["R", R, inverseR],
          ] as const) {
            probe(`splitting.inverse${name}`, `the inverse of a nonsingular ${name}`, options, () =>
              inverseDefect(space, part, inverse, spares),
            );
          }
          isProbed = true;
        }
        return cycle(run);
      };
    },
  };
}

/** The steps of `process`, with the vector that step `j` multiplied, `sourceOf(j)`, added to its image. */
export function shifted(
  process: ArnoldiProcess,
  sourceOf: (j: number) => number,
): Pick<ArnoldiProcess, "step"> {
  return {
    step() {
      const { z, column } = process.step();
      const source = sourceOf(column.length - 2);
      column[source] = add(column[source], 1);
      return { z, column };
    },
  };
}
