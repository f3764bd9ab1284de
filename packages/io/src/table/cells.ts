import { parseDecimal } from "../text/decimal";

/** What may separate cells, in the order tried. A space stands for any run of blanks. */
export const DELIMITERS = [";", ",", "|", " "];

function splitQuoted(text: string, delimiter: string): string[] {
  const cells = [""];
  let isQuoted = false;
  for (const character of text) {
    const separates = delimiter === " " ? /\s/.test(character) : character === delimiter;
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted || !separates) cells[cells.length - 1] += character;
    else if (delimiter !== " " || cells.at(-1) !== "") cells.push("");
  }
  return cells;
}

/** The cells of a line, without their quotes and padding, and without empty ones at the end. */
export function splitCells(text: string, delimiter: string): string[] {
  const cells = text.includes('"')
    ? splitQuoted(text, delimiter)
    : delimiter === " "
      ? text.trim().split(/\s+/)
      : text.split(delimiter);
  for (let k = 0; k < cells.length; k++) cells[k] = cells[k].trim();
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** The real number in `cell`, with either decimal mark; or NaN. */
export function parseReal(cell: string): number {
  return parseDecimal(cell.includes(",") ? cell.replace(",", ".") : cell);
}

/** The parts of a complex number as MATLAB (`1+2i`) or NumPy (`(1+2j)`) writes it. */
export function parseComplex(cell: string): [re: number, im: number] | undefined {
  const text = cell
    .replace(/^\((.*)\)$/, "$1")
    .replace(/ ?([+-]) ?/g, "$1")
    .replace("+-", "-");
  if (!/[ij]$/i.test(text)) return undefined;
  const parts = text
    .slice(0, -1)
    .split(/(?<![ed])(?=[+-])/i)
    .map(parseReal);
  if (parts.length > 2 || !parts.every(Number.isFinite)) return undefined;
  return parts.length === 2 ? [parts[0], parts[1]] : [0, parts[0]];
}

/** Whether `cell` is a real or complex number. */
export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseReal(cell)) || parseComplex(cell) !== undefined;
}

/** Whether `cell` was meant as a number, so that its line is damaged data and no heading. */
export function resemblesNumber(cell: string): boolean {
  return /^[-+−($€£]*[.,]?\d\S*$|^[-+]?(nan|inf|infinity|n\/?a|null)$|^#[A-Z/0]+[!?]?$/i.test(
    cell.normalize("NFKC"),
  );
}
