import { expected, quote } from "../errors";
import { parseDecimal } from "../text/decimal";

/** The place of one number on a line, with the blanks before it. */
interface Field {
  readonly start: number;
  readonly end: number;
  readonly isInteger: boolean;
  /** The digits after the point, in a field that has no point. */
  readonly decimals: number;
  /** The power of ten that divides a field with no exponent. */
  readonly scale: number;
}

/** A Fortran format, such as `(16I5)`, `(1P,3D24.15)` or `(1X,2(E10.3,1X))`. */
export interface FortranFormat {
  readonly first: readonly Field[];
  /** Fortran starts each further line from the last outer group, if there is one. */
  readonly later: readonly Field[];
}

/** A number, a skip or a change of scale. */
type Edit =
  | { readonly width: number; readonly isInteger: boolean; readonly decimals: number }
  | { readonly skip: number }
  | { readonly scale: number };

const TOKEN =
  /,|(?<scale>[+-]?\d+)P|(?<skip>\d*)X|TR(?<right>\d+)|S[PS]?|BN|:|(?<repeat>\d*)(?:(?<open>\()|(?<letter>I|ES|EN|[EDFG])(?<width>\d+)(?:\.(?<decimals>\d+))?(?:E\d+)?)|(?<close>\))/gy;
const MAX_EDITS = 2 ** 20;

/** The formats in parentheses on a line of the header. */
export function splitFormats(text: string): string[] {
  const formats: string[] = [];
  for (let at = 0, start = 0, depth = 0; at < text.length; at++) {
    if (text[at] === "(" && depth++ === 0) start = at;
    if (text[at] === ")" && depth > 0 && --depth === 0) formats.push(text.slice(start, at + 1));
  }
  return formats;
}

/** The edits inside a format's parentheses, with repeats written out; none if it is not understood. */
function expand(text: string): { edits: Edit[]; lastGroup: number } | undefined {
  const edits: Edit[] = [];
  const groups: { start: number; times: number }[] = [];
  let [read, lastGroup] = [0, 0];
  function repeatFrom(start: number, times: number): boolean {
    const end = start + times * (edits.length - start);
    if (times === 0 || !(end <= MAX_EDITS)) return false;
    for (let k = start; edits.length < end; k++) edits.push(edits[k]);
    return true;
  }
  for (const token of text.matchAll(TOKEN)) {
    const { scale, skip, right, repeat, open, letter, width, decimals, close } = token.groups ?? {};
    const times = Number(repeat || 1);
    read += token[0].length;
    if (scale) edits.push({ scale: Number(scale) });
    else if (right || skip !== undefined) edits.push({ skip: Number(right || skip || 1) });
    else if (open) {
      if (groups.push({ start: edits.length, times }) === 1) lastGroup = edits.length;
    } else if (close) {
      const group = groups.pop();
      if (!group || !repeatFrom(group.start, group.times)) return undefined;
    } else if (letter) {
      edits.push({
        width: Number(width),
        isInteger: letter === "I",
        decimals: Number(decimals ?? 0),
      });
      if (!repeatFrom(edits.length - 1, times)) return undefined;
    }
  }
  return read === text.length ? { edits, lastGroup } : undefined;
}

function layOut(edits: readonly Edit[], initialScale: number): Field[] {
  const fields: Field[] = [];
  let [end, scale] = [0, initialScale];
  for (const edit of edits) {
    if ("scale" in edit) scale = edit.scale;
    else if ("skip" in edit) end += edit.skip;
    else {
      end += edit.width;
      const { isInteger, decimals } = edit;
      fields.push({ start: fields.at(-1)?.end ?? 0, end, isInteger, decimals, scale });
    }
  }
  return fields;
}

/** The format that `text` spells, which is that of `what`. */
export function parseFormat(text: string | undefined, what: string, line: number): FortranFormat {
  const inner = (text ?? "").replace(/\s/g, "").toUpperCase().slice(1, -1);
  const { edits = [], lastGroup = 0 } = expand(inner) ?? {};
  const first = layOut(edits, 0);
  const later = layOut(edits.slice(lastGroup), first.at(-1)?.scale ?? 0);
  if (later.length > 0) return { first, later };
  return expected(
    `a Fortran format for the ${what}, such as (16I5)`,
    text ? quote(text) : "none",
    line,
  );
}

function parseField(field: string, { isInteger, decimals, scale }: Field): number {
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
  places: readonly Field[],
  remaining: number,
  what: string,
  line: number,
): number[] {
  const due = Math.min(places.length, remaining);
  const words = text.trim().split(/\s+/);
  const loose = words.map((word, k) => parseField(word, places[k % places.length]));
  const areWordsValid = loose.length <= remaining && loose.every(Number.isFinite);
  if (areWordsValid && loose.length === due) return loose;

  const { length } = text.trimEnd();
  const fields: string[] = [];
  for (let k = 0; k < due && places[k].start < length; k++)
    fields.push(text.slice(places[k].start, places[k].end));
  const fixed = fields.map((field, k) => parseField(field, places[k]));
  const bad = fixed.findIndex((value) => !Number.isFinite(value));
  // Punched cards carry a sequence number after column 72.
  const surplus = text.slice(places[due - 1].end, 72).trim();
  if (bad < 0 && surplus === "") return fixed;
  if (areWordsValid) return loose;
  if (bad < 0) return expected(`the end of the line after ${due} ${what}`, quote(surplus), line);
  const kind = places[bad].isInteger ? "an integer" : "a finite number";
  return expected(`${kind} among the ${what}`, quote(fields[bad].trim()), line);
}
