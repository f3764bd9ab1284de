import { seededRandom } from "@favard/testing";
import { expect, it } from "vitest";
import { mend } from "../../src/mesh/geometry/surface";
import { readMeshFile } from "../../src/mesh/worker/read-file";

const load = async (name, contents) => mend(await readMeshFile(new File([contents], name)));

/** An L of area 3 cm², at a survey's coordinates. A fan from its first corner would leave it. */
const CORNERS = [
  [2, 0],
  [2, 1],
  [1, 1],
  [1, 2],
  [0, 2],
  [0, 0],
].map(([x, y]) => [512345 + x / 100, 5412345 + y / 100, 310]);
const lines = (prefix) => CORNERS.map((corner) => `${prefix}${corner.join(" ")}\n`).join("");
const header = (format) =>
  `ply\nformat ${format} 1.0\nelement vertex 6\nproperty double x\nproperty double y\nproperty double z\nelement face 1\nproperty list uchar uchar vertex_indices\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n`;
const doubles = () => Buffer.from(Float64Array.from(CORNERS.flat()).buffer);
const FACE = [6, 0, 1, 2, 3, 4, 5, 255, 0, 0];
const facet = (triangle) =>
  `facet normal 0 0 1\nouter loop\n${triangle.map((k) => `vertex ${CORNERS[k].join(" ")}\n`).join("")}endloop\nendfacet\n`;
const FILES = [
  ["text.ply", `${header("ascii")}${lines("")}${FACE.join(" ")}\n`],
  [
    "little.ply",
    Buffer.concat([Buffer.from(header("binary_little_endian")), doubles(), Buffer.from(FACE)]),
  ],
  [
    "big.ply",
    Buffer.concat([
      Buffer.from(header("binary_big_endian")),
      doubles().swap64(),
      Buffer.from(FACE),
    ]),
  ],
  ["line.obj", `${lines("v ")}l 1 2\np 1\nf 1/1/1 2//1 3 \\\n -3 -2 -1 # an L\n`],
  [
    "text.stl",
    `solid L\n${[
      [2, 3, 4],
      [2, 4, 5],
      [2, 5, 0],
      [2, 0, 1],
    ]
      .map(facet)
      .join("")}endsolid L\n`,
  ],
];

it.each(FILES)("reads a small concave face far from the origin from %s", async (name, contents) => {
  const { count, points, corners, unit } = await load(name, contents);
  const areas = Array.from({ length: corners.length / 3 }, (_, t) => {
    const edge = (k, axis) =>
      points[3 * corners[3 * t + k] + axis] - points[3 * corners[3 * t] + axis];
    return ((edge(1, 0) * edge(2, 1) - edge(1, 1) * edge(2, 0)) * (100 * unit) ** 2) / 2;
  });
  expect([count, areas.length]).toEqual([6, 4]);
  expect(Math.min(...areas)).toBeGreaterThan(0.1);
  expect(areas.reduce((a, b) => a + b)).toBeCloseTo(3, 5);
});

it.each(FILES)("gives a mesh or a sentence for a damaged %s", async (name, contents) => {
  const random = seededRandom(1);
  for (let run = 0; run < 500; run++) {
    const bytes = [...Buffer.from(contents)];
    const changes = [
      [1, 256 * random()],
      [1, 48 + 10 * random()],
      [0, ...Buffer.from("999999999")],
      [5],
      [Infinity],
    ];
    bytes.splice(bytes.length * random(), ...changes[run % changes.length]);
    const outcome = await load(name, Uint8Array.from(bytes)).catch((error) => error);
    if (outcome instanceof Error) expect(outcome.message).toMatch(/^(This|Triangle|Every) .*\.$/);
    else expect(outcome.points.every(Number.isFinite)).toBe(true);
  }
});
