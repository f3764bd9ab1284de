/** A whole number, with separators. */
export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

/** A number to `digits` significant digits, with an exponent if it is far from 1. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  const isPlain = value === 0 || (size >= 1e-3 && size < 1e5) || !Number.isFinite(value);
  const rounded = Number(value.toPrecision(digits));
  return (isPlain ? `${rounded}` : rounded.toExponential()).replace("e+", "e").replaceAll("-", "−");
}

/** Milliseconds, in the unit that suits. */
export function formatTime(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

/** A power of ten, for a logarithmic axis. */
export function formatPower(value: number): string {
  const exponent = Math.round(Math.log10(value));
  return exponent === 0 ? "1" : `1e${exponent}`.replace("-", "−");
}
