import { dot, line, type PlotOptions } from "@observablehq/plot";
import type { VNode } from "preact";
import { extent, type Point } from "../../compute/points";
import { linearAxis, logAxis, padded } from "../../ui/axes";
import { Card, Facts } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { formatNumber } from "../../ui/format";
import { Legend, MUTED, seriesColor } from "../../ui/legend";
import type { InterpolantPicture } from "./compute";

const COLORS = { Function: MUTED, Interpolant: seriesColor(0), Nodes: seriesColor(1) };
/** Smaller sizes are rounding, and are drawn at this one. */
const FLOOR = 1e-16;

function interpolantPlot({ nodes, target, polynomial }: InterpolantPicture): PlotOptions {
  const [least, most] = extent(target.map(([, y]) => y));
  // The view follows the interpolant only so far, as it may swing wildly.
  const room = 1.25 * (most - least);
  const shown = polynomial.map(([, y]) => Math.min(most + room, Math.max(least - room, y)));
  return {
    height: 340,
    x: linearAxis("x", { domain: [-1, 1], inset: 8 }),
    y: linearAxis(null, { domain: padded([least, most, ...shown]) }),
    marks: [
      line(target, { stroke: COLORS.Function, strokeDasharray: "5 4" }),
      line(polynomial, { stroke: COLORS.Interpolant, strokeWidth: 2.25, clip: true }),
      dot(nodes, { fill: COLORS.Nodes, stroke: "var(--surface)", r: 5.5 }),
    ],
  };
}

/** The sizes of the `y` of `points`, on a logarithmic scale. */
function sizePlot(
  points: readonly Point[],
  across: string,
  mark: typeof line | typeof dot,
): PlotOptions {
  const sizes = points.map(([x, y]): Point => [x, Math.max(FLOOR, Math.abs(y))]);
  const heights = sizes.map(([, y]) => y);
  // An error vanishes at each node, and those dips should not set the scale.
  const lowest = mark === line ? extent(heights)[1] / 1e4 : 0;
  const style = mark === line ? { stroke: COLORS.Interpolant } : { fill: COLORS.Interpolant };
  return {
    height: 210,
    x: linearAxis(across, { inset: 6, ticks: Math.min(5, points.length - 1) }),
    y: logAxis(
      null,
      heights.map((y) => Math.max(y, lowest)),
    ),
    marks: [mark(sizes, style)],
  };
}

interface Props {
  readonly picture: InterpolantPicture;
  onPick(x: number, pixel: number): void;
}

/** The interpolant, its error and its coefficients. */
export function InterpolationResults({ picture, onPick }: Props): VNode {
  const { nodes, target, polynomial, coefficients, change } = picture;
  const errors = target.map(([x, y], k): Point => [x, y - polynomial[k][1]]);
  const terms = coefficients.map((value, k): Point => [k, value]);
  return (
    <>
      <Card
        title="Interpolant"
        actions={<Legend colors={COLORS} />}
        caption="Click to add a node, or on a node to remove it."
      >
        <Chart
          label="The function and its interpolant"
          draw={() => interpolantPlot(picture)}
          inputs={[picture]}
          onPick={onPick}
        />
      </Card>
      <Card title="Error" size="half">
        <Chart
          label="The size of the error"
          draw={() => sizePlot(errors, "x", line)}
          inputs={[picture]}
        />
        <Facts
          facts={{
            Nodes: `${nodes.length}`,
            "Largest error": formatNumber(extent(errors.map(([, y]) => Math.abs(y)))[1]),
          }}
        />
      </Card>
      <Card title="Chebyshev coefficients" size="half">
        <Chart
          label="The size of each coefficient"
          draw={() => sizePlot(terms, "Degree", dot)}
          inputs={[picture]}
        />
        <Facts
          facts={{
            "Last change": change,
            "Its cost": change === "Built afresh" ? "O(n²)" : "O(n)",
          }}
        />
      </Card>
    </>
  );
}
