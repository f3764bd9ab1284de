import { dot, line, type PlotOptions, ruleY } from "@observablehq/plot";
import type { VNode } from "preact";
import { lookUp } from "../../compute/read-settings";
import { linearAxis, logAxis } from "../../ui/axes";
import { Card } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { MUTED, seriesColor } from "../../ui/legend";
import { Segments } from "../../ui/options";
import type { Run, Sample } from "../state";
import { RunTable, type RunTableProps } from "./run-table";

interface Axis {
  readonly label: string;
  readonly title: string;
  readonly key: keyof Sample;
}

const AXES: Readonly<Record<string, Axis>> = {
  iteration: { label: "Steps", title: "Steps", key: "iteration" },
  matvecs: { label: "Products", title: "Products with A", key: "matvecs" },
  time: { label: "Time", title: "Milliseconds, with set-up", key: "time" },
};
/** A run that diverges is cut off here, so that it does not flatten the others. */
const HIGHEST = 1e6;

function convergencePlot(runs: readonly Run[], rtol: number, { key, title }: Axis): PlotOptions {
  const y = ({ relativeResidual }: Sample): number =>
    Math.min(HIGHEST, Math.max(1e-17, relativeResidual));
  const all = runs.flatMap((run) => run.samples);
  const end = Math.max(key === "time" ? 1 : 10, ...all.map((sample) => sample[key]));
  return {
    height: 270,
    x: linearAxis(title, { domain: [0, end], nice: true, ticks: 5 }),
    y: logAxis("‖b − Ax‖ / ‖b‖", [1, rtol / 2, ...all.map(y)]),
    marks: [
      ruleY([rtol], { stroke: MUTED, strokeDasharray: "4 4" }),
      ...runs.flatMap(({ samples }, k) => [
        line(samples, { x: key, y, stroke: seriesColor(k), strokeWidth: 1.75 }),
        dot(samples.slice(-1), { x: key, y, fill: seriesColor(k), r: 3.5 }),
      ]),
    ],
  };
}

interface Props extends RunTableProps {
  readonly rtol: number | undefined;
  readonly axis: string;
  onAxis(axis: string): void;
}

/** The live plot of the residuals, and the figures of each run. */
export function ConvergenceCard({ rtol = 1e-8, axis, onAxis, ...table }: Props): VNode {
  return (
    <Card
      title="Convergence"
      size="most"
      actions={<Segments label="Horizontal axis" choices={AXES} value={axis} onChoose={onAxis} />}
    >
      <Chart
        label="Relative residual of each method, on a logarithmic scale"
        draw={() => convergencePlot(table.runs, rtol, lookUp(AXES, axis) ?? AXES.iteration)}
        inputs={[table.runs, rtol, axis]}
      />
      <RunTable {...table} />
    </Card>
  );
}
