import type { Polygons } from "./polygons";

/** The bytes of a binary file before its triangles, and of each of those. */
const [HEADER, TRIANGLE] = [84, 50];

function binaryPoints(view: DataView, count: number): number[] {
  // Each triangle starts with its normal.
  return Array.from({ length: 9 * count }, (_, k) =>
    view.getFloat32(HEADER + TRIANGLE * Math.floor(k / 9) + 4 * (3 + (k % 9)), true),
  );
}

function textPoints(text: string): number[] {
  if (!/^\s*solid/i.test(text) || !/endsolid/i.test(text.slice(-1000)))
    throw new Error("The file is shorter than its header says");
  return [...text.matchAll(/\bvertex\s+(\S+)\s+(\S+)\s+(\S+)/gi)].flatMap((match) =>
    match.slice(1).map(Number),
  );
}

/** The triangles of an STL file. A binary one may also start with "solid", so its length decides. */
export function readStl(bytes: ArrayBuffer): Polygons {
  const view = new DataView(bytes);
  const count = bytes.byteLength < HEADER ? Infinity : view.getUint32(HEADER - 4, true);
  const points =
    HEADER + TRIANGLE * count <= bytes.byteLength
      ? binaryPoints(view, count)
      : textPoints(new TextDecoder().decode(bytes));
  const faces = Array.from({ length: points.length / 9 }, (_, k) => [3 * k, 3 * k + 1, 3 * k + 2]);
  return { points, faces };
}
