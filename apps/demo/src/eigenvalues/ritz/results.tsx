import { dot, type PlotOptions, ruleX } from "@observablehq/plot";
import type { VNode } from "preact";
import { extent, type Point } from "../../compute/points";
import { linearAxis, logAxis, padded } from "../../ui/axes";
import { Card, Facts } from "../../ui/card";
import { Chart, MARGINS } from "../../ui/chart";
import { formatNumber } from "../../ui/format";
import { Legend, MUTED, seriesColor } from "../../ui/legend";
import type { RitzPicture, RitzValue } from "./compute";
import { STEPS } from "./settings";

/** The residual at which a pair counts as converged. */
const TOLERANCE = 1e-4;
const COLORS = { Eigenvalues: MUTED, "Ritz values": seriesColor(0), Converged: seriesColor(1) };

const hasConverged = ({ residual }: RitzValue): boolean => residual <= TOLERANCE;

/** `draw` for the values of each colour. */
function byColor<T>(values: RitzValue[], draw: (some: RitzValue[], fill: string) => T): T[] {
  return [
    draw(
      values.filter((value) => !hasConverged(value)),
      COLORS["Ritz values"],
    ),
    draw(values.filter(hasConverged), COLORS.Converged),
  ];
}

/** Real values: a row for each step, over a line for each eigenvalue. */
function historyPlot({ exact }: RitzPicture, sofar: RitzValue[], width: number): PlotOptions {
  const real = exact.map(([re]) => re);
  return {
    height: 400,
    x: linearAxis("Value", { domain: padded(real), grid: false }),
    y: linearAxis("Step", { domain: [0, STEPS + 1], grid: false }),
    marks: [
      ruleX(real, { stroke: MUTED, strokeOpacity: 0.3 }),
      ...byColor(sofar, (some, fill) =>
        dot(some, { x: "re", y: "step", fill, r: width < 500 ? 1.5 : 2.25 }),
      ),
    ],
  };
}

/** Complex values: the plane at one step, with the same scale on both axes. */
function planePlot({ exact }: RitzPicture, now: RitzValue[], width: number): PlotOptions {
  const height = Math.min(440, width);
  const [across, up] = [0, 1].map((part) => extent(exact.map((point) => point[part])));
  const [wide, high] = [
    width - MARGINS.marginLeft - MARGINS.marginRight,
    height - MARGINS.marginTop - MARGINS.marginBottom,
  ];
  const pixel = 1.2 * Math.max((across[1] - across[0]) / wide, (up[1] - up[0]) / high);
  return {
    height,
    x: linearAxis("Re", { domain: padded(across, wide * pixel) }),
    y: linearAxis("Im", { domain: padded(up, high * pixel), ticks: 5 }),
    marks: [
      dot(exact, { fill: MUTED, r: 2 }),
      ...byColor(now, (some, stroke) =>
        dot(some, { x: "re", y: "im", stroke, strokeWidth: 1.75, r: 5 }),
      ),
    ],
  };
}

function residualPlot(sofar: RitzValue[]): PlotOptions {
  return {
    height: 230,
    x: linearAxis("Step", { domain: [0, STEPS + 1] }),
    y: logAxis("‖Ax − θx‖ / ρ(A)", [1, 1e-15]),
    marks: byColor(sofar, (some, fill) =>
      dot(some, { x: "step", y: ({ residual }) => Math.max(residual, 1e-15), fill, r: 1.5 }),
    ),
  };
}

/** The Ritz values up to `step`. */
export function RitzResults({ picture, step }: { picture: RitzPicture; step: number }): VNode {
  const { isSymmetric, exact, values } = picture;
  const sofar = values.filter((value) => value.step <= step);
  const now = sofar.filter((value) => value.step === step);
  const outermost = (points: Point[]): string =>
    formatNumber(Math.max(...points.map((point) => Math.hypot(...point))), 10);
  return (
    <>
      <Card
        title={`Ritz values ${isSymmetric ? "up to" : "at"} step ${step}`}
        actions={<Legend colors={COLORS} />}
      >
        <Chart
          label="The Ritz values and the eigenvalues"
          draw={(width) =>
            isSymmetric ? historyPlot(picture, sofar, width) : planePlot(picture, now, width)
          }
          inputs={[picture, step]}
        />
      </Card>
      <Card title="Residuals" size="most">
        <Chart
          label="The residual of each Ritz pair"
          draw={() => residualPlot(sofar)}
          inputs={[picture, step]}
        />
      </Card>
      <Card
        title="At this step"
        size="third"
        caption={`Converged means a residual of at most ${formatNumber(TOLERANCE)}.`}
      >
        <Facts
          facts={{
            Process: isSymmetric ? "Lanczos" : "Arnoldi",
            Order: `${exact.length}`,
            Converged: `${now.filter(hasConverged).length} of ${now.length}`,
            "Largest |θ|": outermost(now.map(({ re, im }) => [re, im])),
            "Largest |λ|": outermost(exact),
          }}
        />
      </Card>
    </>
  );
}
