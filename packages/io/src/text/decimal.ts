/** A decimal number as C or Fortran writes it, or NaN. Fortran drops the letter in `1.0-100`. */
export function parseDecimal(text: string): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  const fortran = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[dq]([+-]?\d+)|(?<=\.\d*)([+-]\d{3}))$/i.exec(
    text,
  );
  if (fortran) return Number(`${fortran[1]}e${fortran[2] ?? fortran[3]}`);
  return text.includes("−") ? parseDecimal(text.replaceAll("−", "-")) : NaN;
}

/** The shortest text that reads back as `value`. */
export function formatDecimal(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}
