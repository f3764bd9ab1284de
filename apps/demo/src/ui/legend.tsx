import type { VNode } from "preact";

const SERIES_COLORS = 6;

/** The colour of the series at `index`, which follows the theme. */
export function seriesColor(index: number): string {
  return `var(--series-${index % SERIES_COLORS})`;
}

/** The colour of what is drawn only for comparison. */
export const MUTED = "var(--faint)";

/** A dot in the colour of a series. */
export function Swatch({ color }: { color: string }): VNode {
  return <span class="swatch" style={{ background: color }} />;
}

/** The names of a chart's series, with their colours. */
export function Legend({ colors }: { colors: Readonly<Record<string, string>> }): VNode {
  return (
    <ul class="legend">
      {Object.entries(colors).map(([name, color]) => (
        <li key={name}>
          <Swatch color={color} />
          {name}
        </li>
      ))}
    </ul>
  );
}
