/** Prints `value` as one JSON object. */
export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** Prints labelled lines, with the values aligned. */
export function printFields(fields: readonly (readonly [label: string, value: string])[]): void {
  const width = Math.max(...fields.map(([label]) => label.length)) + 2;
  process.stdout.write(fields.map(([label, value]) => `${label.padEnd(width)}${value}\n`).join(""));
}

/** A count, with separators. */
export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** A time given in milliseconds. */
export function formatTime(milliseconds: number): string {
  return milliseconds < 999.5
    ? `${milliseconds.toPrecision(3)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;
}
