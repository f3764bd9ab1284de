/** Prints a titled Markdown table, whose first row is its heading. */
export function printTable(title: string, rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, j) => cell.padEnd(widths[j])).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`\n## ${title}\n\n${[rows[0], rule, ...rows.slice(1)].map(line).join("\n")}`);
}

/** A time in seconds; a dash for an absent peer. */
export function formatSeconds(time: number | undefined): string {
  if (time === undefined) return "–";
  return time < 0.9995 ? `${(1000 * time).toPrecision(3)} ms` : `${time.toPrecision(3)} s`;
}

/** `numerator / denominator`; a dash if either is absent. */
export function formatRatio(
  numerator: number | undefined,
  denominator: number | undefined,
): string {
  const ratio = Number(numerator) / Number(denominator);
  return Number.isFinite(ratio) ? `${ratio.toFixed(ratio < 100 ? 2 : 0)}×` : "–";
}
