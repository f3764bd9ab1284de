import type { Range } from "../../compute/read-settings";

/** The settings that the page opens with. */
export const familyDefaults = {
  family: "legendre",
  n: "12",
  alpha: "2",
  beta: "0.5",
  lambda: "1.5",
  rule: "gauss",
};

/** The name of a setting of the page. */
export type FamilyKey = keyof typeof familyDefaults;

/** The degrees on offer. */
export const DEGREES: Range = [2, 80];

/** What the page knows of a family. */
export interface FamilyLabel {
  readonly label: string;
  readonly weight: string;
  readonly parameters?: Readonly<Partial<Record<FamilyKey, string>>>;
}

/** The families on offer. */
export const familyLabels = {
  legendre: { label: "Legendre", weight: "1 on [−1, 1]" },
  chebyshev1: { label: "Chebyshev, first kind", weight: "1 / √(1 − x²) on [−1, 1]" },
  chebyshev2: { label: "Chebyshev, second kind", weight: "√(1 − x²) on [−1, 1]" },
  gegenbauer: {
    label: "Gegenbauer",
    weight: "(1 − x²)^(λ − ½) on [−1, 1]",
    parameters: { lambda: "λ" },
  },
  jacobi: {
    label: "Jacobi",
    weight: "(1 − x)^α (1 + x)^β on [−1, 1]",
    parameters: { alpha: "α", beta: "β" },
  },
  laguerre: { label: "Laguerre", weight: "x^α exp(−x) on [0, ∞)", parameters: { alpha: "α" } },
  hermite: { label: "Hermite", weight: "exp(−x²) on the whole line" },
  halfRangeHermite: { label: "Half-range Hermite", weight: "exp(−x²) on [0, ∞)" },
} satisfies Record<string, FamilyLabel>;
