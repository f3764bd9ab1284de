import { line, type PlotOptions, raster, type ScaleOptions, scale } from "@observablehq/plot";
import { extent, type Point, spaced } from "../../compute/points";
import { linearAxis, padded } from "../../ui/axes";
import { seriesColor } from "../../ui/legend";
import type { Solution } from "../state";

/** Reads one number from each entry of a solution. */
export type Reader = (index: number) => number;

/** The most pixels along a side of a picture, and the most bins along a curve. */
const RESOLUTION = 256;

/** The real part, the imaginary part or the modulus of the entries. */
export function readerOf({ data, isComplex }: Solution, part: string): Reader {
  if (!isComplex) return (k) => data[k];
  if (part === "modulus") return (k) => Math.hypot(data[2 * k], data[2 * k + 1]);
  const offset = part === "real" ? 0 : 1;
  return (k) => data[2 * k + offset];
}

/** A range that shows the values, but not the rounding errors of a constant. */
function rangeOf(values: Iterable<number>): [number, number] {
  const [least, most] = extent(values);
  const isFlat = most - least <= 1e-3 * Math.abs(most);
  return isFlat ? padded([least, most], Math.abs(most) / 50) : [least, most];
}

/** The entries against their index. Each bin of a long vector keeps its extremes. */
export function curvePlot(read: Reader, length: number): PlotOptions {
  const points: Point[] = [];
  const bin = Math.ceil(length / (2 * RESOLUTION));
  for (let start = 0; start < length; start += bin) {
    let [low, high] = [start, start];
    for (let k = start; k < Math.min(length, start + bin); k++) {
      if (read(k) < read(low)) low = k;
      if (read(k) > read(high)) high = k;
    }
    for (const k of new Set([Math.min(low, high), Math.max(low, high)])) points.push([k, read(k)]);
  }
  return {
    height: 300,
    marginLeft: 58,
    x: linearAxis("Index", { domain: [0, length - 1], ticks: Math.min(3, length - 1) }),
    y: linearAxis("x", { domain: rangeOf(points.map(([, y]) => y)), nice: true }),
    marks: [line(points, { stroke: seriesColor(0), marker: length <= 50 ? "dot" : undefined })],
  };
}

/** A picture of one plane of a grid, with the range and the colours of its legend. */
export interface Picture {
  readonly range: readonly [number, number];
  readonly colors: readonly string[];
  draw(width: number): PlotOptions;
}

/** The plane `slice` of a grid with `size` points on each axis. */
export function pictureOf(read: Reader, size: number, slice: number): Picture {
  const side = Math.min(size, RESOLUTION);
  const places = spaced(0, size - 1, side).map(Math.round);
  const values = new Float64Array(side * side).map((_, k) =>
    read(places[k % side] + size * (places[Math.floor(k / side)] + size * slice)),
  );
  const [least, most] = rangeOf(values);
  const reach = Math.max(-least, most);
  const isSigned = Math.min(-least, most) > reach / 100;
  const range = isSigned ? ([-reach, reach] as const) : ([least, most] as const);
  // A point source makes a spike, which on a linear scale would leave no colour for the waves.
  const color: ScaleOptions = isSigned
    ? { type: "symlog", constant: reach / 10, scheme: "BuRd", domain: range }
    : { type: "linear", scheme: "viridis", domain: range };
  const { apply } = scale({ color });
  return {
    range,
    colors: spaced(...range, 41).map((value) => apply(value)),
    draw: (width) => ({
      height: width,
      marginLeft: 0,
      marginRight: 0,
      marginTop: 0,
      marginBottom: 0,
      axis: null,
      color,
      marks: [raster(values, { width: side, height: side })],
    }),
  };
}
