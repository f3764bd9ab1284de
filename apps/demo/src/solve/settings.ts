import type { Settings } from "../compute/read-settings";

/** The settings that the Solve page opens with. */
export const solveDefaults = {
  /** An equation, or `"file"`. */
  problem: "helmholtz",
  dimensions: "2",
  size: "96",
  wavenumber: "44",
  velocity: "40",
  rhs: "point",
  mode: "race",
  race: "gmres:ilut,cocg:ilu0,idrs:ilu0,cocg:jacobi",
  rtol: "1e-8",
  maxIterations: "5000",
  // The file reader's options; a blank leaves the choice to it.
  layout: "",
  indexBase: "",
  decimal: "",
  scalarType: "",
  skipLines: "",
  member: "",
  /** What the convergence plot runs along. */
  axis: "iteration",
};

/** The name of a setting of the Solve page. */
export type SolveKey = keyof typeof solveDefaults;

/** What a run depends on. */
export interface SolveInput {
  readonly settings: Settings<Exclude<SolveKey, "axis">>;
  readonly matrixFile?: File;
  readonly rhsFile?: File;
}

/** A method and its preconditioner, by name. */
export interface Entry {
  readonly method: string;
  readonly preconditioner: string;
}

/** The most entries in a race: one for each colour. */
export const MOST_ENTRIES = 6;

/** The entries in the setting `race`. */
export function parseRace(race: string): Entry[] {
  return race
    .split(",")
    .slice(0, MOST_ENTRIES)
    .map((entry) => {
      const [method, preconditioner = "none"] = entry.split(":");
      return { method, preconditioner };
    });
}

/** The setting `race` for these entries. */
export function formatRace(entries: readonly Entry[]): string {
  return entries.map(({ method, preconditioner }) => `${method}:${preconditioner}`).join(",");
}

/** An entry in words. */
export function nameOf({ method, preconditioner }: Entry): string {
  return preconditioner === "none" ? method : `${method} + ${preconditioner}`;
}
