import type { Range } from "../compute/read-settings";

/** A problem that the gallery generates, under the name of its function there. */
export interface Equation {
  readonly label: string;
  readonly formula: string;
  readonly parameter?: {
    readonly key: "wavenumber" | "velocity";
    readonly label: string;
    readonly range: Range;
    /** The generator's options for a value of it. */
    options(value: number, dimensions: number): object;
  };
}

/** The generated problems. */
export const equations: Readonly<Record<string, Equation>> = {
  poisson: { label: "Poisson", formula: "−Δu; positive definite" },
  diffusion: { label: "Varying diffusion", formula: "−∇·(a ∇u); positive definite" },
  convectionDiffusion: {
    label: "Convection–diffusion",
    formula: "−Δu + v·∇u; not symmetric",
    parameter: {
      key: "velocity",
      label: "Velocity",
      range: [-1e6, 1e6],
      options: (v, dimensions) => ({ velocity: [v, v / 2, v / 4].slice(0, dimensions) }),
    },
  },
  helmholtz: {
    label: "Helmholtz",
    formula: "−Δu − k² (1 + 0.05i) u; complex, indefinite",
    parameter: {
      key: "wavenumber",
      label: "Wavenumber",
      range: [0, 1e6],
      options: (wavenumber) => ({ wavenumber }),
    },
  },
};
