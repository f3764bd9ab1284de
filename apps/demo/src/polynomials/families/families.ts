import {
  chebyshevRecurrence,
  gegenbauerRecurrence,
  halfRangeHermiteRecurrence,
  hermiteRecurrence,
  jacobiRecurrence,
  laguerreRecurrence,
  legendreRecurrence,
  type Recurrence,
} from "@favard/polynomials";
import { blame } from "../../compute/fault";
import { type Range, readNumber, type Settings } from "../../compute/read-settings";
import type { FamilyKey, familyLabels } from "./settings";

/** Orthogonal polynomials, and where they live. */
export interface Family {
  readonly recurrence: Recurrence;
  readonly interval: Range;
  /** On an unbounded interval, the root of the weight, without which they cannot be drawn. */
  damping?(x: number): number;
}

const EXPONENTS: Range = [-0.99, 50];

const bounded = (recurrence: Recurrence): Family => ({ recurrence, interval: [-1, 1] });
const gaussian = (x: number): number => Math.exp((-x * x) / 2);

/** Each family, from the settings that hold its parameters. */
export const families: Record<
  keyof typeof familyLabels,
  (settings: Settings<FamilyKey>) => Family
> = {
  legendre: () => bounded(legendreRecurrence()),
  chebyshev1: () => bounded(chebyshevRecurrence(1)),
  chebyshev2: () => bounded(chebyshevRecurrence(2)),
  gegenbauer: (settings) =>
    bounded(
      blame("lambda", () => gegenbauerRecurrence(readNumber(settings, "lambda", [-0.49, 50]))),
    ),
  jacobi: (settings) =>
    bounded(
      jacobiRecurrence(
        readNumber(settings, "alpha", EXPONENTS),
        readNumber(settings, "beta", EXPONENTS),
      ),
    ),
  laguerre(settings): Family {
    const alpha = readNumber(settings, "alpha", EXPONENTS);
    const damping = (x: number): number => x ** (alpha / 2) * Math.exp(-x / 2);
    return { recurrence: laguerreRecurrence(alpha), interval: [0, Infinity], damping };
  },
  hermite: () => ({
    recurrence: hermiteRecurrence(),
    interval: [-Infinity, Infinity],
    damping: gaussian,
  }),
  halfRangeHermite: () => ({
    recurrence: halfRangeHermiteRecurrence(),
    interval: [0, Infinity],
    damping: gaussian,
  }),
};
