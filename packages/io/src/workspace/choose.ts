import { expected, FormatError, quote } from "../errors";
import { densify, type MatrixFile, type Reading, readingOfColumns } from "../read/reading";
import { type Listing, type Variable, wantedVariable } from "./variable";

const NAMES_LISTED = 12;

function list(arrays: readonly Variable[]): string {
  const described = arrays
    .slice(0, NAMES_LISTED)
    .map(
      ({ name, shape, isSparse }) =>
        `${quote(name)} (${shape.join("×")}${isSparse ? " sparse" : ""})`,
    );
  return (
    `${described.join(", ")}${arrays.length > NAMES_LISTED ? " and more" : ""}` ||
    "no numeric array"
  );
}

/** The `b` that stands beside a variable named `A`, if it has an entry for each row. */
function rightHandSideOf(A: Variable, arrays: readonly Variable[]): Variable | undefined {
  if (!/(^|\.)A$/.test(A.name)) return undefined;
  const b = arrays.find(({ name }) => name === `${A.name.slice(0, -1)}b`);
  return b?.shape.length === 2 && (b.shape[0] === A.shape[0] || `${b.shape}` === `1,${A.shape[0]}`)
    ? b
    : undefined;
}

/** The one array that can be meant. Scalars and vectors beside a matrix do not compete with it. */
function choose(
  all: readonly Variable[],
  variable: string | undefined,
  wantsColumns: boolean,
): Variable {
  const named = all.find(({ name }) => name === variable);
  if (named) return named;
  const arrays = all.filter(
    ({ name }) => variable === undefined || name.startsWith(`${variable}.`),
  );
  if (variable !== undefined && arrays.length === 0)
    expected(`the variable ${quote(variable)}`, list(all));
  const filled = arrays.filter(({ shape }) => shape.length === 2 && !shape.includes(0));
  const spanning = (axes: number): Variable[] =>
    filled.filter(({ shape }) => shape.filter((size) => size > 1).length === axes);
  const [vectors, matrices] = [spanning(1), spanning(2)];
  const A = filled.find(({ name }) => name === "Problem.A" || name === "A");
  const b = A && rightHandSideOf(A, filled);
  // The SuiteSparse collection keeps further arrays in the same struct.
  const isRival = (other: Variable): boolean =>
    other !== A && other !== b && !(A?.name === "Problem.A" && other.name.startsWith("Problem."));
  if (A && (wantsColumns ? b : !matrices.some(isRival) && (b || matrices.includes(A)))) return A;
  const ranks = wantsColumns ? [vectors, matrices] : [matrices, vectors];
  const found = [...ranks, filled].find(({ length }) => length > 0) ?? arrays;
  if (found.length === 1) return found[0];
  const choice = found.length > 0 ? "; choose with `variable`" : "";
  throw new FormatError(
    `expected one ${wantsColumns ? "vector" : "matrix"} in the file, but found ${list(found)}${choice}`,
  );
}

/** The matrix that is meant among a file's variables, with its `b` if it is called `A`. */
export function readChosen(
  { arrays, texts }: Listing,
  format: "matlab" | "octave",
  reading: Reading,
): MatrixFile {
  const variable = wantedVariable(reading);
  const chosen = choose(arrays, variable, reading.wantsColumns);
  if (chosen.shape.length > 2)
    expected(`two dimensions in ${quote(chosen.name)}`, chosen.shape.join("×"));
  const matrix = chosen.read(reading);
  const isNamedColumns = reading.wantsColumns && chosen.name === variable;
  const b = isNamedColumns ? undefined : rightHandSideOf(chosen, arrays);
  const B = b && densify(b.read(readingOfColumns(reading)), reading.budget);
  return {
    matrix,
    rightHandSides: B?.rows === chosen.shape[0] ? B : B?.transpose(),
    format: format as string as MatrixFile["format"],
    variable: chosen.name,
    storage: chosen.isSparse ? "sparse" : "dense",
    comments: ["name", "title", "kind"].flatMap((field) => texts.get(`Problem.${field}`) ?? []),
  };
}
