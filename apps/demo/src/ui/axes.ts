import type { ScaleOptions } from "@observablehq/plot";
import { extent, type Point } from "../compute/points";
import { formatNumber, formatPower } from "./format";

const PLAIN = { labelArrow: "none", tickSize: 0, tickPadding: 7, grid: true } as const;

/** A linear axis, for numbers of any size. */
export function linearAxis(label: string | null, more: ScaleOptions = {}): ScaleOptions {
  return { ...PLAIN, label, tickFormat: (value: number) => formatNumber(value, 6), ...more };
}

/** A logarithmic axis between the powers of ten that hold the positive `values`. */
export function logAxis(label: string | null, values: readonly number[]): ScaleOptions {
  const [least, most] = extent(values.map(Math.log10));
  const low = least <= most ? Math.max(Math.floor(least), -300) : -1;
  const high = Math.min(Math.max(Math.ceil(most), low + 1), 300);
  const stride = Math.ceil((high - low) / 6);
  const ticks: number[] = [];
  for (let k = Math.ceil(low / stride) * stride; k <= high; k += stride) ticks.push(10 ** k);
  const domain = [10 ** low, 10 ** high];
  return { ...PLAIN, label, type: "log", clamp: true, domain, ticks, tickFormat: formatPower };
}

/** A range that holds `values` with a margin, and is at least `width` wide. */
export function padded(values: Iterable<number>, width = 0): [number, number] {
  const [least, most] = extent(values);
  const half = Math.max(0.55 * (most - least), width / 2) || Math.abs(most) || 1;
  return [least / 2 + most / 2 - half, least / 2 + most / 2 + half];
}

/** Axes for points of the complex plane, which do not magnify mere rounding errors. */
export function planeAxes(points: readonly Point[]): { x: ScaleOptions; y: ScaleOptions } {
  const size = extent(points.map(([re, im]) => Math.hypot(re, im)))[1];
  const [x, y] = [0, 1].map((part) =>
    padded(
      points.map((point) => point[part]),
      size / 50,
    ),
  );
  return {
    x: linearAxis("Re", { domain: x, ticks: 4 }),
    y: linearAxis("Im", { domain: y, ticks: 4 }),
  };
}
