import { readObj } from "../files/obj";
import { readPly } from "../files/ply";
import { type Polygons, triangulate } from "../files/polygons";
import { readStl } from "../files/stl";
import type { Soup } from "../geometry/surface";

// The loaders of three.js round to single precision, and drop some faces.
const READERS: Record<string, (bytes: ArrayBuffer) => Polygons> = {
  obj: readObj,
  stl: readStl,
  ply: readPly,
};

/** The triangles of all the objects in an OBJ, STL or PLY file. */
export async function readMeshFile(file: File): Promise<Soup> {
  const extension = file.name.toLowerCase().split(".").pop() ?? "";
  if (!Object.hasOwn(READERS, extension))
    throw new Error("Choose a file that ends in .obj, .stl or .ply.");
  try {
    return triangulate(READERS[extension](await file.arrayBuffer()));
  } catch (cause) {
    throw new Error(`This is not a whole ${extension.toUpperCase()} file.`, { cause });
  }
}
