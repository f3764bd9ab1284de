import { dot } from "@observablehq/plot";
import type { VNode } from "preact";
import { extent } from "../../compute/points";
import { planeAxes } from "../../ui/axes";
import { Card, Placeholder } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { formatNumber } from "../../ui/format";
import { MUTED, seriesColor } from "../../ui/legend";
import type { Run, SolveState, Spectrum } from "../state";

function Panel({
  title,
  spectrum,
  color,
}: {
  title: string;
  spectrum: Spectrum;
  color: string;
}): VNode {
  if ("reason" in spectrum) return <Placeholder>{spectrum.reason}</Placeholder>;
  const { values } = spectrum;
  const [least, most] = extent(values.map(([re, im]) => Math.hypot(re, im)));
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <Chart
        label={`Ritz values: ${title}`}
        draw={() => ({
          height: 190,
          ...planeAxes(values),
          marks: [dot(values, { fill: color, fillOpacity: 0.75, r: 2.75 })],
        })}
        inputs={[values, color]}
      />
      <p class="hint">
        |θ| from {formatNumber(least, 2)} to {formatNumber(most, 2)}
      </p>
    </figure>
  );
}

interface Props {
  readonly spectra: SolveState["spectra"] | undefined;
  readonly run: Run | undefined;
  readonly index: number;
  readonly isRunning: boolean;
}

/** The Ritz values of the matrix, beside those after one run's preconditioner. */
export function RitzCard({ spectra, run, index, isRunning }: Props): VNode {
  const name = run?.preconditioner ?? "none";
  const missing = { reason: isRunning ? "These follow the solves." : "Not computed." };
  const before = spectra?.none ?? missing;
  const after =
    name === "none"
      ? { reason: "This run has no preconditioner. Choose another in the table." }
      : (spectra?.[name] ?? missing);
  return (
    <Card
      title="Ritz values"
      size="half"
      actions={<span class="hint">A tight cluster away from 0 is best</span>}
    >
      {"reason" in before ? (
        <Placeholder>{before.reason}</Placeholder>
      ) : (
        <div class="panels">
          <Panel title="Before" spectrum={before} color={MUTED} />
          <Panel title={`After ${name}`} spectrum={after} color={seriesColor(index)} />
        </div>
      )}
    </Card>
  );
}
