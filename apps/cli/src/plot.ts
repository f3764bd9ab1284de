// Convergence histories and spectra as a self-contained SVG file.
import { access, constants, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { printable } from "@favard/io";
import type { Scalar } from "@favard/kernels";
import { UsageError } from "./failure";

/** One line of the plot. */
export interface Curve {
  readonly label: string;
  /** The relative residual at the start and after each step. */
  readonly residuals: readonly number[];
}

const FRAME = { left: 70, top: 44, width: 560, height: 360 };
const LEGEND = { left: 650, width: 270, spacing: 20 };
/** Okabe and Ito's colours, which stay distinct to the colour-blind; then the same again, dashed. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["none", "7 3", "2 3"];
/** An exact zero is drawn at this height. */
const FLOOR = 1e-20;

/** The most curves that can be told apart. */
const MAX_CURVES = 21;

/** `text` as XML character data. Names come from files, and may hold anything. */
function escapeText(text: string): string {
  return printable(text)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function label(x: number, y: number, text: string, anchor = "middle", more = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}"${more}>${escapeText(text)}</text>`;
}

/** Whole multiples of 1, 2 or 5 times a power of ten that lie from `low` to `high`; at most nine. */
function ticks(low: number, high: number): number[] {
  const least = Math.max(1, (high - low) / 8);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** The steps to draw: all if they are few, or else the extremes of each of `columns` runs. */
function thin(values: readonly number[], columns: number): number[] {
  const run = Math.ceil(values.length / columns);
  const kept = new Set([0]);
  for (let start = 0; start < values.length; start += run) {
    let [low, high] = [start, start];
    for (let k = start; k < Math.min(start + run, values.length); k++) {
      if (values[k] < values[low]) low = k;
      if (values[k] > values[high]) high = k;
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...kept.add(values.length - 1)];
}

/** The plot of `curves` against the step, on a logarithmic scale. */
export function convergencePlot(title: string, curves: readonly Curve[]): string {
  const heights = curves.map(({ residuals }) =>
    residuals.map((value) => Math.log10(Math.min(Math.max(value || 0, FLOOR), 1 / FLOOR))),
  );
  const top = Math.ceil(heights.flat().reduce((a, b) => Math.max(a, b), 0));
  const bottom = Math.floor(heights.flat().reduce((a, b) => Math.min(a, b), top - 1));
  const steps = Math.max(1, ...heights.map(({ length }) => length - 1));
  const x = (step: number): number => FRAME.left + (FRAME.width * step) / steps;
  const y = (height: number): number =>
    FRAME.top + (FRAME.height * (top - height)) / (top - bottom);
  const middle = FRAME.top + FRAME.height / 2;

  const axes = [
    ...ticks(bottom, top).flatMap((power) => [
      rule(`M${FRAME.left} ${y(power).toFixed(1)}h${FRAME.width}`),
      label(FRAME.left - 8, y(power) + 4, power === 0 ? "1" : `1e${power}`, "end"),
    ]),
    ...ticks(0, steps).flatMap((step) => [
      rule(`M${x(step).toFixed(1)} ${FRAME.top}v${FRAME.height}`),
      label(x(step), y(bottom) + 18, `${step}`),
    ]),
    label(x(steps / 2), y(bottom) + 42, "step"),
    label(16, middle, "relative residual", "middle", ` transform="rotate(-90 16 ${middle})"`),
  ];
  const lines = heights.flatMap((values, k) => {
    const dash = DASHES[Math.floor(k / COLORS.length) % DASHES.length];
    const pen = `fill="none" stroke="${COLORS[k % COLORS.length]}" stroke-width="1.6" stroke-dasharray="${dash}"`;
    const points = thin(values, FRAME.width).map(
      (step) => `${x(step).toFixed(1)},${y(values[step]).toFixed(1)}`,
    );
    const row = FRAME.top + 4 + k * LEGEND.spacing;
    return [
      `<polyline points="${points.join(" ")}" ${pen}/>`,
      `<path d="M${LEGEND.left} ${row}h26" ${pen}/>`,
      label(LEGEND.left + 34, row + 4, curves[k].label, "start"),
    ];
  });
  return documentOf(title, LEGEND.left + LEGEND.width, [...axes, ...lines]);
}

function rule(path: string): string {
  return `<path d="${path}" stroke="#ddd"/>`;
}

function documentOf(title: string, width: number, parts: readonly string[]): string {
  const height = FRAME.top + FRAME.height + 64;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="12">`,
    `<title>${escapeText(title)}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    label(FRAME.left, 26, title, "start", ' font-size="15"'),
    ...parts,
    "</svg>\n",
  ].join("\n");
}

/** The plot of real `values` against their numbers, or of complex ones in the plane. */
export function valuesPlot(title: string, values: readonly Scalar[]): string {
  const parts = values.map((value) => (typeof value === "number" ? { re: value, im: 0 } : value));
  const isComplex = parts.some(({ im }) => im !== 0);
  const points = parts.map(({ re, im }, k) => (isComplex ? [re, im] : [k + 1, re]));
  const [across, up] = [0, 1].map((axis) => {
    const [low, high] = [Math.min, Math.max].map((end) =>
      end(...points.map((point) => point[axis])),
    );
    const margin = (high - low || Math.abs(high) || 1) / 20;
    // `ticks` gives whole numbers, so a narrow range is magnified for it.
    const unit = axis === 0 && !isComplex ? 1 : 10 ** Math.floor(Math.log10(margin));
    const marks = ticks((low - margin) / unit, (high + margin) / unit).map((mark) =>
      Number((mark * unit).toPrecision(14)),
    );
    return {
      marks,
      share: (value: number): number => (value - low + margin) / (high - low + 2 * margin),
    };
  });
  const x = (value: number): number => FRAME.left + FRAME.width * across.share(value);
  const y = (value: number): number => FRAME.top + FRAME.height * (1 - up.share(value));
  const bottom = FRAME.top + FRAME.height;
  return documentOf(title, LEGEND.left, [
    ...up.marks.flatMap((mark) => [
      rule(`M${FRAME.left} ${y(mark).toFixed(1)}h${FRAME.width}`),
      label(FRAME.left - 8, y(mark) + 4, `${mark}`, "end"),
    ]),
    ...across.marks.flatMap((mark) => [
      rule(`M${x(mark).toFixed(1)} ${FRAME.top}v${FRAME.height}`),
      label(x(mark), bottom + 18, `${mark}`),
    ]),
    label(
      FRAME.left + FRAME.width / 2,
      bottom + 42,
      isComplex ? "real part across, imaginary part up" : "number",
    ),
    ...points.map(
      ([a, b]) =>
        `<circle cx="${x(a).toFixed(1)}" cy="${y(b).toFixed(1)}" r="3.5" fill="${COLORS[0]}"/>`,
    ),
  ]);
}

/** The curve of a solve's `history`, for a right-hand side of norm `rhsNorm`. */
export function curveOf(label: string, history: readonly number[], rhsNorm: number): Curve {
  return { label, residuals: history.map((residual) => residual / (rhsNorm || 1)) };
}

/** Throws if `path` is no place for a plot, so that no long solve is wasted. */
export async function checkPlotPath(path: string): Promise<void> {
  if (!/\.svg$/i.test(path))
    throw new UsageError(`--plot needs a name that ends in .svg, but got ${path}`);
  await access(dirname(path), constants.W_OK);
}

/** Writes the plot of the first `MAX_CURVES` of `curves` to `path`. */
export function savePlot(path: string, title: string, curves: readonly Curve[]): Promise<void> {
  return writeFile(path, convergencePlot(title, curves.slice(0, MAX_CURVES)));
}
