import type { MatrixProperties } from "@favard/kernels";
import { frame, type PlotOptions, raster } from "@observablehq/plot";
import type { VNode } from "preact";
import { Card, Facts, Placeholder } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { formatCount, formatNumber } from "../../ui/format";
import type { Overview } from "../state";

/** A canvas cannot follow the theme, and this shows on both. */
const INK = "#5b7cfa";

function patternPlot({ pattern, properties }: Overview, available: number): PlotOptions {
  const { shades, width, height } = pattern;
  const aspect = Math.min(4, Math.max(1 / 4, properties.rows / properties.cols));
  return {
    width: available * Math.min(1, 1 / aspect),
    height: available * Math.min(1, aspect),
    marginLeft: 1,
    marginRight: 1,
    marginTop: 1,
    marginBottom: 1,
    x: { axis: null },
    y: { axis: null, reverse: true },
    opacity: { domain: [0, 1] },
    marks: [
      raster(shades, {
        width,
        height,
        fill: INK,
        fillOpacity: shades,
        imageRendering: "pixelated",
      }),
      frame({ stroke: "var(--line)" }),
    ],
  };
}

function factsOf(properties: MatrixProperties, rhs: string): Record<string, string> {
  const { rows, cols, nnz, field, symmetry, lowerBandwidth, upperBandwidth } = properties;
  return {
    Size: `${formatCount(rows)} × ${formatCount(cols)}`,
    Entries: formatCount(nnz),
    Kind: `${field} ${symmetry === "hermitian" ? "Hermitian" : symmetry}`,
    "Frobenius norm": formatNumber(properties.frobeniusNorm, 4),
    Bandwidths: `${formatCount(lowerBandwidth)} and ${formatCount(upperBandwidth)}`,
    "Zero diagonals": formatCount(properties.zeroDiagonals),
    "Dominant rows": formatCount(properties.dominantRows),
    "Right-hand side": rhs,
  };
}

/** The sparsity pattern and the properties of the matrix. */
export function MatrixCard({ overview }: { overview: Overview | undefined }): VNode {
  return (
    <Card title="Matrix" size="half" actions={<span class="hint">{overview?.title}</span>}>
      {overview ? (
        <div class="beside">
          <Chart
            label="Sparsity pattern"
            draw={(width) => patternPlot(overview, width)}
            inputs={[overview]}
          />
          <Facts facts={factsOf(overview.properties, overview.rhs)} />
        </div>
      ) : (
        <Placeholder>No matrix yet.</Placeholder>
      )}
    </Card>
  );
}
