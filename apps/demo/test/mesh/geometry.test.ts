import { expect, it } from "vitest";
import { grip } from "../../src/mesh/geometry/deform";
import { prepareDistance } from "../../src/mesh/geometry/distance";
import { laplacianOf } from "../../src/mesh/geometry/laplacian";
import { modesOf } from "../../src/mesh/geometry/modes";
import { shapes } from "../../src/mesh/geometry/shapes";
import { prepareSmoothing } from "../../src/mesh/geometry/smooth";
import { mend } from "../../src/mesh/geometry/surface";
import { loadSurface, Session } from "../../src/mesh/worker/session";

/** It is 4 by 3, and flat. */
const sheet = mend(shapes.sheet(3000));
const laplacian = laplacianOf(sheet);
const centre = 1500 + 45;
const distances = prepareDistance(sheet, laplacian)(centre);
const load = (name, contents) =>
  loadSurface({ settings: { shape: "file" }, file: new File([contents], name) });

it("measures straight lines on a flat sheet", () => {
  const along = (i, axis) => sheet.points[3 * i + axis] - sheet.points[3 * centre + axis];
  const errors = distances.map((d, i) => Math.abs(d - Math.hypot(along(i, 0), along(i, 1))));
  expect(Math.max(...errors)).toBeLessThan(1.5 * laplacian.spacing);
});

it("finds the frequencies of a free rectangle", () => {
  const exact = [
    [1, 0],
    [0, 1],
    [1, 1],
    [2, 0],
  ].map(([m, n]) => Math.PI * Math.hypot(m / 4, n / 3));
  expect(modesOf(sheet, laplacian, 4).map(({ frequency }) => frequency)).toEqual(
    exact.map((x) => expect.closeTo(x, 2)),
  );
});

it("moves the handle, holds the rim, and leaves no force between them", () => {
  const { regions, move } = grip(sheet, laplacian, sheet.points, distances, 0.4);
  const height = move([0, 0, 0.3]).filter((_, k) => k % 3 === 2);
  const force = laplacian.L.multiply(
    laplacian.L.multiply(height).map((x, i) => x / laplacian.areas[i]),
  );
  const faults = regions.map((region, i) =>
    Math.abs(region === 0.5 ? force[i] : height[i] - 0.3 * region),
  );
  expect([new Set(regions).size, Math.max(...faults) < 1e-7]).toEqual([3, true]);
});

it("damps a wave as diffusion does", () => {
  const k = (Math.PI * sheet.unit) / 2;
  const wavy = sheet.points.map((x, i) => (i % 3 === 2 ? Math.cos(k * sheet.points[i - 2]) : x));
  expect(prepareSmoothing(laplacian, 0.2)(wavy)[3 * centre + 2] / wavy[3 * centre + 2]).toBeCloseTo(
    1 / (1 + (0.2 * k) ** 2),
    2,
  );
});

const FACETS = [
  [0, 0, 0, 1, 0, 0, 0, 1, 0],
  [1, 0, 0, 1, 1, 0, 0, 1, 0],
];
const vertices = (facet) =>
  [0, 3, 6].map((k) => `vertex ${facet.slice(k, k + 3).join(" ")}`).join("\n");
const BINARY = Buffer.concat([
  Buffer.alloc(80),
  Buffer.of(2, 0, 0, 0),
  ...FACETS.flatMap((facet) => [
    Buffer.from(Float32Array.of(0, 0, 1, ...facet).buffer),
    Buffer.alloc(2),
  ]),
]);
const ply = (faces) =>
  `ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n${faces.join("\n")}\n`;

it.each([
  ["a.OBJ", "v 0 0 0\r\nv 1 0 0\r\nv 1 1 0\r\nv 0 1 0\r\nf 1 2 3 4\r\n"],
  [
    "a.stl",
    `solid a\n${FACETS.map((facet) => `facet normal 0 0 1\nouter loop\n${vertices(facet)}\nendloop\nendfacet\n`).join("")}endsolid a\n`,
  ],
  ["b.stl", BINARY],
  ["a.ply", ply(["4 0 1 2 3"])],
])("reads a square from %s", async (name, contents) => {
  const { count, corners, unit } = await load(name, contents);
  expect([count, corners.length, unit]).toEqual([4, 6, expect.closeTo(Math.SQRT1_2)]);
});

it.each([
  ["a.txt", "", ".obj, .stl or .ply"],
  ["a.obj", "v 0 0 0\n", "no triangles"],
  ["a.ply", ply([]), "no triangles"],
  ["a.ply", ply(["3 0 1 9"]), "Triangle 1 names a vertex"],
  ["a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 7\n", "Triangle 1 names a vertex"],
  ["a.obj", "v 0 0 0\nv 1 0 0\nv 0 1\nf 1 2 3\n", "Triangle 1 has a corner"],
  ["a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 2\n", "two corners at one point"],
  ["a.stl", BINARY.subarray(0, 150), "not a whole STL file"],
])("says what is wrong with bad file %#", async (name, contents, message) => {
  await expect(load(name, contents)).rejects.toThrow(message);
});

it("runs every tool on several pieces, with flat, collapsed and repeated triangles and a fin", async () => {
  const places = [
    "0 0 0",
    "1 0 0",
    "2 0 0",
    "1 1 0",
    "1 0 1",
    "1 1 0",
    "5 0 0",
    "6 0 0",
    "5 1 0",
    "9 9 9",
  ];
  const faces = ["1 2 4", "2 3 6", "1 2 3", "2 4 5", "4 2 1", "4 6 1", "7 8 9"];
  const session = new Session(
    await load("a.obj", [...places.map((p) => `v ${p}`), ...faces.map((f) => `f ${f}`)].join("\n")),
  );
  expect(session.describe().counts).toMatchObject({
    Vertices: 8,
    Pieces: 2,
    "Triangles dropped": 2,
  });
  expect(
    session.run({ kind: "distance", vertex: 0 }).distances.shares.filter(Number.isNaN),
  ).toHaveLength(3);
  session.run({ kind: "grip", vertex: 0, reach: 0.9 });
  for (const command of [
    { kind: "move", offset: [0, 0, 0.1] },
    { kind: "smooth", width: 0.1 },
  ])
    expect(session.run(command).points.every((x) => Math.abs(x) < 2)).toBe(true);
  expect(session.run({ kind: "modes" }).modes).toHaveLength(4);
});
