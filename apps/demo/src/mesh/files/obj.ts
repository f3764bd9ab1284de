import type { Polygons } from "./polygons";

/** The faces of all the objects in an OBJ file. Lines, points, normals and materials are passed over. */
export function readObj(bytes: ArrayBuffer): Polygons {
  const mesh: Polygons = { points: [], faces: [] };
  const text = new TextDecoder().decode(bytes).replace(/\\\r?\n/g, " ");
  for (const line of text.split(/[\r\n]+/)) {
    const [keyword, ...words] = line.split("#")[0].trim().split(/\s+/);
    if (keyword === "v") mesh.points.push(Number(words[0]), Number(words[1]), Number(words[2]));
    if (keyword !== "f") continue;
    // A corner is `vertex/texture/normal`, and a negative vertex counts back from the newest.
    const vertices = words.map((word) => Number.parseInt(word, 10));
    mesh.faces.push(vertices.map((k) => (k < 0 ? mesh.points.length / 3 + k : k - 1)));
  }
  return mesh;
}
