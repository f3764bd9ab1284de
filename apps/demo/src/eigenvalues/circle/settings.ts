import type { Range } from "../../compute/read-settings";

/** The settings that the page opens with. */
export const circleDefaults = {
  pattern: "constant",
  n: "36",
  modulus: "0.4",
  turn: "10",
  gamma: "",
};

/** The name of a setting of the page. */
export type CircleKey = keyof typeof circleDefaults;

/** The range of each slider. */
export const RANGES = { n: [2, 200], modulus: [0, 0.99], turn: [-180, 180] } satisfies Record<
  string,
  Range
>;

/** A way to choose the parameters. */
export interface Pattern {
  readonly label: string;
  readonly hint: string;
  /** The size of the `k`th over the modulus, given a number scattered from −1 to 1. */
  size?(k: number, scatter: number): number;
}

/** The patterns on offer. */
export const patterns: Readonly<Record<string, Pattern>> = {
  constant: {
    label: "Constant modulus",
    hint: "The spectrum leaves a gap, which widens with the modulus.",
    size: () => 1,
  },
  decaying: {
    label: "Decaying",
    hint: "The spectrum fills the circle, and the weights vary smoothly.",
    size: (k) => 0.9 ** k,
  },
  alternating: {
    label: "Two moduli in turn",
    hint: "The spectrum splits into two arcs.",
    size: (k) => (k % 2 === 0 ? 1 : 0.4),
  },
  scattered: {
    label: "Scattered",
    hint: "A few eigenvalues take most of the weight.",
    size: (_, scatter) => scatter,
  },
  own: { label: "Your own", hint: "Each must lie inside the circle. The last is moved onto it." },
};
