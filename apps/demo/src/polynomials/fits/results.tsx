import { dot, line, type PlotOptions, ruleY } from "@observablehq/plot";
import type { VNode } from "preact";
import { linearAxis, padded } from "../../ui/axes";
import { Card } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { formatCount, formatNumber } from "../../ui/format";
import { Legend, MUTED, seriesColor } from "../../ui/legend";
import { Table } from "../../ui/table";
import type { FitPicture } from "./compute";

function fitPlot({ data, fits }: FitPicture): PlotOptions {
  return {
    height: 340,
    x: linearAxis("x", { inset: 6 }),
    y: linearAxis("y", { domain: padded(data.map(([, y]) => y)), inset: 14 }),
    marks: [
      ...fits.map(({ curve, index }) =>
        line(curve, { stroke: seriesColor(index), strokeWidth: 1.75, clip: true }),
      ),
      dot(data, { fill: "var(--text)", fillOpacity: 0.7, r: 2.25 }),
    ],
  };
}

function residualPlot({ fits }: FitPicture): PlotOptions {
  return {
    height: 220,
    x: linearAxis("x", { inset: 6 }),
    y: linearAxis("y − fit", { nice: true, ticks: 5 }),
    marks: [
      ruleY([0], { stroke: MUTED }),
      ...fits.map(({ residuals, index }) =>
        dot(residuals, { fill: seriesColor(index), fillOpacity: 0.8, r: 2.25 }),
      ),
    ],
  };
}

/** The fits over the data, and how well each does. */
export function FitResults({ picture }: { picture: FitPicture }): VNode {
  const { count, data, fits } = picture;
  const colors = Object.fromEntries(fits.map(({ name, index }) => [name, seriesColor(index)]));
  const drawn = data.length < count ? `, of which ${data.length} are drawn` : "";
  return (
    <>
      <Card
        title="Least-squares fits"
        actions={<Legend colors={{ Data: "var(--text)", ...colors }} />}
        caption={`Fitted to ${formatCount(count)} points${drawn}.`}
      >
        <Chart label="The data and the fits" draw={() => fitPlot(picture)} inputs={[picture]} />
      </Card>
      <Card title="Residuals" size="half">
        <Chart
          label="The residual of each fit"
          draw={() => residualPlot(picture)}
          inputs={[picture]}
        />
      </Card>
      <Card
        title="Comparison"
        size="half"
        caption="The rational fit minimises a linearised residual, so on noisy data it is not the best of its degrees. One of its poles may fall between the points."
      >
        <Table
          label="Fits"
          headings={["Fit", "Terms", "Residual norm", "Largest"]}
          rows={fits.map((fit) => [
            fit.name,
            `${fit.parameters}`,
            formatNumber(fit.residualNorm),
            formatNumber(fit.maxError),
          ])}
        />
      </Card>
    </>
  );
}
