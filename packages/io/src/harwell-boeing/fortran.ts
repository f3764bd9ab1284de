import { expected, quote } from "../errors";
import { parseDecimal } from "../text/decimal";

/** A Fortran format of one repeated field, such as `(16I5)` or `(1P,3D24.15)`. */
export interface FortranFormat {
  readonly perLine: number;
  readonly width: number;
  readonly isInteger: boolean;
  /** The digits after the point, in a field that has no point. */
  readonly decimals: number;
  /** The power of ten that divides a field with no exponent. */
  readonly scale: number;
}

const FORMAT =
  /^\((?:([+-]?\d+)P,?)?(\d*)\(?(?:([+-]?\d+)P,?)?(?:(\d+)X,)?(I|ES|EN|[EDFG])(\d+)(?:\.(\d+))?(?:E\d+)?\)?\)$/;

/** The formats in parentheses on a line of the header. */
export function splitFormats(text: string): string[] {
  return text.match(/\((?:[^()]|\([^()]*\))*\)/g) ?? [];
}

/** The format that `text` spells, which is that of `what`. */
export function parseFormat(text: string | undefined, what: string, line: number): FortranFormat {
  const match = FORMAT.exec((text ?? "").replace(/\s/g, "").toUpperCase());
  const [, outerScale, repeat, innerScale, gap = 0, letter, width, decimals = 0] = match ?? [];
  const format = {
    perLine: Number(repeat || 1),
    width: Number(width) + Number(gap),
    isInteger: letter === "I",
    decimals: Number(decimals),
    scale: Number(outerScale ?? innerScale ?? 0),
  };
  if (format.perLine > 0 && format.width > 0) return format;
  return expected(
    `a Fortran format for the ${what}, such as (16I5)`,
    text ? quote(text) : "none",
    line,
  );
}

function parseField(field: string, { isInteger, decimals, scale }: FortranFormat): number {
  // Old compilers wrote a blank for the plus of an exponent.
  const text = field.trim().replace(/([ed]) (?=\d)/i, "$1+");
  if (isInteger) return /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  if (scale === 0 && text.includes(".")) return parseDecimal(text);
  const parts = /^([+-]?[\d.]+)(?:[edq]([+-]?\d+)|([+-]\d+))?$/i.exec(text);
  if (!parts) return NaN;
  const exponent = Number(parts[2] ?? parts[3] ?? -scale) - (text.includes(".") ? 0 : decimals);
  return parseDecimal(`${parts[1]}e${exponent}`);
}

/**
 * The numbers on one line, of which at most `remaining` are due. Fields may touch, so columns
 * decide; but many programs write other widths than they declare, so separate words are taken too.
 */
export function parseRecord(
  text: string,
  format: FortranFormat,
  remaining: number,
  what: string,
  line: number,
): number[] {
  const due = Math.min(format.perLine, remaining);
  const words = text.trim().split(/\s+/);
  const loose = words.map((word) => parseField(word, format));
  const areWordsValid = loose.length <= remaining && loose.every(Number.isFinite);
  if (areWordsValid && loose.length === due) return loose;

  const { length } = text.trimEnd();
  const fields: string[] = [];
  for (let at = 0; at < length && fields.length < due; at += format.width)
    fields.push(text.slice(at, at + format.width));
  const fixed = fields.map((field) => parseField(field, format));
  const bad = fixed.findIndex((value) => !Number.isFinite(value));
  // Punched cards carry a sequence number after column 72.
  const surplus = text.slice(due * format.width, 72).trim();
  if (bad < 0 && surplus === "") return fixed;
  if (areWordsValid) return loose;
  if (bad < 0) return expected(`the end of the line after ${due} ${what}`, quote(surplus), line);
  const kind = format.isInteger ? "an integer" : "a finite number";
  return expected(`${kind} among the ${what}`, quote(fields[bad].trim()), line);
}
