import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Card, Placeholder } from "../../ui/card";
import { Chart } from "../../ui/chart";
import { formatNumber } from "../../ui/format";
import { Segments } from "../../ui/options";
import type { Run, Solution } from "../state";
import { DownloadButton } from "./download-button";
import { curvePlot, pictureOf, type Reader, readerOf } from "./solution-plots";

const PARTS = { real: "Real", imaginary: "Imaginary", modulus: "Modulus" };

function GridPicture({ read, shape }: { read: Reader; shape: readonly number[] }): VNode {
  const [size, , depth = 1] = shape;
  const [chosen, setChosen] = useState<number>();
  const slice = Math.min(depth - 1, chosen ?? Math.floor(depth / 2));
  const picture = useMemo(() => pictureOf(read, size, slice), [read, size, slice]);
  return (
    <div class="picture">
      <Chart label="The solution on its grid" draw={picture.draw} inputs={[picture]} />
      <p class="ramp">
        {formatNumber(picture.range[0])}
        <span style={{ background: `linear-gradient(to right, ${picture.colors.join(", ")})` }} />
        {formatNumber(picture.range[1])}
      </p>
      {depth > 1 && (
        <label class="slider">
          Slice
          <input
            type="range"
            min={0}
            max={depth - 1}
            value={slice}
            onInput={(event) => setChosen(event.currentTarget.valueAsNumber)}
          />
          <span aria-hidden="true">{slice}</span>
        </label>
      )}
    </div>
  );
}

function Drawing({
  solution,
  shape = [],
}: {
  solution: Solution;
  shape?: readonly number[];
}): VNode {
  const [part, setPart] = useState("real");
  const read = useMemo(() => readerOf(solution, part), [solution, part]);
  const length = solution.data.length / (solution.isComplex ? 2 : 1);
  return (
    <>
      {shape.length > 1 ? (
        <GridPicture read={read} shape={shape} />
      ) : (
        <Chart
          label="The entries of the solution"
          draw={() => curvePlot(read, length)}
          inputs={[read]}
        />
      )}
      {solution.isComplex && (
        <Segments label="Part" choices={PARTS} value={part} onChoose={setPart} />
      )}
    </>
  );
}

interface Props {
  readonly solution: Solution | undefined;
  readonly shape: readonly number[] | undefined;
  readonly run: Run | undefined;
  readonly isRunning: boolean;
}

/** The solution of one run: a picture if it lives on a grid, and otherwise a curve. */
export function SolutionCard({ solution, shape, run, isRunning }: Props): VNode {
  const origin = run?.status === "converged" ? "From" : "Not converged: the last x of";
  return (
    <Card
      title="Solution"
      size="third"
      actions={solution && <DownloadButton solution={solution} />}
      caption={solution && `${origin} ${run?.name}.`}
    >
      {solution ? (
        <Drawing solution={solution} shape={shape} />
      ) : (
        <Placeholder>{isRunning ? "Waiting for a method to finish." : "No solution."}</Placeholder>
      )}
    </Card>
  );
}
