import { dot, line, type PlotOptions, ruleX, ruleY } from "@observablehq/plot";
import type { VNode } from "preact";
import { extent } from "../../compute/points";
import { linearAxis, logAxis } from "../../ui/axes";
import { Card, Facts } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { CopyButton } from "../../ui/copy-button";
import { formatNumber } from "../../ui/format";
import { Legend, MUTED, seriesColor } from "../../ui/legend";
import { Table } from "../../ui/table";
import type { FamilyPicture } from "./compute";

const NODE_COLOR = seriesColor(1);

function polynomialPlot({ curves, span, reach, rule }: FamilyPicture): PlotOptions {
  const [highest, next, ...lower] = curves;
  return {
    height: 320,
    x: linearAxis("x", { domain: span }),
    y: linearAxis(null, { domain: [-reach, reach] }),
    marks: [
      ruleY([0], { stroke: MUTED }),
      ...lower.map((curve) =>
        line(curve, { stroke: MUTED, strokeOpacity: 0.4, strokeWidth: 1, clip: true }),
      ),
      line(next, { stroke: seriesColor(2), strokeWidth: 1.25, clip: true }),
      line(highest, { stroke: seriesColor(0), strokeWidth: 2.25, clip: true }),
      dot(rule, {
        y: () => 0,
        x: ([x]) => x,
        fill: NODE_COLOR,
        stroke: "var(--surface)",
        r: rule.length > 30 ? 3 : 4.5,
      }),
    ],
  };
}

function weightPlot({ span, rule }: FamilyPicture): PlotOptions {
  const weights = rule.map(([, weight]) => weight);
  const [least, most] = extent(weights);
  const y =
    most > 1e4 * least
      ? logAxis("Weight", weights)
      : linearAxis("Weight", { domain: [0, most], nice: true });
  const [floor] = y.domain as number[];
  return {
    height: 250,
    x: linearAxis("Node", { domain: span, inset: 6 }),
    y,
    marks: [
      ruleX(rule, { x: ([x]) => x, y1: floor, y2: ([, weight]) => weight, stroke: NODE_COLOR }),
      dot(rule, { fill: NODE_COLOR, r: 3 }),
    ],
  };
}

/** The plots and the table of a family. */
export function FamilyResults({ picture }: { picture: FamilyPicture }): VNode {
  const { rule, isDamped, exactDegree, mass } = picture;
  const n = rule.length;
  const colors = {
    [`Degree ${n}`]: seriesColor(0),
    [`Degree ${n - 1}`]: seriesColor(2),
    Lower: MUTED,
    Nodes: NODE_COLOR,
  };
  const sum = rule.reduce((total, [, weight]) => total + weight, 0);
  const csv = ["node,weight", ...rule].join("\n");
  return (
    <>
      <Card
        title="Orthonormal polynomials"
        actions={<Legend colors={colors} />}
        caption={`${isDamped ? "Each is multiplied by the root of the weight. " : ""}The Gauss nodes are the zeros of the highest, and interlace with those of the next.`}
      >
        <Chart
          label="The polynomials and the nodes"
          draw={() => polynomialPlot(picture)}
          inputs={[picture]}
        />
      </Card>
      <Card title="Weights" size="half">
        <Chart
          label="The weight at each node"
          draw={() => weightPlot(picture)}
          inputs={[picture]}
        />
        <Facts
          facts={{
            "Exact to degree": `${exactDegree}`,
            "Sum of the weights": formatNumber(sum, 15),
            "Integral of the weight": formatNumber(mass, 15),
          }}
        />
      </Card>
      <Card title="The rule" size="half" actions={<CopyButton label="Copy as CSV" text={csv} />}>
        <Table
          label="Nodes and weights"
          headings={["k", "Node", "Weight"]}
          rows={rule.map((pair, k) => [
            `${k + 1}`,
            ...pair.map((value) => formatNumber(value, 15)),
          ])}
        />
      </Card>
    </>
  );
}
