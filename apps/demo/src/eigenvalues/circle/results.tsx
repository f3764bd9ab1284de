import { dot, line, link, type Markish, type PlotOptions } from "@observablehq/plot";
import type { VNode } from "preact";
import { extent, type Point, spaced } from "../../compute/points";
import { linearAxis } from "../../ui/axes";
import { Card } from "../../ui/card";
import { Chart, MARGINS } from "../../ui/chart";
import { CopyButton } from "../../ui/copy-button";
import { formatNumber } from "../../ui/format";
import { MUTED, seriesColor } from "../../ui/legend";
import { Table } from "../../ui/table";
import type { CirclePicture, WeightedAngle } from "./compute";

/** The length of the ray of the largest weight. */
const LONGEST_RAY = 0.4;

function polar(radius: number, angle: number): Point {
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** `marks` over the unit circle, in a square that reaches `reach` from the origin. */
function onCircle(width: number, reach: number, marks: Markish[]): PlotOptions {
  const axis = { domain: [-reach, reach], ticks: [-1, 0, 1] };
  const circle = spaced(0, 2 * Math.PI, 181).map((angle) => polar(1, angle));
  return {
    height: width,
    marginLeft: MARGINS.marginBottom,
    marginRight: MARGINS.marginTop,
    x: linearAxis("Re", axis),
    y: linearAxis("Im", axis),
    marks: [line(circle, { stroke: MUTED, strokeWidth: 1 }), ...marks],
  };
}

function parameterPlot({ gamma }: CirclePicture, width: number): PlotOptions {
  return onCircle(width, 1.1, [
    line(gamma, { stroke: seriesColor(0), strokeOpacity: 0.3, strokeWidth: 1 }),
    dot(gamma, { fill: seriesColor(0), r: 3 }),
  ]);
}

function spectrumPlot({ spectrum }: CirclePicture, width: number): PlotOptions {
  const [, heaviest] = extent(spectrum.map(({ weight }) => weight));
  const foot = ({ angle }: WeightedAngle): Point => polar(1, angle);
  const tip = ({ angle, weight }: WeightedAngle): Point =>
    polar(1 + (LONGEST_RAY * weight) / heaviest, angle);
  const rays = spectrum.map((each) => [...foot(each), ...tip(each)]);
  return onCircle(width, 1 + LONGEST_RAY, [
    link(rays, { x1: "0", y1: "1", x2: "2", y2: "3", stroke: seriesColor(1), strokeWidth: 1.75 }),
    dot(spectrum.map(foot), { fill: seriesColor(1), r: spectrum.length > 80 ? 2 : 3.25 }),
  ]);
}

/** The parameters in the disc, and the eigenvalues on its edge. */
export function CircleResults({ picture }: { picture: CirclePicture }): VNode {
  const rows = picture.spectrum.map(({ angle, weight }) => [
    (angle * 180) / Math.PI,
    ...polar(1, angle),
    weight,
  ]);
  const csv = ["degrees,re,im,weight", ...rows].join("\n");
  return (
    <>
      <Card
        title="Schur parameters"
        size="half"
        caption="Joined in order. They hold a unitary Hessenberg matrix, and the last lies on the circle."
      >
        <div class="square">
          <Chart
            label="The Schur parameters in the unit disc"
            draw={(width) => parameterPlot(picture, width)}
            inputs={[picture]}
          />
        </div>
      </Card>
      <Card
        title="Spectrum"
        size="half"
        caption="The length of a ray is its eigenvalue's weight in the Gauss–Szegő rule."
      >
        <div class="square">
          <Chart
            label="The eigenvalues on the unit circle"
            draw={(width) => spectrumPlot(picture, width)}
            inputs={[picture]}
          />
        </div>
      </Card>
      <Card title="Eigenvalues" actions={<CopyButton label="Copy as CSV" text={csv} />}>
        <Table
          label="Eigenvalues and weights"
          headings={["Degrees", "Re", "Im", "Weight"]}
          rows={rows.map((row) => row.map((value) => formatNumber(value, 6)))}
        />
      </Card>
    </>
  );
}
